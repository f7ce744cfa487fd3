"""Block a sender and withdraw everything that they sent, or unblock them."""

import json

from sqlalchemy import select

from publisher.errors import ReuniteError
from publisher.intake.senders import Address
from publisher.review.actions.slots import NO, RECALLED, YES
from publisher.review.actions.work import Work, whole_number
from publisher.store import Review, queries, reading, removal
from publisher.store.reading import EMPTY
from publisher.store.schema.conversation import requests


def block(work: Work, target: str) -> None:
    """Refuse the sender of a record, note or request, and hide all that they sent."""
    person_id, channel, sender = _sender(work, target)
    connection = work.tx.connection
    work.set(person_id, "blocked", json.dumps([channel, sender]), YES)
    people = queries.persons_sent_by(connection, channel, sender)
    people = [person for person in people if not person.do_not_publish]
    notes = queries.notes_sent_by(connection, channel, sender)
    notes = [note for note in notes if note.review != Review.REJECTED]
    still_open = select(requests).filter_by(channel=channel, sender=sender, closed="")
    open_requests = connection.execute(still_open.where(requests.c.sender != EMPTY)).all()
    removed = removal.removed_among(
        work.tx,
        {*(n.record.person_record_id for n in notes), *(r.person_record_id for r in open_requests)},
    )
    for stored in notes:
        note = stored.record
        if note.person_record_id not in removed:
            work.set(note.person_record_id, "review", note.note_record_id, Review.REJECTED)
    for person in people:
        work.set(person.record.person_record_id, "visibility", "", RECALLED)
    for request in open_requests:
        if request.person_record_id not in removed:
            work.set(request.person_record_id, "closed", str(request.id), YES)
    if not work.edits:
        return
    counts = {"record": len(people), "note": len(notes), "request": len(open_requests)}
    work.detail = ", ".join(
        f"{count:,} {what}{'s' * (count > 1)}" for what, count in counts.items() if count
    )
    work.warnings.append(
        f"This sender will be ignored from now on. Withdrawn with that: {work.detail or 'nothing'}."
    )
    if Address(channel, sender).is_shared:
        work.warnings.append(
            "A web sender is a network connection, which a whole shelter may share."
        )
    for case in reading.cases_of(connection, people):
        if case.same or any(
            n.origin.sender != sender and n.review != Review.REJECTED for n in case.notes
        ):
            work.warnings.append(
                f"Others have written about {case.person.code}. It is hidden with their news."
            )


def unblock(work: Work, target: str) -> None:
    """Accept messages from a sender again.

    What they sent stays hidden. To bring that back too, undo the block instead.
    """
    person_id, channel, sender = _sender(work, target)
    work.set(person_id, "blocked", json.dumps([channel, sender]), NO)


def _sender(work: Work, target: str) -> tuple[str, str, str]:
    """Return the person's id, the channel and the sender for a code, note id or request number."""
    connection = work.tx.connection
    if target.isdecimal():
        query = select(*requests.c["person_record_id", "channel", "sender"])
        request = connection.execute(query.filter_by(id=whole_number(target, "A request"))).first()
        if request is None:
            raise ReuniteError(f"There is no request {target}.")
        person_id, channel, sender = request
    else:
        is_note = "/" in target and not reading.find_person(connection, target)
        sent = work.open_note(target) if is_note else work.open(target).person
        person_id = sent.record.person_record_id
        channel, sender = sent.origin.channel, sent.origin.sender
    if not sender:
        raise ReuniteError(
            "That came from an import or from the desk, so there is no sender to block."
        )
    return person_id, channel, sender
