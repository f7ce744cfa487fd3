"""Decide the roles that depend on a whole column's values, and report how each column was read."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from publisher.formats.items import Notice
from publisher.formats.labels import label
from publisher.formats.tables.cells import Row, describe_location
from publisher.importing.headers import (
    FIELDS,
    PERHAPS_PLACE,
    PRIVATE,
    QUESTIONS,
    UNSTORED,
    column_named,
)
from publisher.importing.options import Explanation, LeftOut, Options
from publisher.importing.sections import Section
from publisher.intake import values
from publisher.intake.ages import read_age
from publisher.intake.lines import read_age_and_sex
from publisher.intake.places import names_facility
from publisher.intake.screening import signs_in_cell, speaks_of_death
from publisher.privacy.scrub import scrub

# Roles for columns whose values could be ages or birth dates, though no header says so. They can
# protect a child, and are not published.
PERHAPS_AGE, PERHAPS_BIRTH = "perhaps_age", "perhaps_birth"
UNKNOWN = ("", PERHAPS_AGE, PERHAPS_BIRTH)

_PARTICIPLE = re.compile(r"\w{3}(?:ad|id)[oa]s?\b|\w{3}ed\b|^(?:no|not|sin|en|in)\b")
_DATE = re.compile(r"\d{1,4}[-/.年]\d\d?[-/.月]\d|(?:19|20)\d\d$")
_SETTLED_BY_VALUES = ("", "status_or_state", "national_id", "source_date", PERHAPS_PLACE)
_WHY_LEFT_OUT = {"row_number": "it numbers the rows", "ignore": "as asked", "": "it is empty"}
_MAX_VALUES_SHOWN = 3


class Columns(NamedTuple):
    """A table's headers, the role of each column, and what whole columns show."""

    header: tuple[str, ...]
    roles: tuple[str, ...]
    mapped: frozenset[int]  # the columns that --map names
    m_means: str = ""  # the sex that "M" stands for
    some_consent: bool = False  # a consent column has a yes, so a blank in it is not consent
    has_deaths: bool = False  # a status column has a death

    def header_at(self, column: int) -> str:
        return " ".join(self.header[column].split())[:60] if column < len(self.header) else ""

    def name_of(self, column: int) -> str:
        return repr(self.header_at(column)) if self.header_at(column) else f"column {column + 1}"


def columns_of(section: Section, rows: Sequence[Row], options: Options) -> Columns:
    width = max(len(row.cells) for row in rows)
    roles = [*section.roles, *[""] * (width - len(section.roles))]
    mapped = {
        column
        for name in options.mapping
        if (column := column_named(name, section.header)) is not None
    }
    columns = Columns(section.header, (), frozenset(mapped))
    for column, role in enumerate(roles):
        if role in _SETTLED_BY_VALUES and column not in mapped:
            counts = _value_counts(rows, column)
            if not role and _asks_if_dead(columns.header_at(column), counts):
                roles[column] = "is_dead"
            else:
                roles[column] = _role_by_values(role, counts, section.roles, options)

    def cells(wanted: str) -> set[str]:
        return {
            cell
            for column, role in enumerate(roles)
            if role == wanted
            for cell in _value_counts(rows, column)
        }

    sex_header = next(
        (columns.header_at(column) for column, role in enumerate(roles) if role == "sex"), ""
    )
    sexes = cells("sex") or {read_age_and_sex(cell, has_sex=True)[1] for cell in cells("age")}
    return columns._replace(
        roles=tuple(roles),
        m_means=values.meaning_of_m(sex_header, sexes),
        some_consent=any(map(values.read_answer, cells("consent"))) or not cells("consent"),
        has_deaths=any(map(speaks_of_death, cells("status"))),
    )


def _value_counts(rows: Sequence[Row], column: int) -> Counter[str]:
    counts = Counter(row.cell(column) for row in rows)
    return Counter({cell: count for cell, count in counts.items() if not values.is_blank(cell)})


def _asks_if_dead(header: str, cells: Counter[str]) -> bool:
    """Return whether a column has ticks or dates under a short word for death: "Fall.", "Exp"."""
    answers = all(values.read_answer(cell) is not None or _DATE.match(cell) for cell in cells)
    return answers and bool(signs_in_cell(f"{header.strip('¿?.')}.").death)


