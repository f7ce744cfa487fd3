"""Read a row's age and birth date from any of its cells.

Any sign of a child protects the person as a minor.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from publisher.importing.columns import PERHAPS_AGE, PERHAPS_BIRTH
from publisher.importing.row_signs import ASIDE, FREE_TEXT, Cell, Sign
from publisher.intake.ages import ANY_AGE, MINOR, Age, age_in, read_age, youngest_of
from publisher.intake.dates import Dates
from publisher.intake.lines import LineDetails, read_age_and_sex
from publisher.intake.phrases import find, find_all, is_phrase
from publisher.intake.screening import CLAUSE_END, Strength
from publisher.intake.text import tidy
from publisher.records.ages import ADULT_AGE
from publisher.records.values import is_valid

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_MAY_HOLD_AGE = (*FREE_TEXT, "sex", "ward", "is_child")
_DIGIT = re.compile(r"\d")
# For example, "9/F" or "6a".
_SHORT_AGE = re.compile(r"(?<![\w/.:-])(?:\d\d? ?/ ?[FM]|[FM] ?/ ?\d\d?|\d\d?(?:F|a|y))(?![\w/-])")


class RowAge(NamedTuple):
    age: str = ""
    birth: str = ""
    sex: str = ""  # as it was written with the age: "9/F"
    child: tuple[str, ...] = ()  # the signs of a child that `age` does not show, for the reviewer
    notices: tuple[str, ...] = ()


def age_of_row(
    cells: Sequence[Cell],
    beside_name: LineDetails,
    child: Sign,
    of_children: bool,
    dates: Dates,
    now: str,
) -> RowAge:
    read = [_read_age_cell(cell) for cell in cells if cell.role == "age"]
    # For both the age and the birth date, None means unreadable and "" means not given.
    age: str | None = next((years for years, _ in read if years), "")
    if not age and any(years is None for years, _ in read):
        age = None
    births = [_birth(cell.text, age, dates, now) for cell in cells if cell.role == "date_of_birth"]
    birth = births[0] if births else _birth_beside_name(beside_name.date, dates, now)
    unread = ""
    if age is None:
        unread = "age"
    elif birth is None:
        unread = "date of birth"
    is_known = bool(age or birth) or (bool(read) and age == "")  # "adult" is an age of sorts
    age, birth, quotes = age or "", birth or "", []

    for other, cell in _other_ages(cells, beside_name, is_known):
        if (
            other.certain
            and (other.explicit or not is_known)
            and _overrules(other.years, age, is_known)
        ):
            age, is_known = other.years, True
        elif youngest_of(other.years) < ADULT_AGE and not is_known:
            quotes.append(cell.quote)
    if child.strength == Strength.PLAIN and not is_known:
        age = MINOR
    elif child.strength == Strength.PLAIN or not is_known:
        quotes += [cell.quote for cell in child.cells]
    if not is_known:
        quotes += [cell.quote for cell in cells if _may_be_childs(cell, dates, now)]

    notices = []
    in_doubt = not (age or birth) and bool(unread or (of_children and not is_known))
    if unread or in_doubt:
        if unread:
            cause = f"the {unread} cannot be read"
        else:
            cause = "the list is of children and the row has no age"
        outcome = "the person is protected as a minor" if in_doubt else "left out"
        notices.append(f"{cause}; {outcome}")
    age = ANY_AGE if in_doubt else age
    if _is_minor(age, birth, now):
        quotes = []
    elif quotes:
        notices.append(
            "the row has a sign of a child, and no child's age; the person is protected as a minor"
        )
    sex = next((sex for _, sex in read if sex), "")
    return RowAge(age, birth, sex, tuple(quotes), tuple(notices))


def _read_age_cell(cell: Cell) -> tuple[str | None, str]:
    if cell.text.isdecimal():
        return read_age(cell.text, cell.header), ""
    has_sex = find("header.sex", tidy(cell.header)) is not None
    age, sex = read_age_and_sex(tidy(cell.text[:100]), cell.header, has_sex=has_sex)
    if age is None and (within := age_in(cell.text[:100])):  # "34 años (embarazada)"
        return within.years, ""
    return age, sex


def _overrules(other: str, age: str, is_known: bool) -> bool:
    """Return whether an age found in another cell replaces `age`.

    The youngest age wins if it is a child's. Between adults' ages, the age column's is better.
    """
    if not is_known:
        return True
    limit = min(ADULT_AGE, youngest_of(age)) if age else ADULT_AGE
    return youngest_of(other) < limit


def _other_ages(
    cells: Sequence[Cell], beside_name: LineDetails, is_known: bool
) -> Iterator[tuple[Age, Cell]]:
    asides = [cell for cell in cells if cell.role == ASIDE]
    # If a column gives the age, a bare number after the name is just as likely a bed number.
    is_bare = all(
        re.fullmatch(r"\W*\d+\W*", cell.text) for cell in asides if _DIGIT.search(cell.text)
    )
    if beside_name.age and beside_name.age != MINOR and asides and not (is_known and is_bare):
        yield Age(beside_name.age, True, True), asides[0]
    for cell in cells:
        age = _age_in_remark(cell.text) if cell.role in _MAY_HOLD_AGE else None
        if age and (age.explicit or youngest_of(age.years) < ADULT_AGE):
            yield age, cell


@lru_cache(maxsize=8192)
def _age_in_remark(text: str) -> Age | None:
    age = age_in(text)
    if age is None and (short := _SHORT_AGE.search(text)):
        is_own_clause = short[0] in map(str.strip, re.split("[,;()]", text))
        # "6a" may be a bed or a class, so it protects the person but gives no age.
        return Age(re.sub(r"\D", "", short[0]), "/" in short[0], is_own_clause and "/" in short[0])
    if age is None:
        return None
    # "Her son is 6 years old" is not the age of the person on this row.
    clauses = [clause for clause in CLAUSE_END.split(tidy(text)) if age_in(clause)]
    kin = (
        clause[start:end]
        for clause in clauses
        for start, end, _ in find_all("words.relatives", clause)
    )
    of_another = any(
        not is_phrase("words.child", word) and not is_phrase("words.baby", word) for word in kin
    )
    return age._replace(certain=age.certain and not of_another)


def _may_be_childs(cell: Cell, dates: Dates, now: str) -> bool:
    """Return whether a cell may be a child's age or birth date.

    This is for cells under an unknown header, in a table that has no ages.
    """
    if cell.role == PERHAPS_AGE:
        return bool(age := read_age(cell.text)) and youngest_of(age or "") < ADULT_AGE
    birth = _birth_beside_name(cell.text, dates, now) if cell.role == PERHAPS_BIRTH else ""
    return bool(birth) and _is_minor("", birth or "", now)


def _is_minor(age: str, birth: str, now: str) -> bool:
    is_born_late = bool(birth) and f"{int(birth[:4]) + ADULT_AGE}{birth[4:] or '-12-31'}" > now[:10]
    return is_born_late or (bool(age) and youngest_of(age) < ADULT_AGE)


def _birth_beside_name(text: str, dates: Dates, now: str) -> str | None:
    """Read a date that has no header as a birth date.

    A date in this year or the last is ignored, as it may be the day of admission.
    """
    birth = _birth(text, None, dates._replace(day_first=True), now) if text else ""
    if not birth or int(birth[:4]) >= int(now[:4]) - 1:
        return ""
    if dates.day_first is None:
        month_first = _birth(text, None, dates._replace(day_first=False), now)
        if birth != month_first:
            return birth[:4]
    return _birth(text, None, dates, now)


def _birth(text: str, age: str | None, dates: Dates, now: str) -> str | None:
    written = dates.read(text)
    if written is None:
        years = _YEAR.findall(text)
        return years[0] if len(years) == 1 and years[0] <= now else None
    day = written.date
    # 12/03/26 is a baby's birthday, unless the age says otherwise.
    is_very_old = age and age.isdecimal() and int(age) > 90
    if written.short_year and (day > now or (is_very_old and day > "2000")):
        day = f"{written.moment.year - 100}{day[4:]}"
        return day if age else None
    return day if day <= now and is_valid("date_of_birth", day) else None
