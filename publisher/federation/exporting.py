"""Export the whole registry, or what changed since a time, as a stream of bundles."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from publisher.privacy.outgoing import full_note, full_person, placeholder
from publisher.records import Bundle, Note
from publisher.registry import Registry
from publisher.store import Review, StoredNote, StoredPerson, queries, reading
from publisher.store.review import is_recalled


def exported(registry: Registry, *, since: str = "", full: bool = False) -> Iterator[Bundle]:
    """Yield every record whose entry_date is `since` or later, from one snapshot.

    The records are those of the public view, unless `full` is set.
    """
    with registry.store.read() as connection:
        for batch in queries.persons_since(connection, since):
            for person, written in bundles_of(registry, connection, batch, full=full):
                yield Bundle(person, tuple(note for note in written if note.entry_date >= since))
        if since or full:
            yield from _loose_notes(registry, connection, since, full)


def bundles_of(
    registry: Registry, connection: Connection, people: Sequence[StoredPerson], *, full: bool
) -> Iterator[Bundle]:
    """Yield these people with their notes, or a placeholder for one who has expired."""
    if not full:
        yield from registry.view.within(connection).bundles(people)
        return
    now, url = registry.store.now(), registry.settings.site_url
    for case in reading.cases_of(connection, people):
        if record := placeholder(case.person, now):
            yield Bundle(record)
        elif not case.person.removal:
            notes = _full_notes(case.notes, registry.settings.domain, url)
            yield Bundle(full_person(case.person, url), tuple(notes))


def _full_notes(written: Sequence[StoredNote], domain: str, url: str) -> Iterator[Note]:
    for note in written:
        record = note.record
        if note.review != Review.REJECTED:
            yield full_note(note, url)
        elif is_recalled(note, domain):
            ids = record.note_record_id, record.person_record_id
            yield Note(*ids, entry_date=record.entry_date, source_date=record.source_date)


def _loose_notes(
    registry: Registry, connection: Connection, since: str, full: bool
) -> Iterator[Bundle]:
    """Yield the notes whose person is not in the export.

    That person is older than `since`, or has not arrived yet. Only a full export has notes of the
    second kind.
    """
    for batch in queries.notes_alone_since(connection, since):
        owners = reading.persons_by_id(connection, {note.record.person_record_id for note in batch})
        bundles = bundles_of(registry, connection, list(owners.values()), full=full)
        allowed = {note.note_record_id: note for bundle in bundles for note in bundle.notes}
        for note in batch:
            is_orphan = note.record.person_record_id not in owners
            if full and is_orphan and note.review != Review.REJECTED:
                yield Bundle(None, (full_note(note, registry.settings.site_url),))
            elif record := allowed.get(note.record.note_record_id):
                yield Bundle(None, (record,))
