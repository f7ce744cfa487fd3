"""Extract the text and rules of a PDF's pages with PDFium. This runs in a child process."""

import ctypes
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from publisher.formats.items import FormatError
from publisher.formats.tables.child import PASSWORD
from publisher.formats.tables.pdf.pieces import RIGHT_TO_LEFT, UNSPACED, Page, Piece, Rule, Word
from publisher.formats.tables.pdf.streams import has_damaged_stream

MAX_PAGES = 2000
MAX_PAGE_CHARACTERS = 100_000
MAX_CHARACTERS = 5_000_000
MAX_PAGE_STROKES = 200_000
MAX_NESTING = 30

DAMAGED = "is a PDF that cannot be read: it is cut short or damaged"
_SCANNED = (
    "is a scanned PDF: it has pictures of pages, and no text."
    " Ask for the file it was made from, or type it"
)
_GARBLED = (
    "is a PDF whose fonts do not say which letters they draw. Ask for the file it was made from"
)
_BOLD = re.compile(rb"bold|black|heavy|demi|cmbx", re.IGNORECASE)
# Ligatures, joined Arabic forms, and radicals used in place of kanji.
_SHAPED = re.compile("[\ufb00-\ufdff\ufe70-\ufefc\u2e80-\u2fdf]+")
_THICKEST_RULE = 3.5

Matrix = tuple[float, float, float, float, float, float]
Point = tuple[float, float]


class _Style(NamedTuple):
    order: int
    size: float
    bold: bool
    angle: int  # in degrees, anticlockwise


class _Letter(NamedTuple):
    text: str
    left: float
    right: float
    base: float
    style: _Style
    spaced: bool  # whether the file itself has a space before it


def pages_in(content: bytes) -> Iterator[Page | str]:
    """Yield each page that has text, and then the text of each notice."""
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(content)
    except pypdfium2.PdfiumError as error:
        is_locked = re.search("password|security", str(error))
        raise FormatError(PASSWORD if is_locked else DAMAGED) from None
    if len(document) > MAX_PAGES:
        raise FormatError(f"has more pages than the limit of {MAX_PAGES:,}")
    if has_damaged_stream(content):
        raise FormatError(DAMAGED)
    problem_pages: dict[str, list[int]] = {"no text": [], "letters": [], "slant": []}
    characters = readable = 0
    for number in range(1, len(document) + 1):
        source = document[number - 1]
        drawing = _Drawing(pypdfium2.raw, source, number)
        page = drawing.page()
        source.close()
        text = "".join(word.text for piece in page.pieces for word in piece.words)
        characters += len(text)
        if characters > MAX_CHARACTERS:
            raise FormatError(f"has more characters than the limit of {MAX_CHARACTERS:,} for a PDF")
        if drawing.slanted:
            problem_pages["slant"].append(number)
        # A scanner may stamp its name or the page's number on a picture.
        mostly_picture = drawing.image_area > page.width * page.height / 2
        if not text or (mostly_picture and len(page.pieces) < 3 and len(text) < 40):
            problem_pages["no text"].append(number)
            continue
        if unknown := text.count("\ufffd"):
            problem_pages["letters"].append(number)
        if 2 * unknown < len(text):
            readable += 1
            yield page
    if not readable:
        raise FormatError(_GARBLED if problem_pages["letters"] else _SCANNED)
    for cause, notice in (
        ("no text", "no text on {}: whatever is scanned there is left out"),
        ("letters", "some letters on {} cannot be read, as their font does not say what they are"),
        ("slant", "text at a slant on {}, such as a stamp or a watermark, is left out"),
    ):
        if numbers := problem_pages[cause]:
            listed = ", ".join(map(str, numbers[:20]))
            if len(numbers) > 20:
                listed += f" and {len(numbers) - 20:,} more"
            yield notice.format(f"pages {listed}" if len(numbers) > 1 else f"page {listed}")


def _address(pointer: Any) -> int:
    return ctypes.addressof(pointer.contents) if pointer else 0


def _transform(matrix: Matrix, x: float, y: float) -> Point:
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f


