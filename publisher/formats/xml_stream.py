"""The person and note elements of an XML document, one at a time and in constant memory.

No entity, DTD or URL is ever resolved.
"""

import re
from collections.abc import Iterator
from itertools import chain
from typing import IO

from lxml import etree

from publisher.errors import ReuniteError
from publisher.formats.versions import ATOM

MAX_RECORD_BYTES = 16 * 2**20  # a person with all the notes inside it

_CHUNK = 2**16
_ROOTS = ("pfif", "edxl-tec-registry", "rss", "person", "note")
_NOT_OURS = "is not PFIF or EDXL-TEC"


class FormatError(ReuniteError):
    """The rest of the document cannot be read. Its message follows the document's name."""


def local_name(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]


def record_elements(stream: IO[bytes]) -> Iterator[etree._Element]:
    """Each person, with the notes inside it, and each note outside a person. Use one before asking for the next."""
    start = stream.read(_CHUNK)
    root = _root_name(start)
    parser = _parser(("end",), ("{*}person", "{*}note", "{*}entry", "{*}item"))
    pending, entries, records = 0, 0, 0
    for chunk in chain([start], iter(lambda: stream.read(_CHUNK), b""), [None]):
        failure = None
        try:
            parser.close() if chunk is None else parser.feed(chunk)
        except etree.XMLSyntaxError as error:
            failure = _broken(error, at_end=chunk is None)
        pending += len(chunk or b"")
        for _, element in parser.read_events():
            assert isinstance(element, etree._Element)
            name = local_name(element)
            if name != "person" and next(element.iterancestors("{*}person", "{*}note"), None) is not None:
                continue
            if name in ("person", "note"):
                records += 1
                yield element
            else:
                entries += 1
            pending = 0
            _release(element)
        if failure:
            raise failure
        if pending > MAX_RECORD_BYTES:
            raise FormatError(f"has a record past the limit of {MAX_RECORD_BYTES // 2**20} MiB")
    if entries and not records:
        raise FormatError(f"{_NOT_OURS}: no entry of this <{root}> holds a person or a note")


def _parser(events: tuple[str, ...], tags: tuple[str, ...] | None) -> "etree.XMLPullParser":
    return etree.XMLPullParser(
        events,  # type: ignore[arg-type]
        tag=tags,
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )


def _root_name(start: bytes) -> str:
    if not start.strip():
        raise FormatError("is empty")
    parser = _parser(("start",), None)
    problem = None
    try:
        parser.feed(start)
    except etree.XMLSyntaxError as error:
        problem = error
    for _, root in parser.read_events():
        assert isinstance(root, etree._Element)
        if local_name(root) in _ROOTS or root.tag == f"{{{ATOM}}}feed":
            return local_name(root)
        raise FormatError(f"{_NOT_OURS}: its root element is <{local_name(root)[:40]}>")
    if b"<" not in start[:200]:
        raise FormatError(f"{_NOT_OURS}: it is not XML")
    raise (_broken(problem, at_end=False) if problem else FormatError("ends before its first record: it is cut short"))


def _broken(error: etree.XMLSyntaxError, *, at_end: bool) -> FormatError:
    if at_end:
        return FormatError(f"ends too soon, at line {error.lineno}: it is cut short")
    cause = re.sub(r",? line \d+, column \d+.*", "", error.msg.splitlines()[0]).rstrip(" .")
    return FormatError(f"is not well-formed XML at line {error.lineno}: {cause}")


def _release(element: etree._Element) -> None:
    element.clear(keep_tail=True)
    parent = element.getparent()
    while parent is not None and element.getprevious() is not None:
        del parent[0]
