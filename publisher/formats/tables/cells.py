"""Sheets and rows from any kind of file, and the escaping of cells that look like formulas."""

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

# Tells whether a cell is a known header. Readers use it to choose a separator or a code page.
IsHeader = Callable[[str], bool]

# "cells" is a table row. "item" is a numbered or bulleted line, without its number or bullet.
# "line" is any other line or paragraph that is not a heading.
Kind = Literal["cells", "heading", "item", "line"]


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]
    fault: str = ""  # why its cells may not line up with their headers
    # By column, the text of a merged cell that extends down from a row above.
    merged: Mapping[int, str] = MappingProxyType({})
    list_key: str = ""  # in a file of rejected rows, the list that the row came from
    kind: Kind = "cells"  # a row of any other kind has exactly one cell

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    name: str  # "" in a text file
    rows: Iterator[Row]  # without the empty ones
    hidden: bool = False


def describe_location(sheet: str, row: int = 0) -> str:
    """Describe a sheet or one of its rows for a message, as in "sheet 'Ward 3', row 12"."""
    parts = (f"sheet {sheet!r}" if sheet else "", f"row {row}" if row else "")
    return ", ".join(filter(None, parts))


def check_row(sheet: str, row: int, *, columns: int = 0, characters: int = 0) -> None:
    if columns > MAX_COLUMNS:
        raise FormatError(
            f"has more columns in {describe_location(sheet, row)} than the limit of {MAX_COLUMNS:,}"
        )
    if characters > MAX_ROW_CHARACTERS:
        raise FormatError(
            f"has more characters in {describe_location(sheet, row)}"
            f" than the limit of {MAX_ROW_CHARACTERS:,}"
        )


_FORMULA = r"""[ "]*[=+\-@＝＋－＠]"""
# Values that a spreadsheet would change: it drops leading zeros, shows a long number as 1.2E+11,
# and reads the ages 5-10 as a day in May.
_MANGLED = r"(?:0\d+|\d{12,}|(?:\d|1[0-2])-\d\d?)\Z"
# A formula can also start after a semicolon, tab or line break, because a spreadsheet that is set
# to another separator starts a new cell there.
_RISKY = rf"(?<![^;\t\r\n])(?='*{_FORMULA})|\A(?='*(?:[\t\r]|{_MANGLED}))"
_DECORATION = re.compile(r"[-–—_=~*:+ ]*|```[a-z]*")
_ANSI_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_TO_ESCAPE = re.compile(_RISKY)
_ESCAPED = re.compile(rf"(?<![^;\t\r\n])'(?='*{_FORMULA})|\A'(?='*(?:[\t\r]|{_MANGLED}))")


def cell_text(raw: str) -> str:
    """Trim a cell, normalise its line ends, and remove the apostrophes that `csv_lines` adds."""
    if not raw.isprintable():
        raw = storable(_ANSI_COLOUR.sub("", raw).replace("\r\n", "\n")).strip("\ufeff\u200b")
    return (_ESCAPED.sub("", raw) if "'" in raw else raw).strip()


def says_something(cells: list[str]) -> bool:
    """Return whether a row has content.

    An empty row has none. Nor has a ruled line, or the code fence around a table pasted from a
    chat.
    """
    return not _DECORATION.fullmatch("".join(cells))


def csv_lines(rows: Iterable[Iterable[str]]) -> Iterator[bytes]:
    """Yield the rows as RFC 4180 CSV, after the byte-order mark that tells Excel it is UTF-8."""
    yield "\ufeff".encode()
    line = io.StringIO()
    writer = csv.writer(line)
    for row in rows:
        writer.writerow([cell and _TO_ESCAPE.sub("'", cell) for cell in row])
        yield line.getvalue().encode()
        line.seek(0)
        line.truncate()
