"""Read XLSX, XLS and ODS workbooks.

calamine holds a sheet as a full grid, so a tiny file with one cell in its far corner can need
gigabytes, and calamine aborts when memory runs out. It therefore runs in a separate process.
"""

import datetime
import io
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from publisher.formats.tables.cells import Row, Sheet, cell_text, check_row, says_something
from publisher.formats.tables.child import MAX_MEMORY_BYTES, MAX_UNPACKED_BYTES, Refusals, in_child

REFUSALS = Refusals(
    damaged="is not a spreadsheet that can be read: it is cut short, damaged or of another kind",
    memory=(
        "has a sheet that spans more cells than fit in the limit of"
        f" {MAX_MEMORY_BYTES // 2**20:,} MiB"
    ),
    size=f"unpacks past the limit of {MAX_UNPACKED_BYTES // 2**20} MiB for a spreadsheet. Use CSV",
)
_MAX_MERGED_ROWS = 10_000
_MAX_SHEET_NAME = 300


def read_workbook(content: bytes) -> Iterator[Sheet]:
    """Yield the workbook's sheets. Any FormatError is raised before the first.

    Read each sheet's rows before taking the next sheet.
    """
    all_lines = in_child(_lines, content, REFUSALS)
    for (name, hidden), lines in groupby(all_lines, lambda line: line[:2]):
        rows = (_row(*line[2:]) for line in lines)
        yield Sheet(cell_text(name), (row for row in rows if says_something(row.cells)), hidden)


def _row(number: int, cells: list[str], merged: dict[str, str]) -> Row:
    return Row(
        number,
        list(map(cell_text, cells)),
        merged={int(at): cell_text(text) for at, text in merged.items()},
    )


def _text(value: object) -> str:
    match value:
        case bool():
            return str(value).lower()
        case float() if value.is_integer():
            return str(int(value))
        case datetime.datetime():
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


def _rows(sheet: Any) -> Iterator[tuple[int, list[str], dict[int, str]]]:
    grid = sheet.to_python(skip_empty_area=False)
    merged: dict[int, dict[int, str]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(grid) and left < len(grid[top]):
            for index in range(top + 1, min(bottom + 1, top + _MAX_MERGED_ROWS, len(grid))):
                merged.setdefault(index, {})[left] = _text(grid[top][left])
    for index, values in enumerate(grid):
        if values.count("") < len(values):
            while values[-1] == "":
                values.pop()
            yield index + 1, [_text(value) for value in values], merged.get(index, {})


def _lines(content: bytes) -> Iterator[list[object]]:
    """Yield [sheet name, is hidden, row number, cells, merged cells by column] for each row."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for sheet in workbook.sheets_metadata:
        name = sheet.name[:_MAX_SHEET_NAME]
        if sheet.typ != SheetTypeEnum.WorkSheet:
            continue
        hidden = sheet.visible != SheetVisibleEnum.Visible
        yield [name, hidden, 0, [], {}]
        if hidden:
            continue
        for number, cells, merged in _rows(workbook.get_sheet_by_name(sheet.name)):
            characters = sum(map(len, [*cells, *merged.values()]))
            check_row(name, number, columns=len(cells), characters=characters)
            yield [name, hidden, number, cells, merged]
