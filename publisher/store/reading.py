"""Queries for full records. What the public sees goes through `publisher.privacy` instead."""

import hmac
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Table, bindparam, literal_column, select

from publisher.errors import ReuniteError
from publisher.records import Note, Person
from publisher.records.codes import parse_code
from publisher.records.screening import Screening
from publisher.store import rows
from publisher.store.schema import changes, log_head, photos
from publisher.store.schema.records import notes, persons
from publisher.store.stored import Case, Origin, StoredNote, StoredPerson

EMPTY: ColumnElement[str] = literal_column("''")  # see `schema.partial_index`

_IS_LINK = notes.c.linked_person_record_id != EMPTY
_ANY_LINK = "SELECT linked_person_record_id FROM notes WHERE linked_person_record_id != '' LIMIT 1"
_CHANGES = (
    select(changes)
    .where(changes.c.seq > bindparam("cursor"))
    .order_by(changes.c.seq)
    .limit(bindparam("limit"))
)


class Changes(NamedTuple):
    """A range of the change log."""

    last: int  # the cursor to save once the range is processed
    person_ids: set[str]  # everybody whose public view it may have altered
    replaced: set[int]  # the earlier entries whose records it moved or removed


def digest(connection: Connection, *parts: str) -> str:
    """Return a stable digest of `parts`, which reveals nothing without this store's secret."""
    return keyed_digest(_head(connection).secret, parts)


def keyed_digest(secret: str, parts: Sequence[str]) -> str:
    message = "\0".join(parts).encode(errors="replace")
    return hmac.digest(secret.encode(), message, "sha256").hex()[:24]


def _head(connection: Connection) -> Any:
    return rows.matching(connection, log_head)[0]


def head(connection: Connection) -> tuple[int, str]:
    """Return the latest sequence number and its `entry_date`."""
    row = _head(connection)
    return row.seq, row.entry_date


def closed(connection: Connection) -> str:
    """Return when the registry was closed, or "" while it is open."""
    time: str = _head(connection).closed
    return time


def changes_after(connection: Connection, cursor: int, limit: int) -> Changes:
    entries = connection.execute(_CHANGES, {"cursor": cursor, "limit": limit}).all()
    ids = {entry.person_record_id for entry in entries}
    # A person's page names the people linked to them, and shares its timeline with those whose link
    # is confirmed.
    ids.update(*(_ends(note) for note in _links_around(connection, ids)))
    replaced = {entry.replaces for entry in entries if entry.replaces}
    return Changes(entries[-1].seq if entries else cursor, ids, replaced)


def persons_where(
    connection: Connection, *conditions: ColumnElement[bool], limit: int | None = None
) -> list[StoredPerson]:
    query = select(persons).where(*conditions).limit(limit)
    return [_person_from_row(row) for row in connection.execute(query).all()]


def notes_where(
    connection: Connection, *conditions: ColumnElement[bool], limit: int | None = None
) -> list[StoredNote]:
    query = select(notes).where(*conditions).limit(limit)
    return [_note_from_row(row) for row in connection.execute(query).all()]


def persons_by_id(connection: Connection, ids: Iterable[str]) -> dict[str, StoredPerson]:
    found = map(_person_from_row, rows.select_in(connection, persons.c.person_record_id, ids))
    return {person.record.person_record_id: person for person in found}


def persons_by_code(connection: Connection, codes: Iterable[str]) -> list[StoredPerson]:
    return [_person_from_row(row) for row in rows.select_in(connection, persons.c.code, codes)]


def all_persons(
    connection: Connection, *conditions: ColumnElement[bool], batch: int = 2000
) -> Iterator[list[StoredPerson]]:
    """Yield the matching persons a batch at a time, in the order of the log."""
    for found in _batches(connection, persons, conditions, batch):
        yield [_person_from_row(row) for row in found]


def all_notes(
    connection: Connection, *conditions: ColumnElement[bool], batch: int = 2000
) -> Iterator[list[StoredNote]]:
    for found in _batches(connection, notes, conditions, batch):
        yield [_note_from_row(row) for row in found]


def _batches(
    connection: Connection, table: Table, conditions: Sequence[ColumnElement[bool]], size: int
) -> Iterator[Sequence[Sequence[Any]]]:
    query = select(table).where(*conditions).order_by(table.c.seq).limit(size)
    seq = 0
    while found := connection.execute(query.where(table.c.seq > seq)).all():
        yield found
        seq = found[-1].seq


def notes_by_id(connection: Connection, ids: Iterable[str]) -> dict[str, StoredNote]:
    found = map(_note_from_row, rows.select_in(connection, notes.c.note_record_id, ids))
    return {note.record.note_record_id: note for note in found}


def notes_at(connection: Connection, seqs: Iterable[int]) -> list[StoredNote]:
    return [_note_from_row(row) for row in rows.select_in(connection, notes.c.seq, seqs)]


def notes_of(connection: Connection, person_ids: Iterable[str]) -> list[StoredNote]:
    """Return the notes on these persons, in order of arrival."""
    found = map(_note_from_row, rows.select_in(connection, notes.c.person_record_id, person_ids))
    return sorted(found, key=lambda note: note.arrival)


