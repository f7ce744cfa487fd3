"""Turn the pages of a PDF into one sheet, in reading order."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import median
from typing import Any

from publisher.formats.items import FormatError, Notice
from publisher.formats.tables.blocks import GAP, Block, rows_of
from publisher.formats.tables.cells import IsHeader, Sheet
from publisher.formats.tables.child import MAX_SECONDS, TOO_SLOW, Refusals, in_child
from publisher.formats.tables.marks import mark_of
from publisher.formats.tables.pdf.columns import Columns, Edge, edges_of, is_aligned
from publisher.formats.tables.pdf.drawing import DAMAGED, pages_in
from publisher.formats.tables.pdf.margins import without_margins
from publisher.formats.tables.pdf.pieces import (
    Line,
    Page,
    Piece,
    Rule,
    TableRow,
    Word,
    are_headers,
    lines_of,
)
from publisher.formats.tables.pdf.prose import prose_blocks
from publisher.formats.tables.pdf.ruled import Grid, continue_grid, grids_among
from publisher.formats.tables.pdf.unruled import (
    LineGroup,
    Table,
    as_one_line,
    group_lines,
    has_columns,
)

_MAYBE_WRAPPED = (
    "a line may be a row of its own or the rest of the one above. Check the names from there"
)


def read_pdf(content: bytes, is_header: IsHeader) -> Iterator[Sheet | Notice]:
    reader = _PdfReader(is_header)
    pages = []
    for found in in_child(pages_in, content, Refusals(DAMAGED)):
        if isinstance(found, str):
            yield Notice("", found)
        else:
            page = _page(*found)
            pages.append(lines_of(page, page.pieces))
    blocks = list(reader.blocks(pages))
    for number, warning in list(reader.warnings)[:20]:
        yield Notice(f"page {number}", warning)
    yield Sheet("", rows_of(blocks))


def _page(number: int, width: float, height: float, pieces: Any, across: Any, down: Any) -> Page:
    found = [Piece([Word(*word) for word in words], *rest) for words, *rest in pieces]
    horizontal = [Rule(*rule) for rule in across]
    vertical = [Rule(*rule) for rule in down]
    return Page(number, width, height, found, horizontal, vertical)


def _text_columns(lines: list[Line]) -> list[list[Line]]:
    """Split a page into newspaper-style columns, if a numbered list runs through them.

    Otherwise the page's lines are returned as one column.
    """
    page = lines[0].page
    flows: list[list[Piece]] = [[]]
    drawn = sorted(
        (piece for line in lines for piece in line.pieces), key=lambda piece: piece.order
    )
    for before, piece in pairwise([drawn[0], *drawn]):
        if piece.left > before.right and before.base - piece.base > 2 * piece.size:
            flows.append([])
        flows[-1].append(piece)
    parts = [lines_of(page._replace(), flow) for flow in flows]
    return parts if len(parts) > 1 and all(map(_is_mostly_a_list, parts)) else [lines]


def _is_mostly_a_list(lines: list[Line]) -> bool:
    items = sum(
        not line.has_columns and mark_of(line.text).kind in ("number", "bullet") for line in lines
    )
    return items > len(lines) / 2


@dataclass
class _TableDraft:
    """The lines collected so far for one table without a grid."""

    groups: list[LineGroup]
    has_header: bool
    wide: list[Line] = field(default_factory=list)  # the groups with columns, each as one line
    edges: set[Edge] = field(default_factory=set)

    def add(self, groups: list[LineGroup]) -> None:
        wide = [as_one_line(group) for group in groups if has_columns(group)]
        self.groups += groups
        self.wide += wide
        self.edges.update(
            edge for line in wide for piece in line.pieces for edge in edges_of(piece)
        )

    def fits(self, groups: list[LineGroup]) -> bool:
        """Return whether the groups line up with this table's columns."""
        lines = [as_one_line(group) for group in groups if has_columns(group)]
        pieces = [piece for line in lines for piece in line.pieces]
        aligned = sum(is_aligned(piece, self.edges) for piece in pieces) / len(pieces)
        if len(self.wide) == 1:
            return self.has_header or (
                aligned > 0.6 and len(self.wide[0].pieces) >= len(lines[0].pieces)
            )
        if not 0.5 <= aligned < 0.9:
            return aligned >= 0.9
        sample = self.wide[:20] + self.wide[20:][-20:]  # the first and the last lines
        columns = Columns(sample, self.wide[:1] if self.has_header else [])
        placed = [[columns.under(piece) for piece in line.pieces] for line in lines]
        clear = sum(
            all(len(one) < 2 for one in row) and len(set(row)) == len(row) for row in placed
        )
        return clear > 0.7 * len(lines)


