"""Read PDF tables that have a grid, with rules on every side of their cells."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from publisher.formats.items import FormatError
from publisher.formats.tables.pdf.pieces import (
    Line,
    Page,
    Piece,
    Rule,
    TableRow,
    first_word_width,
    in_one_cell,
    is_small_number,
    joined,
    lines_of,
    sounds_like_a_heading,
)

MAX_PAGE_RULES = 3000

_TOLERANCE = 4


@dataclass
class Grid:
    page: Page
    top: float
    column_edges: list[float]  # the x of each boundary between columns, and of both sides
    rows: list[TableRow]
    closed: bool  # whether there is a rule under its last row
    doubtful: bool = False  # whether its first row may continue one from the page before

    @property
    def width(self) -> int:
        return len(self.column_edges) - 1


def grids_among(lines: list[Line]) -> tuple[list[Grid], list[Line]]:
    """Return the ruled tables of a page, and the lines outside them."""
    page = lines[0].page
    if len(page.across) + len(page.down) > MAX_PAGE_RULES:
        raise FormatError(
            f"has more ruled lines on page {page.number} than the limit of {MAX_PAGE_RULES:,}"
        )
    pieces = [
        part for line in lines for piece in line.pieces for part in _cut_at_rules(piece, page.down)
    ]
    grids = []
    for across, down in _connected_rules(page):
        column_edges = _edges([rule.at for rule in down], across)
        row_edges = _edges(
            [rule.at for rule in across if _spans_a_column(rule, column_edges)], down
        )
        if len(column_edges) < 3 or len(row_edges) < 2:
            continue
        inside = [
            one
            for one in pieces
            if column_edges[0] < _anchor_x(one) < column_edges[-1]
            and row_edges[0] < _anchor_y(one) < row_edges[-1]
        ]
        rows = _rows(page, inside, column_edges, row_edges, across, down)
        if rows and not _is_crowded(rows) and not _lacks_column_rules(page, rows):
            closed = _has_rule(across, row_edges[-1], (column_edges[0] + column_edges[1]) / 2)
            grids.append(Grid(page, row_edges[0], column_edges, rows, closed))
            taken = set(map(id, inside))
            pieces = [piece for piece in pieces if id(piece) not in taken]
    return sorted(grids, key=lambda grid: (grid.top, grid.column_edges[0])), lines_of(page, pieces)


def continue_grid(before: Grid, grid: Grid, header: list[str]) -> bool:
    """Return whether `grid` continues the table `before` on the next page.

    If so, drop its repeated header, and rejoin a row that the page break cut in two.
    """
    shifted = [edge - grid.column_edges[0] + before.column_edges[0] for edge in grid.column_edges]
    repeats = grid.rows[0].texts(grid.width) == header
    if grid.width != before.width:
        return False
    offsets = (abs(one - other) for one, other in zip(shifted, before.column_edges, strict=True))
    if not repeats and not all(offset < 2 * _TOLERANCE for offset in offsets):
        return False
    if repeats:
        del grid.rows[0]
    if not grid.rows:
        return True
    last, first = before.rows[-1], grid.rows[0]
    if _continues_last_row(first, before, grid):
        last.extend(first)
        del grid.rows[0]
    for column, text in last.merged.items():
        for row in grid.rows:
            if (
                column in row.cells
                or row.merged.get(column)
                or (row is not first and column not in row.merged)
            ):
                break
            row.merged[column] = text
    return True


def _continues_last_row(row: TableRow, before: Grid, grid: Grid) -> bool:
    """Return whether `row` is the rest of the last row on the page before.

    If that is unclear, return False and mark `grid` as doubtful.
    """
    last = before.rows[-1]
    whole = [other for other in before.rows[-50:] + grid.rows[1:50] if len(other.cells) > 1]
    filled = Counter(column for other in whole for column in other.cells)
    lacking = [
        column
        for column in last.cells
        if column not in row.cells and filled[column] >= 0.5 * len(whole)
    ]
    if not row.cells.keys() <= last.cells.keys() or (
        len(row.cells) == 1 and not _has_column_rules(row, grid)
    ):
        return False
    if any(
        is_small_number(joined(last.cells[column])) or pieces[0].bold != last.cells[column][-1].bold
        for column, pieces in row.cells.items()
    ):
        return False
    always = [column for column in lacking if filled[column] >= 0.9 * len(whole)]
    nameless = any(
        column < min(row.cells) and not is_small_number(joined(last.cells[column]))
        for column in always
    )
    # Cells that the page break cut reach the bottom of their row, and their last lines are full.
    foot = max(pieces[-1].base for pieces in last.cells.values())
    cut = all(
        last.cells[column][-1].base > foot - 2
        and _is_full(
            last.cells[column][-1],
            pieces[0],
            before.column_edges[column + 1] - before.column_edges[column],
        )
        for column, pieces in row.cells.items()
    )
    if nameless or not cut:
        return nameless
    seen = {joined(pieces) for other in whole for pieces in other.cells.values()}
    mid_sentence = any(
        text[0].islower() and text not in seen for text in map(joined, row.cells.values())
    )
    alone = len(row.cells) == 1
    is_heading = alone and sounds_like_a_heading(joined(row.cells[min(row.cells)]))
    if not is_heading and (always or mid_sentence):
        return True
    grid.doubtful = bool(lacking) and (alone or not before.closed)
    return False


def _has_column_rules(row: TableRow, grid: Grid) -> bool:
    level = _anchor_y(next(iter(row.cells.values()))[0])
    return sum(rule.start < level < rule.end for rule in grid.page.down) >= grid.width - 1


def _is_full(above: Piece, below: Piece, width: float) -> bool:
    return above.right - above.left + first_word_width(below) > width - 12


def _anchor_x(piece: Piece) -> float:
    """Return an x inside the piece's own cell, even if its text overflows into the next cell."""
    return min(piece.middle, piece.left + piece.size / 2)


