"""A case's notes in the order that decides its status, and what intake's doubts do to them."""

from collections.abc import Sequence

from publisher.records import Status
from publisher.records.ages import age_of, is_minor
from publisher.records.screening import HIDING, Doubt
from publisher.records.status import deciding, effective_date
from publisher.store.stored import NOT_SHOWN, Case, Review, StoredNote, StoredPerson

_CANCELS: dict[str, tuple[Status, ...]] = {
    Doubt.DEATH: (Status.BELIEVED_ALIVE, Status.IS_NOTE_AUTHOR),
    Doubt.FOUND: (Status.BELIEVED_MISSING,),
}


def written_order(note: StoredNote) -> tuple[str, int]:
    """Sorts the oldest first, and notes of one date as they arrived."""
    return effective_date(note.record.source_date, note.received), note.arrival


def shown_notes(case: Case) -> list[StoredNote]:
    """The notes that count towards the status, oldest first, with those of records confirmed to be the same."""
    return notes_of_group((case, *(other for other in case.same if not other.person.removal)))


def notes_of_group(group: Sequence[Case]) -> list[StoredNote]:
    """The shown notes of one person's records, oldest first, without the statuses that a doubt cancels."""
    notes = sorted(
        (note for case in group for note in case.notes if note.review not in NOT_SHOWN),
        key=written_order,
    )
    for doubted in _with_findings([case.person for case in group], notes):
        decided = decision_on(doubted, notes)
        statuses = {
            status for doubt in doubted.screening.doubts for status in _CANCELS.get(doubt, ())
        }
        for index, note in enumerate(notes):
            is_since_decision = decided is not None and note.arrival >= decided
            if (
                note.record.status in statuses
                and not is_since_decision
                and _is_reached(note, doubted)
            ):
                notes[index] = note._replace(record=note.record._replace(status=""))
    return notes


def decision_on(doubted: StoredPerson | StoredNote, notes: Sequence[StoredNote]) -> int | None:
    """The log entry in which a reviewer first gave a status after the doubt arose."""
    given = (
        note.arrival for note in notes if note.review == Review.APPROVED and note.record.status
    )
    return min((arrival for arrival in given if arrival >= doubted.screening.since), default=None)


def _is_reached(note: StoredNote, doubted: StoredPerson | StoredNote) -> bool:
    """Later news stands, unless the doubt is in the person's own record and the news was imported as well."""
    if isinstance(doubted, StoredNote):
        return not doubted.record.source_date or written_order(note)[0] <= written_order(doubted)[0]
    return bool(note.origin.source) or note.arrival < doubted.screening.since


def doubted_records(case: Case, doubt: str) -> list[StoredPerson | StoredNote]:
    """The person and those of their shown notes in which `doubt` is not cleared."""
    return [
        one for one in _with_findings([case.person], case.notes) if doubt in one.screening.doubts
    ]


def _with_findings(
    people: Sequence[StoredPerson], notes: Sequence[StoredNote]
) -> list[StoredPerson | StoredNote]:
    found: list[StoredPerson | StoredNote] = [
        person for person in people if person.screening.findings
    ]
    return found + [
        note for note in notes if note.screening.findings and note.review not in NOT_SHOWN
    ]


def open_doubts(case: Case) -> dict[str, int]:
    """The doubts that wait for a reviewer, each with the log entry in which it last arose."""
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
                is_open = decision_on(stored, notes) is None and status != Status.BELIEVED_DEAD
            else:
                is_open = status != Status.BELIEVED_DEAD
            if is_open:
                found[doubt] = max(found.get(doubt, 0), stored.screening.since)
    return found


def is_child(case: Case) -> bool:
    """By their age, or by a sign that intake found. A word in a note does not outweigh an adult's age."""
    person = case.person
    if is_minor(person.record):
        return True
    return any(
        one is person or not age_of(person.record) for one in doubted_records(case, Doubt.CHILD)
    )


def deciding_note(case: Case) -> StoredNote | None:
    shown = shown_notes(case)
    index = deciding([note.record.status for note in shown])
    return None if index is None else shown[index]


def status_of(case: Case) -> str:
    """As a reviewer knows it: a death is a death, whatever the public is told."""
    note = deciding_note(case)
    return note.record.status if note else ""
