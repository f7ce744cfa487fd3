"""Read a Word document (.docx) as a sheet, as if all tracked changes were accepted."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import TYPE_CHECKING

from publisher.formats.items import FormatError, Notice
from publisher.formats.tables.blocks import Block, document_sheet
from publisher.formats.tables.cells import Sheet
from publisher.formats.tables.child import Refusals, in_child
from publisher.formats.tables.grids import Cell, table_blocks
from publisher.formats.tables.marks import PAGE_NUMBER
from publisher.formats.tables.paragraphs import Run, paragraph_blocks, with_tabs_as_cells

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

REFUSALS = Refusals(
    "is not a Word document that can be read: it is cut short, damaged or of another kind"
)
MAX_DEPTH = 256  # the XML parser's own limit

_SKIPPED_TAGS = {
    "del",
    "moveFrom",
    "Fallback",
    "rt",
    "pPr",
    "rPr",
    "sdtPr",
    "tblPr",
    "tcPr",
    "trPr",
    "sectPr",
}
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_WINGDINGS = dict.fromkeys(("55", "56", "57", "58"), "†") | {
    "4E": "☠",
    "FB": "✗",
    "FC": "✓",
    "FD": "☒",
    "FE": "☑",
}
_OFF = ("0", "false", "off")


def read_word(content: bytes) -> Iterator[Sheet | Notice]:
    return document_sheet(in_child(_read_blocks, content, REFUSALS))


def _read_blocks(content: bytes) -> Iterator[Block | str]:
    document = _Document(zipfile.ZipFile(io.BytesIO(content)))
    blocks = list(with_tabs_as_cells(document.read()))
    if not any(any(block.cells) for block in blocks):
        pictures = next(document.body.iter("{*}drawing", "{*}pict"), None) is not None
        if pictures:
            raise FormatError("has only pictures, and no text. Type the list, or ask for it")
        raise FormatError("is empty")
    for tag, what in (
        ("commentReference", "comments"),
        ("object", "embedded objects"),
        ("altChunk", "embedded files"),
    ):
        if next(document.body.iter(f"{{*}}{tag}"), None) is not None:
            yield f"its {what} are not read"
    yield from blocks


def _name(element: "Element") -> str:
    """Return the tag without its namespace, which differs between strict and ordinary .docx."""
    return str(element.tag).rpartition("}")[2]


def _attribute(element: "Element", name: str) -> str:
    return next(
        (str(value) for key, value in element.items() if key.rpartition("}")[2] == name), ""
    )


def _setting(element: "Element | None", *path: str) -> str | None:
    """Return the `val` of the element at `path`: "" if it has none, None if it is absent."""
    for name in path:
        element = None if element is None else next(element.iterchildren(f"{{*}}{name}"), None)
    return None if element is None else _attribute(element, "val")


def _int_setting(element: "Element", *path: str) -> int:
    value = _setting(element, *path) or ""
    return int(value[:9]) if value.isdecimal() else 0


def _descendants(element: "Element", *names: str) -> Iterator["Element"]:
    """Yield the nearest descendants with those names.

    The search looks through content controls, links, insertions and other wrappers.
    """
    for child in element:
        name = _name(child)
        if name in names:
            yield child
        elif name not in _SKIPPED_TAGS and not (name == "sdt" and _is_placeholder(child)):
            yield from _descendants(child, *names)


def _is_placeholder(control: "Element") -> bool:
    """Return whether a content control shows only "Click here to enter text".

    A control around a table cell never counts, because the cell must keep its place.
    """
    shows_prompt = _setting(control, "sdtPr", "showingPlcHdr") is not None
    return shows_prompt and control.find(".//{*}tc") is None


class _Document:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        main = next(
            (path for kind, path in self._links("").values() if kind == "officeDocument"),
            "word/document.xml",
        )
        self._linked = self._links(main)
        self.body = next(self._part(main).iterchildren("{*}body"))
        self._styles = self._by_id("styles", "styleId")
        self._notes = {
            f"{kind}Reference": self._by_id(f"{kind}s", "id") for kind in ("footnote", "endnote")
        }

    def read(self) -> Iterator[Block]:
        section: list[Block] = []
        shown: list[Block] = []
        for element in [*_descendants(self.body, "p", "tbl"), self.body]:
            if element is not self.body:
                section += self._blocks_of(element)
            # A section's settings, and so its page header, come at its end.
            settings = element.find("{*}sectPr" if element is self.body else "{*}pPr/{*}sectPr")
            if settings is not None or element is self.body:
                if (header := self._page_header(settings)) and header != shown:
                    shown = header
                    yield from header
                yield from section
                section = []

    def _part(self, path: str) -> "Element":
        from lxml import etree

        parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
        )
        try:
            return etree.parse(self._archive.open(path), parser).getroot()
        except etree.XMLSyntaxError as error:
            if "depth" in str(error):
                raise FormatError(
                    f"is nested deeper than the limit of {MAX_DEPTH} levels"
                ) from None
            if error.code == etree.ErrorTypes.ERR_NO_MEMORY:
                raise MemoryError from None
            raise FormatError(REFUSALS.damaged) from None

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """Return the kind and path of each part that the part at `path` refers to, by link id."""
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        present = set(self._archive.namelist())
        links = {}
        for link in self._part(listing) if listing in present else ():
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            if target in present:
                links[link.get("Id", "")] = (link.get("Type", "").rpartition("/")[2], target)
        return links

    def _by_id(self, kind: str, key: str) -> dict[str, "Element"]:
        paths = [path for found, path in self._linked.values() if found == kind]
        return {
            _attribute(element, key): element for path in paths[:1] for element in self._part(path)
        }

    def _page_header(self, settings: "Element | None") -> list[Block]:
        if settings is None:
            return []
        ids = {
            _attribute(link, "type"): _attribute(link, "id")
            for link in settings.iterchildren("{*}headerReference")
        }
        kinds = ["default"]
        if _setting(settings, "titlePg") not in (None, *_OFF):
            kinds.append("first")
        parts = [
            self._part(self._linked[ids[kind]][1])
            for kind in kinds
            if ids.get(kind) in self._linked
        ]
        cells = [cell for part in parts for block in self._blocks_in(part) for cell in block.cells]
        texts = (
            PAGE_NUMBER.sub("", text.strip()).strip(" -–|")
            for cell in cells
            for text in re.split("[\t\n]", cell)
        )
        return [Block("heading", [text]) for text in dict.fromkeys(texts) if text]

    def _blocks_in(self, parent: "Element") -> list[Block]:
        return [
            block
            for element in _descendants(parent, "p", "tbl")
            for block in self._blocks_of(element)
        ]

    def _blocks_of(self, element: "Element") -> list[Block]:
        if _name(element) == "p":
            return self._paragraph(element)
        rows = [row for row in _descendants(element, "tr") if _setting(row, "trPr", "del") is None]
        return list(table_blocks([list(self._cells(row)) for row in rows]))

    def _cells(self, row: "Element") -> Iterator[Cell]:
        if skipped := _int_setting(row, "trPr", "gridBefore"):
            yield Cell([], skipped)
        for cell in _descendants(row, "tc"):
            continues = _setting(cell, "tcPr", "vMerge") in ("", "continue")
            blocks = [_without_tabs(block) for block in self._blocks_in(cell)]
            yield Cell(blocks, _int_setting(cell, "tcPr", "gridSpan") or 1, 0 if continues else 1)

    def _style_chain(self, style: str | None) -> list["Element"]:
        """Return a style, followed by the styles that it is based on."""
        found: list[Element] = []
        while style and style in self._styles and len(found) < 20:
            found.append(self._styles[style])
            style = _setting(found[-1], "basedOn")
        return found

    def _paragraph(self, paragraph: "Element") -> list[Block]:
        style = _setting(paragraph, "pPr", "pStyle")
        styles = self._style_chain(style)
        sources = [paragraph, *styles]
        names = [style or "", *(_setting(one, "name") or "" for one in styles[:1])]
        heading = any(re.match(r"(?i)heading ?\d|(sub)?title$|caption$", name) for name in names)
        heading = heading or _first_setting(sources, "pPr", "outlineLvl") not in (None, "9")
        numbering = _first_setting(sources, "pPr", "numPr", "numId")
        series = ""
        if numbering not in (None, "0"):
            level = _int_setting(paragraph, "pPr", "numPr", "ilvl")
            series = f"{numbering}.{level}"
        runs: list[Run] = []
        boxes: list[Block] = []
        for run in _descendants(paragraph, "r"):
            if _setting(run, "rPr", "vanish") in (None, *_OFF):
                run_styles = self._style_chain(_setting(run, "rPr", "rStyle"))
                weight = _first_setting([run, *run_styles, *styles], "rPr", "b")
                runs.append((self._text(run, boxes), weight not in (None, *_OFF)))
        is_deleted = _setting(paragraph, "pPr", "rPr", "del") is not None
        if is_deleted and not any(text for text, _ in runs):
            return boxes
        return boxes + paragraph_blocks(runs, heading=heading, series=series)

    def _text(self, run: "Element", boxes: list[Block]) -> str:
        """Return the run's text, and add the blocks of its text boxes to `boxes`."""
        text = ""
        for part in _descendants(run, "t", "sym", "txbxContent", *_CHARACTERS, *self._notes):
            name = _name(part)
            if name == "t":
                text += (part.text or "").replace("\n", " ")
            elif name == "sym":
                known = _attribute(part, "font") == "Wingdings"
                text += _WINGDINGS.get(_attribute(part, "char")[-2:].upper(), "") if known else ""
            elif name == "txbxContent":
                boxes += self._blocks_in(part)
            elif name in _CHARACTERS:
                text += _CHARACTERS[name]
            elif (note := self._notes[name].get(_attribute(part, "id"))) is not None:
                # Put a footnote or endnote inline, because it may say that this person died.
                words = "".join(one.text or "" for one in _descendants(note, "t")).split()
                text += f" ({' '.join(words)})"
        return text


def _first_setting(sources: list["Element"], *path: str) -> str | None:
    return next(
        (value for source in sources if (value := _setting(source, *path)) is not None), None
    )


def _without_tabs(block: Block) -> Block:
    return block._replace(cells=[cell.replace("\t", " ").strip() for cell in block.cells])
