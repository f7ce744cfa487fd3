"""The file of rejected rows: as they stood, under their own titles and headers, to be put right and imported."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from publisher.formats.tables.cells import Row, Sheet, csv_lines
from publisher.importing.options import RejectedRow

# In front, where a row with too many cells cannot reach them.
_OURS = ["Rejected because", "From list (do not change)"]


def write_rejects(rejected: Iterable[RejectedRow]) -> Iterator[bytes]:
    return csv_lines(_rows(rejected))


def _rows(rejected: Iterable[RejectedRow]) -> Iterator[list[str]]:
    for section, group in groupby(rejected, lambda rejected: rejected.section):
        rows = list(group)
        width = min(
            section.width, max(len(section.header), *(len(rejected.row.cells) for rejected in rows))
        )
        titles = [[line] for line in (*section.title, *section.subheadings.lines) if line]
        header = (
            [cell or "-" for cell in (*section.header, *[""] * width)[:width]]
            if section.header
            else []
        )
        yield [*_OURS, section.sheet]
        for cells in (
            *([row.cells for row in section.above] if section.has_ids else titles),
            header,
        ):
            yield ["", "", *cells]
        for rejection, _, row in rows:
            cells = [
                row.cell(column) or row.merged.get(column, "")
                for column in range(max(width, len(row.cells)))
            ]
            yield [f"row {row.number}: {rejection.message}", row.list_key, *cells]


def sheets_in(sheet: Sheet) -> Iterator[Sheet]:
    """The sheet itself or, if it is a file of rejected rows, a sheet for each table in it."""
    first = next(sheet.rows, None)
    if first is None:
        return
    rows = chain([first], sheet.rows)
    if not _starts_table(first):
        yield sheet._replace(rows=rows)
        return
    name = ""
    for starts, group in groupby(rows, _starts_table):
        if starts:
            name = deque(group, maxlen=1)[0].cell(2)
        else:
            yield Sheet(name, _as_they_stood(group))


def _starts_table(row: Row) -> bool:
    return row.cells[:2] == _OURS


def _as_they_stood(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        if any(cells := row.cells[2:]):
            while not cells[-1]:  # a spreadsheet pads every table to the widest
                cells.pop()
            yield Row(row.number, cells, list_key=row.cell(1))
