"""Decide which lines form one row, in a table that has no grid.

There are three clues. Most programs draw a row cell by cell, so the drawing position moves back up
after a cell that has wrapped. The lines of a cell are usually closer together than the rows are.
And a line without a name does not start a row.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_high
from typing import NamedTuple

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

LineGroup = list[Line]  # lines that certainly belong to one row

_MAX_LINE_SPACING = 2.3  # as a multiple of the font size
_MAX_ROW_LINES = 40
_NO_NEIGHBOUR = 1e6  # the gap of a line that has none above it on its page


def group_lines(lines: list[Line]) -> list[LineGroup]:
    """Group the lines of one page that certainly belong to the same row."""
    drawn = sorted(
        (piece.order, index, piece.left)
        for index, line in enumerate(lines)
        for piece in line.pieces
    )
    # Where the drawing order goes back up the page, the lines that it passes may be one row.
    climbs = {
        (after, before) for (_, before, _), (_, after, _) in pairwise(drawn) if after < before
    }
    tied = {
        at
        for top, end in climbs
        if _may_be_one_row(lines[top : end + 1])
        for at in range(top + 1, end + 1)
    }
    groups: list[LineGroup] = []
    for index, line in enumerate(lines):
        # A cell that is centred beside a two-line cell sits between those two lines.
        above = lines[index - 1]
        overlaps = index > 0 and line.base - above.base < 0.8 * min(line.size, above.size)
        if index in tied or overlaps:
            groups[-1].append(line)
        else:
            groups.append([line])
    return [
        part
        for one in groups
        for part in ([one] if _may_be_one_row(one) else [[line] for line in one])
    ]


def has_columns(group: LineGroup) -> bool:
    pieces = [piece for line in group for piece in line.pieces]
    if len(group) == 1:
        return group[0].has_columns
    return min(piece.right for piece in pieces) < max(piece.left for piece in pieces)


def as_one_line(group: LineGroup) -> Line:
    """Flatten a group into one line that has the widest piece of each cell."""
    if len(group) == 1:
        pieces = list(group[0].pieces)
    else:
        pieces = []
        candidates = [piece for line in group for piece in line.pieces]
        for piece in sorted(candidates, key=lambda piece: piece.left - piece.right):
            if all(piece.right < other.left or piece.left > other.right for other in pieces):
                pieces.append(piece)
    return group[0]._replace(pieces=sorted(pieces, key=lambda piece: piece.left))


def _may_be_one_row(lines: list[Line]) -> bool:
    if len(lines) == 1:
        return True
    if len(lines) > _MAX_ROW_LINES or any(
        below.base - above.base > _MAX_LINE_SPACING * below.size or _is_rule_between(above, below)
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
    first = bisect_left(rules, (above.base - 1,))
    end = bisect_left(rules, (below.base - below.size / 2,))
    between = rules[first:end]
    # A rule that is no longer than the words above it only underlines them.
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


class _Overflow(NamedTuple):
    """How far a line would overflow its column, at the column's least and greatest width."""

    at_narrowest: float
    at_widest: float


@dataclass
class _Part:
    """A group of lines, which is a whole row or part of one."""

    lines: LineGroup
    row: TableRow
    gap: float = _NO_NEIGHBOUR  # from the line above, on the same page
    rule_above: bool = False
    following: "_Part | None" = None