class _Drawing:
    def __init__(self, pdfium: Any, source: Any, number: int) -> None:
        self._pdfium, self._source, self._number = pdfium, source, number
        self._styles: dict[int, _Style] = {}
        self._strokes: list[tuple[Point, Point]] = []
        self._segments = 0
        self.image_area = 0.0
        self.slanted = False

    def page(self) -> Page:
        pdfium, raw = self._pdfium, self._source.raw
        for index in range(pdfium.FPDFPage_CountObjects(raw)):
            self._visit(pdfium.FPDFPage_GetObject(raw, index), (1, 0, 0, 1, 0, 0), 0)
        # Ignore the page's declared rotation, and turn it so that most of its text is upright.
        angles = Counter(style.angle for style in self._styles.values() if style.angle % 90 == 0)
        angle = max(angles, key=angles.__getitem__, default=0)
        cos, sin = round(math.cos(math.radians(angle))), round(math.sin(math.radians(angle)))
        left, bottom, right, top = self._source.get_bbox()
        rotation = (cos, sin, sin, -cos, 0, 0)
        xs, ys = zip(
            _transform(rotation, left, bottom), _transform(rotation, right, top), strict=True
        )
        upright = (cos, sin, sin, -cos, -min(xs), -min(ys))
        across, down = [], []
        for start, end in self._strokes:
            (x0, y0), (x1, y1) = _transform(upright, *start), _transform(upright, *end)
            if abs(y1 - y0) < 1 and abs(x1 - x0) > 2:
                across.append(Rule(y0, min(x0, x1), max(x0, x1)))
            elif abs(x1 - x0) < 1 and abs(y1 - y0) > 2:
                down.append(Rule(x0, min(y0, y1), max(y0, y1)))
        pieces = _pieces(list(self._letters(upright, angle)))
        width, height = max(xs) - min(xs), max(ys) - min(ys)
        return Page(
            self._number, width, height, pieces, _merge_strokes(across), _merge_strokes(down)
        )

    def _visit(self, page_object: Any, outer: Matrix, depth: int) -> None:
        pdfium = self._pdfium
        if depth > MAX_NESTING:
            raise FormatError(
                f"is nested deeper on page {self._number} than the limit of {MAX_NESTING} levels"
            )
        own = pdfium.FS_MATRIX()
        pdfium.FPDFPageObj_GetMatrix(page_object, own)
        turned = (*outer[:4], 0, 0)
        matrix = (
            *_transform(turned, own.a, own.b),
            *_transform(turned, own.c, own.d),
            *_transform(outer, own.e, own.f),
        )
        kind = pdfium.FPDFPageObj_GetType(page_object)
        if kind == pdfium.FPDF_PAGEOBJ_TEXT:
            self._styles[_address(page_object)] = self._style(page_object, matrix)
        elif kind == pdfium.FPDF_PAGEOBJ_PATH:
            self._add_strokes(page_object, matrix)
        elif kind == pdfium.FPDF_PAGEOBJ_IMAGE:
            self.image_area += abs(matrix[0] * matrix[3] - matrix[1] * matrix[2])
        elif kind == pdfium.FPDF_PAGEOBJ_FORM:
            for index in range(pdfium.FPDFFormObj_CountObjects(page_object)):
                self._visit(pdfium.FPDFFormObj_GetObject(page_object, index), matrix, depth + 1)

    def _style(self, text: Any, matrix: Matrix) -> _Style:
        pdfium, size, name = self._pdfium, ctypes.c_float(), ctypes.create_string_buffer(200)
        pdfium.FPDFTextObj_GetFontSize(text, size)
        pdfium.FPDFFont_GetBaseFontName(pdfium.FPDFTextObj_GetFont(text), name, len(name))
        outlined = (
            pdfium.FPDFTextObj_GetTextRenderMode(text) == pdfium.FPDF_TEXTRENDERMODE_FILL_STROKE
        )
        angle = math.degrees(math.atan2(matrix[1], matrix[0])) + (180 if size.value < 0 else 0)
        square = round(angle / 90) * 90  # text recognised from a scan is never quite straight
        height = max(1.0, round(abs(size.value) * math.hypot(matrix[2], matrix[3]), 1))
        bold = outlined or bool(_BOLD.search(name.value))
        snapped = square if abs(angle - square) < 5 else round(angle)
        return _Style(len(self._styles), height, bold, snapped % 360)

    def _add_strokes(self, path: Any, matrix: Matrix) -> None:
        pdfium, filled, stroked = self._pdfium, ctypes.c_int(), ctypes.c_int()
        x, y = ctypes.c_float(), ctypes.c_float()
        pdfium.FPDFPath_GetDrawMode(path, filled, stroked)
        count = pdfium.FPDFPath_CountSegments(path)
        self._segments += count
        if self._segments > MAX_PAGE_STROKES:
            raise FormatError(
                f"has more strokes on page {self._number} than the limit of {MAX_PAGE_STROKES:,}"
            )
        figures: list[list[Point]] = []
        for index in range(count):
            segment = pdfium.FPDFPath_GetPathSegment(path, index)
            pdfium.FPDFPathSegment_GetPoint(segment, x, y)
            if not figures or pdfium.FPDFPathSegment_GetType(segment) != pdfium.FPDF_SEGMENT_LINETO:
                figures.append([])
            figures[-1].append(_transform(matrix, x.value, y.value))
        for points in figures:
            xs, ys = zip(*points, strict=True)
            if stroked.value:
                self._strokes += pairwise(points)
            elif filled.value and max(ys) - min(ys) < min(_THICKEST_RULE, max(xs) - min(xs)):
                self._strokes.append(((min(xs), min(ys)), (max(xs), min(ys))))
            elif filled.value and max(xs) - min(xs) < _THICKEST_RULE:
                self._strokes.append(((min(xs), min(ys)), (min(xs), max(ys))))

    def _letters(self, upright: Matrix, angle: int) -> Iterator[_Letter]:
        pdfium, text_page = self._pdfium, self._source.get_textpage()
        raw, box, x, y = text_page.raw, pdfium.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
        count, spaced = pdfium.FPDFText_CountChars(raw), False
        if count > MAX_PAGE_CHARACTERS:
            raise FormatError(
                f"has more characters on page {self._number}"
                f" than the limit of {MAX_PAGE_CHARACTERS:,}"
            )
        sideways: dict[int, _Letter] = {}
        for index in range(count):
            text = chr(min(pdfium.FPDFText_GetUnicode(raw, index), 0x10FFFF))
            if text.isspace() and text != "\u3000":
                spaced = spaced or not pdfium.FPDFText_IsGenerated(raw, index)
                continue
            style = self._styles.get(_address(pdfium.FPDFText_GetTextObject(raw, index)))
            if style is None or style.angle % 90:
                self.slanted = self.slanted or style is not None
                continue
            if text in "\x02\xad\ufffe" and pdfium.FPDFText_IsHyphen(raw, index):
                text = "-"
            elif text < " " or pdfium.FPDFText_HasUnicodeMapError(raw, index):
                text = "\ufffd"
            pdfium.FPDFText_GetLooseCharBox(raw, index, box)
            pdfium.FPDFText_GetCharOrigin(raw, index, x, y)
            ends = (
                _transform(upright, box.left, box.top)[0],
                _transform(upright, box.right, box.bottom)[0],
            )
            start, base = _transform(upright, x.value, y.value)
            letter = _Letter(text, min(ends), max(ends), base, style, spaced)
            # Some fonts give only the box around the ink, so widen it to the letter's full width.
            if 0 < letter.left - start < style.size / 2:
                is_full_width = "\u3000" <= text <= "\u9fff"
                room = style.size if is_full_width else letter.right + letter.left - 2 * start
                letter = letter._replace(left=start, right=max(letter.right, start + room))
            if style.angle == angle:
                yield letter
            else:  # a narrow column's sideways header counts as one letter, placed at its start
                first = sideways.get(style.order, letter._replace(text=""))
                sideways[style.order] = first._replace(text=first.text + " " * spaced + text)
            spaced = False
        yield from sideways.values()


