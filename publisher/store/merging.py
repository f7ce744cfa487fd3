"""Records from elsewhere: which version of an id is kept."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import TypeVar

from publisher.records import UNVERIFIED, DerivedId, Note, Person, Record, Status
from publisher.records.ages import is_minor
from publisher.records.screening import CLEAN, HIDING, Screening
from publisher.store import reading, removal, rows
from publisher.store.imports import remember
from publisher.store.log import Transaction
from publisher.store.originals import next_source_date
from publisher.store.review import recall_date, review_person
from publisher.store.schema.records import notes as notes_table
from publisher.store.stored import Origin, Removal, Review, StoredNote, StoredPerson

R = TypeVar("R", Person, Note)
FoundIn = Callable[[Record], Screening]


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
    kept: list[tuple[str, str]] = field(
        default_factory=list
    )  # (id, why a different version was not taken)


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
    by_id: dict[str, dict[Record, Screening]] = defaultdict(
        dict
    )  # hashing every whole record would be slow
    for record, screening in screenings.items():
        by_id[record.record_id][record] = screening

    def found_in(record: Record) -> Screening:
        return by_id[record.record_id].get(record, CLEAN) if record.record_id in by_id else CLEAN

    for batch in _without_repeats([record for record in records if isinstance(record, Person)]):
        _merge_persons(tx, batch, origin, outcome, found_in)
    for notes in _without_repeats([record for record in records if isinstance(record, Note)]):
        _merge_notes(tx, notes, origin, outcome, found_in)


def _without_repeats(records: list[R]) -> list[list[R]]:
    """Batches in which no id stands twice, so that a repeat meets the version before it in the store."""
    if len({record.record_id for record in records}) == len(records):
        return [records] if records else []
    batches: list[list[R]] = []
    times: dict[str, int] = {}
    for record in records:
        turn = times[record.record_id] = times.get(record.record_id, -1) + 1
        if turn == len(batches):
            batches.append([])
        batches[turn].append(record)
    return batches


def _merge_persons(
    tx: Transaction, batch: list[Person], origin: Origin, outcome: Outcome, found_in: FoundIn
) -> None:
    stored = reading.persons_by_id(tx.connection, [person.person_record_id for person in batch])
    live: list[StoredPerson] = []
    gone: list[StoredPerson] = []
    for person in batch:
        old = stored.get(person.person_record_id)
        screening = _screening(tx, person, found_in(person), old)
        if old and not _person_wins(tx, person, old, origin, outcome):
            if (
                screening != old.screening
                and not old.removal
                and _may_rescreen(tx, person, old.record)
            ):
                live.append(
                    old._replace(screening=screening, origin=_rescreened(old.origin, origin))
                )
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
            made = (
                person.source_date
                if person.is_placeholder and person.source_date
                else tx.entry_date
            )
            gone.append(new._replace(record=person, removal=kind.value, removal_date=made))
            outcome.placeholders += 1
            outcome.persons.updated += bool(old and not old.removal)
            continue
        if isinstance(person.person_record_id, DerivedId):
            person = _adopted(tx, person, old)
        live.append(new if new.record is person else new._replace(record=person))
        if old and not old.removal:
            outcome.persons.updated += 1
        else:
            outcome.persons.added += 1
        if old and (
            old.removal
            or old.screening.findings != screening.findings
            or _shapes_notes(old.record) != _shapes_notes(person._replace(entry_date=tx.entry_date))
        ):
            tx.republish([person.person_record_id])
    # Notes that came before their person were not public, and become so now.
    arrived = [person.record.person_record_id for person in live if not person.seq]
    column = notes_table.c.person_record_id
    tx.republish(row[0] for row in rows.among(tx.connection, column, arrived, column))
    changed = [stored[person.record.person_record_id] for person in live if person.seq]
    remember(tx, origin.batch, [old for old in changed if not old.removal])
    for person_id, was_public in [
        hiding for one in tx.put_persons(live) if (hiding := _hiding(one, stored))
    ]:
        review_person(tx, person_id, do_not_publish=True, recall=was_public)
    removal.erase(tx, gone)


def _screening(
    tx: Transaction, record: Record, found: Screening, old: StoredPerson | StoredNote | None
) -> Screening:
    """What was stored, with the reviewers' decisions on it, if the same is found again in the same words."""
    if old is None and found is CLEAN:
        return CLEAN
    is_same = old and (found.findings, found.remarks) == (
        old.screening.findings,
        old.screening.remarks,
    )
    if (
        old
        and is_same
        and all(getattr(record, field) == getattr(old.record, field) for field in found.withheld)
    ):
        return old.screening
    return found._replace(since=tx.seq + 1) if found.findings else found


def _may_rescreen(tx: Transaction, new: R, old: R) -> bool:
    """A record that is not replaced still takes today's findings: it may have been stored without any."""
    if isinstance(new.record_id, DerivedId):
        return new.source_date in ("", old.source_date)
    return not tx.is_original(new.record_id) and new._replace(entry_date=old.entry_date) == old


def _rescreened(old: Origin, origin: Origin) -> Origin:
    """The import that changes a record's findings can be undone like any other."""
    return old._replace(batch=origin.batch or old.batch)


