"""Ages, in a cell that holds nothing else and in the middle of a text."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple

from publisher.intake.phrases import (
    find,
    find_all,
    is_phrase,
    leading,
    lexicon,
    phrases_of,
    without,
)
from publisher.intake.text import cell_key, tidy, words_of
from publisher.intake.values import plain_number
from publisher.languages import languages
from publisher.records.ages import ADULT_AGE

MAX_AGE = 125
MINOR = f"0-{ADULT_AGE - 1}"
BABY = "0-2"
# For an age that could not be read. It is not valid PFIF, so it is never shown, and it allows an age under 18, so
# the person has a minor's protection.
ANY_AGE = "0 or more"

_AGE_WORDS = (
    "words.years",
    "words.months",
    "words.weeks",
    "words.aged",
)  # an age in a text has one of them
_MAX_NUMBERS = 50  # in one text; more is not a report
_IN_A_YEAR = {"years": 1, "months": 12, "weeks": 52, "days": 365}
_CLAUSE = re.compile(r"(?<!\d)[,.]|[,.](?!\d)|[;!?\n、。،।()\[\]|]| [-–—] ")
_NUMBER = re.compile(r"(?<![\d/:.,-])(\d{1,3})(?:[.,]5)?(?![\d/:]|[.,-]\d)")
_REACH = 40  # characters on either side of a number that can say what it is


class Age(NamedTuple):
    years: str
    certain: bool  # False where it may be a companion's: "with her 5 year old son"
    explicit: bool = False  # it is called an age, or is all that its clause says


def youngest_of(age: str) -> int:
    """The least age that a PFIF age allows."""
    return int(re.split("[- ]", age)[0])


@lru_cache(maxsize=4096)
def read_age(text: str, header: str = "") -> str | None:
    """A PFIF age from text that is meant as one, "" if it says that there is none to give, or None if unread."""
    text = re.sub(r"(?<=\d)[.,]\d\d?(?!\d)", "", plain_number(tidy(text[:60])))
    if re.match(r"[-−]\d", text):
        return None
    if under := re.fullmatch(r"< ?([1-9]\d?)\D*", text):
        return "0" if under[1] == "1" else f"0-{int(under[1]) - 1}"
    if is_phrase("words.adult", text):
        return ""
    if is_phrase("words.child", text):
        return MINOR
    for found in reversed(find_all("words.numbers", text) if not re.search(r"\d", text) else ()):
        text = f"{text[: found.start]} {_number_words()[cell_key(text[found.start : found.end])]} {text[found.end :]}"
    before, *parts = (part.strip() for part in re.split(r"(\d+)", words_of(text)))
    if not parts:
        return BABY if find("words.baby", text) else None
    if words_of(without("words.aged", _without_asides(before))) or len(parts) > 4:
        return None
    if len(parts) == 2 and not parts[1]:  # the unit may stand in the header: "Edad (meses)"
        parts[1] = next(
            (word for word in reversed(words_of(tidy(header)).split()) if _unit(word, short=False)),
            "",
        )
    return _one_number(int(parts[0]), parts[1]) if len(parts) == 2 else _two_numbers(*parts)


def _one_number(number: int, words: str) -> str | None:
    if is_phrase("age.decade", words) and number % 10 == 0 and 10 <= number < 100:
        return f"{number}-{number + 9}"
    unit = _unit(words) or (0 if _without_asides(words) else 1)
    return str(number // unit) if unit and number // unit <= MAX_AGE else None


def _two_numbers(first: str, between: str, second: str, after: str) -> str | None:
    """A range, such as "30 a 35 años", or a sum, such as "1 año y 6 meses"."""
    first_unit, second_unit = _unit(between), _unit(after) or (0 if _without_asides(after) else 1)
    if 0 < first_unit < second_unit:
        return _one_number(int(first), between)
    if (
        not second_unit
        or (between and not is_phrase("age.to", between))
        or int(first) >= int(second)
    ):
        return None
    low, high = int(first) // second_unit, int(second) // second_unit
    return None if high > MAX_AGE else f"{low}-{high}" if low < high else str(low)


def _unit(words: str, *, short: bool = True) -> int:
    """How many of the unit that `words` name make a year, or 0. With `short`, a single letter may name one."""
    for spelling in (
        words,
        _without_asides(words),
        words.partition(" ")[0] if _is_joined(words) else "",
    ):
        for unit, count in _IN_A_YEAR.items():
            if (short or len(spelling) > 2) and (
                is_phrase(f"age.{unit}", spelling) or _is_unit_word(unit, spelling)
            ):
                return count
    return 0


def _is_unit_word(unit: str, spelling: str) -> bool:
    return unit != "days" and is_phrase(f"words.{unit}", spelling)


def _is_joined(words: str) -> bool:
    """Of "año y", which goes on to the months."""
    return len(words.split()) == 2 and is_phrase("words.filler", words.split()[1])


def _without_asides(words: str) -> str:
    return words_of(without("words.of_age", without("age.about", words)))


def age_in(text: str) -> Age | None:
    """The age that `text` gives, in whole years. Of several, the youngest."""
    if not lexicon(*_AGE_WORDS).may_match(text):
        return None
    text = tidy(text)
    numbers = ((clause, *number) for clause in _CLAUSE.split(text) for number in _numbers(clause))
    lasted = any(map(str.isdigit, text)) and _is_about_pregnancy(text)
    ages = (
        _age_at(clause, number, *span, lasted)
        for clause, number, span in islice(numbers, _MAX_NUMBERS)
    )
    return min(filter(None, ages), key=lambda age: (int(age.years), not age.certain), default=None)


def _numbers(clause: str) -> Iterator[tuple[int, tuple[int, int]]]:
    """Figures, and those numbers in words that could be a child's age."""
    yield from ((int(match[1]), match.span()) for match in _NUMBER.finditer(clause))
    for start, end, _ in find_all("words.numbers", clause):
        if any(leading(f"words.{unit}", clause[end : end + 20]) for unit in ("years", "months")):
            yield _number_words()[cell_key(clause[start:end])], (start, end)


