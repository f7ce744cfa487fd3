"""Read any version of PFIF or EDXL-TEC, on its own or in a feed, as PFIF 1.4 records."""

import re
from collections.abc import Iterator
from functools import cache
from typing import IO

from lxml import etree

from publisher.formats import older
from publisher.formats.items import Context, FormatError, Item, Notice
from publisher.formats.normalize import NEWS, Kind, Normalizer
from publisher.formats.reused_ids import RawRecord, ReusedIds
from publisher.formats.versions import (
    BY_NAMESPACE,
    EDXL_TEC,
    PFIF_1_1,
    PFIF_1_4,
    RENAMED,
    VERSIONS,
    Version,
)
from publisher.formats.xml_stream import FEEDS, ROOTS, Document, line_of, local_name, namespace_of
from publisher.records import Note, Person
from publisher.records.values import LONG_FIELDS

_ALIASES = RENAMED | {"other": "other", "profile_url": "profile_urls"}
_ACCEPTED = {"person": {*Person._fields, *NEWS, "other"}, "note": set(Note._fields)}
_PROSE = LONG_FIELDS | {"other"}  # in these fields, surrounding white space is only layout
PHONE_LIKE = re.compile(r"(?<![\d-])(?!\d{4}-\d\d-\d\d)\d(?:[ ().-]{0,2}\d){6}")

_WINDOW = 2**18  # how many characters of values are read before any record is yielded
_RECORD_WEIGHT = 100  # added for each record, so that a window of empty records also fills up
_MAX_NOTICES = 1000  # waiting to be yielded


def read_xml(stream: IO[bytes], context: Context, encoding: str = "") -> Iterator[Item]:
    """Yield the document's records and notices, each person before the notes nested in it.

    Raises FormatError at the point where the rest of the document cannot be read.
    """
    normalizer = Normalizer(context)
    for record in read_raw_records(stream, normalizer, encoding):
        if isinstance(record, Notice):
            yield record
        elif record.kind == "note":
            if not record.superseded:
                yield from normalizer.note(record.values, record.place)
        else:
            if record.superseded:
                owner = normalizer.usable_id("person", record.values["person_record_id"])
            else:
                owner = yield from normalizer.person(record.values, record.place)
            for note in record.notes:
                if not note.superseded:
                    yield from normalizer.note(note.values, note.place, owner)


def read_raw_records(
    stream: IO[bytes], normalizer: Normalizer, encoding: str = ""
) -> Iterator[RawRecord | Notice]:
    """Yield the document's records with their values not yet normalised.

    Shared ids are already replaced, so every record that came with an id has one of its own.
    """
    reader, ids = _Reader(), ReusedIds(normalizer)
    document = Document(stream, reader.report, encoding)
    window: list[RawRecord] = []

    def flush() -> Iterator[RawRecord | Notice]:
        yield from reader.notices
        yield from ids.settle(window)
        yield from window
        reader.notices.clear()
        window.clear()
        reader.weight = 0

    try:
        for element in document.records():
            reader.read(element, window)
            if reader.weight > _WINDOW or len(reader.notices) > _MAX_NOTICES // 2:
                yield from flush()
    except FormatError:
        yield from flush()
        raise
    yield from flush()


def version_for(namespace: str) -> Version:
    """Return the version that a namespace stands for, even if it is misspelt."""
    if namespace in BY_NAMESPACE:
        return BY_NAMESPACE[namespace]
    if "edxl" in namespace:
        return EDXL_TEC
    return VERSIONS.get(namespace.rstrip("/# ")[-3:], PFIF_1_4)


