"""Read an age, either from a cell that holds nothing else or from the middle of a text."""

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
# Stands for an age that could not be read. It is not valid PFIF, so it is never shown. It allows
# an age under 18, so the person is protected as a minor.
ANY_AGE = "0 or more"

# An age in a text always comes with a word from one of these lists.
_AGE_WORDS = ("words.years", "words.months", "words.weeks", "words.aged")
_MAX_NUMBERS = 50  # in one text; more is not a report
_UNITS_PER_YEAR = {"years": 1, "months": 12, "weeks": 52, "days": 365}
_CLAUSE = re.compile(r"(?<!\d)[,.]|[,.](?!\d)|[;!?\n、。،।()\[\]|]| [-–—] ")
_NUMBER = re.compile(r"(?<![\d/:.,-])(\d{1,3})(?:[.,]5)?(?![\d/:]|[.,-]\d)")
_CONTEXT_CHARS = 40  # how far to look on either side of a number for words that explain it


class Age(NamedTuple):
    years: str
    certain: bool  # False where it may be a companion's: "with her 5 year old son"
    explicit: bool = False  # it is called an age, or is all that its clause says


def youngest_of(age: str) -> int:
    """Return the lowest age that a PFIF age allows: 30 for "30-35"."""
    return int(re.split("[- ]", age)[0])


@lru_cache(maxsize=4096)
def read_age(text: str, header: str = "") -> str | None:
    """Convert text that is meant as an age to a PFIF age.

    Return "" if the text says that there is no age to give, and None if it cannot be read.
    """
    text = re.sub(r"(?<=\d)[.,]\d\d?(?!\d)", "", plain_number(tidy(text[:60])))
    if re.match(r"[-−]\d", text):
        return None
    if under := re.fullmatch(r"< ?([1-9]\d?)\D*", text):
        return "0" if under[1] == "1" else f"0-{int(under[1]) - 1}"
    if is_phrase("words.adult", text):
        return ""
    if is_phrase("words.child", text):
        return MINOR
    if not re.search(r"\d", text):
        text = _words_to_digits(text)
    before, *parts = (part.strip() for part in re.split(r"(\d+)", words_of(text)))
    if not parts:
        return BABY if find("words.baby", text) else None
    if words_of(without("words.aged", _without_qualifiers(before))) or len(parts) > 4:
        return None
    if len(parts) == 2 and not parts[1]:  # the unit may stand in the header: "Edad (meses)"
        header_words = reversed(words_of(tidy(header)).split())
        parts[1] = next((word for word in header_words if _units_per_year(word, short=False)), "")
    return (
        _read_one_number(int(parts[0]), parts[1]) if len(parts) == 2 else _read_two_numbers(*parts)
    )


def _words_to_digits(text: str) -> str:
    for start, end, _ in reversed(find_all("words.numbers", text)):
        number = _number_words()[cell_key(text[start:end])]
        text = f"{text[:start]} {number} {text[end:]}"
    return text