class Table:
    """Line groups that share the same columns, with the lines between and after them."""

    def __init__(self, groups: list[LineGroup], has_header: bool) -> None:
        wide = [as_one_line(group) for group in groups if has_columns(group)]
        self.columns = Columns(wide, wide[:1] if has_header or wide[0].bold else [])
        self.doubtful_pages: list[int] = []
        self._parts = [_Part(group, self._row(group)) for group in groups]
        for above, part in pairwise(self._parts):
            above.following = part
            if above.lines[-1].page is part.lines[0].page:
                part.gap = part.lines[0].base - above.lines[-1].base
                part.rule_above = _is_rule_between(above.lines[-1], part.lines[0])

        # Learn from the parts that fill several columns what a row of this table looks like.
        several = [part for part in self._parts if has_columns(part.lines)]
        body = several[1:] if has_header and len(several) > 1 else several
        self._edges = {
            edge
            for part in several
            for line in part.lines
            for piece in line.pieces
            for edge in edges_of(piece)
        }
        # Whether the drawing order has shown any row of several lines.
        self._cell_by_cell = any(len(part.lines) > 1 for part in several)
        filled = Counter(column for part in body for column in part.row.cells)
        self._usual_columns = {
            column for column, count in filled.items() if count >= 0.7 * max(filled.values())
        }
        self._name_column = self._find_name_column(body)
        named = [part.row.cells for part in body if self._name_column in part.row.cells]
        self._required_columns = {
            column
            for column in filled
            if sum(column in cells for cells in named) >= 0.6 * len(named)
        }
        numbers = Counter(
            at for cells in named for at, pieces in cells.items() if is_small_number(joined(pieces))
        )
        self._number_columns = {
            column for column, count in numbers.items() if count > filled[column] / 2
        }
        texts = Counter(joined(pieces) for cells in named for pieces in cells.values())
        # A text that repeats, such as "stable", is a whole value and not half of a sentence.
        self._repeated_texts = {text for text, count in texts.items() if count > 1}
        whole = [
            part
            for part in body
            if self._usual_columns <= part.row.cells.keys() and part.gap < _NO_NEIGHBOUR
        ]
        full = [
            cells
            for cells in named
            if self._number_columns and self._number_columns <= cells.keys()
        ]
        self._cell_starts = {
            (at, joined(pieces))
            for cells in full
            for at, pieces in cells.items()
            if at != self._name_column
        }

        # The first lines of a row's own cells may sit above its full line, so the gap between two
        # full lines is the best measure of the gap between rows.
        pairs = [
            (above, part)
            for above, part in pairwise(self._parts)
            if self._name_column in above.row.cells
        ]
        after_a_row = {
            id(part) for above, part in pairs if self._usual_columns <= above.row.cells.keys()
        }
        gaps = [part.gap for part in whole if id(part) in after_a_row]
        self._row_gap = max(
            median_high(gaps or [0]), median_high([part.gap for part in whole] or [0])
        )
        numbered = [part.gap for above, part in pairs if _both_numbered(above.row, part.row)]
        self._row_gap = min([self._row_gap, *numbered])  # a spreadsheet's rows differ in height
        self._line_spacing = self._least_line_spacing()
        under_a_rule = sum(part.rule_above for part in whole)
        self._has_row_rules = len(whole) > 1 and under_a_rule > max(1, 0.7 * len(whole))

        self._size = median_high(part.lines[0].size for part in body)
        bold = Counter(
            column for part in body for column, pieces in part.row.cells.items() if pieces[0].bold
        )
        self._bold_columns = {
            column for column, count in bold.items() if count > 0.7 * filled[column]
        }
        self._last_row_position = (several[-1].lines[0].page.number, several[-1].lines[0].base)

    def read(self) -> Iterator[TableRow | Line]:
        """Return the table's rows, and the lines among them that are in no row."""
        found: list[TableRow | Line] = []
        row: TableRow | None = None  # the row that the next line may continue
        waiting: TableRow | None = None  # the first lines of a row whose other cells start lower
        ended = False
        wide_gap = 1.4 * max(self._row_gap, self._size)
        for part in self._parts:
            if ended or self._stands_apart(part, row):
                found += part.lines
                row = None
            elif waiting is None and row and self._continues_row(part, row):
                row.extend(part.row)
            elif self._starts_row_below(part):
                if waiting:
                    waiting.extend(part.row)
                else:
                    waiting = part.row
                    found.append(waiting)
                continue
            elif waiting:
                waiting.extend(part.row)
                row = waiting
            elif self._has_one_cell(part) and wide_gap < part.gap < _NO_NEIGHBOUR:
                found += part.lines
                row = None
                ended = (part.lines[0].page.number, part.lines[0].base) > self._last_row_position
            else:
                row = part.row
                found.append(row)
            waiting = None
        return iter(found)

    def _row(self, group: LineGroup) -> TableRow:
        row = TableRow({})
        for line in group:
            pieces = line.pieces
            if has_columns(group):
                pieces = [part for piece in pieces for part in self.columns.split_at_columns(piece)]
            cells = TableRow({})
            for piece in pieces:
                cells.extend(TableRow({self.columns.column_of(piece): [piece]}))
            row.extend(
                TableRow({column: in_one_cell(found) for column, found in cells.cells.items()})
            )
        return row

    def _least_line_spacing(self) -> float:
        """Return the smallest distance between two lines in any column."""
        steps = [_NO_NEIGHBOUR]
        above: dict[int, float] = {}
        for part in self._parts:
            for column, pieces in part.row.cells.items():
                for piece in pieces:
                    step = piece.base - above.get(column, _NO_NEIGHBOUR)
                    if step > 0.9 * piece.size:
                        steps.append(step)
                    above[column] = piece.base
        return min(steps)

    def _is_next_line(self, row: TableRow, rest: TableRow) -> bool:
        """Return whether the name in `rest` is only one line's spacing below that in `row`."""
        above, below = row.cells[self._name_column][-1], rest.cells[self._name_column][0]
        return below.base - above.base < min(
            self._line_spacing + 0.09 * below.size, 1.7 * below.size
        )

    def _find_name_column(self, body: list[_Part]) -> int:
        """Return the first column of words that nearly every full row fills: usually the names."""
        widest = median_high(sorted(len(part.row.cells) for part in body)[len(body) // 2 :])
        min_cells = widest - 1 if widest > 3 else widest
        rows = [
            part.row.texts(len(self.columns)) for part in body if len(part.row.cells) >= min_cells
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
    def _has_one_cell(part: _Part) -> bool:
        return len(part.row.cells) == 1

    def _stands_apart(self, part: _Part, row: TableRow | None) -> bool:
        """Return whether the part looks like a title, a subheading or a note."""
        if not self._has_one_cell(part):
            return False
        column, pieces = next(iter(part.row.cells.items()))
        piece, above = pieces[0], row.cells.get(column) if row else None
        line = part.lines[0]
        listed = (line.page.number, line.base) > self._last_row_position and mark_of(
            line.text
        ).kind == "number"
        if listed or len(self.columns.under(piece)) != 1:
            return True
        if (
            above
            and (above[-1].bold, above[-1].size) == (piece.bold, piece.size)
            and self._is_close(part)
        ):
            return False
        if (piece.bold and column not in self._bold_columns) or piece.size > self._size + 0.9:
            return not (
                above
                and above[-1].bold
                and column != self._name_column
                and is_aligned(piece, edges_of(above[-1]))
            )
        hangs = (
            above
            and 0 < piece.left - above[0].left < 2.5 * piece.size
            and part.gap < 1.5 * piece.size
        )
        return not (is_aligned(piece, self._edges) or hangs)

    def _is_close(self, part: _Part) -> bool:
        """Return whether the part is nearer to the line above than rows are to one another."""
        size = part.lines[0].size
        limit = min(self._row_gap - 0.1 * size, _MAX_LINE_SPACING * size)
        return not part.rule_above and part.gap < limit

    def _continues_row(self, part: _Part, row: TableRow) -> bool:
        cells, following = part.row.cells, part.following
        if part.rule_above or any(
            is_small_number(joined(row.cells.get(column, []))) and not joined(pieces)[0].islower()
            for column, pieces in cells.items()
        ):
            return False
        if any(
            at in row.cells and is_small_number(joined(cells[at]))
            for at in self._number_columns & cells.keys()
        ):
            return False
        if following and following.gap < part.gap - 1 and self._starts_row_below(part):
            return False
        if (
            self._has_row_rules
            and part.gap < _MAX_LINE_SPACING * self._size
            and self._has_rule_below(part)
        ):
            if self._name_column in cells and self._may_be_a_subheading(part, row):
                return False
            return (
                self._name_column not in cells
                or self._is_close(part)
                or self._has_one_cell(part)
                or not following
                or following.rule_above
            )
        if self._name_column in cells:
            return self._ends_a_name(part, row)
        near = part.gap == _NO_NEIGHBOUR or part.gap < max(1.2 * self._row_gap, 1.6 * self._size)
        numbered = any(
            is_small_number(joined(cells[column])) for column in cells.keys() & self._usual_columns
        )
        if min(cells) == 0 and self._may_be_a_subheading(part, row):
            return False
        return self._is_close(part) or (cells.keys() <= row.cells.keys() and near and not numbered)

    def _ends_a_name(self, part: _Part, row: TableRow) -> bool:
        """Return whether the part's text in the name column is the rest of the name in `row`."""
        cells = part.row.cells
        if any(
            at not in row.cells or pieces[0].bold != row.cells[at][-1].bold
            for at, pieces in cells.items()
        ):
            return False
        if self._may_be_a_subheading(part, row):
            return False
        if any((at, joined(pieces)) in self._cell_starts for at, pieces in cells.items()):
            # Text that starts a cell in another row, like a hospital's name, is no continuation.
            return False
        lacking = row.cells.keys() - cells.keys()
        wrapped = all(self._overflow(row, part.row, column).at_narrowest > 0 for column in cells)
        if self._is_close(part):
            broken = bool(lacking) and part.gap < min(0.85 * self._row_gap, 1.3 * self._size)
            return (wrapped or broken) and self._is_next_line(row, part.row)
        # Otherwise a name can have wrapped only at a page break, or where rows are as close
        # together as lines.
        tight = max(self._row_gap, part.gap) < 1.45 * self._size
        foot = max(pieces[-1].base for pieces in row.cells.values())
        if not (wrapped and (tight or part.gap == _NO_NEIGHBOUR)):
            return False
        if any(row.cells[at][-1].base < foot - 2 for at in cells):
            return False
        if tight and self._cell_by_cell and len(cells) > 1:
            return False  # if these were one row, the drawing order would have shown it
        mid_sentence = any(
            text[0].islower() and text not in self._repeated_texts
            for text in map(joined, cells.values())
        )
        nearly_full = self._overflow(row, part.row, self._name_column).at_widest > -3 * self._size
        lacks_required = bool(lacking & self._required_columns)
        if lacks_required and (
            len(cells) > 1 or min(lacking) < min(cells) or part.gap == _NO_NEIGHBOUR
        ):
            return nearly_full or len(cells) > 1
        if mid_sentence and lacking:
            return True
        one_word = (
            len(cells)
            == len(cells[self._name_column])
            == len(cells[self._name_column][0].words)
            == 1
        )
        if (one_word or lacks_required) and nearly_full:
            self.doubtful_pages.append(part.lines[0].page.number)
            return (one_word or not self._cell_by_cell) and len(
                row.cells[self._name_column][-1].words
            ) > 2
        return False

    def _may_be_a_subheading(self, part: _Part, row: TableRow) -> bool:
        """Return whether the part may be a subheading, which must never join the name above."""
        if not self._has_one_cell(part):
            return False
        column, pieces = next(iter(part.row.cells.items()))
        text, above = joined(pieces), joined(row.cells.get(column, []))
        turns_upper_case = text.isupper() and not above.isupper()
        return sounds_like_a_heading(text) or (turns_upper_case and not self._is_close(part))

    @staticmethod
    def _has_rule_below(part: _Part) -> bool:
        """Return whether a rule comes lower on the page, so this is no note under the table."""
        line = part.lines[-1]
        return bool(line.page.across) and line.page.across[-1].at > line.base

    def _overflow(self, row: TableRow, rest: TableRow, column: int) -> _Overflow:
        """Measure the overflow if the first word of `rest` had stayed on the line above."""
        above = row.cells[column][-1]
        needed = above.right - above.left + first_word_width(rest.cells[column][0])
        narrowest, widest = self.columns.width_range(column)
        return _Overflow(needed - narrowest, needed - widest)

    def _starts_row_below(self, part: _Part) -> bool:
        """Return whether the part starts a row that the lines close below it complete."""
        here, lower = part.row.cells.keys(), part.following
        for _ in range(_MAX_ROW_LINES):
            if lower is None or not self._is_close(lower) or self._stands_apart(lower, part.row):
                return False
            there = lower.row.cells.keys()
            if self._name_column in here and self._may_be_a_subheading(part, lower.row):
                return False
            if _both_numbered(part.row, lower.row):
                return False
            if self._name_column in here and self._name_column in there and lower is part.following:
                overflow = self._overflow(part.row, lower.row, self._name_column)
                wrapped = overflow.at_narrowest > 0 or lower.gap < 1.3 * self._size
                if not (wrapped and self._is_next_line(part.row, lower.row)):
                    return False
            if self._name_column in there and (
                self._name_column not in here or (self._usual_columns & there) - here
            ):
                return here <= there | self._usual_columns
            lower = lower.following
        return False
