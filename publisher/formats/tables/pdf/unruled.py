"""Which lines make one row, in a table that has no grid.

Three things tell. Most programs draw a row cell by cell, so that the pen goes back up after a cell that has wrapped.
The lines of a cell are mostly closer together than the rows. And a line that names nobody starts no row.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_high

from publisher.formats.tables.pdf.columns import Columns, edges_of, is_aligned
from publisher.formats.tables.pdf.pieces import (
    RIGHT_TO_LEFT,
    Line,
    TableRow,
    first_word_width,
    in_one_cell,
    is_small_number,
    joined,
)

Bundle = list[Line]  # lines that are sure to be in one row

_WIDEST_LEADING = 2.3  # times the size of the letters
_FAR = 1e6


def bundles_of(lines: list[Line]) -> list[Bundle]:
    """The lines of one page."""
    drawn = sorted((piece.order, index, piece.left) for index, line in enumerate(lines) for piece in line.pieces)
    climbs = {(after, before) for (_, before, _), (_, after, _) in pairwise(drawn) if after < before}
    tied = {at for top, end in climbs if _may_be_one_row(lines[top : end + 1]) for at in range(top + 1, end + 1)}
    bundles: list[Bundle] = []
    for index, line in enumerate(lines):
        # A cell that is centred beside one of two lines stands between them.
        if index in tied or (index and line.base - lines[index - 1].base < 0.8 * min(line.size, lines[index - 1].size)):
            bundles[-1].append(line)
        else:
            bundles.append([line])
    return [part for one in bundles for part in ([one] if _may_be_one_row(one) else [[line] for line in one])]


def has_columns(bundle: Bundle) -> bool:
    pieces = [piece for line in bundle for piece in line.pieces]
    if len(bundle) == 1:
        return bundle[0].has_columns
    return min(piece.right for piece in pieces) < max(piece.left for piece in pieces)


def as_one_line(bundle: Bundle) -> Line:
    """With the widest piece of each cell."""
    pieces = list(bundle[0].pieces) if len(bundle) == 1 else []
    for piece in () if pieces else sorted((p for line in bundle for p in line.pieces), key=lambda p: p.left - p.right):
        if all(piece.right < other.left or piece.left > other.right for other in pieces):
            pieces.append(piece)
    return bundle[0]._replace(pieces=sorted(pieces, key=lambda piece: piece.left))


def _may_be_one_row(lines: list[Line]) -> bool:
    if len(lines) == 1:
        return True
    if len(lines) > 40 or any(
        below.base - above.base > _WIDEST_LEADING * below.size or _is_rule_between(above, below)
        for above, below in pairwise(lines)
    ):
        return False
    pieces = [piece for line in lines for piece in line.pieces]
    numbers = sorted((piece.left, piece.right) for piece in pieces if is_small_number(piece.text))
    if any(following[0] < number[1] for number, following in pairwise(numbers)):
        return False
    return len(lines) < 4 or len({len(line.pieces) for line in lines}) > 1 or len(lines[0].pieces) == 1


def _is_rule_between(above: Line, below: Line) -> bool:
    rules = above.page.across
    between = rules[bisect_left(rules, (above.base - 1,)) : bisect_left(rules, (below.base - below.size / 2,))]
    # One that is no longer than the words above it only underlines them.
    return any(
        any(rule.start < piece.middle < rule.end for piece in below.pieces)
        and not any(piece.left - 2 < rule.start and rule.end < piece.right + 2 for piece in above.pieces)
        for rule in between
    )


@dataclass
class _Part:
    lines: Bundle
    row: TableRow
    gap: float = _FAR  # from the line above, on the same page
    ruled_off: bool = False


class Table:
    """Bundles that have the same columns, and the lines between and after them."""

    def __init__(self, bundles: list[Bundle], headed: bool) -> None:
        wide = [as_one_line(bundle) for bundle in bundles if has_columns(bundle)]
        self.columns = Columns(wide, wide[:1] if headed or wide[0].bold else [])
        self.doubtful_pages: list[int] = []
        self._parts = [_Part(bundle, self._row(bundle)) for bundle in bundles]
        for above, part in pairwise(self._parts):
            if above.lines[-1].page is part.lines[0].page:
                part.gap = part.lines[0].base - above.lines[-1].base
                part.ruled_off = _is_rule_between(above.lines[-1], part.lines[0])
        several = [part for part in self._parts if has_columns(part.lines)]
        body = several[headed:] or several
        self._edges = {edge for part in several for one in part.lines for p in one.pieces for edge in edges_of(p)}
        self._cell_by_cell = any(len(part.lines) > 1 for part in several)
        filled = Counter(column for part in body for column in part.row.cells)
        self._usual = {column for column, count in filled.items() if count >= 0.7 * max(filled.values())}
        self._key = self._key_column(body)
        whole = [part for part in body if self._usual <= part.row.cells.keys() and part.gap < _FAR]
        self._row_gap = median_high([part.gap for part in whole] or [0])
        self._ruled = len(whole) > 1 and sum(part.ruled_off for part in whole) > max(1, 0.7 * len(whole))
        self._size = median_high(part.lines[0].size for part in body)
        self._bold = all(part.lines[0].bold for part in body)

    def read(self) -> Iterator[TableRow | Line]:
        found: list[TableRow | Line] = []
        row: TableRow | None = None  # that the next line may go on with
        waiting: TableRow | None = None  # the first lines of a row whose other cells stand lower
        for part, following in zip(self._parts, [*self._parts[1:], None], strict=True):
            if self._stands_apart(part, row):
                found += part.lines
                row = None
            elif waiting is None and row and self._goes_on(part, row, following):
                row.take(part.row)
            elif following and self._leads_into(part, following):
                if waiting:
                    waiting.take(part.row)
                else:
                    found.append(waiting := part.row)
                continue
            elif waiting:
                waiting.take(part.row)
                row = waiting
            elif self._is_alone(part) and (row is None or _FAR > part.gap > 1.4 * max(self._row_gap, self._size)):
                found += part.lines
                row = None
            else:
                found.append(row := part.row)
            waiting = None
        return iter(found)

    def _row(self, bundle: Bundle) -> TableRow:
        row = TableRow({})
        for line in bundle:
            pieces = line.pieces
            if has_columns(bundle):
                pieces = [part for piece in pieces for part in self.columns.parted(piece)]
            cells = TableRow({})
            for piece in pieces:
                cells.take(TableRow({self.columns.place(piece): [piece]}))
            row.take(TableRow({column: in_one_cell(found) for column, found in cells.cells.items()}))
        return row

    def _key_column(self, body: list[_Part]) -> int:
        """The first column of words that nearly every whole row fills. It mostly holds the names."""
        widest = median_high(sorted(len(part.row.cells) for part in body)[len(body) // 2 :])
        rows = [part.row.texts(len(self.columns)) for part in body if len(part.row.cells) >= widest - (widest > 3)]
        order = list(range(len(self.columns)))
        if sum(bool(RIGHT_TO_LEFT.search("".join(row))) for row in rows) > len(rows) / 2:
            order.reverse()
        worded = {
            at: sum(sum(map(str.isalpha, row[at])) > sum(map(str.isdigit, row[at])) for row in rows) for at in order
        }
        return next(column for column in order if worded[column] >= 0.8 * max(worded.values()))

    @staticmethod
    def _is_alone(part: _Part) -> bool:
        return len(part.row.cells) == 1

    def _stands_apart(self, part: _Part, row: TableRow | None) -> bool:
        """Whether it is a title, a subheading or a note, by its look."""
        if not self._is_alone(part):
            return False
        column, pieces = next(iter(part.row.cells.items()))
        piece, above = pieces[0], row.cells.get(column) if row else None
        if len(self.columns.under(piece)) != 1:
            return True
        if above and (above[-1].bold, above[-1].size) == (piece.bold, piece.size) and self._is_close(part):
            return False
        if (piece.bold and not self._bold) or piece.size > self._size + 0.9:
            return not (above and above[-1].bold and column != self._key and is_aligned(piece, edges_of(above[-1])))
        hangs = above and 0 < piece.left - above[0].left < 2.5 * piece.size and part.gap < 1.5 * piece.size
        return not (is_aligned(piece, self._edges) or hangs)

    def _is_close(self, part: _Part) -> bool:
        """Whether it is nearer to the line above than rows are to one another."""
        size = part.lines[0].size
        return not part.ruled_off and part.gap < min(self._row_gap - 0.1 * size, _WIDEST_LEADING * size)

    def _goes_on(self, part: _Part, row: TableRow, following: _Part | None) -> bool:
        cells = part.row.cells
        if part.ruled_off or any(
            is_small_number(joined(row.cells.get(column, []))) and is_small_number(joined(pieces))
            for column, pieces in cells.items()
        ):
            return False
        if following and self._is_close(following) and following.gap < part.gap - 1 and self._lacks(part, following):
            return False
        if self._ruled and part.gap < _WIDEST_LEADING * self._size and (following is None or self._is_boxed(part)):
            return self._key not in cells or self._is_close(part) or bool(following and following.ruled_off)
        under_text = cells.keys() <= row.cells.keys()
        if self._key not in cells:
            near = part.gap == _FAR or part.gap < max(1.2 * self._row_gap, 1.6 * self._size)
            numbered = any(is_small_number(joined(cells[column])) for column in cells.keys() & self._usual)
            return self._is_close(part) or (under_text and near and not numbered)
        if not under_text or any(pieces[0].bold != row.cells[at][-1].bold for at, pieces in cells.items()):
            return False
        lacking = (self._usual & row.cells.keys()) - cells.keys()
        wrapped = all(self._had_no_room(row, part.row, column) for column in cells)
        if self._is_close(part):
            return wrapped or (bool(lacking) and part.gap < 0.85 * self._row_gap)
        # Only the page's end, or rows as close together as lines, can hide a wrapped name.
        tight = self._row_gap < 1.45 * self._size and part.gap < 1.45 * self._size and not self._cell_by_cell
        if not (wrapped and lacking and (tight or part.gap == _FAR)):
            return False
        if min(lacking) < min(cells) or (len(cells) > 1 and not any(map(str.isupper, self._initials(part)))):
            return True
        if len(cells) > 1 and (len(lacking) > 1 or part.gap == _FAR):
            return True
        self.doubtful_pages.append(part.lines[0].page.number)  # it may as well be a subheading, which must not be lost
        return False

    def _initials(self, part: _Part) -> list[str]:
        return [pieces[0].text[0] for column, pieces in part.row.cells.items() if column != self._key]

    @staticmethod
    def _is_boxed(part: _Part) -> bool:
        """Whether a rule comes somewhere below, so that it is not a note under the table."""
        line = part.lines[-1]
        return bool(line.page.across) and line.page.across[-1].at > line.base

    def _had_no_room(self, row: TableRow, rest: TableRow, column: int) -> bool:
        above = row.cells[column][-1]
        return above.right - above.left + first_word_width(rest.cells[column][0]) > self.columns.room(column)

    def _lacks(self, part: _Part, following: _Part) -> bool:
        """Whether the next line has what this one needs to be a row."""
        return part.row.cells.keys() <= following.row.cells.keys() | self._usual and bool(
            (self._usual & following.row.cells.keys()) - part.row.cells.keys() or self._is_alone(following)
        )

    def _leads_into(self, part: _Part, following: _Part) -> bool:
        return (
            self._is_close(following) and self._lacks(part, following) and not self._stands_apart(following, part.row)
        )
