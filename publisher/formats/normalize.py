"""Turn a document's raw values into records.

A bad value produces a notice. A bad record is rejected, and the other records are still read.
"""

import re
from collections.abc import Callable, Generator, Iterator
from email.utils import parsedate_to_datetime
from functools import lru_cache
from typing import Literal

from publisher.formats.items import Context, Item, Notice, Rejection
from publisher.formats.spilling_dict import SpillingDict
from publisher.records import DerivedId, Note, Person
from publisher.records.times import UNDATED, parse_time
from publisher.records.values import MAX_VALUE, PATTERNS, TIME_FIELDS, is_valid, length_limit

Kind = Literal["person", "note"]

# Real feeds put these note fields on the person. They are moved into a note.
NEWS = ("status", "last_known_location")

_BOOLEANS = {
    **dict.fromkeys(("true", "yes", "y", "1"), "true"),
    **dict.fromkeys(("false", "no", "n", "0"), "false"),
}
_ID_FIELDS = ("person_record_id", "note_record_id", "linked_person_record_id")
# A quick check for each field. A value that passes needs no repair.
_CHECKS: dict[str, Callable[[str], object]] = {
    **{field: lru_cache(maxsize=512)(pattern.fullmatch) for field, pattern in PATTERNS.items()},
    **dict.fromkeys(_ID_FIELDS, re.compile(r"[^/\r\n]++/[^/\r\n]++").fullmatch),
    **dict.fromkeys(TIME_FIELDS, lambda time: parse_time(time) == time != UNDATED),
}
# These fields tell apart people who have no id. If one of them is corrected, the person is listed
# twice. That does less harm than two namesakes swapping ids, and so notes, when a feed is
# reordered.
_IDENTITY_FIELDS = (
    "source_name",
    "source_url",
    "profile_urls",
    "date_of_birth",
    "age",
    "sex",
    "home_city",
    "home_state",
)


def name_of(values: dict[str, str]) -> str:
    parts = " ".join(filter(None, (values.get("given_name"), values.get("family_name"))))
    return values.get("full_name") or parts or values.get("alternate_names", "")


