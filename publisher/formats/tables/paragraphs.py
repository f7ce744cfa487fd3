"""Turn Word and HTML paragraphs into blocks, including columns that are typed with tabs."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from publisher.formats.tables.blocks import GAP, Block
from publisher.formats.tables.marks import is_only_a_mark, mark_of

Run = tuple[str, bool]  # some text, and whether it is bold

_LETTERS_PER_TAB = 7  # roughly how many fit between Word's default tab stops


def paragraph_blocks(
    runs: Iterable[Run], *, heading: bool = False, series: str = ""
) -> list[Block]:
    """Return a block for each line. `series` names the paragraph's automatic list, if any."""
    blocks: list[Block] = []
    for text, bold in _lines(runs):
        if not text.strip():
            blocks.append(GAP)
        elif heading:
            blocks.append(Block("heading", [" ".join(text.split())]))
        elif series and not any(block.series for block in blocks):
            blocks.append(Block("item", [text], bold=bold, series=series))
        elif (
            blocks
            and blocks[-1].series
            and not (bold or text.rstrip().endswith(":") or _is_marked(text))
        ):
            text_so_far = blocks[-1].cells[0].rstrip()
            blocks[-1] = blocks[-1]._replace(cells=[f"{text_so_far} {text.strip()}"], bold=False)
        else:
            blocks.append(Block("line", [text], bold=bold))
    return blocks


def with_tabs_as_cells(blocks: Iterable[Block]) -> Iterator[Block]:
    """Turn lines with tabs into the rows of a table, which continues past lines without tabs."""
    for _, stretch in groupby(blocks, lambda block: block.kind == "cells"):
        together = list(stretch)
        typed = {
            index: cells for index, block in enumerate(together) if (cells := _tabbed_cells(block))
        }
        rows = dict(zip(typed, _aligned(list(typed.values())), strict=True))
        first = min(rows, default=0)
        for index, block in enumerate(together):
            if index in rows:
                if index == first:
                    yield GAP
                yield Block("cells", rows[index])
            elif block.kind == "cells":
                yield block
            else:
                yield block._replace(cells=[block.cells[0].replace("\t", " ").strip()])


def _is_marked(text: str) -> bool:
    return mark_of(text.strip()).kind in ("number", "bullet")


def _lines(runs: Iterable[Run]) -> Iterator[Run]:
    parts: list[Run] = []
    for text, bold in [*runs, ("\n", False)]:
        *ended, rest = text.split("\n")
        for part in ended:
            parts.append((part, bold))
            weights = {weight for words, weight in parts if any(map(str.isalpha, words))}
            yield "".join(words for words, _ in parts), weights == {True}
            parts = []
        parts.append((rest, bold))


def _tabbed_cells(block: Block) -> list[str]:
    if block.kind not in ("line", "item") or "\t" not in block.cells[0]:
        return []
    cells = [cell.strip() for cell in block.cells[0].rstrip().split("\t")]
    first = next((index for index, cell in enumerate(cells) if cell), 0)
    filled = sum(map(bool, cells))
    if filled < 2 or (filled == 2 and (is_only_a_mark(cells[first]) or cells[first].endswith(":"))):
        return []
    return cells


def _aligned(rows: list[list[str]]) -> list[list[str]]:
    if not rows:
        return []
    # The header is the fullest of the first three rows. A later row must lead by two cells.
    header = max(rows[:3], key=lambda row: sum(map(bool, row)) - (row is not rows[0]) * 1.5)
    width = len(header)
    # Drop a number typed before a row, because it has no header above it.
    rows = [row[1:] if len(row) > width and is_only_a_mark(row[0]) else row for row in rows]
    if all(header[1:]) and all(len(row) <= width for row in rows):
        return [row + [""] * (width - len(row)) for row in rows]
    # The author pressed Tab until the text lined up, so two tabs need not mean an empty cell.
    stops = [stop for stop, _ in _tab_stops(header)]
    return [_place_in_columns(stops, _tab_stops(row)) for row in rows]


def _tab_stops(row: list[str]) -> list[tuple[int, str]]:
    """Return each filled cell with an estimate of the tab stop at which it starts."""
    found, stop = [], 0
    for cell in row:
        if cell:
            found.append((stop, cell))
        stop += len(cell) // _LETTERS_PER_TAB + 1
    return found


def _place_in_columns(stops: list[int], found: list[tuple[int, str]]) -> list[str]:
    """Put each text in the nearest column that leaves room for the texts after it."""
    cells: list[str] = []
    for index, (stop, text) in enumerate(found):
        free = range(len(cells), len(stops) - (len(found) - index) + 1)
        distances = ((abs(stops[column] - stop), column) for column in free)
        _, column = min(distances, default=(0, len(cells)))
        cells += [*[""] * (column - len(cells)), text]
    return cells + [""] * (len(stops) - len(cells))
