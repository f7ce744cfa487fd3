"""A case's notes in the order that decides its status."""

from publisher.records.status import deciding, effective_date
from publisher.store.stored import NOT_SHOWN, Case, StoredNote


def written_order(note: StoredNote) -> tuple[str, int]:
    """Sorts the oldest first, and notes of one date as they arrived."""
    return effective_date(note.record.source_date, note.received), note.arrival


def shown_notes(case: Case) -> list[StoredNote]:
    """The notes that count towards the status, oldest first, with those of records confirmed to be the same."""
    members = (case, *(other for other in case.same if not other.person.removal))
    shown = (note for member in members for note in member.notes if note.review not in NOT_SHOWN)
    return sorted(shown, key=written_order)


def deciding_note(case: Case) -> StoredNote | None:
    shown = shown_notes(case)
    index = deciding([note.record.status for note in shown])
    return None if index is None else shown[index]


def status_of(case: Case) -> str:
    """As a reviewer knows it: a death is a death, whatever the public is told."""
    note = deciding_note(case)
    return note.record.status if note else ""