class _PdfReader:
    def __init__(self, is_header: IsHeader) -> None:
        self._is_header = is_header
        self._deadline = time.monotonic() + MAX_SECONDS
        self.warnings: dict[tuple[int, str], None] = {}

    def blocks(self, pages: list[list[Line]]) -> Iterator[Block]:
        sizes = Counter(line.size for lines in pages for line in lines for _ in line.pieces)
        usual_size = min(sizes, key=lambda size: (-sizes[size], size))
        pages, footnotes = without_margins(pages, self._is_header)
        self._check_width(pages)
        found: list[Block | Line] = []
        for ruled, parts in groupby(self._parts(pages), lambda part: isinstance(part, Grid)):
            together: list[Any] = list(parts)
            found += self._ruled_blocks(together) if ruled else self._unruled_blocks(together)
        for prose, same_kind in groupby(found, lambda one: isinstance(one, Line)):
            alike: list[Any] = list(same_kind)
            yield from prose_blocks(alike, usual_size) if prose else alike
        for footnote in footnotes:
            yield from (GAP, Block("line", [footnote]))

    def _check_time(self) -> None:
        if time.monotonic() > self._deadline:
            raise FormatError(TOO_SLOW)

    def _check_width(self, pages: list[list[Line]]) -> None:
        """Refuse a table that was too wide for its paper.

        A spreadsheet prints the columns that do not fit on later pages, where "died" is next to
        nobody's name.
        """
        header = next((line for line in pages[0][:20] if self._is_header_row([line])), None)
        if header is None:
            return
        known = {piece.text for piece in header.pieces}
        for index, lines in enumerate(pages):
            if not index or not lines:
                continue
            first, texts = lines[0], [piece.text for piece in lines[0].pieces]
            if (
                abs(first.base - header.base) < 1
                and (first.size, first.bold) == (header.size, header.bold)
                and known.isdisjoint(texts)
                and (
                    self._is_header_row([first]) or (len(texts) == 1 and self._is_header(texts[0]))
                )
                and all(len(line.pieces) <= len(texts) for line in lines)
                and len(pages) % index == 0
            ):
                raise FormatError(
                    "is a table that was wider than its paper:"
                    f" its last columns start on page {first.page.number}, apart from the names."
                    " Give the spreadsheet itself, or print it one page wide"
                )

    def _parts(self, pages: list[list[Line]]) -> Iterator[Grid | LineGroup]:
        for lines in filter(None, pages):
            self._check_time()
            grids, rest = grids_among(lines)
            for grid in grids:
                yield from group_lines([line for line in rest if line.base < grid.top])
                rest = [line for line in rest if line.base >= grid.top]
                yield grid
            for flow in _text_columns(rest) if rest else ():
                yield from group_lines(flow)

    def _ruled_blocks(self, grids: list[Grid]) -> Iterator[Block]:
        tables: list[list[Grid]] = []
        header: list[str] = []
        for grid in grids:
            before = tables[-1][-1] if tables else None
            if before and before.page is not grid.page and continue_grid(before, grid, header):
                tables[-1] += [grid] if grid.rows else []
                if grid.doubtful:
                    self.warnings[grid.page.number, _MAYBE_WRAPPED] = None
            else:
                tables.append([grid])
                header = grid.rows[0].texts(grid.width)
        for table in tables:
            yield GAP
            yield from (_row_block(row, grid.width) for grid in table for row in grid.rows)

    def _is_header_row(self, group: LineGroup) -> bool:
        if not has_columns(group):
            return False
        if len(group) == 1:
            return are_headers([piece.text for piece in group[0].pieces], self._is_header)
        pieces = [piece for line in group for piece in line.pieces]
        cells = [
            " ".join(
                piece.text
                for piece in pieces
                if piece.left < widest.right and piece.right > widest.left
            )
            for widest in as_one_line(group).pieces
        ]
        return are_headers(cells, self._is_header)

    def _runs(self, groups: list[LineGroup]) -> Iterator[list[LineGroup]]:
        """Split the groups into runs, at every point where another table may start."""
        steps = [below[0].base - above[-1].base for above, below in pairwise(groups)]
        usual = median([step for step in steps if step > 0] or [0])
        run = groups[:1]
        for step, (above, group) in zip(steps, pairwise(groups), strict=True):
            broken = (
                not has_columns(above) or above[0].page is not group[0].page or step > 1.5 * usual
            )
            turns_bold = group[0].bold and not above[0].bold
            if has_columns(group) and (broken or turns_bold or self._is_header_row(group)):
                yield run
                run = []
            run.append(group)
        yield run

    def _table_drafts(self, groups: list[LineGroup]) -> list[_TableDraft]:
        drafts: list[_TableDraft] = []
        for run in self._runs(groups):
            self._check_time()
            last = drafts[-1] if drafts and drafts[-1].wide else None
            has_header = self._is_header_row(run[0])
            if last and has_columns(run[0]):
                on_new_page = last.groups[-1][0].page is not run[0][0].page
                repeats = _line_texts(run[0]) == _line_texts(last.groups[0])
                if (
                    repeats
                    and on_new_page
                    and all(is_aligned(piece, last.edges) for piece in as_one_line(run[0]).pieces)
                ):
                    last.add(run[1:])
                    continue
                starts = (
                    has_header
                    or repeats
                    or (run[0][0].bold and not run[-1][0].bold and not last.has_header)
                )
                if not starts and last.fits(run):
                    last.add(run)
                    continue
            drafts.append(_TableDraft([], has_header))
            drafts[-1].add(run)
        return drafts

    def _unruled_blocks(self, groups: list[LineGroup]) -> Iterator[Block | Line]:
        width = 0
        for draft in self._table_drafts(groups):
            self._check_time()
            # One line in several pieces above a table is a title with a date beside it.
            if not draft.wide or (len(draft.wide) == 1 and not draft.has_header and not width):
                yield from (line for group in draft.groups for line in group)
                continue
            table = Table(draft.groups, draft.has_header)
            columns_differ = width not in (0, len(table.columns))
            if columns_differ and not draft.has_header and len(draft.wide) > 1:
                page = draft.wide[0].page
                self.warnings[page.number, "a table has other columns than the one before it"] = (
                    None
                )
            width = len(table.columns)
            yield GAP
            yield from (
                one if isinstance(one, Line) else _row_block(one, width) for one in table.read()
            )
            for number in table.doubtful_pages:
                self.warnings[number, _MAYBE_WRAPPED] = None


def _line_texts(group: LineGroup) -> list[str]:
    return [line.text for line in group]


def _row_block(row: TableRow, width: int) -> Block:
    merged = [(column, text) for column, text in row.merged.items() if text]
    return Block("cells", row.texts(width), merged)
