"""Tables whose cells have rules all round."""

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

_SLACK = 4


@dataclass
class Grid:
    page: Page
    top: float
    walls: list[float]  # between the columns, and on both sides
    rows: list[TableRow]
    closed: bool  # by a rule under its last row
    doubtful: bool = False  # whether its first row may be the rest of one on the page before

    @property
    def width(self) -> int:
        return len(self.walls) - 1


def grids_among(lines: list[Line]) -> tuple[list[Grid], list[Line]]:
    """The ruled tables of a page, and the lines outside them."""
    page = lines[0].page
    if len(page.across) + len(page.down) > MAX_PAGE_RULES:
        raise FormatError(
            f"has more ruled lines on page {page.number} than the limit of {MAX_PAGE_RULES:,}"
        )
    pieces = [
        part for line in lines for piece in line.pieces for part in _cut_at_rules(piece, page.down)
    ]
    grids = []
    for across, down in _touching(page):
        walls = _edges([rule.at for rule in down], across)
        floors = _edges([rule.at for rule in across if _spans_a_column(rule, walls)], down)
        if len(walls) < 3 or len(floors) < 2:
            continue
        inside = [
            one
            for one in pieces
            if walls[0] < _start(one) < walls[-1] and floors[0] < _level(one) < floors[-1]
        ]
        rows = _rows(page, inside, walls, floors, across, down)
        if rows and not _is_crowded(rows) and not _lacks_walls(page, rows):
            closed = _is_ruled(across, floors[-1], (walls[0] + walls[1]) / 2)
            grids.append(Grid(page, floors[0], walls, rows, closed))
            taken = set(map(id, inside))
            pieces = [piece for piece in pieces if id(piece) not in taken]
    return sorted(grids, key=lambda grid: (grid.top, grid.walls[0])), lines_of(page, pieces)


def continue_grid(before: Grid, grid: Grid, header: list[str]) -> bool:
    """Whether it is the same table on the next page. If so, a row that the end of the page cut in two is mended."""
    shifted = [wall - grid.walls[0] + before.walls[0] for wall in grid.walls]
    repeats = grid.rows[0].texts(grid.width) == header
    if grid.width != before.width or not (
        repeats
        or all(
            abs(one - other) < 2 * _SLACK for one, other in zip(shifted, before.walls, strict=True)
        )
    ):
        return False
    if repeats:
        del grid.rows[0]
    if not grid.rows:
        return True
    last, first = before.rows[-1], grid.rows[0]
    if _is_the_rest(first, before, grid):
        last.take(first)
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


