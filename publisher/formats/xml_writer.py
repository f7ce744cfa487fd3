"""Records as XML in any version. The output is valid whatever was stored: an invalid optional value is left out."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from lxml import etree

from publisher.formats import older
from publisher.formats.versions import EDXL_TEC, PFIF_1_1, RENAMED, Version
from publisher.records import Bundle, Note, Person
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
    return etree.Element(f"{{{version.namespace}}}{version.prefix}", nsmap={version.prefix: version.namespace})


def elements(bundle: Bundle, version: Version) -> list[etree._Element]:
    """A person with their notes inside, or the notes alone. Nothing for what `version` cannot say."""
    person, notes = bundle
    if person is None and version is PFIF_1_1:  # where a note cannot stand outside a person
        return [_person(Person(note.person_record_id), (note,), version) for note in notes]
    if person is None:
        return [_record(None, note, version) for note in notes]
    if person.is_placeholder and "expiry_date" not in version.person:
        return []
    return [_person(person, notes, version)]


def _person(person: Person, notes: tuple[Note, ...], version: Version) -> etree._Element:
    element = _record(None, older.older_person(person, version) if "other" in version.person else person, version)
    for note in notes:
        _record(element, older.note_for_1_1(note) if version is PFIF_1_1 else note, version)
    return element


def _record(parent: etree._Element | None, record: Person | Note, version: Version) -> etree._Element:
    tag, columns = _columns(version, isinstance(record, Person))
    if parent is None:
        element = etree.Element(tag, nsmap={version.prefix: version.namespace})
    else:
        element = etree.SubElement(parent, tag)
    for child, index, field, required in columns:
        value = record[index]
        if value and field in PATTERNS:
            if not PATTERNS[field].fullmatch(value):
                value = ""
            elif version is EDXL_TEC and field in _PHONES:
                value = value.replace("-", " ")  # its pattern for phones has no hyphen
        if value:
            etree.SubElement(element, child).text = storable(value)
        elif required:
            etree.SubElement(element, child).text = UNDATED if field == "source_date" else None
    return element


@cache
def _columns(version: Version, of_person: bool) -> tuple[str, list[tuple[str, int, str, bool]]]:
    """The record's tag, and for each of its elements: tag, place in the record, field, whether required."""
    kind = Person if of_person else Note
    names, required = (version.person, version.person_required) if of_person else (version.note, version.note_required)
    fields = [(name, RENAMED.get(name, name)) for name in names]
    namespace = f"{{{version.namespace}}}"
    columns = [(namespace + name, kind._fields.index(field), field, name in required) for name, field in fields]
    return namespace + kind.__name__.lower(), columns