def _merge_strokes(strokes: list[Rule]) -> list[Rule]:
    """Merge strokes that are drawn cell by cell, doubled or dashed into whole rules."""
    level, levelled = -math.inf, []
    for stroke in sorted(strokes):
        level = level if stroke.at - level <= _THICKEST_RULE else stroke.at
        levelled.append(stroke._replace(at=level))
    rules: list[Rule] = []
    for stroke in sorted(levelled):
        if rules and rules[-1].at == stroke.at and stroke.start <= rules[-1].end + 4:
            rules[-1] = rules[-1]._replace(end=max(rules[-1].end, stroke.end))
        else:
            rules.append(stroke)
    return [rule for rule in rules if rule.end - rule.start > 6]


def _in_visual_order(letters: list[_Letter]) -> Iterator[_Letter]:
    """Yield the letters, sorting Arabic and Hebrew lines from left to right like the others.

    PDF producers differ in the order in which they store such letters.
    """
    for _, group in groupby(letters, lambda letter: round(letter.base)):
        line = list(group)
        if not any(RIGHT_TO_LEFT.match(letter.text) for letter in line):
            yield from line
            continue
        # In the lam-alef ligature, lam is to the right of alef.
        line.sort(key=lambda letter: (round(letter.left, 1), letter.text == "ل"))
        right = -math.inf
        for letter in line:
            yield letter._replace(spaced=0.15 < (letter.left - right) / letter.style.size < 0.65)
            right = max(right, letter.right)


