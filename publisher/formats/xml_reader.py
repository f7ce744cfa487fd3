"""From the elements of any version of PFIF or EDXL-TEC, bare or in a feed, to PFIF 1.4 records."""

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
_PROSE = LONG_FIELDS | {"other"}  # where white space around the text is only layout
PHONE_LIKE = re.compile(r"(?<![\d-])(?!\d{4}-\d\d-\d\d)\d(?:[ ().-]{0,2}\d){6}")

_WINDOW = 2**18  # characters of values that are read before any is passed on
_RECORD_WEIGHT = (
    100  # what a record costs beside its values, so that a window of empty ones ends too
)
_MAX_NOTICES = 1000  # that wait to be passed on


def read_xml(stream: IO[bytes], context: Context, encoding: str = "") -> Iterator[Item]:
    """A person comes before the notes inside it. Raises FormatError where the document cannot be read on."""
    normalizer = Normalizer(context)
    for draft in read_raw_records(stream, normalizer, encoding):
        if isinstance(draft, Notice):
            yield draft
        elif draft.kind == "note":
            if not draft.superseded:
                yield from normalizer.note(draft.values, draft.place)
        else:
            if draft.superseded:
                owner = normalizer.usable_id("person", draft.values["person_record_id"])
            else:
                owner = yield from normalizer.person(draft.values, draft.place)
            for note in draft.notes:
                if not note.superseded:
                    yield from normalizer.note(note.values, note.place, owner)


def read_raw_records(
    stream: IO[bytes], normalizer: Normalizer, encoding: str = ""
) -> Iterator[RawRecord | Notice]:
    """The document's records before their values are mended, each with an id of its own if it had one at all."""
    reader, ids = _Reader(), ReusedIds(normalizer)
    document = Document(stream, reader.say, encoding)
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
    """The version that a namespace means, however it is misspelt."""
    if namespace in BY_NAMESPACE:
        return BY_NAMESPACE[namespace]
    if "edxl" in namespace:
        return EDXL_TEC
    return VERSIONS.get(namespace.rstrip("/# ")[-3:], PFIF_1_4)


class _Reader:
    def __init__(self) -> None:
        self.notices: list[Notice] = []
        self.weight = 0
        self._said: set[str] = set()
        self._tags: dict[object, tuple[Kind, Version]] = {}
        self._parent: object = None

    def say(self, line: int, message: str) -> None:
        if len(self.notices) < _MAX_NOTICES:
            self.notices.append(Notice(f"line {line}", message))

    def read(self, element: etree._Element, window: list[RawRecord]) -> None:
        parent = element.getparent()
        if parent is not None and parent.tag != self._parent:
            self._parent = parent.tag
            if (
                local_name(parent) not in (*ROOTS, "entry", "item", "content")
                and parent.tag not in FEEDS
            ):
                self._once(
                    parent,
                    f"<{local_name(parent)[:40]}> is not a PFIF element; the records inside it are read",
                )
        self._read(element, window, None)

    def _once(self, element: etree._Element, message: str) -> None:
        """For a habit of the producer, which would otherwise be said of every record."""
        if message not in self._said and len(self._said) < _MAX_NOTICES:
            self._said.add(message)
            self.say(line_of(element), message)

    def _read(
        self, element: etree._Element, window: list[RawRecord], owner: RawRecord | None
    ) -> None:
        kind, version = self._tags.get(element.tag) or self._meaning(element)
        values: dict[str, str] = {}
        inside: list[etree._Element] = []
        known = _fields_by_tag(version, kind)
        for child in element[:]:  # lxml makes a slice quicker than it steps through the children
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
                inside.append(child)
            else:
                self._unusual(child, kind, version, values, inside)
        if "other" in values:
            if PHONE_LIKE.search(values["other"]):
                self._once(
                    element,
                    "<other> seems to hold a phone number; such numbers are never published",
                )
            older.read_other(values.pop("other"), values)
        if version is PFIF_1_1:
            older.upgrade_1_1(values)
        self.weight += _RECORD_WEIGHT + len("".join(values.values()))
        draft = RawRecord(kind, values, f"line {line_of(element)}")
        if owner and kind == "note":
            draft.owner = owner.values
            owner.notes.append(draft)
        elif (
            values or not inside or local_name(inside[0]) != kind
        ):  # else it is only a wrapper of the same name
            window.append(draft)
        for child in inside:
            self._read(child, window, draft if kind == "person" else owner)

    def _meaning(self, element: etree._Element) -> tuple[Kind, Version]:
        namespace = namespace_of(element)
        version = version_for(namespace)
        if namespace != version.namespace:
            fault = (
                f"{namespace[:80]!r} is not a PFIF namespace"
                if namespace
                else "the records have no namespace"
            )
            self._once(element, f"{fault}; read as {version.title}")
        meaning: tuple[Kind, Version] = (
            "person" if local_name(element) == "person" else "note",
            version,
        )
        if len(self._tags) < _MAX_NOTICES:
            self._tags[element.tag] = meaning
        return meaning

    def _unusual(
        self,
        child: etree._Element,
        kind: Kind,
        version: Version,
        values: dict[str, str],
        inside: list[etree._Element],
    ) -> None:
        """Anything but a field of this version that stands once and holds plain text."""
        name = local_name(child)[:40]
        field = _ALIASES.get(name, name)
        if name in ("person", "note") and len(child):
            inside.append(child)
        elif field in _ACCEPTED[kind]:
            given = "".join(child.itertext())
            text = given.strip()
            elements, required = version.elements_of(kind)
            if name not in elements:
                self._once(
                    child,
                    f"<{name}> is not a field of a {kind} in {version.title}; read all the same",
                )
            if not text and name not in required:
                self._once(child, "an empty element stands for an absent value; read as absent")
            elif text and text != given and field not in _PROSE:
                self._once(child, "a value is padded with white space; read without it")
            if text and values.setdefault(field, text) != text:
                self.say(line_of(child), f"<{name}> stands twice; the first is kept")
        elif len(child):
            self._once(child, f"<{name}> is not a PFIF element; the fields inside it are read")
            for inner in child:
                self._unusual(inner, kind, version, values, inside)
        else:
            self._once(child, f"<{name}> is not a PFIF field; left out")


@cache
def _fields_by_tag(version: Version, kind: str) -> dict[object, str]:
    return {
        f"{{{version.namespace}}}{name}": _ALIASES.get(name, name)
        for name in version.elements_of(kind)[0]
    }
