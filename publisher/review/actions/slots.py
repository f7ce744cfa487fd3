"""Define the "slots": everything that a reviewer can change, as text to read and write.

An action changes the store only through a slot. So every action is undone in the same way, by
writing the old value back.
"""

import json
from collections.abc import Callable
from typing import NamedTuple

from sqlalchemy import delete, insert, select

from publisher import matching
from publisher.errors import ReuniteError
from publisher.intake import reports
from publisher.intake.senders import Address, block, is_blocked
from publisher.store import Review, StoredNote, StoredPerson, Transaction, reading, removal
from publisher.store.originals import correct_person, listed_person
from publisher.store.review import find_note, recall_date, review_note, review_person, set_cleared
from publisher.store.schema.conversation import requests
from publisher.store.schema.desk import dismissals

YES, NO = "yes", ""
HIDDEN, RECALLED = "hidden", "recalled"


class Slot(NamedTuple):
    read: Callable[[Transaction, str, str], str]  # given a person's id, and a key within the slot
    write: Callable[[Transaction, str, str, str], object]


def _yes_if(condition: object) -> str:
    return YES if condition else NO


def _write_review(tx: Transaction, _: str, note_id: str, value: str) -> None:
    if value == Review.WITHDRAWN:  # the undo of a note that the desk wrote
        removal.withdraw_notes(tx, [find_note(tx, note_id)])
    else:
        review_note(tx, note_id, Review(value))


def _read_visibility(tx: Transaction, person_id: str, _: str) -> str:
    person = listed_person(tx, person_id)
    if recall_date(person):
        return RECALLED
    return HIDDEN if person.do_not_publish else NO


def _read_fields(tx: Transaction, person_id: str, fields: str) -> str:
    record = listed_person(tx, person_id).record
    return json.dumps([getattr(record, field) for field in fields.split()], ensure_ascii=False)


def _write_fields(tx: Transaction, person_id: str, fields: str, values: str) -> None:
    changes = dict(zip(fields.split(), json.loads(values), strict=True))
    record = listed_person(tx, person_id).record._replace(**changes)
    if record.expiry_date and record.expiry_date <= tx.now:
        raise ReuniteError(
            "That expiry date has passed, and would erase the record. Nothing was changed."
        )
    correct_person(tx, record)


def _read_entry(tx: Transaction, person_id: str, _: str) -> str:
    """Count the notes and links of a person who was entered at the desk.

    The count changes when somebody else adds to the record, and the entry can then not be undone.
    """
    case = reading.cases_of(tx.connection, [listed_person(tx, person_id)])[0]
    return str(sum(note.review != Review.WITHDRAWN for note in case.notes) + len(case.same))


def _read_dismissal(tx: Transaction, person_id: str, queue: str) -> str:
    upto = tx.connection.scalar(
        select(dismissals.c.upto).filter_by(person_record_id=person_id, queue=queue)
    )
    return NO if upto is None else str(upto)


def _write_dismissal(tx: Transaction, person_id: str, queue: str, upto: str) -> None:
    tx.connection.execute(delete(dismissals).filter_by(person_record_id=person_id, queue=queue))
    if upto:
        tx.connection.execute(
            insert(dismissals).values(person_record_id=person_id, queue=queue, upto=int(upto))
        )
    # Log the person again, so that a queue update that began earlier cannot overwrite this.
    tx.republish([person_id])


def _person_or_note(tx: Transaction, person_id: str, record_id: str) -> StoredPerson | StoredNote:
    return listed_person(tx, person_id) if record_id == person_id else find_note(tx, record_id)


def _address(key: str) -> Address:
    return Address(*json.loads(key))


SLOTS = {
    "review": Slot(lambda tx, _, note_id: find_note(tx, note_id).review, _write_review),
    "status": Slot(
        lambda tx, _, note_id: find_note(tx, note_id).record.status,
        lambda tx, _, note_id, status: reports.restate(tx, note_id, status),
    ),
    "visibility": Slot(
        _read_visibility,
        lambda tx, person, _, value: review_person(
            tx, person, do_not_publish=bool(value), recall=value == RECALLED
        ),
    ),
    "released": Slot(
        lambda tx, person, _: _yes_if(listed_person(tx, person).released),
        lambda tx, person, _, value: review_person(tx, person, released=bool(value)),
    ),
    "verified": Slot(
        lambda tx, person, _: _yes_if(listed_person(tx, person).verified),
        lambda tx, person, _, value: review_person(tx, person, verified=bool(value)),
    ),
    "cleared": Slot(
        lambda tx, person, record: " ".join(_person_or_note(tx, person, record).screening.cleared),
        lambda tx, person, record, doubts: set_cleared(
            tx, _person_or_note(tx, person, record), doubts.split()
        ),
    ),
    "fields": Slot(_read_fields, _write_fields),
    "entry": Slot(
        _read_entry,
        lambda tx, person, _, __: removal.delete_persons(tx, [listed_person(tx, person)]),
    ),
    "dismissal": Slot(_read_dismissal, _write_dismissal),
    "closed": Slot(
        lambda tx, _, number: _yes_if(
            tx.connection.scalar(select(requests.c.closed).filter_by(id=int(number)))
        ),
        lambda tx, _, number, value: reports.close_request(tx, int(number), bool(value)),
    ),
    "blocked": Slot(
        lambda tx, _, sender: _yes_if(is_blocked(tx.connection, _address(sender))),
        lambda tx, _, sender, value: block(tx, _address(sender), bool(value)),
    ),
    "not_same": Slot(
        lambda tx, a, b: _yes_if(matching.is_rejected(tx.connection, a, b)),
        lambda tx, a, b, value: matching.set_rejected(tx, a, b, bool(value)),
    ),
}
