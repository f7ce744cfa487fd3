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

from publisher.formats.tables.marks import mark_of
from publisher.formats.tables.pdf.columns import Columns, edges_of, is_aligned
from publisher.formats.tables.pdf.pieces import (
    RIGHT_TO_LEFT,
    Line,
    TableRow,
    first_word_width,
    in_one_cell,
    is_small_number,
    joined,
    sounds_like_a_heading,
)

Bundle = list[Line]  # lines that are sure to be in one row

_WIDEST_LEADING = 2.3  # times the size of the letters
_MOST_LINES = 40  # in one row
_FAR = 1e6


def bundles_of(lines: list[Line]) -> list[Bundle]:
    """The lines of one page."""
    drawn = sorted(
        (piece.order, index, piece.left)
        for index, line in enumerate(lines)
        for piece in line.pieces
    )
    climbs = {
        (after, before) for (_, before, _), (_, after, _) in pairwise(drawn) if after < before
    }
    tied = {
        at
        for top, end in climbs
        if _may_be_one_row(lines[top : end + 1])
        for at in range(top + 1, end + 1)
    }
    bundles: list[Bundle] = []
    for index, line in enumerate(lines):
        # A cell that is centred beside one of two lines stands between them.
        if index in tied or (
            index
            and line.base - lines[index - 1].base < 0.8 * min(line.size, lines[index - 1].size)
        ):
            bundles[-1].append(line)
        else:
            bundles.append([line])
    return [
        part
        for one in bundles
        for part in ([one] if _may_be_one_row(one) else [[line] for line in one])
    ]


def has_columns(bundle: Bundle) -> bool:
    pieces = [piece for line in bundle for piece in line.pieces]
    if len(bundle) == 1:
        return bundle[0].has_columns
    return min(piece.right for piece in pieces) < max(piece.left for piece in pieces)


def as_one_line(bundle: Bundle) -> Line:
    """With the widest piece of each cell."""
    pieces = list(bundle[0].pieces) if len(bundle) == 1 else []
    for piece in (
        ()
        if pieces
        else sorted((p for line in bundle for p in line.pieces), key=lambda p: p.left - p.right)
    ):
        if all(piece.right < other.left or piece.left > other.right for other in pieces):
            pieces.append(piece)
    return bundle[0]._replace(pieces=sorted(pieces, key=lambda piece: piece.left))


def _may_be_one_row(lines: list[Line]) -> bool:
    if len(lines) == 1:
        return True
    if len(lines) > _MOST_LINES or any(
        below.base - above.base > _WIDEST_LEADING * below.size or _is_rule_between(above, below)
        for above, below in pairwise(lines)
    ):
        return False
    pieces = [piece for line in lines for piece in line.pieces]
    numbers = sorted((piece.left, piece.right) for piece in pieces if is_small_number(piece.text))
    if any(following[0] < number[1] for number, following in pairwise(numbers)):
        return False
    return (
        len(lines) < 4 or len({len(line.pieces) for line in lines}) > 1 or len(lines[0].pieces) == 1
    )


def _is_rule_between(above: Line, below: Line) -> bool:
    rules = above.page.across
    between = rules[
        bisect_left(rules, (above.base - 1,)) : bisect_left(rules, (below.base - below.size / 2,))
    ]
    # One that is no longer than the words above it only underlines them.
    return any(
        any(rule.start < piece.middle < rule.end for piece in below.pieces)
        and not any(
            piece.left - 2 < rule.start and rule.end < piece.right + 2 for piece in above.pieces
        )
        for rule in between
    )


def _both_numbered(row: TableRow, other: TableRow) -> bool:
    shared = row.cells.keys() & other.cells.keys()
    return any(
        is_small_number(joined(row.cells[at])) and is_small_number(joined(other.cells[at]))
        for at in shared
    )


@dataclass
class _Part:
    lines: Bundle
    row: TableRow
    gap: float = _FAR  # from the line above, on the same page
    ruled_off: bool = False
    following: "_Part | None" = None


