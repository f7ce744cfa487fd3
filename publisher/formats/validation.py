"""Check a document against the version that it claims, so that its producer can fix it."""

import re
from collections.abc import Iterator
from typing import IO, Literal, NamedTuple

from lxml import etree

from publisher.formats.spilling_dict import SpillingDict
from publisher.formats.versions import EDXL_TEC, PFIF_1_1, RENAMED, Version
from publisher.formats.xml_reader import PHONE_LIKE, version_for
from publisher.formats.xml_stream import FEEDS, ROOTS, Document, line_of, local_name, namespace_of
from publisher.records import Status
from publisher.records.times import parse_time
from publisher.records.values import PATTERNS, TIME_FIELDS, length_limit

_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z")
_DOMAIN = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)+")
_SCHEMA_HINT = "{http://www.w3.org/2001/XMLSchema-instance}"
_RECORDS = ("person", "note")
_OLD_AND_NEW = RENAMED | {new: old for old, new in RENAMED.items()}
# The schemas trim white space from these fields before checking them, but not from the others.
_TRIMMED = ("sex", "status", "author_made_contact")
_PATTERNS_1_1 = {"home_state": re.compile("[A-Z]{2}"), "home_postal_code": re.compile("[0-9]+")}
_PATTERNS_EDXL = dict.fromkeys(("author_phone", "phone_of_found_person"), re.compile("[+()0-9 ]+"))
_EXPECTED = {
    "record_id": "a domain, a slash and a local id, such as example.org/person.1",
    "_date": "a UTC time such as 2026-06-24T12:00:00Z",
    "email": "an e-mail address",
    "phone": "digits, with spaces and + ( ) -",
    "sex": "female, male or other",
    "date_of_birth": "a date such as 1990-05-15, 1990-05 or 1990",
    "age": "a number of years or a range, such as 34 or 30-35",
    "home_country": "two capitals, such as VE",
    "home_state": "two capitals, such as LA",
    "home_postal_code": "digits",
    "author_made_contact": "true or false",
    "status": "one of " + ", ".join(Status),
}
_MAX_REMEMBERED = 1000


class Fault(NamedTuple):
    line: int
    # A warning is for something that the schema allows, but that loses or exposes data.
    level: Literal["error", "warning"]
    message: str  # never quotes a value, so a report is safe to share


class Validation:
    def __init__(self, stream: IO[bytes]) -> None:
        self.version: Version | None = None
        self.counts = dict.fromkeys(_RECORDS, 0)
        self._repairs: list[Fault] = []
        self._document = Document(stream, self._on_repair)
        self._lines: SpillingDict[int] = SpillingDict()  # where each id was first used
        self._reported: set[str] = set()

    def faults(self) -> Iterator[Fault]:
        """Yield the document's faults.

        If the rest cannot be read, raise FormatError after yielding the faults up to that point.
        """
        try:
            for element in self._document.records():
                line = line_of(element)
                earlier = [fault for fault in self._repairs if fault.line <= line]
                del self._repairs[: len(earlier)]
                found = [*self._check_surroundings(element), *self._check_record(element, None)]
                yield from sorted(earlier + found)
            yield from self._check_surroundings(None)
        except Exception:
            yield from self._repairs
            raise
        yield from self._repairs

    def _on_repair(self, line: int, message: str) -> None:
        if len(self._repairs) < _MAX_REMEMBERED:
            self._repairs.append(Fault(line, "error", message.rpartition("; ")[0]))
            self._repairs.sort()

    def _error_once(self, element: etree._Element, message: str) -> Iterator[Fault]:
        if message not in self._reported and len(self._reported) < _MAX_REMEMBERED:
            self._reported.add(message)
            yield _error(element, message)

    def _check_namespace(self, element: etree._Element) -> Iterator[Fault]:
        namespace = namespace_of(element)
        self.version = self.version or version_for(namespace)
        if namespace != self.version.namespace:
            found = f"the namespace is {namespace[:80]!r}" if namespace else "there is no namespace"
            yield from self._error_once(
                element, f"{found}; that of {self.version.title} is {self.version.namespace!r}"
            )

    def _check_surroundings(self, record: etree._Element | None) -> Iterator[Fault]:
        """Check what encloses and precedes a record. With None, check what is left at the end."""
        root = self._document.root
        parent = root if record is None else record.getparent()
        if root.tag in FEEDS:
            if (
                record is not None
                and parent is not None
                and local_name(parent) not in ("entry", "item", *ROOTS)
            ):
                yield from self._error_once(
                    parent, f"a record belongs directly in its entry, not in <{_name(parent)}>"
                )
            return
        if local_name(root) in ROOTS or record is None:
            yield from self._check_namespace(root)
        version = self.version or version_for(namespace_of(root if record is None else record))
        expected = version.prefix
        if local_name(root) != expected:
            yield from self._error_once(
                root, f"the root element is <{_name(root)}>, and must be <{expected}>"
            )
        elif parent is not None:
            if any(not str(name).startswith(_SCHEMA_HINT) for name in root.attrib):
                yield from self._error_once(root, f"<{expected}> takes no attributes")
            before = list(parent if record is None else record.itersiblings(preceding=True))
            wrappers = [parent] if parent.getparent() is not None else []
            for other in wrappers + before:
                if local_name(other) not in _RECORDS:
                    yield from self._error_once(
                        other, f"<{_name(other)}> may not stand in <{expected}>"
                    )
            if _has_text(parent, before):
                yield from self._error_once(
                    before[0] if before else parent, "text stands between the records"
                )

    def _check_record(self, element: etree._Element, owner: str | None) -> Iterator[Fault]:
        yield from self._check_namespace(element)
        version, kind = self.version, local_name(element)
        assert version is not None
        self.counts[kind] += 1
        names, required = version.elements_of(kind)
        fields: dict[str, etree._Element] = {}
        notes, furthest = [], 0
        if element.attrib or _has_text(element, list(element)):
            yield _error(element, f"<{kind}> takes only elements: no attributes and no text")
        for child in element:
            name = _name(child)
            if name == "note" and kind == "person":
                notes.append(child)
                furthest = len(names)
            elif name not in names:
                yield _error(
                    child,
                    f"<{name}> is not a field of a {kind} in {version.title}{_hint(name, names)}",
                )
            elif fields.setdefault(name, child) is not child:
                yield _error(child, f"<{name}> stands twice in one {kind}")
            else:
                yield from self._check_namespace(child)
                yield from _check_field(child, name, version)
                if version is PFIF_1_1 and names.index(name) < furthest:
                    yield _error(child, f"<{name}> is out of order, which PFIF 1.1 does not allow")
                furthest = max(furthest, names.index(name))
        for name in required:
            if name not in fields:
                yield _error(element, f"the {kind} has no <{name}>, which {version.title} requires")
        texts = {name: (child.text or "").strip() for name, child in fields.items()}
        yield from self._check_prose_rules(element, kind, texts, owner)
        for note in notes:
            yield from self._check_record(note, texts.get("person_record_id", ""))

    def _check_prose_rules(
        self, element: etree._Element, kind: str, texts: dict[str, str], owner: str | None
    ) -> Iterator[Fault]:
        """Check the rules that the specification states in prose and its schema cannot express."""
        in_feed = self._document.root.tag in FEEDS
        if record_id := texts.get(f"{kind}_record_id"):
            if first := self._lines.get(kind + record_id):
                message = (
                    f"the {kind}_record_id was used before:"
                    f" every {kind} needs an id of its own (see line {first})"
                )
                yield Fault(line_of(element), "warning" if in_feed else "error", message)
            else:
                self._lines.put(kind + record_id, line_of(element))
        named = texts.get("person_record_id", "")
        if kind == "person":
            fields = ("full_name", "first_name", "last_name", "expiry_date")
            if not any(texts.get(name) for name in fields):
                message = "the person has no name, so nobody can find them"
                yield Fault(line_of(element), "warning", message)
        elif owner is None and self.version is PFIF_1_1:
            if not in_feed:
                yield _error(element, "in PFIF 1.1 a note stands inside its person")
        elif owner is None and not named:
            yield _error(element, "a note outside a person needs a <person_record_id>")
        elif owner and named and named != owner:
            yield _error(element, "the note names one person and stands inside another")


