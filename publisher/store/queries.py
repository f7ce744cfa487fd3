"""Find persons and notes by what they hold: a sender, a source, a date or a reviewer's flag."""

from collections.abc import Iterator

from sqlalchemy import Connection, func, or_, select

from publisher.store import reading
from publisher.store.reading import EMPTY
from publisher.store.schema.desk import NOT_PUBLISHED, people
from publisher.store.schema.records import notes, persons
from publisher.store.stored import Removal, Review, StoredNote, StoredPerson

_IS_ERASED = (persons.c.removal != EMPTY) & (persons.c.full_name == EMPTY)
_IS_PRESENT = persons.c.removal == ""


def codes_after(connection: Connection, code: str, limit: int) -> list[str]:
    query = select(persons.c.code).where(persons.c.code > code).order_by(persons.c.code)
    return list(connection.scalars(query.limit(limit)))


def persons_with_codes(connection: Connection, low: str, high: str) -> list[StoredPerson]:
    """Return the persons with codes from `low` to `high`, inclusive, sorted by code."""
    found = reading.persons_where(connection, persons.c.code.between(low, high))
    return sorted(found, key=lambda person: person.code)


def persons_sent_by(
    connection: Connection, channel: str, sender: str, full_name: str | None = None
) -> list[StoredPerson]:
    theirs = persons.c.sender != EMPTY, persons.c.sender == sender, persons.c.channel == channel
    named = [] if full_name is None else [persons.c.full_name == full_name]
    return reading.persons_where(connection, *theirs, *named, _IS_PRESENT)


def notes_sent_by(connection: Connection, channel: str, sender: str) -> list[StoredNote]:
    theirs = notes.c.sender != EMPTY, notes.c.sender == sender, notes.c.channel == channel
    return reading.notes_where(connection, *theirs)


def has_source(connection: Connection, source: str) -> bool:
    """Return whether anybody came from this list or partner."""
    query = select(persons.c.seq).where(persons.c.source == source).limit(1)
    return connection.scalar(query) is not None


def listed_by_source(connection: Connection, source: str, now: str) -> Iterator[tuple[str, str]]:
    """Yield the id and code of each person from a source who is neither removed nor expired."""
    column = persons.c
    is_current = or_(column.expiry_date == "", column.expiry_date > now)
    query = select(column.person_record_id, column.code).order_by(column.seq)
    query = query.where(column.source == source, _IS_PRESENT, is_current)
    rows = connection.execute(query.execution_options(yield_per=2000))
    return ((person_id, code) for person_id, code in rows)


def unpublished_persons(connection: Connection) -> list[StoredPerson]:
    """Return the persons marked do-not-publish, as far as the review queues have read the log."""
    ids = select(people.c.person_record_id).where(people.c.standing == NOT_PUBLISHED)
    is_among = persons.c.person_record_id.in_(ids)
    return reading.persons_where(connection, is_among, persons.c.do_not_publish)


def expiring_originals(
    connection: Connection,
    domain: str,
    until: str,
    limit: int,
) -> list[StoredPerson]:
    """Return our originals that expire by `until`, soonest first."""
    column = persons.c
    is_soon = column.expiry_date != EMPTY, column.removal == EMPTY, column.expiry_date <= until
    is_ours = column.person_record_id.startswith(f"{domain}/")
    query = select(column.code).where(*is_soon, is_ours).order_by(column.expiry_date).limit(limit)
    found = reading.persons_by_code(connection, connection.scalars(query).all())
    return sorted(found, key=lambda person: person.record.expiry_date)


def count_present(connection: Connection) -> int:
    """Count the persons who are not removed."""
    query = select(func.count()).select_from(persons).where(_IS_PRESENT)
    return connection.execute(query).scalar_one()


def has_removals_after(connection: Connection, seq: int) -> bool:
    """Return whether a person was erased or a note withdrawn past a position in the log."""
    is_withdrawn = notes.c.review == Review.WITHDRAWN.value
    withdrawn = select(notes.c.seq).where(notes.c.seq > seq, is_withdrawn)
    erased = select(persons.c.seq).where(persons.c.seq > seq, _IS_ERASED)
    return any(connection.scalar(query.limit(1)) for query in (erased, withdrawn))


# The queries below may return the whole store, so they yield batches, in the order of the log.


def persons_since(connection: Connection, entry_date: str) -> Iterator[list[StoredPerson]]:
    return reading.all_persons(connection, persons.c.entry_date >= entry_date)


def notes_alone_since(connection: Connection, entry_date: str) -> Iterator[list[StoredNote]]:
    """Yield the notes stored since `entry_date` whose person is older or has not arrived."""
    is_owner = persons.c.person_record_id == notes.c.person_record_id
    has_owner = persons.select().where(is_owner, persons.c.entry_date >= entry_date).exists()
    return reading.all_notes(connection, notes.c.entry_date >= entry_date, ~has_owner)


def present_persons(connection: Connection) -> Iterator[list[StoredPerson]]:
    return reading.all_persons(connection, _IS_PRESENT)


def undeleted_persons(connection: Connection) -> Iterator[list[StoredPerson]]:
    """Yield the persons who are not deleted for good.

    That includes those who expired or whose import was undone, as they could still come back.
    """
    for_good = [Removal.DELETED.value, Removal.SUPPRESSED.value]
    return reading.all_persons(connection, persons.c.removal.not_in(for_good))


def erased_or_unpublished_persons(connection: Connection) -> Iterator[list[StoredPerson]]:
    return reading.all_persons(connection, or_(_IS_ERASED, persons.c.do_not_publish))


def withdrawn_or_rejected_notes(connection: Connection) -> Iterator[list[StoredNote]]:
    reviews = [Review.WITHDRAWN.value, Review.REJECTED.value]
    return reading.all_notes(connection, notes.c.review.in_(reviews))
