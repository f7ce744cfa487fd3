"""Find a table's header, whatever its layout.

A header may take two rows, have a row of HXL tags, span several tables side by side, or be a stray
copy in the middle of a table.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise, zip_longest

from publisher.formats.labels import label
from publisher.formats.tables.cells import Row
from publisher.importing.headers import (
    NAMES,
    column_named,
    heads_names,
    is_header,
    position,
    role_of,
    roles_of,
)
from publisher.intake.ages import read_age
from publisher.intake.phrases import find
from publisher.intake.places import names_facility
from publisher.intake.statuses import read_status
from publisher.intake.text import has_letters, tidy
from publisher.intake.values import is_blank, read_national_id, read_sex

MAX_TITLE_ROWS = 50

_HXL_TAG = re.compile(r"#[a-z]\w+(?: *\+\w+)*", re.IGNORECASE)


def header_score(row: Row, mapping: Mapping[str, str]) -> int:
    """Return how many of a row's cells are headers, or 0 if none of them heads a name column."""
    if row.kind != "cells" or any(cell.isdigit() and len(cell) > 2 for cell in row.cells):
        return 0
    # A --map by column number fits every row, so it cannot identify the header.
    mapped = {
        column_named(name, row.cells): field
        for name, field in mapping.items()
        if position(name) is None
    }
    filled = [(column, cell) for column, cell in enumerate(row.cells) if cell]
    if not any(mapped.get(column) in NAMES or heads_names(cell) for column, cell in filled):
        return 0
    sure = sum(column in mapped or is_header(cell) for column, cell in filled)
    likely = sum(column in mapped or bool(role_of(cell)) for column, cell in filled)
    return likely if sure and (likely > 1 or len(filled) < 4) else 0


def first_header(rows: Sequence[Row], mapping: Mapping[str, str]) -> int | None:
    """Return the index of the first row that is nearly as good a header as the best, or None.

    Rows outside any table do not count towards MAX_TITLE_ROWS.
    """
    table_rows = [index for index, row in enumerate(rows) if row.kind == "cells"]
    candidates = table_rows[: MAX_TITLE_ROWS + 1]
    scores = {index: header_score(rows[index], mapping) for index in candidates}
    best = max(scores.values(), default=0)
    return next(
        (index for index, score in scores.items() if 2 * score > best and score >= min(2, best)),
        None,
    )


def joined_header(
    rows: Sequence[Row], index: int, *, check_above: bool
) -> tuple[list[str], int, int]:
    """Join the header at `index` with the row below or above it that completes it.

    Return the header's cells, the index of its first row, and the index of the row after it.
    """
    cells, first, after = rows[index].cells, index, index + 1
    if after < len(rows) and _completes(rows[after], rows[index]):
        cells, after = _stacked(cells, rows[after].cells), after + 1
    elif check_above and index and _groups_columns(rows[index - 1], rows[index]):
        cells, first = _stacked(rows[index - 1].cells, cells), index - 1
    if after < len(rows) and is_hxl(rows[after]):
        tagged = zip_longest(cells, rows[after].cells, fillvalue="")
        cells = [
            cell if role_of(cell) or not role_of(tag) else f"{cell}\n{tag}" for cell, tag in tagged
        ]
        after += 1
    return cells, first, after


def is_hxl(row: Row) -> bool:
    """Return whether a row holds Humanitarian Exchange Language tags, such as #loc+name.

    HXL puts such a row under the header.
    """
    return (
        all(_HXL_TAG.fullmatch(cell) for cell in row.cells if cell)
        and sum(map(bool, row.cells)) > 1
    )


def _completes(lower: Row, upper: Row) -> bool:
    """Return whether `lower` is the second row of the header in `upper`."""
    filled = [(column, cell) for column, cell in enumerate(lower.cells) if cell]
    if (
        lower.kind != "cells"
        or len(filled) < 2
        or is_hxl(lower)
        or any(re.search(r"\d", cell) for _, cell in filled)
    ):
        return False
    if all(label(cell) == label(upper.cell(column)) for column, cell in filled):
        return False
    is_person = any(
        heads_names(upper.cell(column)) and not is_header(cell) for column, cell in filled
    )
    return not is_person and any(not upper.cell(column) for column, _ in filled)


def _groups_columns(upper: Row, lower: Row) -> bool:
    """Return whether the row above a header names groups of its columns, or its blank ones."""
    filled = [(column, cell) for column, cell in enumerate(upper.cells) if cell]
    if (
        upper.kind != "cells"
        or upper.number + 1 != lower.number
        or (len(filled) < 2 and filled[0][0] == 0)
    ):
        return False
    return any(
        _says_whose(cell) or (is_header(cell) and not lower.cell(column)) for column, cell in filled
    )


def _says_whose(cell: str) -> bool:
    """Return whether a header says whose details are under it, or is about consent."""
    text = tidy(cell)
    if role_of(text) in ("somebody_else", "subject", "consent", "do_not_publish"):
        return True
    is_short = len(text.split()) < 6
    return is_short and not names_facility(text) and find("header.subject", text) is not None