def _role_by_values(role: str, cells: Counter[str], others: Sequence[str], options: Options) -> str:
    """Return a column's role, judged by its values. `role` is what its header suggests."""

    def most(test: Callable[[str], object]) -> bool:
        sample = cells.most_common(200)
        passing = sum(count for cell, count in sample if test(cell))
        return 2 * passing > sum(count for _, count in sample)

    def is_status(cell: str) -> bool:
        if not options.read_status(cell):
            return False
        return values.read_answer(cell) is None and len(cell) > 4

    if role == "status_or_state":
        return "status" if _are_statuses(set(cells), options, "status" in others) else "home_state"
    if role == "national_id":
        return "row_number" if _are_row_numbers(cells) else role
    if role == "source_date":  # a column headed "Update" may hold dates or news
        return "remarks" if most(lambda cell: not re.search(r"\d", cell)) else role
    if role == PERHAPS_PLACE:
        is_location = "last_known_location" not in others and most(names_facility)
        return "last_known_location" if is_location else ""
    if role or not cells:
        return role
    if most(is_status):
        return "status"
    if "age" in others or "date_of_birth" in others or _are_row_numbers(cells):
        return ""
    if most(read_age):
        return PERHAPS_AGE
    return PERHAPS_BIRTH if most(_DATE.match) else ""


def _are_statuses(cells: set[str], options: Options, has_other: bool) -> bool:
    """Return whether a column such as "estado" holds statuses rather than provinces.

    Status is the safer guess, because a status word that is not known is not published.
    """
    if any(
        options.read_status(cell) is not None or (len(cell) > 2 and speaks_of_death(cell))
        for cell in cells
    ):
        return True
    if has_other:
        return False
    participles = sum(bool(_PARTICIPLE.search(label(cell))) for cell in cells)
    return 2 * participles > len(cells)


def _are_row_numbers(cells: Counter[str]) -> bool:
    numbers = {
        int(cell.rstrip(".")) for cell in cells if cell.rstrip(".").isdecimal() and len(cell) < 10
    }
    return len(numbers) == cells.total() > 0 and max(numbers) <= 2 * len(numbers)


def report_columns(
    section: Section, columns: Columns, rows: Sequence[Row]
) -> Iterator[Explanation | Notice | LeftOut]:
    """Tell the operator which column became which field, and which were left out."""
    place = describe_location(section.sheet)
    for column, role in enumerate(columns.roles):
        name, key = columns.name_of(column), columns.header_at(column) or column + 1
        filled = any(row.cell(column) for row in rows)
        if role == "as_written" or (not filled and "as_written" in columns.roles):
            continue
        if role in UNSTORED:
            yield Notice(place, f"{name} is left out: it is private ({UNSTORED[role]})")
        elif role in ("row_number", "ignore") or not (role or filled):
            if filled or columns.header_at(column):
                yield Explanation(section.sheet, f"{name} is left out: {_WHY_LEFT_OUT[role]}")
        elif role in (*UNKNOWN, "ward", "other"):
            advice = f'To use it, give --map "{key}=FIELD"'
            yield Notice(place, f"{name} is left out: it is not known. {advice}")
        elif role in QUESTIONS:
            yield Explanation(
                section.sheet, f"{name} is a question: a yes says that {QUESTIONS[role]}"
            )
        elif role not in FIELDS:
            why = f"only a table with a person_record_id column can give {role}"
            yield Notice(place, f"{name} is left out: {why}")
        else:
            yield Explanation(
                section.sheet, f"{name} -> {role}{_comment(section, columns, column)}"
            )
        if filled and role in (*UNSTORED, *UNKNOWN, "ward", "other", "ignore", "remarks"):
            yield LeftOut(section.sheet, name, _commonest(role, _value_counts(rows, column)))


def _comment(section: Section, columns: Columns, column: int) -> str:
    role, header = columns.roles[column], columns.header_at(column)
    if role == "remarks":
        return f' (private; --map "{header}=text" publishes them)'
    if role == "description" and column not in columns.mapped:
        return " (public for the missing alone)"
    if role in PRIVATE:
        return " (private)"
    is_guessed = column >= len(section.roles) or section.roles[column] != role
    return ", by its values (--map changes that)" if is_guessed else ""


def _commonest(role: str, cells: Counter[str]) -> str:
    if role in ("national_id", "email"):
        return f"{cells.total():,} filled in; not shown"
    shown = [
        f"{scrub(' '.join(cell[:200].split()))[:40]!r} ({count:,})"
        for cell, count in cells.most_common(_MAX_VALUES_SHOWN)
    ]
    rest = len(cells) - len(shown)
    return ", ".join(shown) + (f" and {rest:,} other{'s' * (rest > 1)}" if rest else "")
