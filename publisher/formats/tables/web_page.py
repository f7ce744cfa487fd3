"""Read an HTML page as a sheet. Nothing in the page is run or fetched."""

import re
from collections.abc import Iterator
from contextlib import suppress
from string import ascii_uppercase
from typing import TYPE_CHECKING

from publisher.formats.items import FormatError, Notice
from publisher.formats.opening import codec_for, wide_encoding
from publisher.formats.tables.blocks import GAP, MAX_NESTING, Block, check_nesting, document_sheet
from publisher.formats.tables.cells import Sheet
from publisher.formats.tables.child import Refusals, in_child
from publisher.formats.tables.grids import Cell, table_blocks
from publisher.formats.tables.paragraphs import Run, paragraph_blocks, with_tabs_as_cells

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_REFUSALS = Refusals("is not a web page that can be read: it is damaged")
_CHARSET = re.compile(
    rb"""<(?:meta\b[^<>]{0,300}?charset|\?xml\b[^<>]{0,100}?encoding)\s*=\s*["']?([\w:.-]+)""", re.I
)
_SKIPPED_TAGS = re.compile(
    "script|style|title|template|noscript|svg|nav|iframe|textarea|datalist|xml|del|rt|rp"
)
_HEADING = re.compile("h[1-6]|caption|figcaption|legend|summary")
_BLOCK = re.compile(
    "p|div|li|ul|ol|dl|dt|dd|pre|blockquote|center|section|article|main|header|footer|aside"
    f"|figure|form|fieldset|details|address|hr|tr|{_HEADING.pattern}"
)


def declared_encoding(content: bytes) -> str:
    """Return the encoding that the page declares, or "" if it declares none that can be true."""
    found = _CHARSET.search(content, 0, 2**16)
    if not found or wide_encoding(content[:4096]):
        return ""
    declared = codec_for(found[1].decode())
    if not content.isascii():
        with suppress(UnicodeDecodeError):
            content.decode()
            return "utf-8"  # it was saved again as UTF-8, with the old declaration left in
    return "" if declared.startswith("utf") else declared


def read_web_page(text: str) -> Iterator[Sheet | Notice]:
    return document_sheet(in_child(_read_blocks, text.encode(errors="replace"), _REFUSALS))


def _read_blocks(content: bytes) -> Iterator[Block]:
    from lxml import etree

    parser = etree.HTMLParser(
        encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True, huge_tree=True
    )
    # A browser shows what comes after the end of the page, and this parser would drop it.
    end_tags_and_conditions = re.compile(rb"(?i)</(?:body|html)\s*>|<!\[(?:if[^\]<]*|endif)\]>")
    root = etree.fromstring(end_tags_and_conditions.sub(b"", content), parser)
    for error in parser.error_log:
        if error.type == etree.ErrorTypes.ERR_NO_MEMORY:
            raise MemoryError
        if "depth" in error.message:
            check_nesting(MAX_NESTING + 1)
    if root is not None and root.find(".//frameset") is not None:
        raise FormatError(
            "is only the frame of a web page."
            " Give the sheets in the folder beside it, as sheet001.htm"
        )
    blocks = (
        []
        if root is None
        else list(with_tabs_as_cells(_BlockCollector(_tab_names(root)).collect(root, 0)))
    )
    text_blocks = [block for block in blocks if any(block.cells)]
    if not text_blocks:
        raise FormatError(
            "is a web page without any text. If a script fills it in, save it from a browser"
        )
    title = " ".join((root.findtext("head/title") or "").split())
    if title and not any(block.kind == "heading" for block in text_blocks):
        yield Block("heading", [title])
    yield from blocks


def _tab_names(root: "Element") -> dict[str, str]:
    """Return the sheet names of a Google Sheets page, by the id of each table's container.

    The page lists the names in a menu, far from their tables.
    """
    buttons = ((item.get("id", ""), item) for item in root.iter("li"))
    return {
        key.removeprefix("sheet-button-"): "".join(item.itertext())
        for key, item in buttons
        if key.startswith("sheet-button-")
    }


def _span(cell: "Element", name: str) -> int:
    found = re.match(r"\s*(\d{1,9})", cell.get(name, ""))
    return int(found[1]) if found else 1


def _is_skipped(element: "Element") -> bool:
    tag = str(element.tag)
    if (
        _SKIPPED_TAGS.fullmatch(tag)
        or element.get("role") == "navigation"
        or element.get("id") == "sheet-menu"
    ):
        return True
    if tag == "option":
        return element.get("selected") is None
    if tag == "li" and element.find("a") is not None and not (element.text or "").strip():
        return next(element.iterancestors("header", "footer", "aside"), None) is not None  # a menu
    # Hidden blocks are read, because they are mostly the tabs of a page. Hidden spans are skipped,
    # because they are sort keys.
    return tag == "span" and "display:none" in element.get("style", "").replace(" ", "")


