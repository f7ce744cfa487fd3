"""A person's age, from whichever of `age` and `date_of_birth` is known, however badly it is written."""

import re

from publisher.records.model import Person
from publisher.records.values import is_valid

ADULT_AGE = 18

_NUMBER = re.compile(r"\d{1,4}")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d")
_LESS_THAN_YEARS = re.compile(
    r"month|week|day|mes|mois|semai?n|d[ií]a|jour|[ヶかカ个個]月", re.IGNORECASE
)


def age_of(person: Person) -> str:
    """A valid PFIF age ("34" or "30-35") as of the record's date, or ""."""
    if person.age and is_valid("age", person.age):
        return person.age
    span = _span_from_birth(person)
    if span is None:
        return ""
    return str(span[0]) if span[0] == span[1] else f"{span[0]}-{span[1]}"


def is_minor(person: Person) -> bool:
    """True if either field allows an age under 18: when in doubt, protect."""
    number = _NUMBER.search(person.age)
    if number and (int(number[0]) < ADULT_AGE or _LESS_THAN_YEARS.search(person.age)):
        return True
    span = _span_from_birth(person)
    return span is not None and span[0] < ADULT_AGE


def _span_from_birth(person: Person) -> tuple[int, int] | None:
    birth = person.date_of_birth
    if not birth:
        return None
    if not is_valid("date_of_birth", birth):
        year = _YEAR.search(birth)
        if year is None:
            return None
        birth = year[0]
    # PFIF counts age at source_date. That also keeps a published page from changing with the calendar.
    day = min(filter(None, (person.source_date, person.entry_date)), default="")[:10]
    if not day:
        return None
    latest, earliest = birth + "-12-31"[len(birth) - 4 :], birth + "-01-01"[len(birth) - 4 :]
    return _years(latest, day), _years(earliest, day)


def _years(birth: str, day: str) -> int:
    return max(0, int(day[:4]) - int(birth[:4]) - (day[4:] < birth[4:]))