def _stacked(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Return one header made from two rows.

    A cell of the upper row extends over the blanks to its right. It is used only where it adds
    something to the lower cell.
    """
    header, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or (group if below else "")
        if not below or (group and not role_of(below) and not above and _is_own_header(group)):
            header.append(below or above)
        elif group and (_says_whose(group) or not role_of(below)):
            header.append(f"{group} {below}" if role_of(below) else f"{group}\n{below}")
        else:
            header.append(below)
    return header


def _is_own_header(group: str) -> bool:
    """Return whether this is a plain header like "Name", which covers only its own column."""
    return heads_names(group) and not _says_whose(group)


def side_by_side(rows: Sequence[Row], index: int) -> list[list[Row]]:
    """Split `rows` into the tables that stand side by side under the header at `index`.

    If there is only one table, return `[rows]`.
    """
    starts = _block_starts(rows, index)
    above = rows[max(index - 1, 0) : index]
    if len(starts) < 2 or any(
        role_of(cell) == "somebody_else" for row in above for cell in row.cells
    ):
        return [list(rows)]
    blocks: list[list[Row]] = [[] for _ in starts]
    bounds = list(pairwise([*starts, max(len(row.cells) for row in rows)]))
    for at, row in enumerate(rows):
        # A title, or a subheading that has its row to itself, applies to all the tables.
        is_shared = row.kind != "cells" or (
            sum(map(bool, row.cells)) == 1 and _is_spanning(row, at < index)
        )
        for block, (start, end) in zip(blocks, bounds, strict=True):
            cells = [next(filter(None, row.cells))] if is_shared else row.cells[start:end]
            if any(cells):
                merged = {
                    column - start: text
                    for column, text in row.merged.items()
                    if start <= column < end
                }
                block.append(row._replace(cells=cells, merged=merged))
    return blocks


def _is_spanning(row: Row, above_header: bool) -> bool:
    text = row.cells[0]
    if not text:
        return False
    return above_header or read_status(text) is not None or bool(find("words.heading", tidy(text)))


def _block_starts(rows: Sequence[Row], index: int) -> list[int]:
    """Return the first column of each table, found by repeated headers or by empty columns."""
    header = [label(cell) or cell for cell in rows[index].cells]
    filled = [column for column, cell in enumerate(header) if cell]
    words = [header[column] for column in filled]
    for size in range(1, len(words) // 2 + 1):
        if len(words) % size == 0 and words == words[:size] * (len(words) // size):
            return [0, *(column - filled[0] for column in filled[size::size])]
    gaps = [
        column + 1
        for column in range(filled[0], filled[-1])
        if not header[column]
        and header[column + 1]
        and not any(row.cell(column) for row in rows[index:])
    ]
    blocks = [rows[index].cells[start:end] for start, end in pairwise([0, *gaps, len(header)])]
    own_names = [
        [role for role in map(role_of, block) if role in (*NAMES, "name")] for block in blocks
    ]
    return [0, *gaps] if all(own_names) and len(set(map(tuple, own_names))) == 1 else [0]


def looks_like_header(row: Row, roles: Sequence[str], mapping: Mapping[str, str]) -> bool:
    """Return whether a row in the middle of a table with these roles looks like a header."""
    if any(cell.isdigit() for cell in row.cells):
        return False
    names = [cell for cell, role in zip(row.cells, roles, strict=False) if cell and role in NAMES]
    if not names:
        return header_score(row, mapping) >= 2
    if not any(map(role_of, names)) and not mapping:
        # "Tegan Rowse, Child, Nursery, N" is a person, though three of those words could head
        # a column.
        says_name = any(is_header(cell) and role_of(cell) in (*NAMES, "name") for cell in row.cells)
        return says_name and header_score(row, mapping) >= 3
    return header_score(row, mapping) >= min(2, sum(map(bool, row.cells)))


def takes_over(
    new: Sequence[str], roles: Sequence[str], following: Sequence[Row], mapping: Mapping[str, str]
) -> bool:
    """Return whether a header in the middle of a table applies to the rows below it.

    If not, it is a stray piece of another table.
    """
    theirs = roles_of(new, mapping, [row.cells for row in following])
    pairs = list(zip_longest(theirs, roles, new, fillvalue=""))
    if all(role == old for role, old, cell in pairs if cell):
        return False
    if not any(role in NAMES for role in theirs):
        return False
    return _fit(theirs, new, following) >= _fit(roles, roles, following)


def _fit(roles: Sequence[str], header: Sequence[str], rows: Sequence[Row]) -> int:
    """Score how well rows fit these roles.

    A cell that is what its role expects adds one. A cell that is not, or has no header, takes one
    off.
    """
    total = 0
    for row in rows:
        for column, cell in enumerate(row.cells):
            if not is_blank(cell):
                role = roles[column] if column < len(roles) else ""
                is_headed = column < len(header) and bool(header[column])
                total += _cell_fit(role, cell) if role or is_headed else -1
    return total


def _cell_fit(role: str, cell: str) -> int:
    if role == "last_known_location" and names_facility(cell):
        return 1
    checks = {
        "age": lambda: read_age(cell) is not None,
        "sex": lambda: bool(read_sex(cell, "male")),
        "national_id": lambda: bool(read_national_id(cell)),
        "row_number": lambda: cell.rstrip(".").isdecimal(),
    }
    if role in checks:
        return 1 if checks[role]() else -1
    if role in ("status", "status_or_state"):
        if read_status(cell):
            return 1
        return 0 if has_letters(cell) else -1
    if role in (*NAMES, "home_city", "last_known_location"):
        return 0 if has_letters(cell) and not read_status(cell) and not names_facility(cell) else -1
    return 0
