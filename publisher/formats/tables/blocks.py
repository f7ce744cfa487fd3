"""Blocks, the common parts of every kind of document, and their conversion to rows."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from publisher.formats.items import FormatError, Notice
from publisher.formats.tables.cells import Kind, Row, Sheet, cell_text, check_row, says_something
from publisher.formats.tables.marks import Mark, mark_of, marks_of

MAX_ROWS = 500_000
MAX_NESTING = 500

_DEATH_SYMBOLS = re.compile("[†‡✝✞✟✠☦☠⚰⚱🕊🕯🖤🥀🎗💀🪦⚫❌✖]")
_LEGEND = re.compile(r"([^\w\s]{1,4})\s*[=:]")  # "🔴 = deceased"


class Block(NamedTuple):
    """A table row, heading, list item or line of a document.

    A line still starts with any number or bullet that was typed before it.
    """

    kind: Kind
    cells: list[str]
    merged: Sequence[tuple[int, str]] = ()
    bold: bool = False
    series: str = ""  # identifies the automatically numbered list that an item belongs to


GAP = Block("line", [""])  # a blank line, or the start of a table


def document_sheet(found: Iterable[Any]) -> Iterator[Sheet | Notice]:
    """Yield the notices and the sheet for a reader's output, in which a string is a notice."""
    blocks = []
    for one in islice(found, 2 * MAX_ROWS + 1):
        if isinstance(one, str):
            yield Notice("", one)
        else:
            blocks.append(Block(*one))
    yield Sheet("", rows_of(blocks))


def rows_of(found: Iterable[Block]) -> Iterator[Row]:
    """Turn blocks into numbered rows, and recognise list items and headings among them."""
    blocks = _cleaned(found)
    texts = [block.cells[0] if block.kind == "line" else "" for block in blocks]
    marks = marks_of(texts)
    meaningful = _meaningful_symbols(blocks, marks)
    series = [
        block.series or mark.symbol or mark.kind for block, mark in zip(blocks, marks, strict=True)
    ]
    filled = [index for index, block in enumerate(blocks) if block is not GAP]
    all_bold = len(filled) > 3 and all(
        blocks[index].bold or blocks[index].kind == "heading" for index in filled
    )

    def is_in_sequence(place: int) -> bool:
        """Return whether the block at `filled[place]` continues the list of a neighbour."""
        index = filled[place]
        number = marks[index].number
        for step in (-1, 1):
            if 0 <= place + step < len(filled):
                other = filled[place + step]
                expected = number + step if number else 0
                if series[other] == series[index] and marks[other].number == expected:
                    return True
        return False

    number = 0
    for place, index in enumerate(filled):
        block, mark = blocks[index], marks[index]
        number += 2 if number and blocks[index - 1] is GAP else 1
        kind, cells = block.kind, block.cells
        if mark.kind and not _is_footnote(mark, meaningful):
            kind, cells = "item", [_item_text(mark, meaningful)]
        # "2. Deceased" in bold is a heading. But next to item 1 or 3, a bold line is a person.
        stands_out = block.bold and kind != "cells" and not all_bold
        if stands_out and not (kind == "item" and is_in_sequence(place)):
            kind = "heading"
        check_row("", number, columns=len(cells), characters=sum(map(len, cells)))
        merged = {column: cell_text(text) for column, text in block.merged}
        yield Row(number, cells, merged=merged, kind=kind)


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise FormatError(f"is nested deeper than the limit of {MAX_NESTING} levels")


def _cleaned(found: Iterable[Block]) -> list[Block]:
    blocks, rows = [], 0
    for block in found:
        cells = [cell and cell_text(cell) for cell in block.cells]
        if says_something(cells):
            blocks.append(block._replace(cells=cells))
            rows += 1
        elif blocks and blocks[-1] is not GAP:
            blocks.append(GAP)
        if rows > MAX_ROWS:
            raise FormatError(f"has more lines than the limit of {MAX_ROWS:,} for a document")
    return blocks


def _meaningful_symbols(blocks: list[Block], marks: list[Mark]) -> dict[str, int]:
    """Return the symbols that say something about a person, and so are more than bullets.

    Each maps to the number of lines that it starts, or to 0 if it starts only a footnote.
    """
    counts = Counter(mark.symbol for mark in marks if mark.symbol)
    lines = [block.cells[0] for block in blocks if block.kind != "cells" and block is not GAP]
    explained = {key for line in lines for key in _LEGEND.findall(line)} - {"-"}
    trailing = {
        cell[-1] for block in blocks for cell in block.cells if cell.endswith(("*", "+", "※"))
    }
    signs = {mark.symbol for mark in marks if mark.kind == "sign"}
    others = sum(
        block.kind in ("line", "item") and block is not GAP and not block.bold for block in blocks
    )
    meaningful_counts = {
        symbol: count
        for symbol, count in counts.items()
        if _DEATH_SYMBOLS.search(symbol)
        or symbol in explained
        or (symbol in trailing and count == 1)
        or (symbol in signs and (count == 1 or 2 * count <= others))
    }
    footnotes = {
        symbol: 0
        for symbol in trailing | {"†"}
        if counts[symbol] == 1 and _ends_a_cell(symbol, blocks)
    }
    return meaningful_counts | footnotes


def _ends_a_cell(symbol: str, blocks: list[Block]) -> bool:
    return any(
        cell.endswith(symbol) and not cell.startswith(symbol)
        for block in blocks
        for cell in block.cells
    )


def _is_footnote(mark: Mark, meaningful: dict[str, int]) -> bool:
    """Return whether the line is a footnote, such as "* deceased" under names ending in "*"."""
    return meaningful.get(mark.symbol) == 0


def _item_text(mark: Mark, meaningful: dict[str, int]) -> str:
    if mark.symbol and (second := mark_of(mark.rest)).kind == "number":
        mark = mark._replace(rest=second.rest)
    return f"{mark.rest} {mark.symbol}" if mark.symbol in meaningful else mark.rest
