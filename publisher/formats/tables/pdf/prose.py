"""Read the lines of a PDF that are outside tables: titles, paragraphs and numbered lists."""

from collections.abc import Iterator
from itertools import pairwise

from publisher.formats.tables.blocks import GAP, Block
from publisher.formats.tables.marks import mark_of
from publisher.formats.tables.pdf.pieces import RIGHT_TO_LEFT, Line, first_word_width, joined


def prose_blocks(lines: list[Line], usual_size: float) -> Iterator[Block]:
    paragraphs: list[list[Line]] = []
    for line in lines:
        if paragraphs and _continues_paragraph(paragraphs[-1], line):
            paragraphs[-1].append(line)
        else:
            paragraphs.append([line])
    steps = [_step(above[-1], below[0]) for above, below in pairwise(paragraphs)]
    usual_step = min((step for step in steps if step), default=0)
    for paragraph, step in zip(paragraphs, [0, *steps], strict=False):
        first = paragraph[0]
        if step > 1.7 * max(usual_step, first.size):
            yield GAP
        texts = _phrases(first) if first.has_columns else [joined(paragraph)]
        for text in texts:
            yield Block("line", [text], bold=first.bold or first.size > 1.15 * usual_size)


def _phrases(line: Line) -> list[str]:
    phrases = [line.pieces[:1]]
    for before, piece in pairwise(line.pieces):
        if piece.left - before.right > piece.size:
            phrases.append([])
        phrases[-1].append(piece)
    return [line._replace(pieces=pieces).text for pieces in phrases]


def _step(above: Line, below: Line) -> float:
    return below.base - above.base if above.page is below.page else 0


def _ends(line: Line, right_to_left: bool) -> tuple[float, float]:
    """Return how far the line's start and end are from the page edge where reading begins."""
    left, right = line.pieces[0].left, line.pieces[-1].right
    return (line.page.width - right, line.page.width - left) if right_to_left else (left, right)


def _continues_paragraph(paragraph: list[Line], line: Line) -> bool:
    first, above = paragraph[0], paragraph[-1]
    if first.has_columns or line.has_columns or _step(above, line) > 2.1 * line.size:
        return False
    if (line.bold and not above.bold) or abs(line.size - above.size) > 0.9:
        return False
    right_to_left = bool(RIGHT_TO_LEFT.search(first.text))
    start, _ = _ends(first, right_to_left)
    _, end = _ends(above, right_to_left)
    indent, _ = _ends(line, right_to_left)
    is_item = mark_of(first.text).kind in ("number", "bare", "bullet")
    hangs = is_item and 0.6 * line.size < indent - start < 4 * line.size
    # The margin at the end of a line is taken to be about as wide as the one at its start.
    margin = min(max(start, 60), 100)
    full = end + first_word_width(line.pieces[0]) > line.page.width - margin - line.size
    mark = mark_of(line.text)
    is_next_number = mark.kind == "bare" and mark.number == mark_of(first.text).number + 1
    if mark.kind in ("number", "bullet") or is_next_number:
        return hangs and full and mark.kind == "bullet" and len(line.pieces) == 1
    if line.text.endswith(":") or (above.bold and not line.bold and not hangs):
        return False
    if hangs:
        return True
    if indent > start + line.size and not first.bold:
        return False
    starts_lower_case = line.text[0].islower()
    return (full and (starts_lower_case or _step(above, line) < 1.5 * line.size)) or (
        is_item and starts_lower_case
    )
