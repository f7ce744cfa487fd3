"""XLSX, XLS and ODS.

calamine holds a sheet as a full grid, so a tiny file with one cell in its far corner can ask for gigabytes, and
running out of memory aborts it. It therefore runs in a process of its own, which prints a line of JSON for each row.
"""

import datetime
import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from tempfile import TemporaryFile
from typing import IO, Any

from publisher.formats.items import FormatError
from publisher.formats.tables.cells import Row, Sheet, cell_text, check_row, says_something

MAX_UNPACKED_BYTES = 256 * 2**20
MAX_MEMORY_BYTES = 2**30
MAX_SECONDS = 120

_DAMAGED = "is not a spreadsheet that can be read: it is cut short, damaged or of another kind"
_TOO_LARGE = f"has a sheet that spans more cells than fit in the limit of {MAX_MEMORY_BYTES // 2**20:,} MiB"
_TOO_LONG = f"unpacks past the limit of {MAX_UNPACKED_BYTES // 2**20} MiB for a spreadsheet. Use CSV"
_MAX_MERGED_ROWS = 10_000
_MAX_SHEET_NAME = 300
_REFUSED = 65  # the exit code of a child whose stderr is the message for the user


def read_workbook(file: IO[bytes]) -> Iterator[Sheet]:
    """Read each sheet's rows before taking the next. Raises FormatError before the first sheet, if at all."""
    _check_size(file)
    with TemporaryFile() as printed:
        _run_child(file, printed)
        printed.seek(0)
        for (name, hidden), lines in groupby(map(json.loads, printed), lambda line: line[:2]):
            rows = (_row(*line[2:]) for line in lines)
            yield Sheet(cell_text(name), (row for row in rows if says_something(row.cells)), hidden)


def _row(number: int, cells: list[str], merged: dict[str, str]) -> Row:
    return Row(number, list(map(cell_text, cells)), merged={int(at): cell_text(text) for at, text in merged.items()})


def _run_child(file: IO[bytes], printed: IO[bytes]) -> None:
    file.seek(0)
    command = [sys.executable, "-P", "-m", __name__]
    try:
        done = subprocess.run(
            command, input=file.read(), stdout=printed, stderr=subprocess.PIPE, timeout=MAX_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise FormatError(f"takes longer to open than the limit of {MAX_SECONDS} seconds") from None
    if done.returncode == _REFUSED:
        raise FormatError(done.stderr.decode(errors="replace"))
    if done.returncode:
        cause = done.stderr.lower()
        if b"password" in cause:
            raise FormatError("is protected by a password. Save a copy without one")
        raise FormatError(_TOO_LARGE if b"memory" in cause or b"cell limit" in cause else _DAMAGED)


def _check_size(file: IO[bytes]) -> None:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    if file.read(2) == b"PK":
        try:
            size = sum(member.file_size for member in zipfile.ZipFile(file).infolist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise FormatError(_DAMAGED) from None
    if size > MAX_UNPACKED_BYTES:
        raise FormatError(_TOO_LONG)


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
    """The sheet's name, whether it is hidden, the row's number, its cells, and its merged cells by column."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for sheet in workbook.sheets_metadata:
        name = sheet.name[:_MAX_SHEET_NAME]
        if sheet.typ != SheetTypeEnum.WorkSheet:
            continue
        hidden = sheet.visible != SheetVisibleEnum.Visible
        yield [name, hidden, 0, [], {}]
        for number, cells, merged in () if hidden else _rows(workbook.get_sheet_by_name(sheet.name)):
            check_row(name, number, columns=len(cells), characters=sum(map(len, [*cells, *merged.values()])))
            yield [name, hidden, number, cells, merged]


def _print_rows() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    size = 0
    for line in _lines(sys.stdin.buffer.read()):
        # A file can hold a text or a row once and repeat it without end, so its own size proves nothing.
        size += sys.stdout.buffer.write(json.dumps(line, ensure_ascii=False).encode() + b"\n")
        if size > MAX_UNPACKED_BYTES:
            raise FormatError(_TOO_LONG)


if __name__ == "__main__":
    try:
        _print_rows()
    except FormatError as error:
        sys.stderr.buffer.write(str(error).encode())
        sys.exit(_REFUSED)
