"""What a reviewer can do. Each action takes its arguments as text, from a form or from the command line."""

import json
from collections.abc import Callable, Mapping
from typing import NamedTuple

from sqlalchemy import select

from bot import screening
from bot.desk import audit, door, sorting
from bot.desk.blocking import block, unblock
from bot.desk.concerns import status_of
from bot.desk.pairs import link, separate
from bot.desk.slots import HIDDEN, NO, RECALLED, SLOTS, YES
from bot.desk.undoing import undo
from bot.desk.work import Work, perform, whole_number
from publisher.errors import ReuniteError
from publisher.records import Note, Status
from publisher.records.times import DAY, later
from publisher.records.values import is_valid
from publisher.registry import Registry
from publisher.store import Origin, Review, reading, removal
from publisher.store.originals import add_note, add_person
from publisher.store.schema.conversation import requests
from publisher.store.stored import NOT_SHOWN

# The fields that can be corrected, each with the form that its value must have.
CORRECTABLE = {
    "full_name": "",
    "given_name": "",
    "family_name": "",
    "alternate_names": "",
    "age": "a number or a range, such as 34 or 30-35",
    "date_of_birth": "YYYY-MM-DD, YYYY-MM or YYYY",
    "sex": "female, male or other",
    "home_street": "",
    "home_neighborhood": "",
    "home_city": "",
    "home_state": "",
    "home_country": "two capital letters, such as VE",
    "description": "",
    "photo_url": "",
}
MAX_EXTENSION_DAYS = 3650


def approve(work: Work, note: str, status: str | None = None) -> None:
    """Publish a held note, with another `status` if it was misread. Only a death becomes verified by this."""
    held = work.open_note(note)
    if held.review != Review.HELD:
        raise ReuniteError("That note is not waiting for review. Another volunteer may have just decided it.")
    person_id = held.record.person_record_id
    status = held.record.status if status is None else _status(status)
    work.set(person_id, "status", note, status)
    work.set(person_id, "review", note, Review.APPROVED if status == Status.BELIEVED_DEAD else Review.NONE)
    if status == Status.BELIEVED_DEAD:
        _warn_of_death(work, person_id)
        if held.record.linked_person_record_id:
            work.warnings.append("The note also says that two records are one person, and this confirms that too.")
    elif held.record.status == Status.BELIEVED_DEAD:
        work.warnings.append("This publishes the note's words. Go on only if they do not say that this person died.")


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
        work.set(_id(work, target), "verified", "", YES)
        return
    note = work.open_note(target)
    if note.review in NOT_SHOWN:
        raise ReuniteError("That note is not published. Approve or restore it first.")
    if note.record.linked_person_record_id:
        raise ReuniteError("That note says that two records are one person. Confirm it by linking them.")
    work.set(note.record.person_record_id, "review", target, Review.APPROVED)


def release(work: Work, person: str) -> None:
    """Let a minor's photo, whereabouts and notes show."""
    work.set(_id(work, person), "released", "", YES)


def protect(work: Work, person: str) -> None:
    work.set(_id(work, person), "released", "", NO)


def hide(work: Work, person: str, recall: str = "") -> None:
    """Set do-not-publish on every record confirmed to be this person. That answers requests for their removal."""
    case = work.open(person)
    for member in (case, *case.same):
        person_id = member.person.record.person_record_id
        if member.person.removal:
            continue
        if not member.person.do_not_publish or recall:
            work.set(person_id, "visibility", "", RECALLED if recall and work.tx.is_original(person_id) else HIDDEN)
        asked = select(requests.c.id).filter_by(person_record_id=person_id, kind="removal", closed="")
        for number in work.tx.connection.scalars(asked).all():
            work.set(person_id, "closed", str(number), YES)


def unhide(work: Work, person: str) -> None:
    work.set(_id(work, person), "visibility", "", NO)


def dismiss(work: Work, queue: str, person: str) -> None:
    """Leave a record as it is. It comes back to the queue if something new arrives."""
    case = work.open(person)
    person_id = case.person.record.person_record_id
    raised = sorting.open_concerns(work.tx.connection, [case]).get(person_id, [])
    causes = [concern.arrival for concern in raised if concern.queue == queue and concern.arrival is not None]
    if not causes:
        raise ReuniteError(f"{case.person.code} has nothing to dismiss in the queue {queue!r}.")
    work.set(person_id, "dismissal", queue, str(max(causes)))


def close(work: Work, request: str) -> None:
    number = whole_number(request, "A request")
    person_id = work.tx.connection.scalar(select(requests.c.person_record_id).filter_by(id=number))
    if person_id is None:
        raise ReuniteError(f"There is no request {number}.")
    work.set(person_id, "closed", str(number), YES)


def correct(work: Work, person: str, version: str = "", **values: str) -> None:
    """Change fields of an original. `version` is its source_date as the reviewer saw it."""
    record = work.open(person).person.record
    if version and version != record.source_date:
        raise ReuniteError("Somebody changed this record while you were editing it. Open it again.")
    changed = {}
    for field, typed in values.items():
        if field not in CORRECTABLE:
            raise ReuniteError(f"{field!r} cannot be corrected. These can: {', '.join(CORRECTABLE)}.")
        value = typed.replace("\r\n", "\n").strip()
        if value == getattr(record, field).replace("\r\n", "\n"):
            continue
        if value and not is_valid(field, value):
            raise ReuniteError(f"{field} must be {CORRECTABLE[field]}.")
        if value and field == "photo_url":
            raise ReuniteError("A photo can only be taken off a record here: leave photo_url empty.")
        changed[field] = value
    work.set(record.person_record_id, "fields", " ".join(changed), json.dumps([*changed.values()], ensure_ascii=False))
    work.detail = ", ".join(changed)


