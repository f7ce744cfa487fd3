"""A reviewer's decisions. They are this registry's own: no import changes them, and each can be undone."""

from publisher.errors import ReuniteError
from publisher.store import reading
from publisher.store.log import Transaction
from publisher.store.originals import listed_person
from publisher.store.stored import Review


def review_note(tx: Transaction, note_id: str, review: Review) -> None:
    """Approve, hold or reject a note. Approving a note that links two persons confirms the link."""
    note = reading.notes_by_id(tx.connection, [note_id]).get(note_id)
    if note is None or note.review == Review.WITHDRAWN:
        raise ReuniteError(f"This registry has no note with the id {note_id!r}.")
    tx.put_notes([note._replace(review=review.value)])


def review_person(
    tx: Transaction,
    code_or_id: str,
    *,
    do_not_publish: bool | None = None,
    released: bool | None = None,
    verified: bool | None = None,
) -> None:
    """Set those of a person's flags that are given."""
    person = listed_person(tx, code_or_id)
    tx.republish([person.record.person_record_id])
    flagged = person._replace(
        do_not_publish=person.do_not_publish if do_not_publish is None else do_not_publish,
        released=person.released if released is None else released,
        verified=person.verified if verified is None else verified,
    )
    tx.put_persons([flagged])
