"""What only a whole column of a list can settle, and the account of its columns that the operator gets."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from publisher.formats.items import Notice
from publisher.formats.labels import label
from publisher.formats.status_words import speaks_of_death
from publisher.formats.tables.cells import Row, place_in
from publisher.importing import values
from publisher.importing.headers import FIELDS, PRIVATE, UNSTORED
from publisher.importing.options import Options, Reading
from publisher.importing.sections import Section

_PARTICIPLE = re.compile(r"\w{3}(?:ad|id)[oa]s?\b|\w{3}ed\b|^(?:no|not|sin|en|in)\b")


class Columns(NamedTuple):
    header: tuple[str, ...]
    roles: tuple[str, ...]
    m_means: str  # the sex that "M" stands for

    def header_at(self, column: int) -> str:
        return self.header[column][:60] if column < len(self.header) else ""

    def header_of(self, role: str) -> str:
        return next((cell for cell, found in zip(self.header, self.roles, strict=False) if found == role), "")


def columns_of(section: Section, rows: Sequence[Row], options: Options) -> Columns:
    width = max(len(row.cells) for row in rows)
    roles = [*section.roles, *[""] * (width - len(section.roles))]
    sexes: set[str] = set()
    for column, role in enumerate(roles):
        if role not in ("status_or_state", "national_id", "sex"):
            continue
        cells = [cell for row in rows if not values.is_blank(cell := row.cell(column))]
        if role == "status_or_state":
            roles[column] = "status" if _are_statuses(set(cells), options, "status" in section.roles) else "home_state"
        elif role == "national_id" and _are_row_numbers(cells):
            roles[column] = "row_number"
        elif role == "sex":
            sexes.update(cells)
    columns = Columns(section.header, tuple(roles), "")
    return columns._replace(m_means=values.meaning_of_m(columns.header_of("sex"), sexes))


def _are_statuses(cells: set[str], options: Options, has_other: bool) -> bool:
    """An "estado" is a status or a province. In doubt it is a status, as words that are not known are not published."""
    if any(options.status_of(cell) is not None or speaks_of_death(cell) for cell in cells):
        return True
    return not has_other and 2 * sum(bool(_PARTICIPLE.search(label(cell))) for cell in cells) > len(cells)


def _are_row_numbers(cells: list[str]) -> bool:
    numbers = {int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10}
    return len(numbers) == len(cells) > 0 and max(numbers) <= 2 * len(cells)


def account(section: Section, columns: Columns, rows: Sequence[Row]) -> Iterator[Reading | Notice]:
    """Which column became which field, and which were left out."""
    place = place_in(section.sheet)
    for column, role in enumerate(columns.roles):
        header = columns.header_at(column)
        name = repr(header) if header else f"column {column + 1}"
        filled = any(row.cell(column) for row in rows)
        if role in UNSTORED:
            yield Notice(place, f"{name} is left out: it is private ({UNSTORED[role]})")
        elif role in ("row_number", "ignore") or not (role or filled):
            if filled or header:
                why = {"row_number": "it numbers the rows", "ignore": "as asked", "": "it is empty"}[role]
                yield Reading(section.sheet, f"{name} is left out: {why}")
        elif not role:
            key = header or column + 1
            yield Notice(place, f'{name} is left out: it is not known. To use it, give --map "{key}=FIELD"')
        elif role not in FIELDS:
            yield Notice(place, f"{name} is left out: only a table with a person_record_id column can give {role}")
        else:
            private = " (private)" if role in PRIVATE else ""
            guessed = column < len(section.roles) and section.roles[column] == "status_or_state"
            how = ", by its values (--map changes that)" if guessed else ""
            yield Reading(section.sheet, f"{name} -> {role}{private}{how}")
