"""CSV and its kin: any separator, encoding and line end."""

import csv
import io
import re
from collections import Counter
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
_SAMPLE_LINES = 200


def read_delimited(file: IO[bytes], encoding: str, is_header: IsHeader) -> Iterator[Row]:
    file.seek(0)
    lines = _lines(io.TextIOWrapper(file, encoding, errors="surrogateescape", newline=""), encoding)
    start = list(islice(lines, _SAMPLE_LINES))
    if start and (declared := re.fullmatch(r'"?sep=([^"\r\n])"?\s*', start[0])):  # Excel's own hint
        separator, start = declared[1], start[1:]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(start, separator, is_header))
    widths = Counter(map(len, _loosely(start, separator)))
    width = 0
    for number, (cells, ended) in enumerate(_records(chain(start, lines), separator), 1):
        if any(cells[MAX_COLUMNS:]):  # a spreadsheet may pad every row with thousands of empty cells
            check_row("", number, columns=len(cells))
        texts = [cell and cell_text(cell) for cell in cells[:MAX_COLUMNS]]
        if says_something(texts):
            cut = not ended and len(cells) < width and widths[len(cells)] <= 1
            yield Row(number, texts, "the file ends in the middle of this row" if cut else "")
            width = len(cells)


def _lines(text: IO[str], encoding: str) -> Iterator[str]:
    name, number = encoding.upper().removesuffix("-SIG"), 0
    try:
        for number, line in enumerate(iter(lambda: text.readline(MAX_ROW_CHARACTERS + 1), ""), 1):
            if len(line) > MAX_ROW_CHARACTERS:
                raise FormatError(f"has more characters in line {number} than the limit of {MAX_ROW_CHARACTERS:,}")
            if not line.isascii() and (bad := re.search("[\udc80-\udcff]+", line)):
                if bad.end() == len(line):
                    raise FormatError(f"ends in the middle of a character, in line {number}: it is cut short")
                raise FormatError(f"is not {name} in line {number}. Put that line right, or give --encoding")
            yield line.removeprefix("\ufeff").removesuffix("\x1a")  # the second is how DOS ends a file
    except UnicodeError:
        raise FormatError(f"is cut short or not {name}, after line {number}. If it is whole, give --encoding") from None


def _loosely(lines: Iterable[str], separator: str) -> list[list[str]]:
    try:
        return [row for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if any(row)]
    except csv.Error:
        return []


def _fit(lines: list[str], separator: str, is_header: IsHeader) -> tuple[int, int]:
    """The right separator brings out the most headers, or failing that the most rows of one width."""
    rows = _loosely(lines, separator)
    headers = [(sum(map(is_header, row[:100])), len(row)) for row in rows[:60]]
    known, width = max(headers, key=lambda found: found[0], default=(0, 0))
    if known and width == 1:  # a bare column of names, which may well hold commas
        return known, 0
    return known, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _records(lines: Iterator[str], separator: str) -> Iterator[tuple[list[str], bool]]:
    """Each record's cells, and whether a line end follows it."""
    taken: list[str] = []
    number, size, ran_out = 1, 0, False

    def watched() -> Generator[str, None, None]:
        nonlocal size, ran_out
        for line in lines:
            taken.append(line)
            size += len(line)
            check_row("", number, characters=size)
            yield line
        ran_out = True

    try:
        for cells in csv.reader(watched(), delimiter=separator, skipinitialspace=True):
            # A stray quote within a line is harmless. One that runs on swallows the people below it.
            if ran_out or (len(taken) > 1 and not _well_quoted(taken, separator)):
                raise FormatError(f'has a quotation mark (") in row {number} that is never closed, or is cut short')
            yield cells, taken[-1].endswith(("\n", "\r"))
            taken.clear()
            number, size = number + 1, 0
    except csv.Error:
        limit = csv.field_size_limit()
        raise FormatError(f"has a cell in row {number} past the limit of {limit:,} characters") from None


def _well_quoted(lines: list[str], separator: str) -> bool:
    padding = re.compile(rf'(?<=") +(?=[{re.escape(separator)}\r\n]|$)')
    try:
        list(csv.reader((padding.sub("", line) for line in lines), delimiter=separator, strict=True))
    except csv.Error:
        return False
    return True