def _read_one_number(number: int, words: str) -> str | None:
    if is_phrase("age.decade", words) and number % 10 == 0 and 10 <= number < 100:
        return f"{number}-{number + 9}"
    per_year = _units_per_year_or_default(words)
    return str(number // per_year) if per_year and number // per_year <= MAX_AGE else None


def _read_two_numbers(first: str, between: str, second: str, after: str) -> str | None:
    """Read a range, such as "30 a 35 años", or a sum, such as "1 año y 6 meses"."""
    first_per_year, second_per_year = _units_per_year(between), _units_per_year_or_default(after)
    if 0 < first_per_year < second_per_year:
        return _read_one_number(int(first), between)
    is_range = not between or is_phrase("age.to", between)
    if not second_per_year or not is_range or int(first) >= int(second):
        return None
    low, high = int(first) // second_per_year, int(second) // second_per_year
    if high > MAX_AGE:
        return None
    return f"{low}-{high}" if low < high else str(low)


def _units_per_year_or_default(words: str) -> int:
    """Like `_units_per_year`, but a number with no other words beside it counts years."""
    return _units_per_year(words) or (0 if _without_qualifiers(words) else 1)


def _units_per_year(words: str, *, short: bool = True) -> int:
    """Return how many of the unit named by `words` make a year, or 0 if they name no unit.

    With `short`, an abbreviation as short as a single letter counts as a unit.
    """
    first_word = words.partition(" ")[0] if _ends_with_connector(words) else ""
    for spelling in (words, _without_qualifiers(words), first_word):
        for unit, count in _UNITS_PER_YEAR.items():
            if (short or len(spelling) > 2) and (
                is_phrase(f"age.{unit}", spelling) or _is_unit_word(unit, spelling)
            ):
                return count
    return 0


def _is_unit_word(unit: str, spelling: str) -> bool:
    return unit != "days" and is_phrase(f"words.{unit}", spelling)


def _ends_with_connector(words: str) -> bool:
    """Return whether `words` are a word and a connector, like the "año y" of "1 año y 6 meses"."""
    return len(words.split()) == 2 and is_phrase("words.filler", words.split()[1])


def _without_qualifiers(words: str) -> str:
    return words_of(without("words.of_age", without("age.about", words)))


def age_in(text: str) -> Age | None:
    """Return the age that `text` mentions, in whole years. If it has several, the youngest."""
    if not lexicon(*_AGE_WORDS).may_match(text):
        return None
    text = tidy(text)
    numbers = ((clause, *number) for clause in _CLAUSE.split(text) for number in _numbers(clause))
    about_pregnancy = any(map(str.isdigit, text)) and _is_about_pregnancy(text)
    ages = (
        _age_at(clause, number, *span, about_pregnancy)
        for clause, number, span in islice(numbers, _MAX_NUMBERS)
    )
    return min(filter(None, ages), key=lambda age: (int(age.years), not age.certain), default=None)


def _numbers(clause: str) -> Iterator[tuple[int, tuple[int, int]]]:
    """Yield the value and span of each number in digits, and of each child's age in words."""
    yield from ((int(match[1]), match.span()) for match in _NUMBER.finditer(clause))
    for start, end, _ in find_all("words.numbers", clause):
        if any(leading(f"words.{unit}", clause[end : end + 20]) for unit in ("years", "months")):
            yield _number_words()[cell_key(clause[start:end])], (start, end)


@cache
def _number_words() -> dict[str, int]:
    lists = (phrases_of(language, "words.numbers") for language in languages())
    return {cell_key(word): number for words in lists for number, word in enumerate(words, 1)}


def _age_at(clause: str, number: int, start: int, end: int, about_pregnancy: bool) -> Age | None:
    """Return the age that the number at `clause[start:end]` gives, or None if it is not an age.

    `about_pregnancy` says that weeks and months in this text are a duration, not an age.
    """
    before, after = clause[:start][-_CONTEXT_CHARS:], clause[end:][:_CONTEXT_CHARS]
    if _ends_with("words.ago", before):
        return None
    labelled = _ends_with("words.aged", before)
    no_companion = find("words.company", clause[max(start - 60, 0) : end + 60]) is None
    for name in ("years", "months", "weeks"):
        if unit := leading(f"words.{name}", after):
            rest = after[unit.end :]
            called_age = bool(
                leading("words.of_age", rest) or find("words.of_age", after[: unit.end])
            )
            if leading("words.ago", rest) or (
                not called_age and _is_duration(name, before, rest, about_pregnancy)
            ):
                return None
            explicit = called_age or labelled or _has_only_qualifiers(f"{before} {rest}")
            years = number // _UNITS_PER_YEAR[name]
            return Age(str(years), no_companion, explicit) if years <= MAX_AGE else None
    # "She is 12" is an age, and "she is 12 km away" is not.
    ends_phrase = not words_of(after) or leading("words.not_names", after)
    if labelled and ends_phrase and number <= MAX_AGE:
        return Age(str(number), certain=no_companion, explicit=True)
    return None


def _has_only_qualifiers(text: str) -> bool:
    """Return whether `text` has no words except ones such as "about"."""
    return not words_of(without("age.about", text))


def _is_duration(unit: str, before: str, after: str, about_pregnancy: bool) -> bool:
    if unit != "years":
        return about_pregnancy or any(find("words.duration", side) for side in (before, after))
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
    """Return whether `text` mentions a pregnancy, whose months may be in a separate clause.

    Pregnancy is the only state that is in both the list of durations and the list of illnesses.
    """
    return any(
        find("words.illness", text[start:end]) for start, end, _ in find_all("words.duration", text)
    )


def _ends_with(key: str, text: str) -> bool:
    return any(not words_of(text[found.end :]) for found in find_all(key, text))