class _Reader:
    def __init__(self) -> None:
        self.notices: list[Notice] = []
        self.weight = 0
        self._reported: set[str] = set()
        self._tags: dict[object, tuple[Kind, Version]] = {}
        self._parent: object = None

    def report(self, line: int, message: str) -> None:
        if len(self.notices) < _MAX_NOTICES:
            self.notices.append(Notice(f"line {line}", message))

    def read(self, element: etree._Element, window: list[RawRecord]) -> None:
        parent = element.getparent()
        if parent is not None and parent.tag != self._parent:
            self._parent = parent.tag
            name = local_name(parent)
            if name not in (*ROOTS, "entry", "item", "content") and parent.tag not in FEEDS:
                self._report_once(
                    parent, f"<{name[:40]}> is not a PFIF element; the records inside it are read"
                )
        self._read_record(element, window, None)

    def _report_once(self, element: etree._Element, message: str) -> None:
        """Report a message only once, as a producer tends to repeat a mistake in every record."""
        if message not in self._reported and len(self._reported) < _MAX_NOTICES:
            self._reported.add(message)
            self.report(line_of(element), message)

    def _read_record(
        self, element: etree._Element, window: list[RawRecord], owner: RawRecord | None
    ) -> None:
        kind, version = self._tags.get(element.tag) or self._identify(element)
        values: dict[str, str] = {}
        nested: list[etree._Element] = []
        known = _fields_by_tag(version, kind)
        for child in element[:]:  # in lxml, slicing is faster than iterating over the children
            field = known.get(tag := child.tag)
            if (
                field
                and (text := child.text)
                and field not in values
                and not len(child)
                and text.strip() == text
            ):
                values[field] = text
            elif tag in self._tags and len(child):
                nested.append(child)
            else:
                self._read_unusual_child(child, kind, version, values, nested)
        if "other" in values:
            if PHONE_LIKE.search(values["other"]):
                self._report_once(
                    element,
                    "<other> seems to hold a phone number; such numbers are never published",
                )
            older.read_other(values.pop("other"), values)
        if version is PFIF_1_1:
            older.upgrade_1_1(values)
        self.weight += _RECORD_WEIGHT + len("".join(values.values()))
        record = RawRecord(kind, values, f"line {line_of(element)}")
        if owner and kind == "note":
            record.owner = owner.values
            owner.notes.append(record)
        elif values or not nested or local_name(nested[0]) != kind:
            # An element that only wraps others of the same name is not a record itself.
            window.append(record)
        for child in nested:
            self._read_record(child, window, record if kind == "person" else owner)

    def _identify(self, element: etree._Element) -> tuple[Kind, Version]:
        namespace = namespace_of(element)
        version = version_for(namespace)
        if namespace != version.namespace:
            fault = (
                f"{namespace[:80]!r} is not a PFIF namespace"
                if namespace
                else "the records have no namespace"
            )
            self._report_once(element, f"{fault}; read as {version.title}")
        kind: Kind = "person" if local_name(element) == "person" else "note"
        if len(self._tags) < _MAX_NOTICES:
            self._tags[element.tag] = kind, version
        return kind, version

    def _read_unusual_child(
        self,
        child: etree._Element,
        kind: Kind,
        version: Version,
        values: dict[str, str],
        nested: list[etree._Element],
    ) -> None:
        """Read a child that is not simply a field of this version, given once as plain text."""
        name = local_name(child)[:40]
        field = _ALIASES.get(name, name)
        if name in ("person", "note") and len(child):
            nested.append(child)
        elif field in _ACCEPTED[kind]:
            given = "".join(child.itertext())
            text = given.strip()
            elements, required = version.elements_of(kind)
            if name not in elements:
                self._report_once(
                    child,
                    f"<{name}> is not a field of a {kind} in {version.title}; read all the same",
                )
            if not text and name not in required:
                self._report_once(
                    child, "an empty element stands for an absent value; read as absent"
                )
            elif text and text != given and field not in _PROSE:
                self._report_once(child, "a value is padded with white space; read without it")
            if text and values.setdefault(field, text) != text:
                self.report(line_of(child), f"<{name}> stands twice; the first is kept")
        elif len(child):
            self._report_once(
                child, f"<{name}> is not a PFIF element; the fields inside it are read"
            )
            for inner in child:
                self._read_unusual_child(inner, kind, version, values, nested)
        else:
            self._report_once(child, f"<{name}> is not a PFIF field; left out")


@cache
def _fields_by_tag(version: Version, kind: str) -> dict[object, str]:
    names, _ = version.elements_of(kind)
    return {f"{{{version.namespace}}}{name}": _ALIASES.get(name, name) for name in names}
