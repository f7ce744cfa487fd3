"""Merge records from elsewhere into the store, deciding which version of each id to keep."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import TypeVar

from publisher.records import UNVERIFIED, DerivedId, Note, Person, Record, Status
from publisher.records.ages import is_minor
from publisher.records.screening import CLEAN, HIDING, Screening
from publisher.store import reading, removal, rows
from publisher.store.imports import save_replaced
from publisher.store.log import Transaction
from publisher.store.originals import next_source_date
from publisher.store.review import recall_date, review_person
from publisher.store.schema.records import notes as notes_table
from publisher.store.stored import Origin, Removal, Review, StoredNote, StoredPerson

R = TypeVar("R", Person, Note)
ScreeningLookup = Callable[[Record], Screening]


@dataclass
class Tally:
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    rejected: int = 0


@dataclass
class Outcome:
    persons: Tally = field(default_factory=Tally)
    notes: Tally = field(default_factory=Tally)
    placeholders: int = 0  # ids that are now known to be removed
    # For each record of which a different version was refused: its id, and the reason.
    kept: list[tuple[str, str]] = field(default_factory=list)


def merge(
    tx: Transaction,
    records: Sequence[Record],
    origin: Origin,
    outcome: Outcome,
    screenings: Mapping[Record, Screening] = MappingProxyType({}),
) -> None:
    """Store what is new or newer in `records`, and count each of them in `outcome`.

    `screenings` has what intake found, for the records in which it found anything.
    """
    # Look up by id first, because hashing every whole record would be slow.
    by_id: dict[str, dict[Record, Screening]] = defaultdict(dict)
    for record, screening in screenings.items():
        by_id[record.record_id][record] = screening

    def screening_of(record: Record) -> Screening:
        return by_id[record.record_id].get(record, CLEAN) if record.record_id in by_id else CLEAN

    for batch in _split_repeats([record for record in records if isinstance(record, Person)]):
        _merge_persons(tx, batch, origin, outcome, screening_of)
    for notes in _split_repeats([record for record in records if isinstance(record, Note)]):
        _merge_notes(tx, notes, origin, outcome, screening_of)


def _split_repeats(records: list[R]) -> list[list[R]]:
    """Split records into batches in which no id appears twice.

    A repeated record is then compared with its previous version, which is in the store by then.
    """
    if len({record.record_id for record in records}) == len(records):
        return [records] if records else []
    batches: list[list[R]] = []
    occurrences: dict[str, int] = {}
    for record in records:
        index = occurrences.get(record.record_id, 0)
        occurrences[record.record_id] = index + 1
        if index == len(batches):
            batches.append([])
        batches[index].append(record)
    return batches


def _merge_persons(
    tx: Transaction,
    batch: list[Person],
    origin: Origin,
    outcome: Outcome,
    screening_of: ScreeningLookup,
) -> None:
    stored = reading.persons_by_id(tx.connection, [person.person_record_id for person in batch])
    live: list[StoredPerson] = []
    gone: list[StoredPerson] = []
    for person in batch:
        old = stored.get(person.person_record_id)
        screening = _screening_to_store(tx, person, screening_of(person), old)
        if old and not _person_wins(tx, person, old, origin, outcome):
            is_screened_anew = screening != old.screening and not old.removal
            if is_screened_anew and _may_rescreen(tx, person, old.record):
                new_origin = _rescreened_origin(old.origin, origin)
                live.append(old._replace(screening=screening, origin=new_origin))
                tx.republish([person.person_record_id])
                outcome.persons.updated += 1
            else:
                outcome.persons.unchanged += 1
            continue
        if old:
            new = old._replace(
                origin=origin, removal="", removal_date=recall_date(old), screening=screening
            )
        else:
            new = StoredPerson(person, "", origin, screening=screening)
        if person.has_expired(tx.now):
            # With no date, nothing can be shown to be newer: the deletion is final.
            kind = Removal.EXPIRED if person.source_date else Removal.DELETED
            is_dated_placeholder = person.is_placeholder and person.source_date
            removal_date = person.source_date if is_dated_placeholder else tx.entry_date
            gone.append(new._replace(record=person, removal=kind.value, removal_date=removal_date))
            outcome.placeholders += 1
            outcome.persons.updated += bool(old and not old.removal)
            continue
        if isinstance(person.person_record_id, DerivedId):
            person = _with_original_dates(tx, person, old)
        live.append(new if new.record is person else new._replace(record=person))
        if old and not old.removal:
            outcome.persons.updated += 1
        else:
            outcome.persons.added += 1
        if old and _needs_republishing(tx, old, person, screening):
            tx.republish([person.person_record_id])
    # Notes that came before their person were not public, and become so now.
    arrived = [person.record.person_record_id for person in live if not person.seq]
    column = notes_table.c.person_record_id
    tx.republish(row[0] for row in rows.select_in(tx.connection, column, arrived, column))
    changed = [stored[person.record.person_record_id] for person in live if person.seq]
    save_replaced(tx, origin.batch, [old for old in changed if not old.removal])
    for saved in tx.put_persons(live):
        if _is_newly_hidden(saved, stored):
            person_id = saved.record.person_record_id
            # Mirrors may hold somebody who was stored before, so that person is recalled.
            review_person(tx, person_id, do_not_publish=True, recall=person_id in stored)
    removal.erase(tx, gone)


def _screening_to_store(
    tx: Transaction, record: Record, found: Screening, old: StoredPerson | StoredNote | None
) -> Screening:
    """Return the screening to store with a record, given what intake `found` in it.

    If the same was found again in the same words, the stored screening is kept, and with it the
    reviewers' decisions.
    """
    if old is None and found is CLEAN:
        return CLEAN
    if (
        old
        and found.findings == old.screening.findings
        and found.remarks == old.screening.remarks
        and all(getattr(record, field) == getattr(old.record, field) for field in found.withheld)
    ):
        return old.screening
    return found._replace(since=tx.seq + 1) if found.findings else found


def _may_rescreen(tx: Transaction, new: R, old: R) -> bool:
    """Return whether a stored record that is not replaced may still take the new findings.

    It may have been stored without any.
    """
    if isinstance(new.record_id, DerivedId):
        return new.source_date in ("", old.source_date)
    return not tx.is_original(new.record_id) and new._replace(entry_date=old.entry_date) == old


def _rescreened_origin(old: Origin, origin: Origin) -> Origin:
    """Return the origin of a record whose findings an import changed, so that it can be undone."""
    return old._replace(batch=origin.batch or old.batch)


def _is_newly_hidden(person: StoredPerson, before: Mapping[str, StoredPerson]) -> bool:
    """Return whether a new finding requires this person to be hidden.

    A finding hides a person only once, so that a reviewer can publish them for good.
    """
    if not person.screening.findings or person.do_not_publish:
        return False
    old = before.get(person.record.person_record_id)
    old_doubts = old.screening.doubts if old else set()
    return bool((person.screening.doubts & HIDING) - old_doubts)


def _needs_republishing(
    tx: Transaction, old: StoredPerson, new: Person, screening: Screening
) -> bool:
    """Return whether replacing `old` changes what is public of the person's notes."""
    if old.removal or old.screening.findings != screening.findings:
        return True
    as_stored = new._replace(entry_date=tx.entry_date)
    return _note_privacy_key(old.record) != _note_privacy_key(as_stored)


