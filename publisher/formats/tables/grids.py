"""The tables of Word documents and web pages: merged cells, and tables that only lay out a page."""

from collections.abc import Iterator
from typing import NamedTuple

from publisher.formats.items import FormatError
from publisher.formats.tables.blocks import GAP, Block
from publisher.formats.tables.cells import MAX_COLUMNS


class Cell(NamedTuple):
    blocks: list[Block]
    across: int = 1
    down: int = (
        1  # 0 for the place that a cell from above takes up, where the document says so in each row
    )


def table_blocks(rows: list[list[Cell]]) -> Iterator[Block]:
    plain = [row for row in rows if len(_filled(row)) > 1 and not any(map(_holds_a_page, row))]
    holds_data = len(plain) > 1 or (bool(plain) and len(rows) > 1 and plain[0] is rows[0])
    laid_out = list(_laid_out(rows))
    width = max((len(block.cells) for block in laid_out), default=0)
    padded = [
        block._replace(cells=block.cells + [""] * (width - len(block.cells))) for block in laid_out
    ]
    header = next(
        (block for row, block in zip(rows, padded, strict=True) if plain and row is plain[0]), GAP
    )
    interrupted = False
    yield GAP
    for row, block in zip(rows, padded, strict=True):
        filled = _filled(row)
        alone = len(filled) == 1 and not block.merged
        if (any(map(_holds_a_page, row)) and (alone or not holds_data)) or (
            not holds_data
            and any(len(_said(cell)) > 1 or _said(cell)[0].kind == "heading" for cell in filled)
        ):
            for cell in filled:
                yield from cell.blocks
                yield GAP
            interrupted = holds_data and any(
                inner.kind == "cells" for cell in row for inner in cell.blocks
            )
            continue
        if interrupted and filled and block is not header:
            yield from (
                GAP,
                header,
            )  # or the rows that follow would stand under the inner table's header
        yield block
        lists = [cell for cell in row if _holds_a_list(cell)]
        for cell in lists:
            yield from cell.blocks
        interrupted = bool(lists) or (interrupted and not filled)
    yield GAP


def _said(cell: Cell) -> list[Block]:
    return [block for block in cell.blocks if any(block.cells)]


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if _said(cell)]


def _holds_a_page(cell: Cell) -> bool:
    kinds = [block.kind for block in _said(cell)]
    return "cells" in kinds or ("heading" in kinds and len(kinds) > 1) or kinds.count("item") > 2


def _holds_a_list(cell: Cell) -> bool:
    """Whether a table within it is too large to be some details of the row that it is in."""
    return sum(block.kind == "cells" and len(block.cells) > 1 for block in cell.blocks) > 2


def _text(cell: Cell) -> str:
    return (
        ""
        if _holds_a_list(cell)
        else "\n".join(" ".join(filter(None, block.cells)) for block in _said(cell))
    )


def _laid_out(rows: list[list[Cell]]) -> Iterator[Block]:
    reaching: dict[
        int, tuple[int, int, str]
    ] = {}  # by column, a cell's last row, its width and its text
    above: dict[int, str] = {}
    for index, row in enumerate(rows):
        reaching = {column: span for column, span in reaching.items() if span[0] >= index}
        merged = {column: text for column, (_, _, text) in reaching.items()}
        cells: list[str] = []
        for cell in row:
            while len(cells) in reaching:
                cells += [""] * reaching[len(cells)][1]
            column, text = len(cells), _text(cell)
            if column >= MAX_COLUMNS:
                if text:
                    raise FormatError(
                        f"has a table with more columns than the limit of {MAX_COLUMNS:,}"
                    )
                continue
            across = min(cell.across, MAX_COLUMNS - column)
            if cell.down == 0 and not text:
                merged[column] = above.get(column, "")
            elif cell.down > 1:
                reaching[column] = (index + cell.down - 1, across, text)
            cells += [text, *[""] * (across - 1)]
        above = dict(enumerate(cells)) | merged
        yield Block("cells", cells, [(column, text) for column, text in merged.items() if text])
