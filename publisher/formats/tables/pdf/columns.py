"""The columns of a table without rules, from how its text is aligned."""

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
        """`lines` are those with several pieces. Two columns under one piece of the `header` are one."""
        self.spans: list[Column] = []
        self._starts = Counter(round(piece.left) for line in lines for piece in line.pieces)
        # The narrow pieces come first, so that one which runs over several columns cannot join them.
        for piece in sorted(
            (piece for line in lines for piece in line.pieces), key=lambda one: one.right - one.left
        ):
            under = self.under(piece)
            if not under:
                self.spans.insert(under.start, Column(piece.left, piece.right))
            elif len(under) == 1:
                span = self.spans[under.start]
                span.left, span.right = min(span.left, piece.left), max(span.right, piece.right)
            if len(self.spans) > MAX_COLUMNS:
                raise FormatError(f"has more columns than the limit of {MAX_COLUMNS} for a PDF")
        while (index := self._false_gap(lines, header)) is not None:
            self.spans[index].right = self.spans.pop(index + 1).right

    def __len__(self) -> int:
        return len(self.spans)

    def under(self, piece: Piece) -> range:
        """The columns that a piece touches."""
        first = bisect_right(self.spans, piece.left, key=lambda span: span.right)
        return range(
            first, max(first, bisect_left(self.spans, piece.right, key=lambda span: span.left))
        )

    def place(self, piece: Piece) -> int:
        if under := self.under(piece):
            return under.start
        near = [index for index in (under.start - 1, under.start) if 0 <= index < len(self)]
        return min(
            near,
            key=lambda at: max(
                self.spans[at].left - piece.right, piece.left - self.spans[at].right
            ),
        )

    def parted(self, piece: Piece) -> list[Piece]:
        """Cuts a piece where a full cell has come within a space of the next."""
        for index, word in enumerate(piece.words[1:], 1) if len(self.under(piece)) > 1 else ():
            first, rest = piece.cut(index)
            starts = (
                any(abs(span.left - word.left) < 1 for span in self.spans)
                or self._starts[round(word.left)] > 1
            )
            if len(self.under(first)) == 1 and self.place(rest) > self.place(first):
                span = self.spans[self.place(rest)]
                if starts or (len(self.under(rest)) == 1 and abs(span.right - rest.right) < 1):
                    return [first, *self.parted(rest)]
        return [piece]

    def room(self, column: int) -> tuple[float, float]:
        """The least and the most that the column can hold."""
        span = self.spans[column]
        end = self.spans[column + 1].left if column + 1 < len(self) else span.right
        return span.right - span.left, end - span.left

    def _false_gap(self, lines: list[Line], header: list[Line]) -> int | None:
        """The first of two columns that are one: a header is often aligned otherwise than the cells under it."""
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
            self.place(piece) for line in lines if id(line) not in known for piece in line.pieces
        }
        found = []
        for index in range(len(self) - 1):
            pair = {index, index + 1}
            if bridged[index] > both[index] or (not both[index] and len(pair & headed) == 1):
                gap = self.spans[index + 1].left - self.spans[index].right
                found.append((not bridged[index], pair <= used, gap, index))
        return min(found)[-1] if found else None