def _anchor_y(piece: Piece) -> float:
    return piece.base - 0.3 * piece.size


def _cut_at_rules(piece: Piece, down: list[Rule]) -> Iterator[Piece]:
    crossing = down[bisect_left(down, (piece.left + 1,)) : bisect_left(down, (piece.right - 1,))]
    for rule in crossing:
        if rule.start < _anchor_y(piece) < rule.end:
            for index, (word, following) in enumerate(pairwise(piece.words), 1):
                if word.right - 0.5 <= rule.at <= following.left + 0.5:
                    first, piece = piece.cut(index)
                    yield first
                    break
    yield piece


def _connected_rules(page: Page) -> list[tuple[list[Rule], list[Rule]]]:
    """Return the sets of connected rules, each as its horizontal and its vertical rules.

    The smallest set comes first, because a table may be inside a frame.
    """
    # A union-find over the vertical rules, which are joined by the horizontal ones that cross them.
    parents = list(range(len(page.down)))

    def find_root(index: int) -> int:
        while parents[index] != index:
            parents[index] = index = parents[parents[index]]
        return index

    met = []
    for rule in page.across:
        near = range(
            bisect_left(page.down, (rule.start - _TOLERANCE,)),
            bisect_left(page.down, (rule.end + _TOLERANCE,)),
        )
        crossed = [
            at
            for at in near
            if page.down[at].start - _TOLERANCE <= rule.at <= page.down[at].end + _TOLERANCE
        ]
        for index in crossed:
            parents[find_root(index)] = find_root(crossed[0])
        met += [(rule, index) for index in crossed[:1]]
    groups: dict[int, tuple[list[Rule], list[Rule]]] = defaultdict(lambda: ([], []))
    for rule, index in met:
        groups[find_root(index)][0].append(rule)
    for index, rule in enumerate(page.down):
        if find_root(index) in groups:
            groups[find_root(index)][1].append(rule)
    return sorted(
        groups.values(), key=lambda group: max(rule.end - rule.start for rule in group[1])
    )


def _edges(ruled: list[float], crossing: list[Rule]) -> list[float]:
    """Return the positions of the rules, and of the outer ends of the rules that cross them.

    The ends are needed because a table may have no border.
    """
    ends = [min(rule.start for rule in crossing), max(rule.end for rule in crossing)]
    edges: list[float] = []
    for at in sorted(ruled + ends):
        if not edges or at - edges[-1] > 1.5 * _TOLERANCE:
            edges.append(at)
    return edges


