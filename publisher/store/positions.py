"""Finding persons and notes by their position in the change log, which is their `seq`."""

from bisect import bisect_left
from collections.abc import Generator, Iterable
from typing import Literal

from sqlalchemy import Connection, or_, select

from publisher.records import Status
from publisher.store import reading
from publisher.store.schema.desk import HELD
from publisher.store.schema.records import notes, persons
from publisher.store.stored import StoredPerson

Kind = Literal["person", "note"]

_TABLES = {"person": persons, "note": notes}


def persons_at(connection: Connection, seqs: Iterable[int]) -> list[StoredPerson]:
    return reading.persons_where(connection, persons.c.seq.in_(list(seqs)))


def persons_between(connection: Connection, first: int, last: int) -> list[StoredPerson]:
    """Return the persons whose position is from `first` to `last`, inclusive."""
    return reading.persons_where(connection, persons.c.seq.between(first, last))


def owners_of_notes_between(connection: Connection, first: int, last: int) -> set[str]:
    """Return the ids of the persons who have a note from position `first` to `last`, inclusive."""
    query = select(notes.c.person_record_id).where(notes.c.seq.between(first, last))
    return set(connection.scalars(query))


def owners_of_held_notes(connection: Connection, after: int, limit: int) -> set[str]:
    """Return the ids of the persons with the latest notes that wait for a reviewer."""
    query = select(notes.c.person_record_id).where(HELD, notes.c.seq > after)
    return set(connection.scalars(query.order_by(notes.c.seq.desc()).limit(limit)))


def start_of_latest(connection: Connection, kind: Kind, count: int) -> int:
    """Return the position of the oldest of the `count` latest records, or 0 if there are fewer."""
    seq = _TABLES[kind].c.seq
    query = select(seq).order_by(seq.desc()).offset(count - 1).limit(1)
    return connection.scalar(query) or 0


def stored_by_import(
    connection: Connection,
    kind: Kind,
    batch: str,
    after: int,
    limit: int,
) -> list[int]:
    """Return the positions past `after` of up to `limit` records that the import `batch` wrote."""
    column = _TABLES[kind].c
    query = select(column.seq).where(column.batch == batch, column.seq > after)
    return list(connection.scalars(query.order_by(column.seq).limit(limit)))


def first_entry_date(connection: Connection, kind: Kind, after: int) -> str:
    """Return when the first record past a position was stored, or "" if there is none."""
    column = _TABLES[kind].c
    query = select(column.entry_date).where(column.seq > after)
    return connection.scalar(query.order_by(column.seq).limit(1)) or ""


def last_import_date(connection: Connection, kind: Kind, after: int) -> str:
    """Return when the last record past a position was stored, or "" if there is none.

    Records sent by the public do not count.
    """
    column = _TABLES[kind].c
    query = select(column.entry_date).where(column.seq > after, column.channel == "")
    return connection.scalar(query.order_by(column.seq.desc()).limit(1)) or ""


def feed_order(
    connection: Connection,
    kind: Kind,
    since: str,
    now: str,
    person_id: str = "",
) -> Generator[tuple[int, bool], None, None]:
    """Yield each record's position, and whether the rules for privacy could hide it.

    With `since` they come oldest first from that time, and otherwise newest first. Close the
    iterator if it is not read to its end.
    """
    is_expired = persons.c.expiry_date.between("0", now)
    may_be_hidden = or_(persons.c.do_not_publish, persons.c.removal != "", is_expired)
    seq = _TABLES[kind].c.seq
    if kind == "person":
        query = select(seq, may_be_hidden)
    else:
        is_death = notes.c.status == Status.BELIEVED_DEAD.value
        query = select(seq, or_(may_be_hidden, notes.c.review != "", is_death))
        query = query.join(persons, persons.c.person_record_id == notes.c.person_record_id)
    if person_id:
        query = query.where(_TABLES[kind].c.person_record_id == person_id)
    if since:
        query = query.where(seq >= _first_since(connection, kind, since))
    query = query.order_by(seq if since else seq.desc())
    with connection.execute(query.execution_options(yield_per=500)) as rows:
        yield from ((position, is_doubtful) for position, is_doubtful in rows)


def _first_since(connection: Connection, kind: Kind, since: str) -> int:
    """Return the position in the log at which the records stored at or after `since` begin.

    `entry_date` never decreases along the log, so a binary search finds it without an index.
    """

    def is_reached(seq: int) -> bool:
        date = first_entry_date(connection, kind, after=seq - 1)
        return not date or date >= since

    last_seq, _ = reading.head(connection)
    return bisect_left(range(last_seq + 1), True, key=is_reached)