@cache
def _number_words() -> dict[str, int]:
    lists = (phrases_of(language, "words.numbers") for language in languages())
    return {cell_key(word): number for words in lists for number, word in enumerate(words, 1)}


def _age_at(clause: str, number: int, start: int, end: int, lasted: bool) -> Age | None:
    """`lasted` says that weeks and months in this text are how long something has lasted."""
    before, after = clause[:start][-_REACH:], clause[end:][:_REACH]
    if _ends_with("words.ago", before):
        return None
    labelled = _ends_with("words.aged", before)
    alone = find("words.company", clause[max(start - 60, 0) : end + 60]) is None
    for name in ("years", "months", "weeks"):
        if unit := leading(f"words.{name}", after):
            rest = after[unit.end :]
            called_age = bool(
                leading("words.of_age", rest) or find("words.of_age", after[: unit.end])
            )
            if leading("words.ago", rest) or (
                not called_age and _is_duration(name, before, rest, lasted)
            ):
                return None
            explicit = (
                called_age or labelled or not words_of(without("age.about", f"{before} {rest}"))
            )
            years = number // _IN_A_YEAR[name]
            return Age(str(years), alone, explicit) if years <= MAX_AGE else None
    # "She is 12" is an age, and "she is 12 km away" is not.
    ends = not words_of(after) or leading("words.not_names", after)
    return Age(str(number), alone, True) if labelled and ends and number <= MAX_AGE else None


def _is_duration(unit: str, before: str, after: str, lasted: bool) -> bool:
    if unit != "years":
        return lasted or any(find("words.duration", side) for side in (before, after))
    # Nobody is pregnant or missing for years in a disaster: "embarazada 16 años" is an age.
    beside = [
        before[one.start :]
        for one in find_all("words.duration", before)
        if not words_of(before[one.end :])
    ]
    beside += [
        after[: one.end]
        for one in find_all("words.duration", after)
        if len(after[: one.start].split()) < 2
    ]
    return any(not _is_state(words) for words in beside)


def _is_state(words: str) -> bool:
    return any(find(key, words) for key in ("words.illness", "status.alive", "status.missing"))


def _is_about_pregnancy(text: str) -> bool:
    """Pregnancy is the one state that is in both lists. Its months may stand in a clause of their own."""
    return any(
        find("words.illness", text[start:end]) for start, end, _ in find_all("words.duration", text)
    )


def _ends_with(key: str, text: str) -> bool:
    return any(not words_of(text[found.end :]) for found in find_all(key, text))
