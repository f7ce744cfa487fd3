"""Sheets and rows, whatever file they came from, and cells that no spreadsheet takes for a formula."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

from publisher.formats.items import FormatError
from publisher.records.values import storable

MAX_TABLE_BYTES = 2**30
MAX_COLUMNS = 1000
MAX_ROW_CHARACTERS = 2**20

# Whether a cell is a known header. It lets a reader choose between separators or code pages.
IsHeader = Callable[[str], bool]

# A row of a table; a heading; a numbered or bulleted line, without its number; any other line or paragraph.
Kind = Literal["cells", "heading", "item", "line"]


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]
    fault: str = ""  # why its cells cannot be trusted to stand under their headers
    merged: Mapping[int, str] = MappingProxyType(
        {}
    )  # by column, the text of a cell that reaches down from above
    list_key: str = ""  # in a file of rejected rows, the list that the row came from
    kind: Kind = "cells"  # any other kind has one cell

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    name: str  # "" in a text file
    rows: Iterator[Row]  # without the empty ones
    hidden: bool = False


def place_in(sheet: str, row: int = 0) -> str:
    """How a message names a sheet, or a row of it."""
    return ", ".join(
        filter(None, (f"sheet {sheet!r}" if sheet else "", f"row {row}" if row else ""))
    )


def check_row(sheet: str, row: int, *, columns: int = 0, characters: int = 0) -> None:
    if columns > MAX_COLUMNS:
        raise FormatError(
            f"has more columns in {place_in(sheet, row)} than the limit of {MAX_COLUMNS:,}"
        )
    if characters > MAX_ROW_CHARACTERS:
        raise FormatError(
            f"has more characters in {place_in(sheet, row)} than the limit of {MAX_ROW_CHARACTERS:,}"
        )


# Also after a semicolon, tab or line break, where a spreadsheet set to another separator starts a new cell.
_FORMULA = r"""[ "]*[=+\-@＝＋－＠]"""
_MANGLED = r"(?:0\d+|\d{12,}|(?:\d|1[0-2])-\d\d?)\Z"  # lost zeros, 1.2E+11, and the ages 5-10 as a day in May
_RISKY = rf"(?<![^;\t\r\n])(?='*{_FORMULA})|\A(?='*(?:[\t\r]|{_MANGLED}))"
_RULED = re.compile(r"[-–—_=~*:+ ]*|```[a-z]*")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_TO_ESCAPE = re.compile(_RISKY)
_ESCAPED = re.compile(rf"(?<![^;\t\r\n])'(?='*{_FORMULA})|\A'(?='*(?:[\t\r]|{_MANGLED}))")


def cell_text(raw: str) -> str:
    """What a cell says: trimmed, with one kind of line end, and without the apostrophes that `csv_lines` adds."""
    if not raw.isprintable():
        raw = storable(_COLOUR.sub("", raw).replace("\r\n", "\n")).strip("\ufeff\u200b")
    return (_ESCAPED.sub("", raw) if "'" in raw else raw).strip()


def says_something(cells: list[str]) -> bool:
    """False for an empty row, a ruled line, and the fence around a table that was pasted from a chat."""
    return not _RULED.fullmatch("".join(cells))


def csv_lines(rows: Iterable[Iterable[str]]) -> Iterator[bytes]:
    """RFC 4180, with the byte-order mark by which Excel knows UTF-8."""
    yield "\ufeff".encode()
    line = io.StringIO()
    writer = csv.writer(line)
    for row in rows:
        writer.writerow([cell and _TO_ESCAPE.sub("'", cell) for cell in row])
        yield line.getvalue().encode()
        line.seek(0)
        line.truncate()
