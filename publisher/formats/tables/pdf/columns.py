"""Find the columns of a table without rules from the alignment of its text."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass

from publisher.formats.items import FormatError
from publisher.formats.tables.pdf.pieces import Line, Piece

MAX_COLUMNS = 200

Edge = tuple[str, int]


def edges_of(piece: Piece) -> set[Edge]:
    return {
        ("left", round(piece.left)),
        ("middle", round(piece.middle)),
        ("right", round(piece.right)),
    }


def is_aligned(piece: Piece, edges: set[Edge] | Counter[Edge]) -> bool:
    return any((side, at + step) in edges for side, at in edges_of(piece) for step in (-1, 0, 1))


@dataclass
class Column:
    left: float
    right: float


class Columns:
    def __init__(self, lines: list[Line], header: list[Line]) -> None:
        """Find the columns of `lines`, which each have several pieces.

        Two columns under one piece of the `header` are merged.
        """
        self.spans: list[Column] = []
        self._starts = Counter(round(piece.left) for line in lines for piece in line.pieces)
        # Narrow pieces come first, so that one which runs over several columns cannot merge them.
        pieces = [piece for line in lines for piece in line.pieces]
        for piece in sorted(pieces, key=lambda piece: piece.right - piece.left):
            under = self.under(piece)
            if not under:
                self.spans.insert(under.start, Column(piece.left, piece.right))
            elif len(under) == 1:
                span = self.spans[under.start]
                span.left, span.right = min(span.left, piece.left), max(span.right, piece.right)
            if len(self.spans) > MAX_COLUMNS:
                raise FormatError(f"has more columns than the limit of {MAX_COLUMNS} for a PDF")
        while (index := self._find_false_gap(lines, header)) is not None:
            self.spans[index].right = self.spans.pop(index + 1).right

    def __len__(self) -> int:
        return len(self.spans)

    def under(self, piece: Piece) -> range:
        """Return the columns that a piece overlaps."""
        first = bisect_right(self.spans, piece.left, key=lambda span: span.right)
        end = bisect_left(self.spans, piece.right, key=lambda span: span.left)
        return range(first, max(first, end))

    def column_of(self, piece: Piece) -> int:
        """Return the first column that a piece overlaps, or else the nearest."""
        if under := self.under(piece):
            return under.start
        near = [index for index in (under.start - 1, under.start) if 0 <= index < len(self)]

        def distance(index: int) -> float:
            span = self.spans[index]
            return max(span.left - piece.right, piece.left - span.right)

        return min(near, key=distance)

    def split_at_columns(self, piece: Piece) -> list[Piece]:
        """Split a piece where a full cell's text comes within a space of the next cell's."""
        if len(self.under(piece)) <= 1:
            return [piece]
        for index, word in enumerate(piece.words[1:], 1):
            first, rest = piece.cut(index)
            starts = (
                any(abs(span.left - word.left) < 1 for span in self.spans)
                or self._starts[round(word.left)] > 1
            )
            if len(self.under(first)) == 1 and self.column_of(rest) > self.column_of(first):
                span = self.spans[self.column_of(rest)]
                if starts or (len(self.under(rest)) == 1 and abs(span.right - rest.right) < 1):
                    return [first, *self.split_at_columns(rest)]
        return [piece]

    def width_range(self, column: int) -> tuple[float, float]:
        """Return the least and the most that the column's width can be."""
        span = self.spans[column]
        end = self.spans[column + 1].left if column + 1 < len(self) else span.right
        return span.right - span.left, end - span.left

    def _find_false_gap(self, lines: list[Line], header: list[Line]) -> int | None:
        """Return the index of the first of two neighbouring columns that are really one.

        This happens because a header is often aligned differently from the cells under it.
        """
        both: Counter[int] = Counter()
        bridged: Counter[int] = Counter()
        for line in lines:
            touched = [self.under(piece) for piece in line.pieces]
            starts = {under.start for under in touched}
            both.update(column for column in starts if column + 1 in starts)
            bridged.update(column for under in touched for column in under[:-1])
        headed = {
            column for line in header for piece in line.pieces for column in self.under(piece)
        }
        known = set(map(id, header))
        used = {
            self.column_of(piece)
            for line in lines
            if id(line) not in known
            for piece in line.pieces
        }
        found = []
        for index in range(len(self) - 1):
            pair = {index, index + 1}
            if bridged[index] > both[index] or (not both[index] and len(pair & headed) == 1):
                gap = self.spans[index + 1].left - self.spans[index].right
                found.append((not bridged[index], pair <= used, gap, index))
        return min(found)[-1] if found else None
