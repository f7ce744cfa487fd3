"""Finding the tables in a sheet, among titles, repeated headers, subheadings and totals."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from statistics import mode

from publisher.formats.labels import label
from publisher.formats.status_words import status_of
from publisher.formats.tables.cells import MAX_COLUMNS, Row, Sheet, place_in
from publisher.importing import titles
from publisher.importing.headers import NAMES, position, role_of, roles_of

MAX_TITLE_ROWS = 50


@dataclass(frozen=True, eq=False)
class Section:
    """What the rows of one table share."""

    sheet: str
    above: tuple[Row, ...]
    title: tuple[str, ...]  # what lasts of the rows above
    header: tuple[str, ...]  # empty where --map goes by position alone
    roles: tuple[str, ...]
    width: int  # in a text file, a row with more cells has slipped
    heading: str = ""  # a status word that stands over the rows, such as "FALLECIDOS"

    @property
    def has_ids(self) -> bool:
        return "person_record_id" in map(field_name, self.header)

    def fault_of(self, row: Row) -> str:
        # One stray separator moves a diagnosis into the column of remarks, which is public.
        if any(row.cells[self.width :]):
            return f"it has more cells than the header's {self.width}; a cell that holds the separator needs quotes"
        return row.fault

    def place(self, row: Row) -> str:
        return place_in(self.sheet, row.number)


def field_name(header: str) -> str:
    return label(header).replace(" ", "_")


def first_section(sheet: Sheet, mapping: Mapping[str, str]) -> tuple[Section, Iterator[Row]] | None:
    """The first table in a sheet and the rows below its header, or None if no column holds names."""
    start = list(islice(sheet.rows, MAX_TITLE_ROWS + 1))
    by_name = _by_name(mapping)
    ranks = [_header_rank(row, by_name) for row in start]
    if any(ranks):
        index = ranks.index(max(ranks))
        header, below = tuple(start[index].cells), start[index + 1 :]
    elif any(position(name) is not None and field in NAMES for name, field in mapping.items()):
        several = (index for index, row in enumerate(start) if sum(map(bool, row.cells)) > 1)
        index = next(several, 0)
        is_header = start and sum(bool(role_of(cell)) for cell in start[index].cells) > 1
        header, below = (tuple(start[index].cells), start[index + 1 :]) if is_header else ((), start[index:])
    else:
        return None
    widest = max([len(header), *(len(row.cells) for row in below)])
    roles = roles_of([*header, *[""] * (widest - len(header))], mapping)
    title = titles.lasting([_line(row) for row in start[:index]])
    section = Section(sheet.name, tuple(start[:index]), title, header, tuple(roles), _width(sheet.name, header, below))
    if title and status_of(title[-1]) and len(title) > 1:
        section = replace(section, title=title[:-1], heading=title[-1])
    return section, chain(below, sheet.rows)


def people_rows(
    section: Section, rows: Iterator[Row], mapping: Mapping[str, str]
) -> Iterator[tuple[Section, Row, bool]]:
    """Each row with the section that it is in, and whether it is a person's rather than a total or a subheading."""
    by_name = _by_name(mapping)
    row, previous = next(rows, None), None
    while row:
        following = next(rows, None)
        line = _line(row)
        if _is_new_header(row, section, by_name):
            if [label(cell) for cell in row.cells if cell] != [label(cell) for cell in section.header if cell]:
                width = _width(section.sheet, row.cells, [])
                section = replace(
                    section, header=tuple(row.cells), roles=tuple(roles_of(row.cells, mapping)), width=width
                )
        elif _is_total(row, section):
            yield section, row, False
        elif line in row.cells and status_of(line):
            section = replace(section, heading=line)
        elif line in row.cells and _is_caption(row, section, previous, following, by_name):
            if titles.facility_in([line]) and (kept := titles.lasting([line])) and kept[0] not in section.title:
                rest = [line for line in section.title if not titles.facility_in([line])]
                section = replace(section, title=(*rest, *kept), heading="")
            yield section, row, False
        else:
            yield section, row, True
        previous, row = row, following


def _by_name(mapping: Mapping[str, str]) -> dict[str, str]:
    """The part of --map that can tell a header: a column's number fits every row."""
    return {name: field for name, field in mapping.items() if position(name) is None}


def _width(sheet: str, header: Sequence[str], below: Sequence[Row]) -> int:
    # A spreadsheet's cells cannot slip. Rejected rows are in a text file, whatever sheet they came from.
    if sheet and not any(row.list_key for row in below):
        return MAX_COLUMNS
    return len(header) or mode(len(row.cells) for row in below or [Row(0, [])])


def _line(row: Row) -> str:
    return " ".join(dict.fromkeys(filter(None, row.cells)))


def _header_rank(row: Row, mapping: Mapping[str, str]) -> int:
    """0 for a row that is no header. One that is more surely a header ranks higher."""
    filled = list(filter(None, row.cells))
    if "person_record_id" in map(field_name, filled):
        return 3
    roles = roles_of(filled, mapping)
    return min(2, sum(map(bool, roles))) if any(role in NAMES for role in roles) else 0


def _is_new_header(row: Row, section: Section, mapping: Mapping[str, str]) -> bool:
    if any(cell.isdigit() for cell in row.cells):
        return False
    return _header_rank(row, mapping) >= min(2, sum(map(bool, section.roles)))


def _names(row: Row, section: Section) -> list[str]:
    return [cell for cell, role in zip(row.cells, section.roles, strict=False) if cell and role in NAMES]


def _is_total(row: Row, section: Section) -> bool:
    names = _names(row, section)
    if re.search(r"[^\W\d]", "".join(names)):
        return titles.is_total(names[0])
    return any(map(titles.is_total, row.cells))


def _is_caption(
    row: Row, section: Section, previous: Row | None, following: Row | None, mapping: Mapping[str, str]
) -> bool:
    """Of a row with one cell. In the column of names it is a person unless there is good reason: Refugio is a name."""
    line = _line(row)
    if not _names(row, section):
        return row.cells[0] == line
    kept = titles.lasting([line])
    if (kept[0] in section.title if kept else re.search(r"\d", line)) or re.match(r"[*#][^*]*$|[^:]+: ", line):
        return True
    set_apart = (previous is not None and row.number > previous.number + 1) or (
        following is not None and _is_new_header(following, section, mapping)
    )
    first_word = label(line).partition(" ")[0]
    return titles.names_facility(line) and (set_apart or first_word in ("hospital", "clinica", "hopital", "albergue"))
