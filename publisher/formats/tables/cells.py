"""Sheets and rows, whatever file they came from, and cells that no spreadsheet takes for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

from publisher.records.values import storable

MAX_TABLE_BYTES = 2**30
MAX_COLUMNS = 1000


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]
    fault: str = ""  # why its cells cannot be trusted to stand under their headers
    merged: Mapping[int, str] = MappingProxyType({})  # by column, the text of a cell that reaches down from above
    list_key: str = ""  # in a file of rejected rows, the list that the row came from

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    name: str  # "" in a text file
    rows: Iterator[Row]  # without the empty ones


# Also after a semicolon, tab or line break, where a spreadsheet set to another separator starts a new cell.
_FORMULA = r"""[ "]*[=+\-@＝＋－＠]"""
_MANGLED = r"(?:0\d+|\d{12,}|(?:\d|1[0-2])-\d\d?)\Z"  # lost zeros, 1.2E+11, and the ages 5-10 as a day in May
_RISKY = rf"(?<![^;\t\r\n])(?='*{_FORMULA})|\A(?='*(?:[\t\r]|{_MANGLED}))"
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_TO_ESCAPE = re.compile(_RISKY)
_ESCAPED = re.compile(rf"(?<![^;\t\r\n])'(?='*{_FORMULA})|\A'(?='*(?:[\t\r]|{_MANGLED}))")


def cell_text(raw: str) -> str:
    """What a cell says: trimmed, with one kind of line end, and without the apostrophes that `csv_lines` adds."""
    if not raw.isprintable():
        raw = storable(_COLOUR.sub("", raw).replace("\r\n", "\n")).strip("\ufeff\u200b")
    return (_ESCAPED.sub("", raw) if "'" in raw else raw).strip()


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
