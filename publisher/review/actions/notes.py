"""Approve, reject and verify notes, and add a reviewer's own."""

from publisher.errors import ReuniteError
from publisher.intake import screening, statuses
from publisher.records import Note, Status
from publisher.review.actions.slots import YES
from publisher.review.actions.work import Work
from publisher.store import Origin, Review, reading
from publisher.store.stored import NOT_SHOWN
from publisher.store.timeline import status_of


def approve(work: Work, note: str, status: str | None = None) -> None:
    """Publish a held note, with another `status` if it was misread.

    This marks the note as verified only if it reports a death.
    """
    held = work.open_note(note)
    if held.review != Review.HELD:
        raise ReuniteError(
            "That note is not waiting for review. Another volunteer may have just decided it."
        )
    person_id = held.record.person_record_id
    status = held.record.status if status is None else _status(status)
    work.set(person_id, "status", note, status)
    review = Review.APPROVED if status == Status.BELIEVED_DEAD else Review.NONE
    work.set(person_id, "review", note, review)
    if status == Status.BELIEVED_DEAD:
        _warn_of_death(work, person_id)
        if held.record.linked_person_record_id:
            work.warnings.append(
                "The note also says that two records are one person, and this confirms that too."
            )
    elif held.record.status == Status.BELIEVED_DEAD:
        work.warnings.append(
            "This publishes the note's words. Go on only if they do not say that this person died."
        )


def reject(work: Work, note: str) -> None:
    work.set(work.open_note(note).record.person_record_id, "review", note, Review.REJECTED)


def restore(work: Work, note: str) -> None:
    """Take back a rejection, whoever made it. A death goes back to its queue."""
    rejected = work.open_note(note)
    if rejected.record.linked_person_record_id and rejected.origin == Origin():
        raise ReuniteError("That note was a reviewer's link. Link the two records again instead.")
    if rejected.review == Review.REJECTED:
        review = Review.HELD if rejected.record.status == Status.BELIEVED_DEAD else Review.NONE
        work.set(rejected.record.person_record_id, "review", note, review)


def verify(work: Work, target: str) -> None:
    """Vouch for a person's record or for a note, which then loses its "unverified" mark."""
    if reading.find_person(work.tx.connection, target) or "/" not in target:
        work.set(work.id_of(target), "verified", "", YES)
        return
    note = work.open_note(target)
    if note.review in NOT_SHOWN:
        raise ReuniteError("That note is not published. Approve or restore it first.")
    if note.record.linked_person_record_id:
        raise ReuniteError(
            "That note says that two records are one person. Confirm it by linking them."
        )
    work.set(note.record.person_record_id, "review", target, Review.APPROVED)


def note(work: Work, person: str, status: str = "", text: str = "", location: str = "") -> None:
    """Add what the reviewer knows, as verified news."""
    if not (status or text.strip() or location.strip()):
        raise ReuniteError("A note needs a status, a place or some words.")
    status = _status(status)
    work.write(Note("", work.id_of(person), status=status, text=text, last_known_location=location))
    if status == Status.BELIEVED_DEAD:
        _warn_of_death(work, person)
    elif screening.reason_to_hold(text, location) == "death":
        work.warnings.append(
            'These words speak of a death. If this person died, choose the status "Reported dead".'
        )


def _status(status: str) -> str:
    """Return the PFIF status for a PFIF word or a plain one such as "alive"."""
    known = statuses.read_status(status)
    if status and not known:
        raise ReuniteError(f"{status[:30]!r} is not a status. These are: {', '.join(Status)}.")
    return known.value if known else ""


def _warn_of_death(work: Work, person: str) -> None:
    work.button = "Accept the report of a death"
    work.warnings.append(
        "This accepts a report of a death. You can undo it, but a message that was sent stays sent."
    )
    if status_of(work.open(person)) != Status.BELIEVED_DEAD:
        work.warnings.append("Other news came after this report, and still sets the status.")