class Table:
    """Bundles that have the same columns, and the lines between and after them."""

    def __init__(self, bundles: list[Bundle], headed: bool) -> None:
        wide = [as_one_line(bundle) for bundle in bundles if has_columns(bundle)]
        self.columns = Columns(wide, wide[:1] if headed or wide[0].bold else [])
        self.doubtful_pages: list[int] = []
        self._parts = [_Part(bundle, self._row(bundle)) for bundle in bundles]
        for above, part in pairwise(self._parts):
            above.following = part
            if above.lines[-1].page is part.lines[0].page:
                part.gap = part.lines[0].base - above.lines[-1].base
                part.ruled_off = _is_rule_between(above.lines[-1], part.lines[0])
        several = [part for part in self._parts if has_columns(part.lines)]
        body = several[headed:] or several
        self._edges = {
            edge
            for part in several
            for one in part.lines
            for p in one.pieces
            for edge in edges_of(p)
        }
        self._cell_by_cell = any(len(part.lines) > 1 for part in several)
        filled = Counter(column for part in body for column in part.row.cells)
        self._usual = {
            column for column, count in filled.items() if count >= 0.7 * max(filled.values())
        }
        self._key = self._key_column(body)
        named = [part.row.cells for part in body if self._key in part.row.cells]
        self._always = {
            column
            for column in filled
            if sum(column in cells for cells in named) >= 0.6 * len(named)
        }
        numbers = Counter(
            at for cells in named for at, pieces in cells.items() if is_small_number(joined(pieces))
        )
        self._numbered = {column for column, count in numbers.items() if count > filled[column] / 2}
        texts = Counter(joined(pieces) for cells in named for pieces in cells.values())
        self._whole = {
            text for text, count in texts.items() if count > 1
        }  # "stable" is no half of a sentence
        whole = [part for part in body if self._usual <= part.row.cells.keys() and part.gap < _FAR]
        full = [cells for cells in named if self._numbered and self._numbered <= cells.keys()]
        self._openings = {
            (at, joined(pieces))
            for cells in full
            for at, pieces in cells.items()
            if at != self._key
        }
        # Above a whole line may stand the first lines of its own cells, so the gap between two of them says most.
        pairs = [
            (above, part) for above, part in pairwise(self._parts) if self._key in above.row.cells
        ]
        after_a_row = {id(part) for above, part in pairs if self._usual <= above.row.cells.keys()}
        gaps = [part.gap for part in whole if id(part) in after_a_row]
        self._row_gap = max(
            median_high(gaps or [0]), median_high([part.gap for part in whole] or [0])
        )
        numbered = [part.gap for above, part in pairs if _both_numbered(above.row, part.row)]
        self._row_gap = min([self._row_gap, *numbered])  # a spreadsheet's rows differ in height
        self._leading = self._least_leading()
        self._ruled = len(whole) > 1 and sum(part.ruled_off for part in whole) > max(
            1, 0.7 * len(whole)
        )
        self._size = median_high(part.lines[0].size for part in body)
        bold = Counter(
            column for part in body for column, pieces in part.row.cells.items() if pieces[0].bold
        )
        self._bold = {column for column, count in bold.items() if count > 0.7 * filled[column]}
        self._last = (several[-1].lines[0].page.number, several[-1].lines[0].base)

    def read(self) -> Iterator[TableRow | Line]:
        found: list[TableRow | Line] = []
        row: TableRow | None = None  # that the next line may go on with
        waiting: TableRow | None = None  # the first lines of a row whose other cells stand lower
        ended = False
        for part in self._parts:
            if ended or self._stands_apart(part, row):
                found += part.lines
                row = None
            elif waiting is None and row and self._goes_on(part, row):
                row.take(part.row)
            elif self._leads_on(part):
                if waiting:
                    waiting.take(part.row)
                else:
                    found.append(waiting := part.row)
                continue
            elif waiting:
                waiting.take(part.row)
                row = waiting
            elif self._is_alone(part) and _FAR > part.gap > 1.4 * max(self._row_gap, self._size):
                found += part.lines
                row, ended = None, (part.lines[0].page.number, part.lines[0].base) > self._last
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
            row.take(
                TableRow({column: in_one_cell(found) for column, found in cells.cells.items()})
            )
        return row

    def _least_leading(self) -> float:
        """How close two lines come in any column."""
        steps = [_FAR]
        above: dict[int, float] = {}
        for part in self._parts:
            for column, pieces in part.row.cells.items():
                for piece in pieces:
                    steps += (
                        [step]
                        if (step := piece.base - above.get(column, _FAR)) > 0.9 * piece.size
                        else []
                    )
                    above[column] = piece.base
        return min(steps)

    def _is_next_line(self, row: TableRow, rest: TableRow) -> bool:
        """Whether the name in `rest` is as close under that in `row` as the lines of one cell are."""
        above, below = row.cells[self._key][-1], rest.cells[self._key][0]
        return below.base - above.base < min(self._leading + 0.09 * below.size, 1.7 * below.size)

    def _key_column(self, body: list[_Part]) -> int:
        """The first column of words that nearly every whole row fills. It mostly holds the names."""
        widest = median_high(sorted(len(part.row.cells) for part in body)[len(body) // 2 :])
        rows = [
            part.row.texts(len(self.columns))
            for part in body
            if len(part.row.cells) >= widest - (widest > 3)
        ]
        order = list(range(len(self.columns)))
        if sum(bool(RIGHT_TO_LEFT.search("".join(row))) for row in rows) > len(rows) / 2:
            order.reverse()
        worded = {
            at: sum(sum(map(str.isalpha, row[at])) > sum(map(str.isdigit, row[at])) for row in rows)
            for at in order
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
        line = part.lines[0]
        listed = (line.page.number, line.base) > self._last and mark_of(line.text).kind == "number"
        if listed or len(self.columns.under(piece)) != 1:
            return True
        if (
            above
            and (above[-1].bold, above[-1].size) == (piece.bold, piece.size)
            and self._is_close(part)
        ):
            return False
        if (piece.bold and column not in self._bold) or piece.size > self._size + 0.9:
            return not (
                above
                and above[-1].bold
                and column != self._key
                and is_aligned(piece, edges_of(above[-1]))
            )
        hangs = (
            above
            and 0 < piece.left - above[0].left < 2.5 * piece.size
            and part.gap < 1.5 * piece.size
        )
        return not (is_aligned(piece, self._edges) or hangs)

    def _is_close(self, part: _Part) -> bool:
        """Whether it is nearer to the line above than rows are to one another."""
        size = part.lines[0].size
        return not part.ruled_off and part.gap < min(
            self._row_gap - 0.1 * size, _WIDEST_LEADING * size
        )

    def _goes_on(self, part: _Part, row: TableRow) -> bool:
        cells, following = part.row.cells, part.following
        if part.ruled_off or any(
            is_small_number(joined(row.cells.get(column, []))) and not joined(pieces)[0].islower()
            for column, pieces in cells.items()
        ):
            return False
        if any(
            at in row.cells and is_small_number(joined(cells[at]))
            for at in self._numbered & cells.keys()
        ):
            return False
        if following and following.gap < part.gap - 1 and self._leads_on(part):
            return False
        if self._ruled and part.gap < _WIDEST_LEADING * self._size and self._is_boxed(part):
            if self._key in cells and self._may_be_a_subheading(part, row):
                return False
            return (
                self._key not in cells
                or self._is_close(part)
                or self._is_alone(part)
                or not following
                or following.ruled_off
            )
        if self._key in cells:
            return self._ends_a_name(part, row)
        near = part.gap == _FAR or part.gap < max(1.2 * self._row_gap, 1.6 * self._size)
        numbered = any(
            is_small_number(joined(cells[column])) for column in cells.keys() & self._usual
        )
        if min(cells) == 0 and self._may_be_a_subheading(part, row):
            return False
        return self._is_close(part) or (cells.keys() <= row.cells.keys() and near and not numbered)

    def _ends_a_name(self, part: _Part, row: TableRow) -> bool:
        cells = part.row.cells
        if any(
            at not in row.cells or pieces[0].bold != row.cells[at][-1].bold
            for at, pieces in cells.items()
        ):
            return False
        if self._may_be_a_subheading(part, row):
            return False
        if any((at, joined(pieces)) in self._openings for at, pieces in cells.items()):
            return False  # what starts a cell of another row, as a hospital's name does, is not the end of one
        lacking = row.cells.keys() - cells.keys()
        wrapped = all(self._overflow(row, part.row, column)[0] > 0 for column in cells)
        if self._is_close(part):
            broken = bool(lacking) and part.gap < min(0.85 * self._row_gap, 1.3 * self._size)
            return (wrapped or broken) and self._is_next_line(row, part.row)
        # Only the page's end, or rows as close together as lines, can hide a wrapped name.
        tight = max(self._row_gap, part.gap) < 1.45 * self._size
        foot = max(pieces[-1].base for pieces in row.cells.values())
        if not (wrapped and (tight or part.gap == _FAR)) or any(
            row.cells[at][-1].base < foot - 2 for at in cells
        ):
            return False
        if tight and self._cell_by_cell and len(cells) > 1:
            return False  # the pen would have gone back up
        mid_sentence = any(
            text[0].islower() and text not in self._whole for text in map(joined, cells.values())
        )
        if lacking & self._always and (
            len(cells) > 1 or min(lacking) < min(cells) or part.gap == _FAR
        ):
            return self._overflow(row, part.row, self._key)[1] > -3 * self._size or len(cells) > 1
        if mid_sentence and lacking:
            return True
        one_word = len(cells) == len(cells[self._key]) == len(cells[self._key][0].words) == 1
        if (one_word or lacking & self._always) and self._overflow(row, part.row, self._key)[
            1
        ] > -3 * self._size:
            self.doubtful_pages.append(part.lines[0].page.number)
            return (one_word or not self._cell_by_cell) and len(row.cells[self._key][-1].words) > 2
        return False

    def _may_be_a_subheading(self, part: _Part, row: TableRow) -> bool:
        """Such a line must never vanish into the name above it."""
        if not self._is_alone(part):
            return False
        column, pieces = next(iter(part.row.cells.items()))
        text, above = joined(pieces), joined(row.cells.get(column, []))
        return sounds_like_a_heading(text) or (
            text.isupper() > above.isupper() and not self._is_close(part)
        )

    @staticmethod
    def _is_boxed(part: _Part) -> bool:
        """Whether a rule comes somewhere below, so that it is not a note under the table."""
        line = part.lines[-1]
        return bool(line.page.across) and line.page.across[-1].at > line.base

    def _overflow(self, row: TableRow, rest: TableRow, column: int) -> list[float]:
        """By how much the next word would have passed the least and the most that the column can hold."""
        above = row.cells[column][-1]
        needed = above.right - above.left + first_word_width(rest.cells[column][0])
        return [needed - room for room in self.columns.room(column)]

    def _leads_on(self, part: _Part) -> bool:
        """Whether the lines close below it have what it lacks to be a row."""
        here, lower = part.row.cells.keys(), part.following
        for _ in range(_MOST_LINES):
            if lower is None or not self._is_close(lower) or self._stands_apart(lower, part.row):
                return False
            there = lower.row.cells.keys()
            if self._key in here and self._may_be_a_subheading(part, lower.row):
                return False
            if _both_numbered(part.row, lower.row):
                return False
            if self._key in here and self._key in there and lower is part.following:
                wrapped = (
                    self._overflow(part.row, lower.row, self._key)[0] > 0
                    or lower.gap < 1.3 * self._size
                )
                if not (wrapped and self._is_next_line(part.row, lower.row)):
                    return False
            if self._key in there and (self._key not in here or (self._usual & there) - here):
                return here <= there | self._usual
            lower = lower.following
        return False