def _note_privacy_key(person: Person) -> tuple[object, ...]:
    """Return the facts about a person that decide what is public of their notes."""
    return is_minor(person), person.date_of_birth, person.home_street, person.author_phone


def _with_original_dates(tx: Transaction, person: Person, old: StoredPerson | None) -> Person:
    """Fill in the dates that an original needs. A person who came without an id is our original."""
    source_date = person.source_date
    if not source_date or (old and old.removal):
        source_date = next_source_date(tx, old.record.source_date if old else "")
    return person._replace(
        source_date=source_date, expiry_date=person.expiry_date or tx.default_expiry
    )


def _person_wins(
    tx: Transaction, new: Person, old: StoredPerson, origin: Origin, outcome: Outcome
) -> bool:
    """Return whether `new` replaces the stored person, who may be removed or corrected here."""
    derived = isinstance(new.person_record_id, DerivedId)
    if old.removal in (Removal.DELETED, Removal.SUPPRESSED):
        return False
    if old.removal == Removal.WITHDRAWN:
        return derived or not tx.is_original(new.person_record_id)
    if old.removal and tx.is_original(new.person_record_id):
        return False
    if new.has_expired(tx.now) and not tx.is_original(new.person_record_id):
        is_gone_here = old.removal or old.record.has_expired(tx.now)
        if is_gone_here and new.expiry_date == old.record.expiry_date:
            return False  # another mirror's placeholder for an expiry that we see for ourselves
        if not new.source_date:
            return True
    if old.removal:
        return new.source_date > old.record.source_date
    if derived and not old.origin.source:
        outcome.kept.append((new.person_record_id, "the person was corrected here"))
        return False
    if derived:  # the dates that `_with_original_dates` filled in do not count as a change
        new = new._replace(
            source_date=new.source_date or old.record.source_date,
            expiry_date=new.expiry_date or old.record.expiry_date,
        )
    return _wins(tx, new, old.record, origin.source == old.origin.source, outcome)