def _check_field(element: etree._Element, name: str, version: Version) -> Iterator[Fault]:
    field, text = RENAMED.get(name, name), element.text or ""
    if len(element) or element.attrib:
        yield _error(element, f"<{name}> takes only text: no attributes and no elements")
    elif not _is_allowed(field, text.strip() if field in _TRIMMED else text, version):
        if not text.strip():
            yield _error(element, f"<{name}> is empty: give a value, or leave the element out")
        elif _is_allowed(field, text.strip(), version):
            yield _error(element, f"<{name}> is padded with white space")
        else:
            expected = _EXPECTED.get(field) or next(
                form for part, form in _EXPECTED.items() if part in field
            )
            if version is EDXL_TEC:  # its phone numbers may not have hyphens
                expected = expected.removesuffix(" -")
            yield _error(element, f"<{name}> must be {expected}")
    elif warning := _warning_for(name, field, text):
        yield Fault(line_of(element), "warning", f"<{name}> {warning}")


def _is_allowed(field: str, text: str, version: Version) -> bool:
    if field in TIME_FIELDS:
        return bool(_TIME.fullmatch(text) and parse_time(text))
    pattern = PATTERNS.get(field)
    if version is PFIF_1_1:
        pattern = _PATTERNS_1_1.get(field, pattern)
    elif version is EDXL_TEC:
        pattern = _PATTERNS_EDXL.get(field, pattern)
    return pattern is None or pattern.fullmatch(text) is not None


def _warning_for(name: str, field: str, text: str) -> str:
    if len(text) > length_limit(field):
        return (
            f"is longer than {length_limit(field):,} characters, and Reunite rejects such a record"
        )
    if field.endswith("record_id"):
        domain, _, local = text.partition("/")
        if text != text.strip():
            return "is padded with white space"
        if not _DOMAIN.fullmatch(domain):
            return "does not start with a domain name in lower case"
        if "/" in local:
            return "has more than one slash, and registries differ on where its domain ends"
    if name == "other" and PHONE_LIKE.search(text):
        return "seems to hold a phone number, and other registries publish this field"
    return ""


def _hint(name: str, names: tuple[str, ...]) -> str:
    if _OLD_AND_NEW.get(name) in names:
        return f": use <{_OLD_AND_NEW[name]}>"
    if name in ("status", "last_known_location") and "text" not in names:
        return ": it belongs in a <note>"
    return ""


def _has_text(parent: etree._Element, children: list[etree._Element]) -> bool:
    return any(text and text.strip() for text in (parent.text, *(child.tail for child in children)))


def _name(element: etree._Element) -> str:
    return local_name(element)[:40]


def _error(element: etree._Element, message: str) -> Fault:
    return Fault(line_of(element), "error", message)