class _BlockCollector:
    """Collects the blocks of a page, or of one table cell."""

    def __init__(self, tabs: dict[str, str]) -> None:
        self._tabs = tabs
        self._blocks: list[Block] = []
        self._runs: list[Run] = []
        self._heading = False
        self._series = ""

    def collect(self, element: "Element", depth: int) -> list[Block]:
        self._add_children(element, depth, bold=False, verbatim=False)
        self._end_paragraph()
        return self._blocks

    def _add_children(self, element: "Element", depth: int, *, bold: bool, verbatim: bool) -> None:
        check_nesting(depth)
        self._add_text(element.text, bold, verbatim)
        for child in element:
            if not _is_skipped(child):
                self._add_element(child, depth + 1, bold, verbatim)
            self._add_text(child.tail, bold, verbatim)

    def _add_text(self, text: str | None, bold: bool, verbatim: bool) -> None:
        if text:
            self._runs.append((text if verbatim else re.sub("[ \t\r\n\f\xa0]+", " ", text), bold))

    def _add_element(self, element: "Element", depth: int, bold: bool, verbatim: bool) -> None:
        tag = str(element.tag)
        weight = re.search(r"font-weight:\s*(\w+)", element.get("style", ""))
        if weight:
            bold = weight[1] in ("bold", "600", "700", "800", "900")
        elif tag in ("b", "strong"):
            bold = True
        if tag == "br":
            self._runs.append(("\n", bold))
        elif tag == "input":
            if element.get("type", "text") == "text":
                self._add_text(element.get("value"), bold, verbatim)
        elif tag == "table" or (tag in ("tbody", "thead") and element.find("tr") is not None):
            self._end_paragraph()
            self._add_table(element, depth)
        elif _BLOCK.fullmatch(tag):
            self._end_paragraph()
            if name := self._tabs.get(element.get("id", "")):
                self._blocks += [GAP, Block("heading", [name])]
            outer = self._heading
            # A heading that is never closed must not take in the paragraphs after it.
            self._heading = bool(_HEADING.fullmatch(tag)) or (outer and tag == "div")
            if tag == "li":
                self._series = f"list {depth}"
            self._add_children(element, depth, bold=bold, verbatim=verbatim or tag == "pre")
            self._end_paragraph()
            self._heading = outer
            if tag == "li":
                self._series = ""
        else:
            self._add_children(element, depth, bold=bold, verbatim=verbatim)
            self._add_text(" " if tag in ("td", "th") else "", bold, verbatim)

    def _end_paragraph(self) -> None:
        if any(text.strip() for text, _ in self._runs):
            blocks = paragraph_blocks(self._runs, heading=self._heading, series=self._series)
            while blocks[-1] is GAP:
                blocks.pop()
            self._blocks += [
                block._replace(cells=[re.sub(" +", " ", block.cells[0]).strip(" ")])
                for block in blocks
            ]
            self._series = ""
        self._runs = []

    def _add_table(self, table: "Element", depth: int) -> None:
        rows: list[list[Cell]] = []
        for part in self._table_parts(table, depth):
            if isinstance(part, list):
                rows.append(part)
            else:  # a caption, or a line that stands between the rows
                self._blocks += [
                    *(table_blocks(_without_sheet_labels(rows)) if rows else [GAP]),
                    part,
                ]
                rows = []
        self._blocks += table_blocks(_without_sheet_labels(rows))

    def _table_parts(self, parent: "Element", depth: int) -> Iterator[list[Cell] | Block]:
        check_nesting(depth)
        if (parent.text or "").strip():
            yield Block("line", [" ".join((parent.text or "").split())])
        children = sorted(
            parent, key=lambda child: {"caption": -1, "tfoot": 1}.get(str(child.tag), 0)
        )
        cells: list[Cell] = []
        for index, child in enumerate(children):
            if child.tag in ("td", "th"):
                cells += self._cells(child, depth + 1, 1)
                continue
            if cells:
                yield cells
                cells = []
            if child.tag == "tr":
                yield from self._row(child, depth + 1, len(children) - index)
            elif child.tag != "table" and child.find(".//tr") is not None:
                yield from self._table_parts(child, depth + 1)
            elif not _is_skipped(child):
                collector = _BlockCollector(self._tabs)
                collector._add_element(child, depth + 1, bold=False, verbatim=False)
                collector._end_paragraph()
                yield from collector._blocks
            if (child.tail or "").strip():
                yield Block("line", [" ".join((child.tail or "").split())])
        if cells:
            yield cells

    def _row(self, row: "Element", depth: int, rows_left: int) -> Iterator[list[Cell]]:
        if not any("freezebar-horizontal" in cell.get("class", "") for cell in row):
            yield [cell for child in row for cell in self._cells(child, depth + 1, rows_left)]

    def _cells(self, element: "Element", depth: int, rows_left: int) -> Iterator[Cell]:
        check_nesting(depth)
        if element.tag not in ("td", "th"):  # a form or a font around some cells
            for child in element:
                yield from self._cells(child, depth + 1, rows_left)
        elif "freezebar-cell" not in element.get("class", ""):
            down = min(_span(element, "rowspan") or rows_left, rows_left)
            yield Cell(
                _BlockCollector(self._tabs).collect(element, depth),
                _span(element, "colspan") or 1,
                down,
            )


def _without_sheet_labels(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Remove the letters above a spreadsheet's columns and the numbers beside its rows."""

    def text(cell: Cell) -> str:
        return "".join(text for block in cell.blocks for text in block.cells)

    if len(rows) < 2 or len(rows[0]) < 2 or text(rows[0][0]):
        return rows
    lettered = all(
        len(text(cell)) < 3 and not text(cell).strip(ascii_uppercase) for cell in rows[0]
    )
    numbered = all(not row or text(row[0]).isdigit() or not any(map(text, row)) for row in rows[1:])
    return [row[1:] for row in rows[1:]] if lettered and numbered else rows
