"""From the values that a document gave to a record: a bad value costs a notice, a bad record only itself."""

from collections.abc import Generator, Iterator
from typing import Literal

from publisher.formats.items import Context, Item, Notice, Rejection
from publisher.formats.status_words import status_of
from publisher.records import Note, Person
from publisher.records.times import UNDATED, parse_time
from publisher.records.values import MAX_VALUE, PATTERNS, TIME_FIELDS, is_valid, length_limit

Kind = Literal["person", "note"]

_BOOLEANS = dict.fromkeys(("true", "yes", "y", "1"), "true") | dict.fromkeys(("false", "no", "n", "0"), "false")
_ID_FIELDS = ("person_record_id", "note_record_id", "linked_person_record_id")
_CHECKED = frozenset({*PATTERNS, *TIME_FIELDS} - {*_ID_FIELDS, "entry_date"})
_IDENTITY = (
    "source_name",
    "source_url",
    "profile_urls",
    "full_name",
    "date_of_birth",
    "home_city",
    "home_state",
)


class Mender:
    """Makes the records of one document. `values` maps PFIF 1.4 fields to text that is not empty."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._namesakes: dict[str, int] = {}

    def person(self, values: dict[str, str], place: str) -> Generator[Item, None, str]:
        """Returns the id that notes inside this person belong to, or "" if there is none."""
        if refusal := _too_long(values):
            yield Rejection("person", place, refusal)
            return ""
        yield from _mend_values(values, place)
        yield from self._mend_ids(values, place)
        news = {field: values.pop(field) for field in ("status", "last_known_location") if field in values}
        if "full_name" not in values:
            name = " ".join(filter(None, (values.get("given_name"), values.get("family_name"))))
            values["full_name"] = name or values.get("alternate_names", "")
        if not values["full_name"] and not self._is_placeholder(values):
            yield Rejection("person", place, "the person has no name")
            return values.get("person_record_id", "")
        if "person_record_id" not in values:
            yield Notice(place, "the person has no person_record_id; it gets one of ours")
            values["person_record_id"] = self._id_from_identity(values)
        elif values["full_name"] and "source_date" not in values:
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
        yield from _mend_values(values, place)
        yield from self._mend_ids(values, place)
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
        if "source_date" not in values:
            yield Notice(place, "the note has no source_date, so any dated note outranks it")
        yield Note(**values)

    def _is_placeholder(self, values: dict[str, str]) -> bool:
        # Against its own source_date too, in case our clock is behind the sender's.
        latest = max(self._context.now, values.get("source_date", ""))
        return "person_record_id" in values and "" < values.get("expiry_date", "") <= latest

    def _mend_ids(self, values: dict[str, str], place: str) -> Iterator[Notice]:
        for field in _ID_FIELDS:
            if field in values and not is_valid(field, values[field]):
                yield Notice(place, f"{field} is not DOMAIN/ID; it gets one of ours")
                kind = "note" if field == "note_record_id" else "person"
                values[field] = self._context.derive_id(kind, self._context.source, values[field])

    def _id_from_identity(self, values: dict[str, str]) -> str:
        parts = [values.get("source_name") or self._context.source, *(values.get(f, "") for f in _IDENTITY)]
        first = self._context.derive_id("person", *parts)
        count = self._namesakes[first] = self._namesakes.get(first, 0) + 1
        return first if count == 1 else self._context.derive_id("person", first, str(count))


def _too_long(values: dict[str, str]) -> str:
    if max(map(len, values.values()), default=0) > MAX_VALUE:
        for field, value in values.items():
            if len(value) > length_limit(field):
                return f"{field} is longer than the limit of {length_limit(field):,} characters"
    return ""


def _mend_values(values: dict[str, str], place: str) -> Iterator[Notice]:
    values.pop("entry_date", None)  # it is ours to set
    for field in sorted(_CHECKED.intersection(values)):
        value = values[field]
        if field in TIME_FIELDS:
            time = parse_time(value)
            if time is None:
                yield Notice(place, f"{field} is not a date such as 2026-06-24T12:00:00Z; left out")
            elif time != value:
                yield Notice(place, f"{field} is not in the form 2026-06-24T12:00:00Z; read as UTC, to the second")
            if time is None or (field, time) == ("source_date", UNDATED):
                del values[field]
            else:
                values[field] = time
        elif not is_valid(field, value):
            if mended := _mended(field, value):
                yield Notice(place, f"{field} {value[:40]!r} is not PFIF; read as {mended}")
                values[field] = mended
            elif field in ("status", "author_made_contact"):
                yield Notice(place, f"{field} {value[:40]!r} is not understood; left out")
                del values[field]
            else:
                yield Notice(place, f"{field} is not valid; it is kept, but left out of exports")


def _mended(field: str, value: str) -> str:
    match field:
        case "status":
            status = status_of(value)
            return status.value if status else ""
        case "author_made_contact":
            return _BOOLEANS.get(value.lower(), "")
        case "sex" | "home_country":
            return next((form for form in (value.lower(), value.upper()) if is_valid(field, form)), "")
    return ""
