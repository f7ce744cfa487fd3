"""One id for several records of a document.

An id may stand twice as two versions of one record, and the store then keeps the later. But some producers give
everybody the same id, and believing them would lose every name but one and put all the news on that one.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from publisher.formats.items import Notice
from publisher.formats.normalize import Kind, Normalizer, name_of
from publisher.formats.spilling_dict import SpillingDict
from publisher.records.times import parse_time

_SHARED = ("\0", "", 0)  # in the ledger, for an id that names nobody in particular
_ALIKE = 75  # of 100: two spellings of one word

Gist = tuple[
    str, str, int
]  # whom a record is about, its source_date, and a hash of all that it says


@dataclass(slots=True)
class RawRecord:
    """A record's values as its document gave them."""

    kind: Kind
    values: dict[str, str]
    place: str
    notes: list["RawRecord"] = field(default_factory=list)
    owner: dict[str, str] | None = (
        None  # the values of the person that it stands in: a cycle would linger in memory
    )
    shared_id: str = (
        ""  # the id that it came with, if others have that too and it was given another
    )
    superseded: bool = (
        False  # by another version with the same date, so that storing both would never settle
    )


class ReusedIds:
    """Sees a document a window at a time, so that even the first holder of a shared id can lose it: otherwise
    tomorrow's copy, in another order, would give that id and its notes to somebody else."""

    def __init__(self, normalizer: Normalizer) -> None:
        self._normalizer = normalizer
        self._persons: SpillingDict[Gist] = SpillingDict()
        self._notes: SpillingDict[Gist] = SpillingDict()

    def settle(self, window: list[RawRecord]) -> Iterator[Notice]:
        persons = [draft for draft in window if draft.kind == "person"]
        yield from self._settle(
            persons, "person_record_id", self._persons, _person_version, _several_people
        )
        notes = [
            note
            for draft in window
            for note in (draft.notes if draft.kind == "person" else (draft,))
        ]
        for note in notes:
            named = note.values.get("person_record_id")
            if named and note.owner is None and self._persons.get(named) == _SHARED:
                del note.values["person_record_id"]
                yield Notice(
                    note.place, "the note names a person_record_id that several people share"
                )
        yield from self._settle(
            notes, "note_record_id", self._notes, _note_version, _several_owners
        )

    def _settle(
        self,
        drafts: list[RawRecord],
        id_field: str,
        ledger: SpillingDict[Gist],
        version_of: Callable[[RawRecord], Gist],
        is_shared: Callable[[list[Gist]], bool],
    ) -> Iterator[Notice]:
        holders: dict[str, list[RawRecord]] = {}
        for draft in drafts:
            if id_field in draft.values:
                holders.setdefault(draft.values[id_field], []).append(draft)
        for record_id, group in holders.items():
            earlier = ledger.get(record_id)
            if earlier is None and len(group) == 1:
                ledger.put(record_id, version_of(group[0]))
                continue
            known = [_dated(earlier)] if earlier else []
            versions = [_dated(version_of(draft)) for draft in group]
            if earlier == _SHARED or is_shared(known + versions):
                ledger.put(record_id, _SHARED)
                for draft in group:
                    draft.shared_id = record_id
                    self._rename(draft)
                    yield Notice(
                        draft.place,
                        f"one {id_field} stands for several people; each gets one of ours",
                    )
            else:
                kept = {version[1]: version for version in known}
                yield from self._break_ties(group, versions, kept)
                ledger.put(record_id, kept[max(kept)])

    def _break_ties(
        self, group: list[RawRecord], versions: list[Gist], kept: dict[str, Gist]
    ) -> Iterator[Notice]:
        """Of versions with one date, the last entered counts. `kept` starts with what an earlier window passed on."""
        passed_on = set(kept)
        pairs = sorted(
            zip(group, versions, strict=True), key=lambda pair: pair[0].values.get("entry_date", "")
        )
        for draft, version in reversed(pairs):
            if kept.setdefault(version[1], version) == version:
                continue
            if (
                draft.kind == "note" and version[1] in passed_on
            ):  # it is the newer word, and must not be lost
                draft.shared_id = draft.values["note_record_id"]
                draft.values["note_record_id"] = self._normalizer.note_id(
                    draft.shared_id, version[1]
                )
                yield Notice(
                    draft.place,
                    "the note repeats another's id and source_date; it gets an id of ours",
                )
            else:
                draft.superseded = True
                yield Notice(
                    draft.place,
                    f"another {draft.kind} has the same id and source_date; this is left out",
                )

    def _rename(self, draft: RawRecord) -> None:
        if draft.kind == "note":
            draft.values["note_record_id"] = self._normalizer.note_id(
                draft.shared_id, _owner_id(draft)
            )
            return
        draft.values["person_record_id"] = self._normalizer.id_from_identity(draft.values)
        for note in draft.notes:
            if note.values.get("person_record_id") == draft.shared_id:
                del note.values["person_record_id"]


def _person_version(draft: RawRecord) -> Gist:
    values = draft.values
    return name_of(values)[:80], values.get("source_date", "")[:40], _content(values)


def _note_version(draft: RawRecord) -> Gist:
    values = draft.values
    return str(hash(_owner_id(draft))), values.get("source_date", "")[:40], _content(values)


def _content(values: dict[str, str]) -> int:
    return hash(tuple(values.values()))


def _owner_id(note: RawRecord) -> str:
    owner = note.owner
    if owner is None:
        return note.values.get("person_record_id", "")
    return owner.get("person_record_id") or name_of(owner)


def _dated(version: Gist) -> Gist:
    return version[0], parse_time(version[1]) or "", version[2]


def _several_owners(versions: list[Gist]) -> bool:
    return len({owner for owner, _, _ in versions}) > 1


def _several_people(versions: list[Gist]) -> bool:
    """A correction has a later date and leaves something of the name. When in doubt, keep both names."""
    dates: dict[str, set[str]] = {}
    for name, date, _ in versions:
        if name:
            dates.setdefault(" ".join(name.casefold().split()), set()).add(date)
    if len(dates) != 2:
        return len(dates) > 2
    (one, its_dates), (other, other_dates) = dates.items()
    alike = any(
        fuzz.ratio(word, another) >= _ALIKE for word in one.split() for another in other.split()
    )
    return bool(its_dates & other_dates) or not alike
