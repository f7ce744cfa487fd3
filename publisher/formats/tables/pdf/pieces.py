"""The types for text and rules on a PDF page.

Lengths are in points, from the top left corner of the page when it is turned upright.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from publisher.formats.tables.cells import IsHeader
from publisher.formats.tables.marks import is_only_a_mark

RIGHT_TO_LEFT = re.compile("[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
UNSPACED = re.compile("[\u0e00-\u0eff\u3000-\u9fff\uff00-\uff9f]")
_STATUS_WORD = re.compile(
    r"(?i)\b(?:dead|deaths?|died|deceased|fatalit\w+|missing|injured|found|safe|rescued|survivors"
    r"|fal+ecid\w+|m(?:ue|o)rt[oae]?s|muert[oa]|[óo]bitos?|d[ée]c[éeè](?:s|d[ée])\w*|desapar\w+"
    r"|dispar\w+|herid\w+|ferid\w+|bless[ée]\w*|öl[üe]\w*|vefat|kayıp\w*|yaralı\w*|meninggal"
    r"|hilang|mouri|погиб\w+|умерш\w+)\b"
    "|死|亡|不明|失踪|失蹤|사망|실종|وفيات|متوف|شهداء|مفقود"
)


class Word(NamedTuple):
    text: str
    left: float
    right: float


class Piece(NamedTuple):
    """Words that follow one another on a line, with no more than a space between them."""

    words: list[Word]  # from left to right
    left: float
    right: float
    base: float  # the baseline of the letters
    size: float
    bold: bool
    order: int  # its position in the page's drawing order

    @property
    def text(self) -> str:
        return _in_reading_order([word.text for word in self.words])

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def cut(self, at: int) -> list["Piece"]:
        """Split the piece in two, before the word at index `at`."""
        parts = (self.words[:at], self.words[at:])
        return [
            self._replace(words=words, left=words[0].left, right=words[-1].right) for words in parts
        ]


class Rule(NamedTuple):
    """A horizontal or vertical line drawn on the page."""

    at: float  # y for a horizontal rule, x for a vertical one
    start: float
    end: float


class Page(NamedTuple):
    number: int
    width: float
    height: float
    pieces: list[Piece]
    across: list[Rule]  # horizontal rules, from the top down
    down: list[Rule]  # vertical rules, from left to right


class Line(NamedTuple):
    page: Page
    pieces: list[Piece]  # from left to right
    base: float

    @property
    def text(self) -> str:
        return _in_reading_order([piece.text for piece in self.pieces])

    @property
    def size(self) -> float:
        return max(piece.size for piece in self.pieces)

    @property
    def bold(self) -> bool:
        return all(piece.bold for piece in self.pieces if not is_only_a_mark(piece.text))

    @property
    def has_columns(self) -> bool:
        """Whether the line has several pieces, not counting a number or bullet at its start."""
        first = self.pieces[0].text
        if RIGHT_TO_LEFT.search(first):
            first = self.pieces[-1].text[::-1]
        return len(self.pieces) > (2 if is_only_a_mark(first) else 1)


@dataclass
class TableRow:
    cells: dict[int, list[Piece]]  # by column, in reading order
    merged: dict[int, str] = field(default_factory=dict)

    def texts(self, width: int) -> list[str]:
        return [joined(self.cells.get(column, [])) for column in range(width)]

    def extend(self, rest: "TableRow") -> None:
        for column, pieces in rest.cells.items():
            self.cells.setdefault(column, []).extend(pieces)


def lines_of(page: Page, pieces: Iterable[Piece]) -> list[Line]:
    lines: list[Line] = []
    for piece in sorted(pieces, key=lambda piece: piece.base):
        if lines and piece.base - lines[-1].base < 0.3 * piece.size:
            lines[-1].pieces.append(piece)
        else:
            lines.append(Line(page, [piece], piece.base))
    for line in lines:
        line.pieces.sort(key=lambda piece: piece.left)
    return lines


def in_one_cell(pieces: list[Piece]) -> list[Piece]:
    """Put the pieces of one line of a cell in reading order."""
    return pieces[::-1] if any(RIGHT_TO_LEFT.search(piece.text) for piece in pieces) else pieces


def joined(pieces: Iterable[Piece | Line]) -> str:
    """Join wrapped lines into one text."""
    text, base = "", 0.0
    for piece in pieces:
        more = piece.text
        whole = re.search(r"\w-$", text[-2:]) or (
            UNSPACED.match(text[-1:]) and UNSPACED.match(more)
        )
        text += more if not text or (whole and abs(piece.base - base) > 1) else f" {more}"
        base = piece.base
    return text


def first_word_width(piece: Piece) -> float:
    """Return the width that the line above would have needed to fit this piece's first word."""
    word = piece.words[-1 if RIGHT_TO_LEFT.search(piece.text) else 0]
    if UNSPACED.match(word.text):
        return 2 * piece.size
    return word.right - word.left + 0.3 * piece.size


def is_small_number(text: str) -> bool:
    """Return whether the text looks like an age or a row number. A cell never has two."""
    return re.fullmatch(r"\d{1,3}[.)]?", text) is not None


def sounds_like_a_heading(text: str) -> bool:
    """Return whether the wording suggests a subheading rather than the rest of a long name.

    This is for lines whose appearance does not tell.
    """
    return not text[0].islower() and (text.endswith(":") or _STATUS_WORD.search(text) is not None)


def are_headers(texts: list[str], is_header: IsHeader) -> bool:
    if len(texts) < 2 or any(re.match(r"\d", text) or ": " in text for text in texts):
        return False
    return sum(map(is_header, texts)) >= max(2, len(texts) / 2)


def _in_reading_order(texts: list[str]) -> str:
    if not any(map(RIGHT_TO_LEFT.search, texts)):
        return " ".join(texts)
    if len(texts) > 1 and is_only_a_mark(texts[0]):
        return f"{texts[0]} {_in_reading_order(texts[1:])}"
    # An item's number is drawn with its full stop on the left, so move that to the right.
    texts = [*texts[:-1], re.sub(r"^([.)-])(\d+)$", r"\2\1", texts[-1])]
    runs: list[list[str]] = []
    for text in texts:  # words in Latin letters keep their order among themselves
        if runs and re.search("[A-Za-z]", text) and re.search("[A-Za-z]", runs[-1][-1]):
            runs[-1].append(text)
        else:
            runs.append([text])
    return " ".join(text for run in reversed(runs) for text in run)