def extend(work: Work, person: str, days: str = "") -> None:
    """Keep an original until `days` from now: by default, as long as a new one."""
    record = work.open(person).person.record
    count = whole_number(days, "The count of days") if days else work.registry.settings.expiry_days
    if count > MAX_EXTENSION_DAYS:
        raise ReuniteError(f"A record can be kept for at most {MAX_EXTENSION_DAYS:,} days from now.")
    until = later(work.tx.now, count * DAY)
    if until <= record.expiry_date:
        raise ReuniteError(f"It is kept until {record.expiry_date[:10]} already, which is as late or later.")
    work.set(record.person_record_id, "fields", "expiry_date", json.dumps([until]))


def note(work: Work, person: str, status: str = "", text: str = "", location: str = "") -> None:
    """Add what the reviewer knows, as verified news."""
    if not (status or text.strip() or location.strip()):
        raise ReuniteError("A note needs a status, a place or some words.")
    work.write(Note("", _id(work, person), status=_status(status), text=text, last_known_location=location))
    if status == Status.BELIEVED_DEAD:
        _warn_of_death(work, person)
    elif screening.concern(text, location) == "death":
        work.warnings.append('These words speak of a death. If this person died, choose the status "Reported dead".')


def enter(work: Work, line: str, place: str) -> None:
    """List somebody who has come to a shelter's door."""
    arrival = door.parse(line, place)
    author = work.registry.settings.title
    person_id = add_person(work.tx, arrival.person._replace(author_name=author), Origin()).record.person_record_id
    add_note(work.tx, arrival.note._replace(person_record_id=person_id, author_name=author), Origin(), Review.APPROVED)
    if arrival.private:
        SLOTS["visibility"].write(work.tx, person_id, "", HIDDEN)
    work.open(person_id)
    work.made(person_id, "entry", "", NO)


def erase(work: Work, person: str) -> None:
    case = work.open(person)
    removal.delete_persons(work.tx, [case.person])
    work.warnings.append("This erases the record, its notes and its photos for good. It cannot be undone.")
    if not work.tx.is_original(case.person.record.person_record_id):
        work.warnings.append("The record comes from another registry, which keeps its own copy.")
    work.warnings += [f"{same.person.code} is the same person, and is not erased by this." for same in case.same]


class Action(NamedTuple):
    run: Callable[..., None]
    button: str  # what the reviewer presses to confirm it
    done: str  # what the audit log says of it


ACTIONS = {
    action.run.__name__: action
    for action in (
        Action(approve, "Publish the note", "Approved a note"),
        Action(reject, "Reject the note", "Rejected a note"),
        Action(restore, "Restore the note", "Restored a note"),
        Action(verify, "Mark as verified", "Verified"),
        Action(release, "Publish the child's details", "Released the details"),
        Action(protect, "Keep the details private", "Made the details private"),
        Action(hide, "Do not publish", "Set do-not-publish"),
        Action(unhide, "Publish again", "Lifted do-not-publish"),
        Action(dismiss, "Leave as it is", "Left as it is"),
        Action(close, "Close the request", "Closed a request"),
        Action(correct, "Save the correction", "Corrected"),
        Action(extend, "Keep it longer", "Extended the expiry"),
        Action(note, "Add the news", "Added news"),
        Action(link, "Link the two records", "Linked as one person"),
        Action(separate, "Separate the records", "Marked as two people"),
        Action(block, "Block and withdraw", "Blocked a sender"),
        Action(unblock, "Unblock the sender", "Unblocked a sender"),
        Action(enter, "List the person", "Listed at the door"),
        Action(erase, "Erase for good", "Erased"),
        Action(undo, "Undo", "Undid"),
    )
}


def act(
    registry: Registry, account: int, name: str, arguments: Mapping[str, str], *, seen: str = "", once: str = ""
) -> audit.Entry:
    """The one way in, for the web desk and the command line alike. See `perform`."""
    entry = perform(registry, account, name, lambda work: ACTIONS[name].run(work, **arguments), seen=seen, once=once)
    if name in ("erase", "undo"):
        registry.store.forget_old_pages()
    return entry


def _id(work: Work, code_or_id: str) -> str:
    return work.open(code_or_id).person.record.person_record_id


def _status(status: str) -> str:
    if status and not is_valid("status", status):
        raise ReuniteError(f"{status[:30]!r} is not a status. These are: {', '.join(Status)}.")
    return status


def _warn_of_death(work: Work, person: str) -> None:
    work.button = "Accept the report of a death"
    work.warnings.append("This accepts a report of a death. You can undo it, but a message that was sent stays sent.")
    if status_of(work.open(person)) != Status.BELIEVED_DEAD:
        work.warnings.append("Other news came after this report, and still sets the status.")
