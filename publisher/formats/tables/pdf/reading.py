"""From the pages of a PDF to one sheet, in reading order."""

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
from publisher.formats.tables.pdf.unruled import Bundle, Table, as_one_line, bundles_of, has_columns

_WRAPPED = "a line may be a row of its own or the rest of the one above. Check the names from there"


def read_pdf(content: bytes, is_header: IsHeader) -> Iterator[Sheet | Notice]:
    reading = _Reading(is_header)
    pages = []
    for found in in_child(pages_in, content, Refusals(DAMAGED)):
        if isinstance(found, str):
            yield Notice("", found)
        else:
            page = _page(*found)
            pages.append(lines_of(page, page.pieces))
    blocks = list(reading.blocks(pages))
    for number, doubt in list(reading.doubts)[:20]:
        yield Notice(f"page {number}", doubt)
    yield Sheet("", rows_of(blocks))


def _page(number: int, width: float, height: float, pieces: Any, across: Any, down: Any) -> Page:
    found = [Piece([Word(*word) for word in words], *rest) for words, *rest in pieces]
    return Page(
        number,
        width,
        height,
        found,
        [Rule(*rule) for rule in across],
        [Rule(*rule) for rule in down],
    )


def _flows(lines: list[Line]) -> list[list[Line]]:
    """The lines of a page, or of each of its columns if a numbered list runs through them as in a newspaper."""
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
    listed = (
        sum(
            not line.has_columns and mark_of(line.text).kind in ("number", "bullet")
            for line in part
        )
        > len(part) / 2
        for part in parts
    )
    return parts if len(parts) > 1 and all(listed) else [lines]


@dataclass
class _Stretch:
    """What is gathered for one table without a grid."""

    bundles: list[Bundle]
    headed: bool
    wide: list[Line] = field(default_factory=list)
    edges: set[Edge] = field(default_factory=set)

    def add(self, bundles: list[Bundle]) -> None:
        wide = [as_one_line(bundle) for bundle in bundles if has_columns(bundle)]
        self.bundles += bundles
        self.wide += wide
        self.edges.update(
            edge for line in wide for piece in line.pieces for edge in edges_of(piece)
        )

    def fits(self, bundles: list[Bundle]) -> bool:
        lines = [as_one_line(bundle) for bundle in bundles if has_columns(bundle)]
        pieces = [piece for line in lines for piece in line.pieces]
        aligned = sum(is_aligned(piece, self.edges) for piece in pieces) / len(pieces)
        if len(self.wide) == 1:
            return self.headed or (
                aligned > 0.6 and len(self.wide[0].pieces) >= len(lines[0].pieces)
            )
        if not 0.5 <= aligned < 0.9:
            return aligned >= 0.9
        columns = Columns(self.wide[:20] + self.wide[20:][-20:], self.wide[: self.headed])
        placed = [[columns.under(piece) for piece in line.pieces] for line in lines]
        clear = sum(
            all(len(one) < 2 for one in row) and len(set(row)) == len(row) for row in placed
        )
        return clear > 0.7 * len(lines)


