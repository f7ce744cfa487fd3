"""Write and read the file of rejected rows.

It has the rows as they were, under their own titles and headers, so that the operator can correct
them and import the file.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from publisher.formats.tables.cells import Row, Sheet, csv_lines
from publisher.importing.options import RejectedRow

# Our own columns come first, where a row with too many cells cannot reach them.
_OWN_HEADERS = ["Rejected because", "From list (do not change)"]


def write_rejects(rejected: Iterable[RejectedRow]) -> Iterator[bytes]:
    return csv_lines(_rows(rejected))


def _rows(rejected: Iterable[RejectedRow]) -> Iterator[list[str]]:
    for section, group in groupby(rejected, lambda rejected: rejected.section):
        rows = list(group)
        widest = max(len(section.header), *(len(rejected.row.cells) for rejected in rows))
        width = min(section.width, widest)
        titles = [[line] for line in (*section.title, *section.subheadings.lines) if line]
        above = [row.cells for row in section.above] if section.has_ids else titles
        padded = (*section.header, *[""] * width)[:width]
        header = [cell or "-" for cell in padded] if section.header else []
        yield [*_OWN_HEADERS, section.sheet]
        for cells in (*above, header):
            yield ["", "", *cells]
        for rejection, _, row in rows:
            cells = [
                row.cell(column) or row.merged.get(column, "")
                for column in range(max(width, len(row.cells)))
            ]
            yield [f"row {row.number}: {rejection.message}", row.list_key, *cells]


def sheets_in(sheet: Sheet) -> Iterator[Sheet]:
    """Yield the sheet itself or, if it is a file of rejected rows, a sheet for each table in it."""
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
            last_row = deque(group, maxlen=1)[0]
            name = last_row.cell(2)
        else:
            yield Sheet(name, _original_rows(group))


def _starts_table(row: Row) -> bool:
    return row.cells[:2] == _OWN_HEADERS


def _original_rows(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        if any(cells := row.cells[2:]):
            while not cells[-1]:  # a spreadsheet pads every table to the widest
                cells.pop()
            yield Row(row.number, cells, list_key=row.cell(1))
