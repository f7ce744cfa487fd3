"""Put a case's notes in the order that decides its status, and apply intake's doubts to them."""

from collections.abc import Sequence

from publisher.records import Status
from publisher.records.ages import age_of, is_minor
from publisher.records.screening import HIDING, Doubt
from publisher.records.status import deciding_index, effective_date
from publisher.store.stored import NOT_SHOWN, Case, Review, StoredNote, StoredPerson

_CANCELS: dict[str, tuple[Status, ...]] = {
    Doubt.DEATH: (Status.BELIEVED_ALIVE, Status.IS_NOTE_AUTHOR),
    Doubt.FOUND: (Status.BELIEVED_MISSING,),
}


def written_order(note: StoredNote) -> tuple[str, int]:
    """Return a sort key that puts the oldest note first, and notes of one date in arrival order."""
    return effective_date(note.record.source_date, note.received), note.arrival


def shown_notes(case: Case) -> list[StoredNote]:
    """Return the notes that count towards the status, oldest first.

    They include the notes of records confirmed to be the same person.
    """
    return notes_of_group((case, *(other for other in case.same if not other.person.removal)))


def notes_of_group(group: Sequence[Case]) -> list[StoredNote]:
    """Return the shown notes of one person's records, oldest first.

    A status that a doubt cancels is blanked.
    """
    notes = sorted(
        (note for case in group for note in case.notes if note.review not in NOT_SHOWN),
        key=written_order,
    )
    for doubted in _with_findings([case.person for case in group], notes):
        decided = _decision_seq(doubted, notes)
        doubts = doubted.screening.doubts
        cancelled = {status for doubt in doubts for status in _CANCELS.get(doubt, ())}
        for index, note in enumerate(notes):
            if decided is not None and note.arrival >= decided:
                continue
            if note.record.status in cancelled and _doubt_applies_to(note, doubted):
                notes[index] = note._replace(record=note.record._replace(status=""))
    return notes


def _decision_seq(doubted: StoredPerson | StoredNote, notes: Sequence[StoredNote]) -> int | None:
    """Return the log entry in which a reviewer first gave a status after the doubt arose."""
    given = (
        note.arrival for note in notes if note.review == Review.APPROVED and note.record.status
    )
    return min((arrival for arrival in given if arrival >= doubted.screening.since), default=None)


def _doubt_applies_to(note: StoredNote, doubted: StoredPerson | StoredNote) -> bool:
    """Return whether the doubt about `doubted` can cancel the status of `note`.

    It cannot cancel later news, unless the doubt is in the person's own record and the news was
    imported as well.
    """
    if isinstance(doubted, StoredNote):
        if not doubted.record.source_date:
            return True
        note_date, _ = written_order(note)
        doubt_date, _ = written_order(doubted)
        return note_date <= doubt_date
    return bool(note.origin.source) or note.arrival < doubted.screening.since


def doubted_records(case: Case, doubt: str) -> list[StoredPerson | StoredNote]:
    """Return the records of a case, person and shown notes, in which `doubt` is not cleared."""
    records = _with_findings([case.person], case.notes)
    return [stored for stored in records if doubt in stored.screening.doubts]


def _with_findings(
    people: Sequence[StoredPerson], notes: Sequence[StoredNote]
) -> list[StoredPerson | StoredNote]:
    """Return the persons and the shown notes in which intake found anything."""
    doubted_people = [person for person in people if person.screening.findings]
    doubted_notes = [
        note for note in notes if note.screening.findings and note.review not in NOT_SHOWN
    ]
    return [*doubted_people, *doubted_notes]


def open_doubts(case: Case) -> dict[str, int]:
    """Return the doubts that wait for a reviewer, each with the log entry where it last arose."""
    doubted = _with_findings([case.person], case.notes)
    if not doubted:
        return {}
    notes, status = shown_notes(case), status_of(case)
    found: dict[str, int] = {}
    for stored in doubted:
        for doubt in stored.screening.doubts:
            if doubt in HIDING:
                is_open = case.person.do_not_publish
            elif doubt in (Doubt.DEATH, Doubt.FOUND, Doubt.STATUS):
                is_open = _decision_seq(stored, notes) is None and status != Status.BELIEVED_DEAD
            else:
                is_open = status != Status.BELIEVED_DEAD
            if is_open:
                found[doubt] = max(found.get(doubt, 0), stored.screening.since)
    return found


def is_child(case: Case) -> bool:
    """Return whether the person is a child, by their age or by a sign that intake found.

    A word in a note does not outweigh an adult's age.
    """
    person = case.person
    if is_minor(person.record):
        return True
    doubted = doubted_records(case, Doubt.CHILD)
    return any(stored is person or not age_of(person.record) for stored in doubted)


def deciding_note(case: Case) -> StoredNote | None:
    shown = shown_notes(case)
    index = deciding_index([note.record.status for note in shown])
    return None if index is None else shown[index]


def status_of(case: Case) -> str:
    """Return the status as a reviewer sees it, including a death that the public is not told."""
    note = deciding_note(case)
    return note.record.status if note else ""
