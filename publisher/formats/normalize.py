"""From the values that a document gave to a record: a bad value costs a notice, a bad record only itself."""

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

# Real feeds put these on the person. They become a note.
NEWS = ("status", "last_known_location")

_BOOLEANS = dict.fromkeys(("true", "yes", "y", "1"), "true") | dict.fromkeys(
    ("false", "no", "n", "0"), "false"
)
_ID_FIELDS = ("person_record_id", "note_record_id", "linked_person_record_id")
# Whether a value needs no second look.
_CHECKS: dict[str, Callable[[str], object]] = {
    **{field: lru_cache(maxsize=512)(pattern.fullmatch) for field, pattern in PATTERNS.items()},
    **dict.fromkeys(_ID_FIELDS, re.compile(r"[^/\r\n]++/[^/\r\n]++").fullmatch),
    **dict.fromkeys(TIME_FIELDS, lambda time: parse_time(time) == time != UNDATED),
}
# What tells people without ids apart. If one of these is corrected the person is listed twice, which is a
# smaller harm than two namesakes trading places, and news, when a feed is sorted anew.
_IDENTITY = (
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
    """Makes the records of one document. `values` maps PFIF 1.4 fields to text that is not empty."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._namesakes: SpillingDict[int] = SpillingDict()

    def person(self, values: dict[str, str], place: str) -> Generator[Item, None, str]:
        """Returns the id that notes inside this person belong to, or "" if there is none."""
        if refusal := _too_long(values):
            yield Rejection("person", place, refusal)
            return ""
        undated = "source_date" not in values
        yield from self._mend(values, place)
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
        if refusal := _too_long(values):
            yield Rejection("note", place, refusal)
            return
        undated = "source_date" not in values
        yield from self._mend(values, place)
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
        return self._numbered(
            "person", source, name_of(values), *(values.get(field, "") for field in _IDENTITY)
        )

    def note_id(self, *parts: str) -> DerivedId:
        return self._numbered("note", self._context.source, *parts)

    def usable_id(self, kind: Kind, given: str) -> str:
        return (
            given
            if is_valid("person_record_id", given)
            else self._context.derive_id(kind, self._context.source, given)
        )

    def _numbered(self, kind: Kind, *parts: str) -> DerivedId:
        """Another id each time that the document gives the same parts."""
        first = self._context.derive_id(kind, *parts)
        count = (self._namesakes.get(first) or 0) + 1
        self._namesakes.put(first, count)
        return first if count == 1 else self._context.derive_id(kind, first, str(count))

    def _is_placeholder(self, values: dict[str, str]) -> bool:
        # Against its own source_date too, in case our clock is behind the sender's.
        latest = max(self._context.now, values.get("source_date", ""))
        return "person_record_id" in values and "" < values.get("expiry_date", "") <= latest

    def _mend(self, values: dict[str, str], place: str) -> list[Notice]:
        values.pop("entry_date", None)  # it is ours to set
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
            if (fault := self._mend_field(values, field))
        ]

    def _mend_field(self, values: dict[str, str], field: str) -> str:
        """Returns what was wrong with it."""
        if field in TIME_FIELDS:
            return _mend_time(values, field)
        if field not in _ID_FIELDS:
            return _mend_value(values, field, self._context)
        if is_valid(field, values[field]):
            return "has more than one slash; kept as it is"
        values[field] = self.usable_id(
            "note" if field == "note_record_id" else "person", values[field]
        )
        return "is not DOMAIN/ID; it gets one of ours"


def _too_long(values: dict[str, str]) -> str:
    if len("".join(values.values())) > MAX_VALUE:
        for field, value in values.items():
            if len(value) > length_limit(field):
                return f"{field} is longer than the limit of {length_limit(field):,} characters"
    return ""


def _mend_time(values: dict[str, str], field: str) -> str:
    given = values.pop(field)
    time = parse_time(given) or _other_time(given)
    if time is None:
        return "is not a date such as 2026-06-24T12:00:00Z; left out"
    if (field, time) != ("source_date", UNDATED):
        values[field] = time
    return (
        ""
        if time == given
        else "is not in the form 2026-06-24T12:00:00Z; read as UTC, to the second"
    )


def _other_time(text: str) -> str | None:
    """Spellings that can mean only one moment: 2026/06/24 12:00, "... UTC", and the dates of RSS."""
    if time := parse_time(re.sub(r" ?(?:UTC|GMT|z)$", "Z", text.replace("/", "-"))):
        return time
    try:
        return parse_time(parsedate_to_datetime(text).isoformat())
    except (ValueError, OverflowError):
        return None


def _mend_value(values: dict[str, str], field: str, context: Context) -> str:
    value = values[field]
    if mended := _mended(field, value, context):
        values[field] = mended
        return f"{value[:40]!r} is not PFIF; read as {mended}"
    if field in ("status", "author_made_contact"):
        del values[field]
        return f"{value[:40]!r} is not understood; left out"
    return "is not valid; it is kept, but left out of exports"


def _mended(field: str, value: str, context: Context) -> str:
    match field:
        case "status":
            status = context.status_of(value)
            return status.value if status else ""
        case "author_made_contact":
            return _BOOLEANS.get(value.lower(), "")
        case "sex" | "home_country":
            return next(
                (form for form in (value.lower(), value.upper()) if is_valid(field, form)), ""
            )
    return ""
