"""From the elements of any version of PFIF or EDXL-TEC, bare or in a feed, to PFIF 1.4 records."""

from collections.abc import Generator, Iterator
from functools import cache
from typing import IO

from lxml import etree

from publisher.formats import older
from publisher.formats.items import Context, Item, Notice
from publisher.formats.mending import Mender
from publisher.formats.versions import BY_NAMESPACE, PFIF_1_1, PFIF_1_4, RENAMED, Version
from publisher.formats.xml_stream import local_name, record_elements
from publisher.records import Note, Person

_ALIASES = RENAMED | {"other": "other", "profile_url": "profile_urls"}
# Real feeds put these on the person. They become a note.
_NEWS = ("status", "last_known_location")
_ACCEPTED = {"person": {*Person._fields, *_NEWS, "other"}, "note": set(Note._fields)}


def read_xml(stream: IO[bytes], context: Context) -> Iterator[Item]:
    """A person comes before the notes inside it. Raises FormatError where the document cannot be read on."""
    mender = Mender(context)
    strangers: set[str] = set()
    for element in record_elements(stream):
        namespace, _, kind = str(element.tag).lstrip("{").rpartition("}")
        place = f"line {element.sourceline}"
        version = BY_NAMESPACE.get(namespace) or BY_NAMESPACE.get(namespace.rstrip("/")) or PFIF_1_4
        if namespace != version.namespace and namespace not in strangers:
            strangers.add(namespace)
            yield Notice(place, f"{namespace[:80]!r} is not a PFIF namespace; read as {version.title}")
        inside: list[etree._Element] = []
        values = yield from _values(element, kind, version, inside)
        if kind == "note":
            yield from mender.note(values, place)
            continue
        owner = yield from mender.person(values, place)
        for child in inside:
            values = yield from _values(child, "note", version, [])
            yield from mender.note(values, f"line {child.sourceline}", owner)


def _values(
    element: etree._Element, kind: str, version: Version, notes: list[etree._Element]
) -> Generator[Notice, None, dict[str, str]]:
    values: dict[str, str] = {}
    known = _fields_by_tag(version, kind)
    for child in element:
        field = known.get(child.tag)
        if field and not len(child) and field not in values:
            if (text := child.text) and (text := text.strip()):
                values[field] = text
        else:
            yield from _unusual(child, kind, version, values, notes)
    if "other" in values:
        older.read_other(values.pop("other"), values)
    if version is PFIF_1_1:
        older.upgrade_1_1(values)
    return values


@cache
def _fields_by_tag(version: Version, kind: str) -> dict[object, str]:
    elements = version.person if kind == "person" else version.note
    return {f"{{{version.namespace}}}{name}": _ALIASES.get(name, name) for name in elements}


def _unusual(
    child: etree._Element, kind: str, version: Version, values: dict[str, str], notes: list[etree._Element]
) -> Iterator[Notice]:
    """A nested note, or anything that the version's table does not expect."""
    if not isinstance(child.tag, str):
        return
    name, place = local_name(child), f"line {child.sourceline}"
    field = _ALIASES.get(name, name)
    if name == "note" and kind == "person":
        notes.append(child)
    elif field in _ACCEPTED[kind]:
        text = "".join(_texts(child)).strip()
        if next(child.iter(etree.Entity), None) is not None:
            yield Notice(place, f"<{name}> refers to an entity, which is never resolved; left out of its text")
        if name not in (version.person if kind == "person" else version.note):
            yield Notice(place, f"<{name}> is not a field of a {kind} in {version.title}; read all the same")
        if text and values.setdefault(field, text) != text:
            yield Notice(place, f"<{name}> stands twice; the first is kept")
    elif len(child):
        yield Notice(place, f"<{name}> is not a PFIF element; the fields inside it are read")
        for inner in child:
            yield from _unusual(inner, kind, version, values, notes)
    else:
        yield Notice(place, f"<{name}> is not a PFIF field; left out")


def _texts(element: etree._Element) -> Iterator[str]:
    if isinstance(element.tag, str):
        yield element.text or ""
        for child in element:
            yield from _texts(child)
            yield child.tail or ""
