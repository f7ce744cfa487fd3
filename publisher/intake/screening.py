"""What free text says that the registry must act on: a death, a request for money, a plea for rescue, an age.

Every language's words are tried, whichever the sender seems to use. A false alarm costs a reviewer a minute.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Literal, NamedTuple

from publisher.intake.phrases import find, find_all, leading, listed, tidy, without, words_of
from publisher.languages import languages

Concern = Literal["", "death", "money"]

MAX_AGE = 120
_MAX_NUMBERS = 50  # in one message; more is not a report

_CLAUSE = re.compile(r"[,;.!?\n、。،।()]")
_NUMBER = re.compile(r"(?<![\d/:.,-])\d{1,3}(?![\d/:]|[.,-]\d)")


class Age(NamedTuple):
    years: str
    certain: bool  # False where it may be a companion's: "with her 5 year old son"


def concern(*texts: str) -> Concern:
    text = "\n".join(texts)
    return "death" if find("words.death", _in_earnest(text)) else "money" if asks_for_money(text) else ""


def asks_for_money(text: str) -> bool:
    return find("words.money", _in_earnest(text)) is not None


def is_plea(text: str) -> bool:
    return find("words.rescue", _in_earnest(text)) is not None


def denies(text: str) -> bool:
    """Whether `text` says that somebody is not found or not safe, whatever keyword stands before it."""
    text = tidy(text)
    return bool(find("words.not_found", text)) or (bool(words_of(text)) and is_only("words.no", text))


def is_only(key: str, text: str) -> bool:
    return not words_of(without(key, text))


def split_name(name: str) -> tuple[str, str]:
    """A name, and whatever follows it from the first word of death or money: "Juan Pérez", "died"."""
    name = tidy(name)
    surnames = {found for found in find_all("words.also_names", name) if not name[found.start].islower()}
    alarms = {found for key in ("death", "money") for found in find_all(f"words.{key}", name)} - surnames
    cut = min(alarms).start if alarms else len(name)
    return name[:cut].rstrip(" ([-,:/") if alarms else name, name[cut:]


def age_in(text: str) -> Age | None:
    """The age that `text` gives, in whole years. Of several, the youngest."""
    numbers = ((clause, *number) for clause in _CLAUSE.split(tidy(text)) for number in _numbers(clause))
    ages = []
    for clause, number, (start, end) in islice(numbers, _MAX_NUMBERS):
        years = _years(number, clause[:start], clause[end:])
        if years is not None and years <= MAX_AGE:
            ages.append((years, find("words.company", clause[max(start - 60, 0) : end + 60]) is None))
    return Age(str(min(ages)[0]), min(ages)[1]) if ages else None


def _numbers(clause: str) -> Iterator[tuple[int, tuple[int, int]]]:
    """Figures, and those numbers in words that could be a child's age."""
    yield from ((int(match[0]), match.span()) for match in _NUMBER.finditer(clause))
    for start, end in find_all("words.numbers", clause):
        if any(leading(f"words.{unit}", clause[end : end + 20]) for unit in ("years", "months")):
            yield _number_words()[words_of(clause[start:end])], (start, end)


@cache
def _number_words() -> dict[str, int]:
    lists = (listed(language, "words.numbers") for language in languages())
    return {words_of(word): number for words in lists for number, word in enumerate(words, 1)}


def _years(number: int, before: str, after: str) -> int | None:
    before = before[-40:]
    if any(not words_of(before[found.end :]) for found in find_all("words.ago", before)):
        return None
    for key, in_a_year in (("years", 1), ("months", 12), ("weeks", 52)):
        if unit := leading(f"words.{key}", after[:40]):
            return None if leading("words.ago", after[unit.end : 60]) else number // in_a_year
    # "She is 12" is an age, and "she is 12 km away" is not.
    labelled = any(not words_of(before[found.end :]) for found in find_all("words.aged", before))
    ends = not words_of(after) or leading("words.not_names", after[:40])
    return number if labelled and ends else None


def _in_earnest(text: str) -> str:
    """Without "my phone is dead" and the like."""
    return without("words.harmless", tidy(text))
