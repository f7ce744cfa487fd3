"""Handle a document that uses one id for several records.

An id may appear twice for two versions of one record, and the store then keeps the later one. But
some producers give everybody the same id. Trusting those ids would lose every name but one, and
attach all the notes to that one person.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from publisher.formats.items import Notice
from publisher.formats.normalize import Kind, Normalizer, name_of
from publisher.formats.spilling_dict import SpillingDict
from publisher.records.times import parse_time

_SHARED = ("\0", "", 0)  # stored instead of a summary, for an id that several people share
_MIN_SIMILARITY = 75  # out of 100; two words this similar count as spellings of one word

# One version of a record: whom it is about, its source_date, and a hash of its values.
Summary = tuple[str, str, int]


@dataclass(slots=True)
class RawRecord:
    """A record's values as its document gave them."""

    kind: Kind
    values: dict[str, str]
    place: str
    notes: list["RawRecord"] = field(default_factory=list)
    # The values of the enclosing person. A reference to its RawRecord would make a cycle, which
    # would linger in memory.
    owner: dict[str, str] | None = None
    # The id that the record came with, if that was replaced because other records have it too.
    shared_id: str = ""
    # Whether another version with the same date wins. If both were stored, they would replace
    # each other on every import.
    superseded: bool = False


class ReusedIds:
    """Finds reused ids in a document, one window of records at a time.

    Working on a window lets even the first holder of a shared id lose it. Otherwise tomorrow's
    copy, in another order, would give that id and its notes to somebody else.
    """

    def __init__(self, normalizer: Normalizer) -> None:
        self._normalizer = normalizer
        self._persons: SpillingDict[Summary] = SpillingDict()
        self._notes: SpillingDict[Summary] = SpillingDict()

    def settle(self, window: list[RawRecord]) -> Iterator[Notice]:
        """Replace shared ids and mark superseded versions in place, yielding a notice for each."""
        persons = [record for record in window if record.kind == "person"]
        yield from self._settle_ids(
            persons, "person_record_id", self._persons, _person_summary, _are_several_people
        )
        notes = [
            note
            for record in window
            for note in (record.notes if record.kind == "person" else (record,))
        ]
        for note in notes:
            named = note.values.get("person_record_id")
            if named and note.owner is None and self._persons.get(named) == _SHARED:
                del note.values["person_record_id"]
                yield Notice(
                    note.place, "the note names a person_record_id that several people share"
                )
        yield from self._settle_ids(
            notes, "note_record_id", self._notes, _note_summary, _has_several_owners
        )

    def _settle_ids(
        self,
        records: list[RawRecord],
        id_field: str,
        seen: SpillingDict[Summary],
        summarize: Callable[[RawRecord], Summary],
        is_shared: Callable[[list[Summary]], bool],
    ) -> Iterator[Notice]:
        holders: dict[str, list[RawRecord]] = {}
        for record in records:
            if id_field in record.values:
                holders.setdefault(record.values[id_field], []).append(record)
        for record_id, group in holders.items():
            earlier = seen.get(record_id)
            if earlier is None and len(group) == 1:
                seen.put(record_id, summarize(group[0]))
                continue
            known = [_with_parsed_date(earlier)] if earlier else []
            versions = [_with_parsed_date(summarize(record)) for record in group]
            if earlier == _SHARED or is_shared(known + versions):
                seen.put(record_id, _SHARED)
                for record in group:
                    record.shared_id = record_id
                    self._assign_new_id(record)
                    yield Notice(
                        record.place,
                        f"one {id_field} stands for several people; each gets one of ours",
                    )
            else:
                kept = {date: (about, date, content) for about, date, content in known}
                yield from self._break_ties(group, versions, kept)
                seen.put(record_id, kept[max(kept)])

    def _break_ties(
        self, group: list[RawRecord], versions: list[Summary], kept: dict[str, Summary]
    ) -> Iterator[Notice]:
        """Among versions with the same source_date, keep the one that was entered last.

        `kept` maps a date to its version, and starts with the version from an earlier window.
        """
        earlier_dates = set(kept)
        pairs = sorted(
            zip(group, versions, strict=True), key=lambda pair: pair[0].values.get("entry_date", "")
        )
        for record, version in reversed(pairs):
            _, date, _ = version
            if kept.setdefault(date, version) == version:
                continue
            if record.kind == "note" and date in earlier_dates:
                # The other version has already been yielded. This one is newer, so keep it too.
                record.shared_id = record.values["note_record_id"]
                record.values["note_record_id"] = self._normalizer.note_id(record.shared_id, date)
                yield Notice(
                    record.place,
                    "the note repeats another's id and source_date; it gets an id of ours",
                )
            else:
                record.superseded = True
                yield Notice(
                    record.place,
                    f"another {record.kind} has the same id and source_date; this is left out",
                )

    def _assign_new_id(self, record: RawRecord) -> None:
        if record.kind == "note":
            record.values["note_record_id"] = self._normalizer.note_id(
                record.shared_id, _owner_id(record)
            )
            return
        record.values["person_record_id"] = self._normalizer.id_from_identity(record.values)
        for note in record.notes:
            if note.values.get("person_record_id") == record.shared_id:
                del note.values["person_record_id"]


def _person_summary(record: RawRecord) -> Summary:
    values = record.values
    return name_of(values)[:80], values.get("source_date", "")[:40], _content_hash(values)


def _note_summary(record: RawRecord) -> Summary:
    values = record.values
    return str(hash(_owner_id(record))), values.get("source_date", "")[:40], _content_hash(values)


def _content_hash(values: dict[str, str]) -> int:
    return hash(tuple(values.values()))


def _owner_id(note: RawRecord) -> str:
    owner = note.owner
    if owner is None:
        return note.values.get("person_record_id", "")
    return owner.get("person_record_id") or name_of(owner)


def _with_parsed_date(version: Summary) -> Summary:
    about, date, content = version
    return about, parse_time(date) or "", content


def _has_several_owners(versions: list[Summary]) -> bool:
    return len({owner for owner, _, _ in versions}) > 1


def _are_several_people(versions: list[Summary]) -> bool:
    """Return whether the versions describe different people, not one corrected record.

    A correction has a later date and keeps part of the name. When in doubt, keep both names.
    """
    dates: dict[str, set[str]] = {}
    for name, date, _ in versions:
        if name:
            dates.setdefault(" ".join(name.casefold().split()), set()).add(date)
    if len(dates) != 2:
        return len(dates) > 2
    (one, its_dates), (other, other_dates) = dates.items()
    alike = any(
        fuzz.ratio(word, another) >= _MIN_SIMILARITY
        for word in one.split()
        for another in other.split()
    )
    return bool(its_dates & other_dates) or not alike
