"""Read CSV and similar files, with any separator, encoding and line end."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Generator, Iterable, Iterator
from itertools import chain, islice
from typing import IO

from publisher.formats.items import FormatError
from publisher.formats.tables.cells import (
    MAX_COLUMNS,
    MAX_ROW_CHARACTERS,
    IsHeader,
    Row,
    cell_text,
    check_row,
    says_something,
)

_SEPARATORS = "\t;,|"
SAMPLE_LINES = 200
_LOOK_AHEAD = 200  # how many lines to search for the quotation mark that closes a cell


def read_delimited(lines: Iterator[str], is_header: IsHeader) -> Iterator[Row]:
    start = list(islice(lines, SAMPLE_LINES))
    if start and (declared := re.fullmatch(r'"?sep=([^"\r\n])"?\s*', start[0])):  # Excel's own hint
        separator, start = declared[1], start[1:]
    else:
        separator = max(
            _SEPARATORS, key=lambda separator: _separator_score(start, separator, is_header)
        )
    widths = Counter(map(len, _parse_leniently(start, separator)))
    width = 0
    for number, (cells, ended) in enumerate(_records(chain(start, lines), separator), 1):
        if any(cells[MAX_COLUMNS:]):  # a spreadsheet may pad rows with thousands of empty cells
            check_row("", number, columns=len(cells))
        texts = [cell and cell_text(cell) for cell in cells[:MAX_COLUMNS]]
        if says_something(texts):
            cut = not ended and len(cells) < width and widths[len(cells)] <= 1
            yield Row(number, texts, "the file ends in the middle of this row" if cut else "")
            width = len(cells)


def text_lines(file: IO[bytes], encoding: str) -> Iterator[str]:
    """Yield each line with its line end. Raises FormatError at a line in another encoding."""
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, errors="surrogateescape", newline="")
    name, number = encoding.upper().removesuffix("-SIG"), 0
    try:
        for number, line in enumerate(iter(lambda: text.readline(MAX_ROW_CHARACTERS + 1), ""), 1):
            if len(line) > MAX_ROW_CHARACTERS:
                raise FormatError(
                    f"has more characters in line {number} than the limit of {MAX_ROW_CHARACTERS:,}"
                )
            if not line.isascii() and (bad := re.search("[\udc80-\udcff]+", line)):
                if bad.end() == len(line):
                    raise FormatError(
                        f"ends in the middle of a character, in line {number}: it is cut short"
                    )
                raise FormatError(
                    f"is not {name} in line {number}. Put that line right, or give --encoding"
                )
            yield line.removeprefix("\ufeff").removesuffix("\x1a")  # DOS ends a file with \x1a
    except UnicodeError:
        raise FormatError(
            f"is cut short or not {name}, after line {number}. If it is whole, give --encoding"
        ) from None


def _parse_leniently(lines: Iterable[str], separator: str) -> list[list[str]]:
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return [row for row in rows if any(row)]
    except csv.Error:
        return []


def _separator_score(lines: list[str], separator: str, is_header: IsHeader) -> tuple[int, int]:
    """Score a separator by the known headers that it gives, then by rows of equal width."""
    rows = _parse_leniently(lines, separator)
    headers = [(sum(map(is_header, row[:100])), len(row)) for row in rows[:60]]
    known, width = max(headers, key=lambda found: found[0], default=(0, 0))
    if known and width == 1:  # a single column of names, which may contain commas
        return known, 0
    return known, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _records(lines: Iterator[str], separator: str) -> Iterator[tuple[list[str], bool]]:
    """Yield each record's cells, and whether a line end follows the record."""
    record_lines: list[str] = []
    number, size, ran_out = 1, 0, False
    widths: set[int] = set()  # of the last row and the widest, among rows with several cells
    ahead: deque[str] = deque()

    def checked_lines() -> Generator[str, None, None]:
        nonlocal size, ran_out
        while (line := ahead.popleft() if ahead else next(lines, None)) is not None:
            if (
                not record_lines
                and '"' in line
                and (escaped := _escape_ditto_marks(line, separator, widths))
            ):
                ahead.extend(islice(lines, _LOOK_AHEAD - len(ahead)))
                if line.count('"') % 2 == 0 or not _closes_a_cell(ahead, separator, widths):
                    line = escaped
            record_lines.append(line)
            size += len(line)
            check_row("", number, characters=size)
            yield line
        ran_out = True

    try:
        for cells in csv.reader(checked_lines(), delimiter=separator, skipinitialspace=True):
            # A stray quote within one line is harmless. One that stays open would swallow the
            # people listed below it.
            if ran_out or (len(record_lines) > 1 and not _is_well_quoted(record_lines, separator)):
                raise FormatError(
                    f'has a quotation mark (") in row {number} that is never closed,'
                    " or is cut short"
                )
            yield cells, record_lines[-1].endswith(("\n", "\r"))
            record_lines.clear()
            if len(cells) > 1:
                widths = {len(cells), max(widths, default=0)}
            number, size = number + 1, 0
    except csv.Error:
        limit = csv.field_size_limit()
        raise FormatError(
            f"has a cell in row {number} past the limit of {limit:,} characters"
        ) from None


def _plain_cells(line: str, separator: str) -> list[str]:
    """Split a line into its cells as written, or return [] if its quoting is not simple.

    It is simple if each cell is fully quoted, is a lone quotation mark, or has no quotation mark.
    """
    between = re.escape(separator)
    cell = re.compile(rf' *+(" *|"(?:[^"]|"")*+" *|[^"{between}]*){between}')
    line, at, cells = line.rstrip("\r\n") + separator, 0, []
    while found := cell.match(line, at):
        cells.append(found[1].strip())
        at = found.end()
    return cells if at == len(line) else []


def _escape_ditto_marks(line: str, separator: str, widths: set[int]) -> str:
    """Escape the lone quotation marks in a line, which people type to mean "same as above".

    Returns "" unless that makes the line as wide as the rows above.
    """
    between = re.escape(separator)
    if not re.search(rf'(?:^|{between}) *" *(?:{between}|[\r\n]|$)', line):
        return ""
    cells = _plain_cells(line, separator)
    if '"' not in cells or len(cells) not in widths:
        return ""
    if line.count('"') % 2 == 0 and any(
        len(row) == max(widths) for row in _parse_leniently([line], separator)
    ):
        return ""  # it is a whole row as it stands
    line_end = line[len(line.rstrip("\r\n")) :]
    return separator.join('""""' if cell == '"' else cell for cell in cells) + line_end


def _closes_a_cell(lines: Iterable[str], separator: str, widths: set[int]) -> bool:
    """Return whether the next quotation mark ends a multi-line cell, and is not in a new row."""
    cells = _plain_cells(next((line for line in lines if '"' in line), ""), separator)
    return not cells or ('"' in cells and len(cells) not in widths)


def _is_well_quoted(lines: list[str], separator: str) -> bool:
    padding = re.compile(rf'(?<=") +(?=[{re.escape(separator)}\r\n]|$)')
    unpadded = (padding.sub("", line) for line in lines)
    try:
        list(csv.reader(unpadded, delimiter=separator, strict=True))
    except csv.Error:
        return False
    return True