class Normalizer:
    """Builds the records of one document.

    In each method, `values` maps PFIF 1.4 field names to text that is not empty.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self._id_counts: SpillingDict[int] = SpillingDict()

    def person(self, values: dict[str, str], place: str) -> Generator[Item, None, str]:
        """Yield the person with any notices, or a rejection.

        The generator returns the id that notes nested in this person belong to, or "" for none.
        """
        if refusal := _length_error(values):
            yield Rejection("person", place, refusal)
            return ""
        undated = "source_date" not in values
        yield from self._repair(values, place)
        news = {field: values.pop(field) for field in NEWS if field in values}
        if "full_name" not in values:
            values["full_name"] = name_of(values)
        if not values["full_name"] and not self._is_placeholder(values):
            yield Rejection("person", place, "the person has no name")
            return values.get("person_record_id", "")
        if "person_record_id" not in values:
            yield Notice(place, "the person has no person_record_id; it gets one of ours")
            values["person_record_id"] = self.id_from_identity(values)
        elif values["full_name"] and undated:
            yield Notice(place, "the person has no source_date")
        person = Person(**values)
        yield person
        if news:
            yield Note(
                self._context.derive_id("note", "news of", person.person_record_id),
                person.person_record_id,
                author_name=person.author_name or person.source_name,
                source_date=person.source_date,
                **news,
            )
        return person.person_record_id

    def note(self, values: dict[str, str], place: str, owner: str = "") -> Iterator[Item]:
        if refusal := _length_error(values):
            yield Rejection("note", place, refusal)
            return
        undated = "source_date" not in values
        yield from self._repair(values, place)
        if owner and values.setdefault("person_record_id", owner) != owner:
            # Either choice could put news, even of a death, on the wrong person.
            yield Rejection("note", place, "the note names one person and stands inside another")
            return
        if "person_record_id" not in values:
            yield Rejection("note", place, "the note belongs to no person")
            return
        if "note_record_id" not in values:
            yield Notice(place, "the note has no note_record_id; it gets one of ours")
            values["note_record_id"] = self._context.derive_id("note", *Note(**values))
        if undated:
            yield Notice(place, "the note has no source_date, so any dated note outranks it")
        yield Note(**values)

    def id_from_identity(self, values: dict[str, str]) -> DerivedId:
        source = values.get("source_name") or self._context.source
        return self._unique_id(
            "person",
            source,
            name_of(values),
            *(values.get(field, "") for field in _IDENTITY_FIELDS),
        )

    def note_id(self, *parts: str) -> DerivedId:
        return self._unique_id("note", self._context.source, *parts)

    def usable_id(self, kind: Kind, given: str) -> str:
        """Return `given` if it is a valid record id, or else an id derived from it."""
        if is_valid("person_record_id", given):
            return given
        return self._context.derive_id(kind, self._context.source, given)

    def _unique_id(self, kind: Kind, *parts: str) -> DerivedId:
        """Derive an id from `parts`, and a different one each time the document repeats them."""
        first = self._context.derive_id(kind, *parts)
        count = (self._id_counts.get(first) or 0) + 1
        self._id_counts.put(first, count)
        return first if count == 1 else self._context.derive_id(kind, first, str(count))

    def _is_placeholder(self, values: dict[str, str]) -> bool:
        # Compare with the record's source_date too, in case our clock is behind the sender's.
        latest = max(self._context.now, values.get("source_date", ""))
        return "person_record_id" in values and "" < values.get("expiry_date", "") <= latest

    def _repair(self, values: dict[str, str], place: str) -> list[Notice]:
        values.pop("entry_date", None)  # the receiving registry sets this field
        doubtful = [
            field
            for field, value in values.items()
            if field in _CHECKS and not _CHECKS[field](value)
        ]
        if not doubtful:
            return []
        return [
            Notice(place, f"{field} {fault}")
            for field in doubtful
            if (fault := self._repair_field(values, field))
        ]

    def _repair_field(self, values: dict[str, str], field: str) -> str:
        """Repair one field in place, and return a description of what was wrong."""
        if field in TIME_FIELDS:
            return _repair_time(values, field)
        if field not in _ID_FIELDS:
            return _repair_value(values, field, self._context)
        if is_valid(field, values[field]):
            return "has more than one slash; kept as it is"
        kind: Kind = "note" if field == "note_record_id" else "person"
        values[field] = self.usable_id(kind, values[field])
        return "is not DOMAIN/ID; it gets one of ours"


def _length_error(values: dict[str, str]) -> str:
    if len("".join(values.values())) > MAX_VALUE:
        for field, value in values.items():
            if len(value) > length_limit(field):
                return f"{field} is longer than the limit of {length_limit(field):,} characters"
    return ""


def _repair_time(values: dict[str, str], field: str) -> str:
    given = values.pop(field)
    time = parse_time(given) or _parse_other_time(given)
    if time is None:
        return "is not a date such as 2026-06-24T12:00:00Z; left out"
    if (field, time) != ("source_date", UNDATED):
        values[field] = time
    if time == given:
        return ""
    return "is not in the form 2026-06-24T12:00:00Z; read as UTC, to the second"


def _parse_other_time(text: str) -> str | None:
    """Parse other unambiguous formats: 2026/06/24 12:00, "... UTC", and RSS dates."""
    if time := parse_time(re.sub(r" ?(?:UTC|GMT|z)$", "Z", text.replace("/", "-"))):
        return time
    try:
        return parse_time(parsedate_to_datetime(text).isoformat())
    except (ValueError, OverflowError):
        return None


def _repair_value(values: dict[str, str], field: str, context: Context) -> str:
    value = values[field]
    if repaired := _pfif_spelling(field, value, context):
        values[field] = repaired
        return f"{value[:40]!r} is not PFIF; read as {repaired}"
    if field in ("status", "author_made_contact"):
        del values[field]
        return f"{value[:40]!r} is not understood; left out"
    return "is not valid; it is kept, but left out of exports"


def _pfif_spelling(field: str, value: str, context: Context) -> str:
    match field:
        case "status":
            status = context.status_of(value)
            return status.value if status else ""
        case "author_made_contact":
            return _BOOLEANS.get(value.lower(), "")
        case "sex" | "home_country":
            spellings = (value.lower(), value.upper())
            return next((spelling for spelling in spellings if is_valid(field, spelling)), "")
    return ""