def _is_the_rest(row: TableRow, before: Grid, grid: Grid) -> bool:
    last = before.rows[-1]
    whole = [other for other in before.rows[-50:] + grid.rows[1:50] if len(other.cells) > 1]
    filled = Counter(column for other in whole for column in other.cells)
    lacking = [
        column
        for column in last.cells
        if column not in row.cells and filled[column] >= 0.5 * len(whole)
    ]
    if not row.cells.keys() <= last.cells.keys() or (
        len(row.cells) == 1 and not _has_walls(row, grid)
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
    # The cells that were cut reach the foot of their row, and their last lines are full.
    foot = max(pieces[-1].base for pieces in last.cells.values())
    cut = all(
        last.cells[column][-1].base > foot - 2
        and _is_full(
            last.cells[column][-1], pieces[0], before.walls[column + 1] - before.walls[column]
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
    if not (alone and sounds_like_a_heading(joined(row.cells[min(row.cells)]))) and (
        always or mid_sentence
    ):
        return True
    grid.doubtful = bool(lacking) and (alone or not before.closed)
    return False


def _has_walls(row: TableRow, grid: Grid) -> bool:
    level = _level(next(iter(row.cells.values()))[0])
    return sum(rule.start < level < rule.end for rule in grid.page.down) >= grid.width - 1


def _is_full(above: Piece, below: Piece, width: float) -> bool:
    return above.right - above.left + first_word_width(below) > width - 12


def _start(piece: Piece) -> float:
    """A place in the piece's own cell, even if a spreadsheet has let it run on under the next."""
    return min(piece.middle, piece.left + piece.size / 2)


def _level(piece: Piece) -> float:
    return piece.base - 0.3 * piece.size


def _cut_at_rules(piece: Piece, down: list[Rule]) -> Iterator[Piece]:
    crossing = down[bisect_left(down, (piece.left + 1,)) : bisect_left(down, (piece.right - 1,))]
    for rule in crossing:
        if rule.start < _level(piece) < rule.end:
            for index, (word, following) in enumerate(pairwise(piece.words), 1):
                if word.right - 0.5 <= rule.at <= following.left + 0.5:
                    first, piece = piece.cut(index)
                    yield first
                    break
    yield piece


def _touching(page: Page) -> list[tuple[list[Rule], list[Rule]]]:
    """The sets of rules that hang together, the smallest first: a table may be inside a frame."""
    leaders = list(range(len(page.down)))

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = index = leaders[leaders[index]]
        return index

    met = []
    for rule in page.across:
        near = range(
            bisect_left(page.down, (rule.start - _SLACK,)),
            bisect_left(page.down, (rule.end + _SLACK,)),
        )
        crossed = [
            at
            for at in near
            if page.down[at].start - _SLACK <= rule.at <= page.down[at].end + _SLACK
        ]
        for index in crossed:
            leaders[leader(index)] = leader(crossed[0])
        met += [(rule, index) for index in crossed[:1]]
    groups: dict[int, tuple[list[Rule], list[Rule]]] = defaultdict(lambda: ([], []))
    for rule, index in met:
        groups[leader(index)][0].append(rule)
    for index, rule in enumerate(page.down):
        if leader(index) in groups:
            groups[leader(index)][1].append(rule)
    return sorted(
        groups.values(), key=lambda group: max(rule.end - rule.start for rule in group[1])
    )


def _edges(ruled: list[float], crossing: list[Rule]) -> list[float]:
    """Where the rules are, and where those that cross them end: a table may have no border."""
    edges: list[float] = []
    for at in sorted(
        [*ruled, min(rule.start for rule in crossing), max(rule.end for rule in crossing)]
    ):
        if not edges or at - edges[-1] > 1.5 * _SLACK:
            edges.append(at)
    return edges


def _spans_a_column(rule: Rule, walls: list[float]) -> bool:
    """False for a line under some words."""
    return bisect_right(walls, rule.end + _SLACK) - bisect_left(walls, rule.start - _SLACK) > 1


def _is_ruled(rules: list[Rule], at: float, place: float) -> bool:
    near = rules[bisect_left(rules, (at - 0.1,)) : bisect_left(rules, (at + 1.5 * _SLACK + 0.1,))]
    return any(rule.start <= place <= rule.end for rule in near)


def _rows(
    page: Page,
    pieces: list[Piece],
    walls: list[float],
    floors: list[float],
    across: list[Rule],
    down: list[Rule],
) -> list[TableRow]:
    def top_of(row: int, column: int) -> int:
        while row and not _is_ruled(across, floors[row], (walls[column] + walls[column + 1]) / 2):
            row -= 1
        return row

    boxes: dict[tuple[int, int], list[Piece]] = defaultdict(list)
    starts = set()
    for piece in pieces:
        row, column = (
            bisect_right(floors, _level(piece)) - 1,
            bisect_right(walls, _start(piece)) - 1,
        )
        if _is_ruled(down, walls[column], _level(piece)):
            starts.add(round(piece.left))
        while column and not _is_ruled(down, walls[column], _level(piece)):
            column -= 1
        boxes[top_of(row, column), column].append(piece)
    cells: dict[tuple[int, int], list[Piece]] = defaultdict(list)
    for (row, first), found in boxes.items():
        # A box over several columns is one merged cell, unless its text keeps to the columns all the same.
        columns = [bisect_right(walls, _start(piece)) - 1 for piece in found]
        within = all(
            piece.right < walls[column + 1] for piece, column in zip(found, columns, strict=True)
        )
        parted = within and (len(set(columns)) > 1 or round(found[0].left) in starts)
        for piece, column in zip(found, columns, strict=True):
            cells[row, column if parted else first].append(piece)
    rows: dict[int, TableRow] = {}
    for (row, column), found in sorted(cells.items()):
        ordered = [piece for line in lines_of(page, found) for piece in in_one_cell(line.pieces)]
        rows.setdefault(row, TableRow({})).cells[column] = ordered
    for row, table_row in rows.items():
        for column in range(len(walls) - 1):
            if (top := top_of(row, column)) < row:
                table_row.merged[column] = (
                    joined(rows[top].cells.get(column, [])) if top in rows else ""
                )
    return list(rows.values())


def _lacks_walls(page: Page, rows: list[TableRow]) -> bool:
    """Whether its boxes hold several columns each."""
    lines = [
        line for row in rows for pieces in row.cells.values() for line in lines_of(page, pieces)
    ]
    parted = {
        round(line.base)
        for line in lines
        if line.has_columns
        and any(after.left - one.right > 2 * one.size for one, after in pairwise(line.pieces))
    }
    return len(parted) > max(1, len({round(line.base) for line in lines}) / 4)


def _is_mixed(row: TableRow) -> bool:
    """Whether it is not drawn one cell after another, as a single row is."""
    drawn = sorted(
        (piece.order, column) for column, pieces in row.cells.items() for piece in pieces
    )
    return sum(one[1] != other[1] for one, other in pairwise(drawn)) >= len(row.cells)


def _is_crowded(rows: list[TableRow]) -> bool:
    """Whether the rules part only the columns and the header, and leave many people in one box."""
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
            and (numbers or heights[-2] > 8 or (len(rows) < 4 and _is_mixed(row)))
        ):
            crowded += heights[-1]
    return 2 * crowded > total