def _hiding(person: StoredPerson, before: Mapping[str, StoredPerson]) -> tuple[str, bool] | None:
    """The id of somebody whom a new finding hides, and whether mirrors may have them.

    A finding hides only once, so that a reviewer can publish the person for good.
    """
    if not person.screening.findings or person.do_not_publish:
        return None
    old = before.get(person.record.person_record_id)
    if (person.screening.doubts & HIDING) - (old.screening.doubts if old else set()):
        return person.record.person_record_id, old is not None
    return None


def _shapes_notes(person: Person) -> tuple[object, ...]:
    """All in a person that decides what is public of their notes."""
    return is_minor(person), person.date_of_birth, person.home_street, person.author_phone


def _adopted(tx: Transaction, person: Person, old: StoredPerson | None) -> Person:
    """A person who came without an id is our original, and needs an original's dates."""
    source_date = person.source_date
    if not source_date or (old and old.removal):
        source_date = next_source_date(tx, old.record.source_date if old else "")
    return person._replace(
        source_date=source_date, expiry_date=person.expiry_date or tx.default_expiry
    )


def _person_wins(
    tx: Transaction, new: Person, old: StoredPerson, origin: Origin, outcome: Outcome
) -> bool:
    derived = isinstance(new.person_record_id, DerivedId)
    if old.removal in (Removal.DELETED, Removal.SUPPRESSED):
        return False
    if old.removal == Removal.WITHDRAWN:
        return derived or not tx.is_original(new.person_record_id)
    if old.removal and tx.is_original(new.person_record_id):
        return False
    if new.has_expired(tx.now) and not tx.is_original(new.person_record_id):
        if new.expiry_date == old.record.expiry_date and (
            old.removal or old.record.has_expired(tx.now)
        ):
            return False  # another mirror's placeholder for an expiry that we see for ourselves
        if not new.source_date:
            return True
    if old.removal:
        return new.source_date > old.record.source_date
    if derived and not old.origin.source:
        outcome.kept.append((new.person_record_id, "the person was corrected here"))
        return False
    if derived:  # the dates that `_adopted` filled in are no difference
        new = new._replace(
            source_date=new.source_date or old.record.source_date,
            expiry_date=new.expiry_date or old.record.expiry_date,
        )
    return _wins(tx, new, old.record, origin.source == old.origin.source, outcome)


def _wins(tx: Transaction, new: R, old: R, same_source: bool, outcome: Outcome) -> bool:
    if new._replace(entry_date=old.entry_date) == old or new.source_date < old.source_date:
        return False
    record_id = new.record_id
    if isinstance(record_id, DerivedId):
        return True
    if tx.is_original(record_id):
        if new.source_date > old.source_date:
            outcome.kept.append(
                (record_id, "it is this registry's original, which no import changes")
            )
        return False
    if new.source_date == old.source_date and not same_source:
        outcome.kept.append(
            (record_id, "the stored version has the same source_date and another source")
        )
        return False
    return True


def _merge_notes(
    tx: Transaction, batch: list[Note], origin: Origin, outcome: Outcome, found_in: FoundIn
) -> None:
    stored = reading.notes_by_id(tx.connection, [note.note_record_id for note in batch])
    removed = removal.removed_among(tx, {note.person_record_id for note in batch})
    winners = []
    for note in batch:
        old = stored.get(note.note_record_id)
        screening = _screening(tx, note, found_in(note), old)
        if old and note.status == Status.BELIEVED_DEAD:
            screening = screening._replace(
                was_public=old.screening.was_public or old.record.status != note.status
            )
        if note.person_record_id in removed:
            outcome.notes.unchanged += 1
        elif old is None:
            winners.append(StoredNote(note, origin, _first_review(note), screening=screening))
            outcome.notes.added += 1
        elif _revives(note, old) or _wins(
            tx, note, old.record, origin.source == old.origin.source, outcome
        ):
            # An approval was for the old content. A rejection holds until the note brings another status.
            rejected = old.review == Review.REJECTED and note.status == old.record.status
            review = old.review if rejected else _first_review(note)
            winners.append(StoredNote(note, origin, review, screening=screening, seq=old.seq))
            outcome.notes.updated += 1
        elif screening != old.screening and _may_rescreen(tx, note, old.record):
            winners.append(
                old._replace(screening=screening, origin=_rescreened(old.origin, origin))
            )
            outcome.notes.updated += 1
        else:
            outcome.notes.unchanged += 1
    changed = [stored[note.record.note_record_id] for note in winners if note.seq]
    remember(tx, origin.batch, [old for old in changed if old.review != Review.WITHDRAWN])
    tx.put_notes(winners)


def _first_review(note: Note) -> str:
    """A death that another registry took from the public is held here as it was there."""
    unchecked_death = note.status == Status.BELIEVED_DEAD and note.author_name.endswith(UNVERIFIED)
    return Review.HELD.value if unchecked_death else ""


def _revives(note: Note, old: StoredNote) -> bool:
    return old.review == Review.WITHDRAWN and isinstance(note.note_record_id, DerivedId)
