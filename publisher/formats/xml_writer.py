"""Write records as XML in any version.

The output is valid whatever was stored, because an invalid optional value is left out.
"""

import re
from collections.abc import Iterable, Iterator
from copy import copy
from functools import cache, lru_cache
from typing import NamedTuple

from lxml import etree

from publisher.formats import older
from publisher.formats.versions import EDXL_TEC, PFIF_1_1, RENAMED, Version
from publisher.records import Bundle, Note, Person, Record
from publisher.records.times import UNDATED
from publisher.records.values import PATTERNS, storable

_PHONES = ("author_phone", "phone_of_found_person")


class Frame(NamedTuple):
    """A document without its entries, which are streamed in between."""

    head: bytes
    tail: bytes

    def around(self, entries: Iterable[bytes]) -> Iterator[bytes]:
        yield self.head
        yield from entries
        yield self.tail


def frame(root: etree._Element, container: etree._Element) -> Frame:
    container.append(etree.Comment("entries"))
    document = etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    head, _, tail = document.partition(b"<!--entries-->\n")
    return Frame(head.rstrip(b" "), tail)


def serialised(element: etree._Element) -> bytes:
    return etree.tostring(element, encoding="UTF-8", xml_declaration=False, pretty_print=True)


def document_frame(version: Version) -> Frame:
    root = root_element(version)
    return frame(root, root)


def write_document(bundles: Iterable[Bundle], version: Version) -> Iterator[bytes]:
    entries = (serialised(element) for bundle in bundles for element in elements(bundle, version))
    return document_frame(version).around(entries)


def root_element(version: Version) -> etree._Element:
    return etree.Element(
        f"{{{version.namespace}}}{version.prefix}", nsmap={version.prefix: version.namespace}
    )


def elements(bundle: Bundle, version: Version) -> list[etree._Element]:
    """Return a person's element with their notes inside, or else the notes' own elements.

    The list is empty if `version` cannot express the record.
    """
    person, notes = bundle
    if person is None and version is PFIF_1_1:  # in 1.1 a note must be inside a person
        return [_person_element(Person(note.person_record_id), (note,), version) for note in notes]
    if person is None:
        return [_record_element(note, version) for note in notes]
    if person.is_placeholder and "expiry_date" not in version.person:
        return []
    return [_person_element(person, notes, version)]


def _person_element(person: Person, notes: tuple[Note, ...], version: Version) -> etree._Element:
    if "other" in version.person:
        person = older.older_person(person, version)
    element = _record_element(person, version)
    for note in notes:
        element.append(
            _record_element(older.note_for_1_1(note) if version is PFIF_1_1 else note, version)
        )
    return element


def _record_element(record: Record, version: Version) -> etree._Element:
    kind = "person" if isinstance(record, Person) else "note"
    texts: dict[str, str | None] = {}
    for name, index, pattern, required in _element_specs(version, kind):
        value = record[index]
        if value and (pattern is None or pattern.fullmatch(value)):
            if version is EDXL_TEC and name in _PHONES:  # its pattern for phones has no hyphen
                texts[name] = value.replace("-", " ")
            else:
                texts[name] = storable(value)
        elif required:
            texts[name] = UNDATED if name == "source_date" else None
    element = copy(_blank_element(version, kind, *texts))
    for child, text in zip(element, texts.values(), strict=True):
        child.text = text
    return element


@lru_cache(maxsize=1024)
def _blank_element(version: Version, kind: str, *names: str) -> etree._Element:
    """Return an element with empty children. Copying it is four times as fast as building it."""
    namespace = f"{{{version.namespace}}}"
    element = etree.Element(namespace + kind, nsmap={version.prefix: version.namespace})
    for name in names:
        etree.SubElement(element, namespace + name)
    return element


@cache
def _element_specs(
    version: Version, kind: str
) -> list[tuple[str, int, re.Pattern[str] | None, bool]]:
    """Return (name, index in the record, valid pattern, is required) for each element."""
    names, required = version.elements_of(kind)
    order = Person._fields if kind == "person" else Note._fields
    fields = [(name, RENAMED.get(name, name)) for name in names]
    return [
        (name, order.index(field), PATTERNS.get(field), name in required) for name, field in fields
    ]