def _wins(tx: Transaction, new: R, old: R, same_source: bool, outcome: Outcome) -> bool:
    """Return whether `new` replaces `old`. A conflict is recorded in `outcome.kept`."""
    if new._replace(entry_date=old.entry_date) == old or new.source_date < old.source_date:
        return False
    record_id = new.record_id
    if isinstance(record_id, DerivedId):
        return True
    if tx.is_original(record_id):
        if new.source_date > old.source_date:
            reason = "it is this registry's original, which no import changes"
            outcome.kept.append((record_id, reason))
        return False
    if new.source_date == old.source_date and not same_source:
        reason = "the stored version has the same source_date and another source"
        outcome.kept.append((record_id, reason))
        return False
    return True


def _merge_notes(
    tx: Transaction,
    batch: list[Note],
    origin: Origin,
    outcome: Outcome,
    screening_of: ScreeningLookup,
) -> None:
    stored = reading.notes_by_id(tx.connection, [note.note_record_id for note in batch])
    removed = removal.removed_among(tx, {note.person_record_id for note in batch})
    winners = []
    for note in batch:
        old = stored.get(note.note_record_id)
        screening = _screening_to_store(tx, note, screening_of(note), old)
        if old and note.status == Status.BELIEVED_DEAD:
            was_public = old.screening.was_public or old.record.status != note.status
            screening = screening._replace(was_public=was_public)
        if note.person_record_id in removed:
            outcome.notes.unchanged += 1
        elif old is None:
            winners.append(StoredNote(note, origin, _initial_review(note), screening=screening))
            outcome.notes.added += 1
        elif _revives(note, old) or _wins(
            tx, note, old.record, origin.source == old.origin.source, outcome
        ):
            # An approval applied only to the old content. A rejection holds until the note brings
            # another status.
            rejected = old.review == Review.REJECTED and note.status == old.record.status
            review = old.review if rejected else _initial_review(note)
            winners.append(StoredNote(note, origin, review, screening=screening, seq=old.seq))
            outcome.notes.updated += 1
        elif screening != old.screening and _may_rescreen(tx, note, old.record):
            new_origin = _rescreened_origin(old.origin, origin)
            winners.append(old._replace(screening=screening, origin=new_origin))
            outcome.notes.updated += 1
        else:
            outcome.notes.unchanged += 1
    changed = [stored[note.record.note_record_id] for note in winners if note.seq]
    save_replaced(tx, origin.batch, [old for old in changed if old.review != Review.WITHDRAWN])
    tx.put_notes(winners)


def _initial_review(note: Note) -> str:
    """Return a note's initial review state.

    A death that another registry took from the public is held here, as it was there.
    """
    unchecked_death = note.status == Status.BELIEVED_DEAD and note.author_name.endswith(UNVERIFIED)
    return Review.HELD.value if unchecked_death else ""


def _revives(note: Note, old: StoredNote) -> bool:
    """Return whether a list brings back a note of its own that was withdrawn."""
    return old.review == Review.WITHDRAWN and isinstance(note.note_record_id, DerivedId)
