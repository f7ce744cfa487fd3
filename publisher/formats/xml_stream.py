"""Stream the person and note elements of an XML document in constant memory.

No entity, DTD or URL is ever resolved.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import IO

from lxml import etree

from publisher.formats.items import FormatError
from publisher.formats.versions import ATOM, BY_NAMESPACE
from publisher.formats.xml_repair import Report, repaired

# These two limits apply to a person with all their nested notes, and to whatever lies between two
# records.
MAX_RECORD_BYTES = 8 * 2**20
MAX_RECORD_MARKUP = 300_000  # tags and attributes: each costs far more memory than its bytes
MAX_DEPTH = 256  # libxml2's own limit
MAX_NAMES = 500_000  # the parser keeps every distinct name and very short text until the end

ROOTS = ("pfif", "edxl-tec-registry")
FEEDS = (f"{{{ATOM}}}feed", "rss")

_NOT_PFIF = "is not PFIF or EDXL-TEC"
_RECORDS = ("{*}person", "{*}note")
_LINK = f"{{{ATOM}}}link"
_MAX_LINKS = 100
_LAST_EXACT_LINE = 65534


class WebPageError(FormatError):
    """The document is a web page: a site's home page, or some hosts' reply for a missing file."""


def local_name(element: etree._Element) -> str:
    return _without_namespace(str(element.tag))


@lru_cache(maxsize=256)
def _without_namespace(tag: str) -> str:
    return tag.rpartition("}")[2]


def namespace_of(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[0][1:]


def line_of(element: etree._Element) -> int:
    line = element.sourceline or 0
    if line <= _LAST_EXACT_LINE:
        return line
    # Past this line libxml2 numbers only text nodes, by the line where they end, and reports that
    # number for the element.
    text = element.text or ("" if len(element) else element.tail) or ""
    return line - text.count("\n")


class Document:
    """An XML document that is repaired as it is parsed. Each repair is passed to `report`."""

    # The start of the root once `records` has begun, and what is left of it once that has ended.
    root: etree._Element

    def __init__(self, stream: IO[bytes], report: Report, encoding: str = "") -> None:
        # The feed's own links, by relation. Complete once `records` has ended.
        self.links: dict[str, str] = {}
        self._chunks = repaired(stream, report, encoding)
        self._records = 0
        self._entries = 0

    def records(self) -> Iterator[etree._Element]:
        """Yield each person or note that is not nested in another.

        Finish with each element before taking the next, because it is then cleared.
        """
        start = next(self._chunks)
        self.root = _parse_root(start)
        parser = _parser("end", (*_RECORDS, "{*}entry", "{*}item", _LINK))
        size, markup, names = 0, 0, _parser_name_count()
        for chunk in chain([start], self._chunks, [None]):
            failure = None
            try:
                if chunk is None:
                    self.root = parser.close()
                else:
                    parser.feed(_without_repeated_xmlns(chunk, self.root))
            except etree.XMLSyntaxError as error:
                failure = _syntax_error(error, at_end=chunk is None)
            before = self._records + self._entries
            # If the document ends early, the parser closes the cut-off record. Do not yield it.
            if chunk is not None or not failure:
                yield from self._finished_records(parser)
            if failure:
                raise failure
            if self._records + self._entries > before:
                size, markup = 0, 0
            elif chunk:
                size, markup = size + len(chunk), markup + chunk.count(b"<") + chunk.count(b"=")
            self._check_limits(size, markup, _parser_name_count() - names)
        if not self._records and (self._entries or not self._has_known_root()):
            raise self._not_pfif_error()

    def _finished_records(self, parser: "etree.XMLPullParser") -> Iterator[etree._Element]:
        for _, element in parser.read_events():
            assert isinstance(element, etree._Element)
            if _is_in_record(parent := element.getparent()):
                continue
            name = local_name(element)
            if name == "link":
                is_feed_link = parent is not None and local_name(parent) in ("feed", "channel")
                if is_feed_link and len(self.links) < _MAX_LINKS:
                    relation = element.get("rel", "alternate")[:40]
                    self.links.setdefault(relation, element.get("href", "")[:4000])
                continue
            if name in ("person", "note"):
                self._records += 1
                yield element
            else:
                self._entries += 1
            element.clear(keep_tail=True)
            _release(element)

    def _check_limits(self, size: int, markup: int, names: int) -> None:
        if size > MAX_RECORD_BYTES:
            limit = f"{MAX_RECORD_BYTES // 2**20} MiB"
        elif markup > MAX_RECORD_MARKUP:
            limit = f"{MAX_RECORD_MARKUP:,} tags and attributes"
        elif names > MAX_NAMES:
            raise FormatError(
                f"is past the limit of {MAX_NAMES:,} different element and attribute names"
            )
        else:
            return
        if self._records or self._has_known_root():
            raise FormatError(
                f"has a field or record past the limit of {limit}, after {self._records:,} records"
            )
        name = local_name(self.root)[:40]
        raise FormatError(f"{_NOT_PFIF}: its root <{name}> has no record in the limit of {limit}")

    def _has_known_root(self) -> bool:
        return local_name(self.root) in (*ROOTS, "person", "note") or self.root.tag in FEEDS

    def _not_pfif_error(self) -> FormatError:
        name = local_name(self.root)[:40]
        if self._has_known_root():
            return FormatError(f"{_NOT_PFIF}: no entry of this <{name}> holds a person or a note")
        return FormatError(
            f"{_NOT_PFIF}: its root element is <{name}>, with no person or note inside"
        )


def _is_in_record(parent: etree._Element | None) -> bool:
    while parent is not None:
        if local_name(parent) in ("person", "note"):
            return True
        parent = parent.getparent()
    return False


def _release(element: etree._Element) -> None:
    """Free everything that came before the element, at every level of the tree."""
    while (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]
        element = parent


def _without_repeated_xmlns(chunk: bytes, root: etree._Element) -> bytes:
    """Remove the namespace declarations on records that only repeat the root's.

    Streaming writers, including ours, repeat one on every record, and libxml2 never frees them.
    """
    for prefix, namespace in root.nsmap.items():
        if prefix and namespace in BY_NAMESPACE and local_name(root) not in ("person", "note"):
            for name in ("person", "note"):
                chunk = chunk.replace(
                    f'<{prefix}:{name} xmlns:{prefix}="{namespace}">'.encode(),
                    f"<{prefix}:{name}>".encode(),
                )
    return chunk


def _parser_name_count() -> int:
    return int(etree.memory_debugger.dict_size())  # type: ignore[attr-defined]


def _parser(event: str, tags: tuple[str, ...] | None) -> "etree.XMLPullParser":
    return etree.XMLPullParser(
        (event,),  # type: ignore[arg-type]
        tag=tags,
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )


def _parse_root(start: bytes) -> etree._Element:
    opening = start.lstrip()[:200].lower()
    if opening.startswith((b"<!doctype html", b"<html")):
        raise WebPageError(f"{_NOT_PFIF}: it is a web page")
    if not opening.startswith(b"<"):
        what = "JSON" if opening.startswith((b"{", b"[")) else "not XML"
        raise FormatError(f"{_NOT_PFIF}: it is {what}")
    parser = _parser("start", None)
    try:
        for offset in range(0, len(start), 512):
            parser.feed(start[offset : offset + 512])
            for _, root in parser.read_events():
                return _checked_root(root)
    except etree.XMLSyntaxError as error:
        for _, root in parser.read_events():
            return _checked_root(root)
        raise _syntax_error(error, at_end=False) from None
    raise FormatError("has no root element in its first 64 KiB: it is cut short, or is not XML")


def _checked_root(root: object) -> etree._Element:
    assert isinstance(root, etree._Element)
    if local_name(root).lower() == "html":
        raise WebPageError(f"{_NOT_PFIF}: it is a web page")
    return root


def _syntax_error(error: etree.XMLSyntaxError, *, at_end: bool) -> FormatError:
    cause = re.sub(r",? line \d+, column \d+.*", "", error.msg.splitlines()[0]).rstrip(" .")
    if cause.startswith("Excessive depth"):
        return FormatError(
            f"nests elements past the limit of {MAX_DEPTH} levels, at line {error.lineno}"
        )
    if error.code == etree.ErrorTypes.ERR_NO_MEMORY or not error.lineno:
        return FormatError(
            "is past the parser's limit of memory for different element and attribute names"
        )
    if at_end and not cause.startswith(("Namespace", "xmlns", "Extra content")):
        return FormatError(f"ends too soon, at line {error.lineno}: it is cut short")
    return FormatError(f"is not well-formed XML at line {error.lineno}: {cause[:200]}")