def _spans_a_column(rule: Rule, column_edges: list[float]) -> bool:
    """Return whether the rule crosses a whole column, unlike one that underlines some words."""
    return (
        bisect_right(column_edges, rule.end + _TOLERANCE)
        - bisect_left(column_edges, rule.start - _TOLERANCE)
        > 1
    )


def _has_rule(rules: list[Rule], at: float, place: float) -> bool:
    near = rules[
        bisect_left(rules, (at - 0.1,)) : bisect_left(rules, (at + 1.5 * _TOLERANCE + 0.1,))
    ]
    return any(rule.start <= place <= rule.end for rule in near)


def _rows(
    page: Page,
    pieces: list[Piece],
    column_edges: list[float],
    row_edges: list[float],
    across: list[Rule],
    down: list[Rule],
) -> list[TableRow]:
    def top_of(row: int, column: int) -> int:
        while row and not _has_rule(
            across, row_edges[row], (column_edges[column] + column_edges[column + 1]) / 2
        ):
            row -= 1
        return row

    boxes: dict[tuple[int, int], list[Piece]] = defaultdict(list)
    starts = set()
    for piece in pieces:
        row = bisect_right(row_edges, _anchor_y(piece)) - 1
        column = bisect_right(column_edges, _anchor_x(piece)) - 1
        if _has_rule(down, column_edges[column], _anchor_y(piece)):
            starts.add(round(piece.left))
        while column and not _has_rule(down, column_edges[column], _anchor_y(piece)):
            column -= 1
        boxes[top_of(row, column), column].append(piece)
    cells: dict[tuple[int, int], list[Piece]] = defaultdict(list)
    for (row, first), found in boxes.items():
        # A box over several columns is one merged cell, unless its text still keeps to the columns.
        columns = [bisect_right(column_edges, _anchor_x(piece)) - 1 for piece in found]
        within = all(
            piece.right < column_edges[column + 1]
            for piece, column in zip(found, columns, strict=True)
        )
        is_split = within and (len(set(columns)) > 1 or round(found[0].left) in starts)
        for piece, column in zip(found, columns, strict=True):
            cells[row, column if is_split else first].append(piece)
    rows: dict[int, TableRow] = {}
    for (row, column), found in sorted(cells.items()):
        ordered = [piece for line in lines_of(page, found) for piece in in_one_cell(line.pieces)]
        rows.setdefault(row, TableRow({})).cells[column] = ordered
    for row, table_row in rows.items():
        for column in range(len(column_edges) - 1):
            if (top := top_of(row, column)) < row:
                table_row.merged[column] = (
                    joined(rows[top].cells.get(column, [])) if top in rows else ""
                )
    return list(rows.values())


def _lacks_column_rules(page: Page, rows: list[TableRow]) -> bool:
    """Return whether the grid's boxes each hold several columns of text."""
    lines = [
        line for row in rows for pieces in row.cells.values() for line in lines_of(page, pieces)
    ]
    split_lines = {
        round(line.base)
        for line in lines
        if line.has_columns
        and any(after.left - one.right > 2 * one.size for one, after in pairwise(line.pieces))
    }
    return len(split_lines) > max(1, len({round(line.base) for line in lines}) / 4)


def _is_interleaved(row: TableRow) -> bool:
    """Return whether the drawing order returns to a cell, which a single row never does."""
    drawn = sorted(
        (piece.order, column) for column, pieces in row.cells.items() for piece in pieces
    )
    columns = [column for _, column in drawn]
    return sum(one != other for one, other in pairwise(columns)) >= len(row.cells)


def _is_crowded(rows: list[TableRow]) -> bool:
    """Return whether rules separate only the columns and header, leaving many people in a box."""
    crowded = total = 0
    for row in rows:
        heights = sorted(
            len({round(piece.base) for piece in pieces}) for pieces in row.cells.values()
        )
        numbers = any(
            len(pieces) > 1 and all(is_small_number(piece.text) for piece in pieces)
            for pieces in row.cells.values()
        )
        total += heights[-1]
        if (
            len(heights) > 1
            and heights[-2] > 1
            and (numbers or heights[-2] > 8 or (len(rows) < 4 and _is_interleaved(row)))
        ):
            crowded += heights[-1]
    return 2 * crowded > total