def find_person(connection: Connection, code_or_id: str) -> StoredPerson | None:
    code = parse_code(code_or_id)
    column = persons.c.code if code else persons.c.person_record_id
    found = rows.select_in(connection, column, [code or code_or_id])
    return _person_from_row(found[0]) if found else None


def require_person(connection: Connection, code_or_id: str) -> StoredPerson:
    """Return the person with this code or id, even a removed one. Raise if there is none."""
    if person := find_person(connection, code_or_id):
        return person
    raise ReuniteError(f"Nobody in this registry has the code or id {code_or_id[:100]!r}.")


def photo(connection: Connection, path: str, person_id: str) -> bytes | None:
    query = select(photos.c.jpeg).where(
        photos.c.path == path, photos.c.person_record_id == person_id
    )
    jpeg: bytes | None = connection.scalar(query)
    return jpeg


def cases(connection: Connection, person_ids: Iterable[str]) -> list[Case]:
    """Return the cases of these persons, skipping any id that is not in the store."""
    return cases_of(connection, list(persons_by_id(connection, person_ids).values()))


def cases_of(connection: Connection, found: Sequence[StoredPerson]) -> list[Case]:
    people = {person.record.person_record_id: person for person in found}
    links: dict[str, list[StoredNote]] = defaultdict(list)
    for note in _links_around(connection, set(people)):
        for end in _ends(note):
            links[end].append(note)
    people |= persons_by_id(connection, links.keys() - people.keys())
    notes_by_person: dict[str, list[StoredNote]] = defaultdict(list)
    for note in notes_of(connection, people):
        notes_by_person[note.record.person_record_id].append(note)

    def case(person: StoredPerson) -> Case:
        person_id = person.record.person_record_id
        if person_id not in links:
            return Case(person, tuple(notes_by_person[person_id]))
        group = [person_id]
        for member in group:  # grows as it is walked
            confirmed = {end for note in links[member] if note.confirms_link for end in _ends(note)}
            group.extend(sorted((confirmed & people.keys()) - set(group)))
        others = [
            (end, note) for note in links[person_id] for end in _ends(note) if end not in group
        ]
        return Case(
            person,
            tuple(notes_by_person[person_id]),
            tuple(Case(people[member], tuple(notes_by_person[member])) for member in group[1:]),
            tuple((people[end], note) for end, note in others if end in people),
        )

    return [case(person) for person in found]


def _links_around(connection: Connection, person_ids: set[str]) -> list[StoredNote]:
    """Return the notes that link to or from these persons, or anybody confirmed to be the same."""
    if not person_ids or not rows.run(connection, _ANY_LINK).fetchall():
        return []
    found: dict[int, StoredNote] = {}
    seen, frontier = set(person_ids), person_ids
    while frontier:
        for column in (notes.c.person_record_id, notes.c.linked_person_record_id):
            links = map(
                _note_from_row, rows.select_in(connection, column, frontier, None, _IS_LINK)
            )
            found |= {link.seq: link for link in links}
        confirmed = {end for note in found.values() if note.confirms_link for end in _ends(note)}
        frontier = confirmed - seen
        seen |= frontier
    return sorted(found.values(), key=lambda note: note.arrival)


def _ends(link: StoredNote) -> set[str]:
    """Return the ids of the two persons whom a note links."""
    return {link.record.person_record_id, link.record.linked_person_record_id}


def _getter(table: Table, *names: str) -> Callable[[Sequence[Any]], Any]:
    """Return a function that picks these columns out of a whole row of `table`."""
    return itemgetter(*map(table.c.keys().index, names))


_PERSON_FIELDS = _getter(persons, *Person._fields)
_PERSON_ORIGIN = _getter(persons, *Origin._fields)
_PERSON_FLAGS = _getter(persons, "do_not_publish", "released", "verified")
_PERSON_REST = _getter(persons, "code", "removal", "removal_date", "screening", "seq")
_NOTE_FIELDS = _getter(notes, *Note._fields)
_NOTE_ORIGIN = _getter(notes, *Origin._fields)
_NOTE_REST = _getter(notes, "review", "received", "arrival", "screening", "seq")


def _person_from_row(row: Sequence[Any]) -> StoredPerson:
    code, removal, removal_date, screening, seq = _PERSON_REST(row)
    do_not_publish, released, verified = map(bool, _PERSON_FLAGS(row))
    return StoredPerson(
        Person._make(_PERSON_FIELDS(row)),
        code,
        Origin._make(_PERSON_ORIGIN(row)),
        removal,
        removal_date,
        do_not_publish,
        released,
        verified,
        Screening.from_text(screening),
        seq,
    )


def _note_from_row(row: Sequence[Any]) -> StoredNote:
    review, received, arrival, screening, seq = _NOTE_REST(row)
    record, origin = Note._make(_NOTE_FIELDS(row)), Origin._make(_NOTE_ORIGIN(row))
    return StoredNote(
        record, origin, review, received, arrival, Screening.from_text(screening), seq
    )
