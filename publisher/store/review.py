"""A reviewer's decisions. They belong to this registry: no import changes them.

Each can be undone, so a record that a reviewer hides keeps its content here. If it is our original,
it is also recalled from mirrors: the feeds carry a blank note or a placeholder as its later
version. If the decision is undone, they carry the content again, with a still later date.
"""

from collections.abc import Iterable

from publisher.errors import ReuniteError
from publisher.records import domain_of
from publisher.records.times import later
from publisher.store import reading
from publisher.store.log import Transaction
from publisher.store.originals import listed_person, next_source_date
from publisher.store.stored import NOT_SHOWN, Review, StoredNote, StoredPerson


def review_note(tx: Transaction, note_id: str, review: Review) -> None:
    """Approve, hold or reject a note. Approving a note that links two persons confirms the link."""
    note = find_note(tx, note_id)
    record = note.record
    stays_hidden = note.review in NOT_SHOWN and review in NOT_SHOWN
    # A list's note keeps its date, or the list's next copy could not update it.
    if tx.is_original(note_id) and not note.origin.source and not stays_hidden:
        # One second later is enough for mirrors, and keeps the note's place among the person's
        # news.
        record = record._replace(source_date=later(record.source_date, 1))
    tx.put_notes([note._replace(record=record, review=review.value)])


def find_note(tx: Transaction, note_id: str) -> StoredNote:
    note = reading.notes_by_id(tx.connection, [note_id]).get(note_id)
    if note is None or note.review == Review.WITHDRAWN:
        raise ReuniteError(f"This registry has no note with the id {note_id!r}.")
    return note


def is_recalled(note: StoredNote, domain: str) -> bool:
    """Return whether this is a hidden note of ours that mirrors may hold.

    They cannot hold a note that was held for review from the start.
    """
    if note.review not in NOT_SHOWN or domain_of(note.record.note_record_id) != domain:
        return False
    if note.origin.source:
        return note.review == Review.REJECTED
    return note.record.source_date > note.received


def review_person(
    tx: Transaction,
    code_or_id: str,
    *,
    do_not_publish: bool | None = None,
    released: bool | None = None,
    verified: bool | None = None,
    recall: bool = False,
) -> None:
    """Set the given flags of a person. With `recall`, do-not-publish reaches mirrors too."""
    person = listed_person(tx, code_or_id)
    record = person.record
    tx.republish([record.person_record_id])
    if do_not_publish is not None:
        latest = max(record.source_date, recall_date(person))
        if do_not_publish and recall and tx.is_original(record.person_record_id):
            person = person._replace(removal_date=next_source_date(tx, latest))
        elif recall_date(person):
            redated = record._replace(source_date=next_source_date(tx, latest))
            person = person._replace(record=redated, removal_date="")
    flagged = person._replace(
        do_not_publish=person.do_not_publish if do_not_publish is None else do_not_publish,
        released=person.released if released is None else released,
        verified=person.verified if verified is None else verified,
    )
    tx.put_persons([flagged])


def set_cleared(tx: Transaction, stored: StoredPerson | StoredNote, doubts: Iterable[str]) -> None:
    """Record which of intake's doubts about a record are groundless."""
    screening = stored.screening._replace(cleared=tuple(sorted(doubts)))
    tx.republish([stored.record.person_record_id])
    if isinstance(stored, StoredPerson):
        tx.put_persons([stored._replace(screening=screening)])
    else:
        tx.put_notes([stored._replace(screening=screening)])


def recall_date(person: StoredPerson) -> str:
    """Return the date of the placeholder for a recalled person, or "" for anybody else."""
    return person.removal_date if person.do_not_publish and not person.removal else ""
