"""Remove page numbers, and the running headers and footers printed on every page."""

import re
from collections import Counter
from itertools import pairwise
from statistics import median

from publisher.formats.tables.cells import IsHeader
from publisher.formats.tables.marks import PAGE_NUMBER
from publisher.formats.tables.pdf.pieces import Line, are_headers

_MAX_HEADER_LINES = 8
_FOOTNOTE = re.compile(r"\(?[*†‡+✝※]")


def without_margins(
    pages: list[list[Line]], is_header: IsHeader
) -> tuple[list[list[Line]], list[str]]:
    """Return each page's lines without its margins, and the footnotes found in the margins.

    A running title is kept on the first page only.
    """
    footers = [_footer(lines) for lines in pages]
    footer_counts = Counter(
        key for footer in footers for key in {_footer_key(line) for line in footer}
    )
    bodies = []
    footnotes: dict[str, None] = {}
    for lines, footer in zip(pages, footers, strict=True):
        running = [
            line
            for line in footer
            if _has_page_number(line) or footer_counts[_footer_key(line)] > max(1, len(pages) / 3)
        ]
        footnotes.update({line.text: None for line in running if _FOOTNOTE.match(line.text)})
        kept = [line for line in lines if not any(line is other for other in running)]
        bodies.append(_without_number_on_top(kept))
    header_counts = Counter(
        key for lines in bodies for key in {_header_key(line) for line in lines[:_MAX_HEADER_LINES]}
    )
    stripped = bodies[:1]
    for before, lines in pairwise(bodies):
        repeated = {_header_key(line) for line in before[:_MAX_HEADER_LINES]}
        count = 0
        for line in lines[:_MAX_HEADER_LINES]:
            if (
                _header_key(line) not in repeated
                or header_counts[_header_key(line)] < len(pages) / 2
            ):
                break
            if are_headers([piece.text for piece in line.pieces], is_header) or _is_in_a_grid(line):
                break
            if _heads_a_section(line, before):
                break
            count += 1
        stripped.append(lines[count:])
    return stripped, list(footnotes)


def _footer(lines: list[Line]) -> list[Line]:
    """Return the last lines, if they are low on the page and set apart from the rest."""
    steps = [below.base - above.base for above, below in pairwise(lines)]
    usual = median(steps[:-1] or [0])
    for index in range(max(1, len(lines) - 4), len(lines)):
        line, step = lines[index], steps[index - 1]
        apart = step > max(1.8 * line.size, 1.3 * usual) or line.size < lines[index - 1].size - 0.9
        worded = _has_page_number(line) and not line.text.isdigit() and not line.has_columns
        if line.base > 0.85 * line.page.height and (apart or worded) and not _is_in_a_grid(line):
            return lines[index:]
    return []


def _is_in_a_grid(line: Line) -> bool:
    return sum(rule.start < line.base < rule.end for rule in line.page.down) > 2


def _has_page_number(line: Line) -> bool:
    # Beside other text, a bare number is as likely an age.
    texts = [
        piece.text for piece in line.pieces if len(line.pieces) == 1 or not piece.text.isdigit()
    ]
    return len(line.pieces) < 4 and any(map(PAGE_NUMBER.search, texts))


def _without_number_on_top(lines: list[Line]) -> list[Line]:
    kept = []
    for line in lines[:3]:
        if (
            line.base < 0.12 * line.page.height
            and _has_page_number(line)
            and not _is_in_a_grid(line)
        ):
            bare = line.text.isdigit() and int(line.text) != line.page.number
            line = line._replace(
                pieces=[one for one in line.pieces if bare or not PAGE_NUMBER.fullmatch(one.text)]
            )
        if line.pieces:
            kept.append(line)
    return kept + lines[3:]


def _footer_key(line: Line) -> tuple[str, int]:
    return re.sub(r"\d+", "0", line.text), round((line.page.height - line.base) / 4)


def _header_key(line: Line) -> tuple[str, int]:
    return PAGE_NUMBER.sub("", line.text), round(line.base / 4)


def _heads_a_section(line: Line, before: list[Line]) -> bool:
    """Return whether the line starts a section anew, and so is not just a running title.

    It does if the page before has a different heading in the same style.
    """
    usual = median(other.size for other in before)
    if line.has_columns or not (line.bold or line.size > usual + 0.9):
        return False
    first_row = next(
        (index for index, other in enumerate(before) if other.has_columns), _MAX_HEADER_LINES
    )
    return line.size > usual + 0.9 and any(
        (other.size, other.bold, other.has_columns) == (line.size, line.bold, False)
        and abs(other.pieces[0].left - line.pieces[0].left) < 1
        and other.text != line.text
        for other in before[first_row + 2 :]
    )
