"""Create and correct originals: the records whose home is this registry."""

import secrets
from typing import TypeVar

from sqlalchemy import insert

from publisher.errors import ReuniteError
from publisher.records import Note, Person, Status
from publisher.records.screening import CLEAN, Screening
from publisher.records.times import later
from publisher.records.values import length_limit, storable
from publisher.store import reading
from publisher.store.log import Transaction
from publisher.store.schema import photos
from publisher.store.stored import Origin, Review, StoredNote, StoredPerson

R = TypeVar("R", Person, Note)


def add_person(
    tx: Transaction, person: Person, origin: Origin, screening: Screening = CLEAN
) -> StoredPerson:
    """Store a new original, giving it its id, its dates and its code."""
    record = _validated(person)._replace(
        person_record_id=_new_id(tx, "person"),
        source_date=tx.entry_date,
        expiry_date=person.expiry_date or tx.default_expiry,
    )
    return tx.put_persons([StoredPerson(record, "", origin, screening=screening)])[0]


def add_note(
    tx: Transaction,
    note: Note,
    origin: Origin,
    review: Review = Review.NONE,
    screening: Screening = CLEAN,
) -> StoredNote:
    """Store a new note on a listed person. A death reported by the public is held for review."""
    listed_person(tx, note.person_record_id)
    if origin.channel and note.status == Status.BELIEVED_DEAD:
        review = Review.HELD
    record = _validated(note)._replace(
        note_record_id=_new_id(tx, "note"), source_date=tx.entry_date
    )
    return tx.put_notes([StoredNote(record, origin, review.value, screening=screening)])[0]


def correct_person(tx: Transaction, person: Person) -> StoredPerson:
    """Replace an original's fields with those of `person`."""
    old = listed_person(tx, person.person_record_id)
    if not tx.is_original(person.person_record_id):
        raise ReuniteError(
            f"{old.code} belongs to another registry, and only that one can change it."
        )
    record = _validated(person)._replace(source_date=next_source_date(tx, old.record.source_date))
    tx.republish([person.person_record_id])
    # Clearing the source keeps the next copy of their list from overwriting the correction.
    return tx.put_persons([old._replace(record=record, origin=old.origin._replace(source=""))])[0]


def add_photo(tx: Transaction, person_id: str, jpeg: bytes) -> str:
    """Store a photo, which is erased with its person.

    Return the value for `photo_url`, which is a path within the site.
    """
    path = f"photos/{secrets.token_hex(12)}.jpg"
    tx.connection.execute(insert(photos).values(path=path, person_record_id=person_id, jpeg=jpeg))
    return path


def listed_person(tx: Transaction, code_or_id: str) -> StoredPerson:
    person = reading.find_person(tx.connection, code_or_id)
    if person is None or person.removal:
        raise ReuniteError(f"Nobody in this registry has the code or id {code_or_id!r}.")
    return person


def next_source_date(tx: Transaction, previous: str) -> str:
    """Return the current time, or a second after `previous` if the current time is not later.

    Mirrors accept only a version with a later date.
    """
    return tx.entry_date if previous < tx.entry_date else later(previous, 1)


def _new_id(tx: Transaction, kind: str) -> str:
    return f"{tx.domain}/{kind}.{secrets.token_hex(12)}"


def _validated(record: R) -> R:
    """Return the record with its values cleaned. Raise if one is too long or a name is missing."""
    record = type(record)(*(storable(value).strip() for value in record))
    for field, value in zip(record._fields, record, strict=True):
        if len(value) > length_limit(field):
            raise ReuniteError(
                f"{field} is longer than the limit of {length_limit(field):,} characters."
            )
    if isinstance(record, Person) and not record.full_name:
        raise ReuniteError("A person needs a name.")
    return record
