"""XLSX, XLS and ODS.

calamine holds a sheet as a full grid, so a tiny file with one cell in its far corner can ask for gigabytes, and
running out of memory aborts it. It therefore runs in a process of its own, which prints the rows as JSON.
"""

import datetime
import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

from publisher.formats.items import FormatError

MAX_UNPACKED_BYTES = 256 * 2**20
MAX_MEMORY_BYTES = 2**30
MAX_SECONDS = 120

_DAMAGED = "is not a spreadsheet that can be read: it is cut short, damaged or of another kind"
_TOO_LARGE = f"has a sheet that spans more cells than fit in the limit of {MAX_MEMORY_BYTES // 2**20:,} MiB"
_MAX_MERGED_ROWS = 10_000


def read_workbook(file: IO[bytes]) -> list[tuple[str, bool, list[tuple[int, list[str], dict[str, str]]]]]:
    """Each sheet's name, whether it is hidden, and its rows: number, cells, and merged cells by column."""
    _check_size(file)
    file.seek(0)
    try:
        command = [sys.executable, "-P", "-m", __name__]
        done = subprocess.run(command, input=file.read(), capture_output=True, timeout=MAX_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise FormatError(f"takes longer to open than the limit of {MAX_SECONDS} seconds") from None
    if done.returncode:
        cause = done.stderr.lower()
        if b"password" in cause:
            raise FormatError("is protected by a password. Save a copy without one")
        raise FormatError(_TOO_LARGE if b"memory" in cause or b"cell limit" in cause else _DAMAGED)
    return [tuple(json.loads(line)) for line in done.stdout.splitlines()]


def _check_size(file: IO[bytes]) -> None:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    if file.read(2) == b"PK":
        try:
            size = sum(member.file_size for member in zipfile.ZipFile(file).infolist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise FormatError(_DAMAGED) from None
    if size > MAX_UNPACKED_BYTES:
        raise FormatError(f"unpacks past the limit of {MAX_UNPACKED_BYTES // 2**20} MiB for a spreadsheet. Use CSV")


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


def _print_sheets() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            hidden = sheet.visible != SheetVisibleEnum.Visible
            rows = [] if hidden else list(_rows(workbook.get_sheet_by_name(sheet.name)))
            print(json.dumps([sheet.name, hidden, rows]))


if __name__ == "__main__":
    _print_sheets()