class _Reading:
    def __init__(self, is_header: IsHeader) -> None:
        self._is_header = is_header
        self._deadline = time.monotonic() + MAX_SECONDS
        self.doubts: dict[tuple[int, str], None] = {}

    def blocks(self, pages: list[list[Line]]) -> Iterator[Block]:
        sizes = Counter(line.size for lines in pages for line in lines for _ in line.pieces)
        usual_size = min(sizes, key=lambda size: (-sizes[size], size))
        pages, footnotes = without_margins(pages, self._is_header)
        self._check_width(pages)
        found: list[Block | Line] = []
        for ruled, parts in groupby(self._parts(pages), lambda part: isinstance(part, Grid)):
            together: list[Any] = list(parts)
            found += self._ruled(together) if ruled else self._unruled(together)
        for prose, group in groupby(found, lambda one: isinstance(one, Line)):
            alike: list[Any] = list(group)
            yield from prose_blocks(alike, usual_size) if prose else alike
        for footnote in footnotes:
            yield from (GAP, Block("line", [footnote]))

    def _check_time(self) -> None:
        if time.monotonic() > self._deadline:
            raise FormatError(TOO_SLOW)

    def _check_width(self, pages: list[list[Line]]) -> None:
        """A spreadsheet prints the columns that do not fit on later pages, where "died" stands by nobody's name."""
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
                    f"is a table that was wider than its paper: its last columns start on page {first.page.number},"
                    " apart from the names. Give the spreadsheet itself, or print it one page wide"
                )

    def _parts(self, pages: list[list[Line]]) -> Iterator[Grid | Bundle]:
        for lines in filter(None, pages):
            self._check_time()
            grids, rest = grids_among(lines)
            for grid in grids:
                yield from bundles_of([line for line in rest if line.base < grid.top])
                rest = [line for line in rest if line.base >= grid.top]
                yield grid
            for flow in _flows(rest) if rest else ():
                yield from bundles_of(flow)

    def _ruled(self, grids: list[Grid]) -> Iterator[Block]:
        tables: list[list[Grid]] = []
        header: list[str] = []
        for grid in grids:
            before = tables[-1][-1] if tables else None
            if before and before.page is not grid.page and continue_grid(before, grid, header):
                tables[-1] += [grid] if grid.rows else []
                if grid.doubtful:
                    self.doubts[grid.page.number, _WRAPPED] = None
            else:
                tables.append([grid])
                header = grid.rows[0].texts(grid.width)
        for table in tables:
            yield GAP
            yield from (_cells(row, grid.width) for grid in table for row in grid.rows)

    def _is_header_row(self, bundle: Bundle) -> bool:
        if not has_columns(bundle):
            return False
        if len(bundle) == 1:
            return are_headers([piece.text for piece in bundle[0].pieces], self._is_header)
        pieces = [piece for line in bundle for piece in line.pieces]
        cells = [
            " ".join(
                piece.text
                for piece in pieces
                if piece.left < widest.right and piece.right > widest.left
            )
            for widest in as_one_line(bundle).pieces
        ]
        return are_headers(cells, self._is_header)

    def _runs(self, bundles: list[Bundle]) -> Iterator[list[Bundle]]:
        """Cuts wherever another table may start."""
        steps = [below[0].base - above[-1].base for above, below in pairwise(bundles)]
        usual = median([step for step in steps if step > 0] or [0])
        run = bundles[:1]
        for step, (above, bundle) in zip(steps, pairwise(bundles), strict=True):
            broken = (
                not has_columns(above) or above[0].page is not bundle[0].page or step > 1.5 * usual
            )
            if has_columns(bundle) and (
                broken or bundle[0].bold > above[0].bold or self._is_header_row(bundle)
            ):
                yield run
                run = []
            run.append(bundle)
        yield run

    def _stretches(self, bundles: list[Bundle]) -> list[_Stretch]:
        stretches: list[_Stretch] = []
        for run in self._runs(bundles):
            self._check_time()
            last = stretches[-1] if stretches and stretches[-1].wide else None
            headed = self._is_header_row(run[0])
            if last and has_columns(run[0]):
                turned = last.bundles[-1][0].page is not run[0][0].page
                repeats = _words(run[0]) == _words(last.bundles[0])
                if (
                    repeats
                    and turned
                    and all(is_aligned(piece, last.edges) for piece in as_one_line(run[0]).pieces)
                ):
                    last.add(run[1:])
                    continue
                starts = (
                    headed
                    or repeats
                    or (run[0][0].bold and not run[-1][0].bold and not last.headed)
                )
                if not starts and last.fits(run):
                    last.add(run)
                    continue
            stretches.append(_Stretch([], headed))
            stretches[-1].add(run)
        return stretches

    def _unruled(self, bundles: list[Bundle]) -> Iterator[Block | Line]:
        width = 0
        for stretch in self._stretches(bundles):
            self._check_time()
            # One line in several pieces above a table is a title with a date beside it.
            if not stretch.wide or (len(stretch.wide) == 1 and not stretch.headed and not width):
                yield from (line for bundle in stretch.bundles for line in bundle)
                continue
            table = Table(stretch.bundles, stretch.headed)
            if (
                width not in (0, len(table.columns))
                and not stretch.headed
                and len(stretch.wide) > 1
            ):
                self.doubts[
                    stretch.wide[0].page.number, "a table has other columns than the one before it"
                ] = None
            width = len(table.columns)
            yield GAP
            yield from (
                one if isinstance(one, Line) else _cells(one, width) for one in table.read()
            )
            for number in table.doubtful_pages:
                self.doubts[number, _WRAPPED] = None


def _words(bundle: Bundle) -> list[str]:
    return [line.text for line in bundle]


def _cells(row: TableRow, width: int) -> Block:
    return Block(
        "cells", row.texts(width), [(column, text) for column, text in row.merged.items() if text]
    )
