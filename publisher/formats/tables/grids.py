"""Turn Word and HTML tables into blocks, allowing for merged cells and layout tables."""

from collections.abc import Iterator
from typing import NamedTuple

from publisher.formats.items import FormatError
from publisher.formats.tables.blocks import GAP, Block
from publisher.formats.tables.cells import MAX_COLUMNS


class Cell(NamedTuple):
    blocks: list[Block]
    across: int = 1  # how many columns it spans
    # How many rows it spans. 0 marks a place covered by a cell from above, in documents that
    # list that place in each row.
    down: int = 1


def table_blocks(rows: list[list[Cell]]) -> Iterator[Block]:
    """Yield a block for each row. For a row that only lays out a page, yield its contents."""
    plain = [
        row for row in rows if len(_filled(row)) > 1 and not any(map(_holds_page_content, row))
    ]
    holds_data = len(plain) > 1 or (bool(plain) and len(rows) > 1 and plain[0] is rows[0])
    laid_out = list(_expand_spans(rows))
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
        is_layout = any(map(_holds_page_content, row)) and (alone or not holds_data)
        if is_layout or (not holds_data and any(map(_holds_prose, filled))):
            for cell in filled:
                yield from cell.blocks
                yield GAP
            interrupted = holds_data and any(
                inner.kind == "cells" for cell in row for inner in cell.blocks
            )
            continue
        if interrupted and filled and block is not header:
            # Repeat the header, or the next rows would fall under the inner table's header.
            yield from (GAP, header)
        yield block
        lists = [cell for cell in row if _holds_a_table(cell)]
        for cell in lists:
            yield from cell.blocks
        interrupted = bool(lists) or (interrupted and not filled)
    yield GAP


def _text_blocks(cell: Cell) -> list[Block]:
    return [block for block in cell.blocks if any(block.cells)]


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if _text_blocks(cell)]


def _holds_prose(cell: Cell) -> bool:
    """Return whether a filled cell has several paragraphs, or a heading."""
    blocks = _text_blocks(cell)
    return len(blocks) > 1 or blocks[0].kind == "heading"


def _holds_page_content(cell: Cell) -> bool:
    kinds = [block.kind for block in _text_blocks(cell)]
    return "cells" in kinds or ("heading" in kinds and len(kinds) > 1) or kinds.count("item") > 2


def _holds_a_table(cell: Cell) -> bool:
    """Return whether the cell holds a table too large to be mere details of its own row."""
    return sum(block.kind == "cells" and len(block.cells) > 1 for block in cell.blocks) > 2


def _text(cell: Cell) -> str:
    if _holds_a_table(cell):
        return ""
    return "\n".join(" ".join(filter(None, block.cells)) for block in _text_blocks(cell))


class _RowSpan(NamedTuple):
    last_row: int
    width: int
    text: str


def _expand_spans(rows: list[list[Cell]]) -> Iterator[Block]:
    """Yield a block for each row, with every cell in its true column despite merged cells."""
    row_spans: dict[int, _RowSpan] = {}  # by column
    above: dict[int, str] = {}
    for index, row in enumerate(rows):
        row_spans = {column: span for column, span in row_spans.items() if span.last_row >= index}
        merged = {column: span.text for column, span in row_spans.items()}
        cells: list[str] = []
        for cell in row:
            while len(cells) in row_spans:
                cells += [""] * row_spans[len(cells)].width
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
                row_spans[column] = _RowSpan(index + cell.down - 1, across, text)
            cells += [text, *[""] * (across - 1)]
        above = dict(enumerate(cells)) | merged
        yield Block("cells", cells, [(column, text) for column, text in merged.items() if text])
