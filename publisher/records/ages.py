"""Work out a person's age from `age` or `date_of_birth`, however badly they are written."""

import re

from publisher.records.model import Person
from publisher.records.values import is_valid

ADULT_AGE = 18

_NUMBER = re.compile(r"\d{1,4}")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d")
_UNIT_BELOW_YEAR = re.compile(
    r"month|week|day|mes|mois|semai?n|d[ií]a|jour|[ヶかカ个個]月", re.IGNORECASE
)


def age_of(person: Person) -> str:
    """Return a valid PFIF age ("34" or "30-35") as of the record's date, or "" if unknown."""
    if person.age and is_valid("age", person.age):
        return person.age
    span = _age_range_from_birth(person)
    if span is None:
        return ""
    youngest, oldest = span
    return str(youngest) if youngest == oldest else f"{youngest}-{oldest}"


def is_minor(person: Person) -> bool:
    """Return whether either field allows an age under 18. A doubtful case counts as a minor."""
    number = _NUMBER.search(person.age)
    if number and (int(number[0]) < ADULT_AGE or _UNIT_BELOW_YEAR.search(person.age)):
        return True
    span = _age_range_from_birth(person)
    return span is not None and span[0] < ADULT_AGE


def _age_range_from_birth(person: Person) -> tuple[int, int] | None:
    """Return the lowest and highest age that the date of birth allows, or None if unknown."""
    birth = person.date_of_birth
    if not birth:
        return None
    if not is_valid("date_of_birth", birth):
        year = _YEAR.search(birth)
        if year is None:
            return None
        birth = year[0]
    # PFIF counts age at source_date. That also keeps a published page from changing as time passes.
    day = min(filter(None, (person.source_date, person.entry_date)), default="")[:10]
    if not day:
        return None
    # Complete a partial date ("1990" or "1990-05") with the last and the first day that it allows.
    known = len(birth) - len("YYYY")
    latest = birth + "-12-31"[known:]
    earliest = birth + "-01-01"[known:]
    return _years_between(latest, day), _years_between(earliest, day)


def _years_between(birth: str, day: str) -> int:
    is_before_birthday = day[4:] < birth[4:]
    return max(0, int(day[:4]) - int(birth[:4]) - is_before_birthday)