def _widest_gap(last: _Letter, letter: _Letter, draws_spaces: bool) -> float:
    """Return the widest gap allowed between two letters of one piece, in font sizes."""
    if letter.spaced and UNSPACED.match(last.text) and UNSPACED.match(letter.text):
        return 1.1
    if letter.spaced or not draws_spaces:
        return 0.8
    # In a file that draws its spaces, even a narrow gap without one is the edge of a cell.
    if letter.style is last.style:
        return 0.45
    if last.text.isdigit() and letter.text.isalnum():
        return 0.09  # a number is often set right against its cell's edge
    return 0.22


def _pieces(letters: list[_Letter]) -> list[Piece]:
    draws_spaces = any(letter.spaced for letter in letters)
    pieces: list[list[list[_Letter]]] = []
    right = 0.0
    for letter in _in_visual_order(letters):
        last = pieces[-1][-1][-1] if pieces else letter
        size = max(letter.style.size, last.style.size)
        gap = (letter.left - right) / size
        turned_back = letter.left < last.left - (0.1 if letter.spaced else 0.9) * size
        moved = abs(letter.base - last.base) > 0.45 * size or turned_back
        if not pieces or moved or gap > _widest_gap(last, letter, draws_spaces):
            pieces.append([[letter]])
            right = letter.right
            continue
        if letter.spaced or gap > 0.17:
            pieces[-1].append([])
        pieces[-1][-1].append(letter)
        right = max(right, letter.right)
    return [piece for words in pieces if (piece := _piece(words)).text.strip()]


def _piece(word_letters: list[list[_Letter]]) -> Piece:
    words = sorted(map(_word, word_letters), key=lambda word: word.left)
    letters = [letter for word in word_letters for letter in word]
    largest = max(letters, key=lambda letter: letter.style.size)
    alphabetic = [letter for letter in letters if letter.text.isalpha()]
    bold = all(letter.style.bold for letter in alphabetic or letters)
    left, right = words[0].left, max(word.right for word in words)
    order = min(letter.style.order for letter in letters)
    return Piece(words, left, right, largest.base, largest.style.size, bold, order)


def _word(letters: list[_Letter]) -> Word:
    text = "".join(letter.text for letter in letters)
    if RIGHT_TO_LEFT.search(text):
        text = "".join(reversed(re.findall(r"\d+(?:[.,:/]\d+)*|[A-Za-z]+|.", text)))
    if not text.isascii():
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        text = _SHAPED.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
        text = unicodedata.normalize("NFC", text)
    left = min(letter.left for letter in letters)
    right = max(letter.right for letter in letters)
    return Word(text, round(left, 2), round(right, 2))
