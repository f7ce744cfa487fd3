"""Expiry, deletion and withdrawal.

A removed person's row is emptied but kept, so that they stay removed.
"""

from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, delete

from publisher.records import Note, Person
from publisher.records.screening import CLEAN
from publisher.records.times import DAY, later
from publisher.store import reading, rows
from publisher.store.database import Store
from publisher.store.log import Transaction
from publisher.store.members import remember_erased
from publisher.store.mentions import drop_mentions
from publisher.store.originals import next_source_date
from publisher.store.reading import EMPTY
from publisher.store.schema import metadata, photos
from publisher.store.schema.base import ERASED_WITH_PERSON
from publisher.store.schema.records import persons
from publisher.store.stored import Origin, Removal, Review, StoredNote, StoredPerson

# Expired content is hidden at once but erased only after this long, so that a clock that jumps
# ahead destroys nothing. PFIF allows 60 days.
GRACE_DAYS = 7

_BATCH = 1000


def delete_and_bar(tx: Transaction, people: Sequence[StoredPerson]) -> None:
    """Erase people, and keep any list from bringing them back.

    This is for people who must not be listed, not for a mistaken or duplicate record.
    """
    remember_erased(tx, people)
    delete_persons(tx, people)


def delete_persons(
    tx: Transaction, people: Sequence[StoredPerson], *, for_good: bool = True
) -> None:
    """Erase people and their notes. An original leaves a placeholder for mirrors.

    A clone leaves none. With `for_good=False`, which undoes an import, the same people can be
    imported again.
    """
    gone = []
    for person in people:
        if person.removal in (Removal.DELETED, Removal.SUPPRESSED):
            continue
        record = person.record
        if tx.is_original(record.person_record_id):
            kind, date = Removal.DELETED, next_source_date(tx, record.source_date)
            record = record._replace(expiry_date=tx.entry_date, source_date=date)
        else:
            kind, date = Removal.SUPPRESSED, tx.entry_date
            record = record._replace(expiry_date="")  # so that no placeholder can be made of it
        kind = kind if for_good else Removal.WITHDRAWN
        gone.append(person._replace(record=record, removal=kind.value, removal_date=date))
    if for_good:
        drop_mentions(tx, [person.record for person in people])
    erase(tx, gone)


def withdraw_notes(tx: Transaction, notes: Sequence[StoredNote]) -> None:
    """Withdraw notes. PFIF cannot delete one, so ours are replaced by blank, later versions."""
    tx.drop_notes([note for note in notes if not tx.is_original(note.record.note_record_id)])
    blanks = []
    for note in notes:
        record = note.record
        if tx.is_original(record.note_record_id):
            date = next_source_date(tx, record.source_date)
            blank = Note(record.note_record_id, record.person_record_id, source_date=date)
            blanks.append(StoredNote(blank, Origin(), Review.WITHDRAWN.value, seq=note.seq))
    tx.put_notes(blanks)
    photo_paths = {note.record.photo_url for note in notes}
    tx.connection.execute(delete(photos).where(photos.c.path.in_(photo_paths)))


def erase(tx: Transaction, people: Sequence[StoredPerson]) -> None:
    """Store removed people with nothing but their ids and dates."""
    ids = [person.record.person_record_id for person in people]
    tx.drop_notes(reading.notes_of(tx.connection, ids))
    for chunk in rows.chunks(ids):
        for table in metadata.tables.values():
            if table.info.items() >= ERASED_WITH_PERSON.items():
                tx.connection.execute(delete(table).where(table.c.person_record_id.in_(chunk)))
    tx.republish(ids)  # which also updates those confirmed to be the same person
    emptied = [
        person._replace(record=_emptied(person.record), origin=Origin(), screening=CLEAN)
        for person in people
    ]
    tx.put_persons(emptied)


def removed_among(tx: Transaction, person_ids: Iterable[str]) -> set[str]:
    column = persons.c.person_record_id
    found = rows.select_in(tx.connection, column, person_ids, column, persons.c.removal != EMPTY)
    return {row[0] for row in found}


def expire(store: Store, grace_days: int = GRACE_DAYS) -> int:
    """Hide everybody past their `expiry_date`, and erase those hidden for long enough.

    Return how many were erased. The write lock is taken only when there is something to do.
    """
    erased = 0
    while True:
        with store.read() as connection:
            if not any(_due(connection, store.now(), grace_days)):
                return erased
        with store.write() as tx:
            to_hide, to_erase, to_show = _due(tx.connection, tx.now, grace_days)
            tx.republish(person.record.person_record_id for person in (*to_hide, *to_show))
            tx.put_persons(
                [p._replace(removal=Removal.EXPIRED.value, removal_date=tx.now) for p in to_hide]
            )
            tx.put_persons([p._replace(removal="", removal_date="") for p in to_show])
            erase(tx, to_erase)
            erased += len(to_erase)


def _due(connection: Connection, now: str, grace_days: int) -> list[list[StoredPerson]]:
    """Return three lists of persons: those to hide, those to erase and those to show again.

    A person is shown again if the clock that expired them was wrong.
    """
    column = persons.c
    hidden = column.removal != EMPTY, column.full_name != EMPTY
    grace_start = later(now, -grace_days * DAY)
    to_hide = column.expiry_date != EMPTY, column.removal == EMPTY, column.expiry_date <= now
    to_erase = *hidden, column.removal_date <= grace_start, column.expiry_date <= now
    to_show = *hidden, column.removal_date > now, column.expiry_date > now
    return [
        reading.persons_where(connection, *conditions, limit=_BATCH)
        for conditions in (to_hide, to_erase, to_show)
    ]


def _emptied(person: Person) -> Person:
    return Person(
        person.person_record_id, expiry_date=person.expiry_date, source_date=person.source_date
    )
