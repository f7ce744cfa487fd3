"""The store as the public sees it: every query that the site, the search and the bots need."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import Connection

from publisher.addresses import codes_on, page_of
from publisher.privacy.outgoing import note_as_pfif, person_as_pfif, placeholder
from publisher.privacy.types import PublicPerson
from publisher.privacy.view import Policy, public_person
from publisher.records import Bundle, Note, Person
from publisher.settings import Settings
from publisher.store import Store, StoredPerson, positions, queries, reading


class Update(NamedTuple):
    """What a range of the change log did to the public view."""

    cursor: int  # where the next range starts
    persons: list[PublicPerson]  # new or possibly changed, as they are now
    gone: list[str]  # codes that are not public, or no longer
    replaced: set[int]  # earlier log entries whose record has moved or gone


class Snapshot:
    def __init__(self, connection: Connection, settings: Settings, store: Store) -> None:
        self.created = store.created
        self.log_name = store.identity[:8]
        self._connection = connection
        self._settings = settings
        self._policy = Policy.of(settings, store.now())

    def head(self) -> tuple[int, str]:
        """Return the latest sequence number of the change log, and its time."""
        return reading.head(self._connection)

    def closed(self) -> str:
        """Return when the registry was closed, or "" while it is open."""
        return reading.closed(self._connection)

    def changes_after(self, cursor: int, limit: int = 2000) -> Update:
        changes = reading.changes_after(self._connection, cursor, limit)
        stored = list(reading.persons_by_id(self._connection, sorted(changes.person_ids)).values())
        public = self._public(stored)
        gone = {person.code for person in stored} - {person.code for person in public}
        return Update(changes.last, public, sorted(gone), changes.replaced)

    def everybody(self, batch: int = 2000) -> Iterator[list[PublicPerson]]:
        for stored in reading.all_persons(self._connection, batch=batch):
            yield self._public(stored)

    def by_code(self, code: str) -> PublicPerson | None:
        """Return the public person with `code`, which must be as `parse_code` returns it."""
        return self.by_codes([code]).get(code)

    def by_codes(self, codes: Iterable[str]) -> dict[str, PublicPerson]:
        stored = reading.persons_by_code(self._connection, codes)
        return {person.code: person for person in self._public(stored)}

    def by_ids(self, ids: Iterable[str]) -> dict[str, PublicPerson]:
        stored = list(reading.persons_by_id(self._connection, ids).values())
        return {person.person_record_id: person for person in self._public(stored)}

    def pages(self, names: Iterable[str] | None = None) -> Iterator[tuple[str, list[PublicPerson]]]:
        """Yield the name of each of these shared pages with its people, sorted by code.

        Without `names`, yield every page that has anybody on it.
        """
        if names is not None:
            for name in sorted(names):
                yield name, self._between(*codes_on(name))
            return
        after = ""
        while codes := queries.codes_after(self._connection, after, 2000):
            _, after = codes_on(page_of(codes[-1]))  # read to the end of the last page
            public = self._between(codes[0], after)
            for name, people in groupby(public, key=lambda person: page_of(person.code)):
                yield name, list(people)

    def photo(self, path: str, person_id: str) -> bytes | None:
        """Return the bytes behind a `photo_path` of this person or of a note on them."""
        return reading.photo(self._connection, path, person_id)

    def logged(self, first: int, last: int) -> tuple[list[Person], list[Note]]:
        """Return the public PFIF records whose latest log entry is in a range, oldest first.

        The persons include placeholders.
        """
        stored = positions.persons_between(self._connection, first, last)
        ids = positions.owners_of_notes_between(self._connection, first, last)
        ids -= {person.record.person_record_id for person in stored}
        public = self._public([*stored, *reading.persons_by_id(self._connection, ids).values()])
        by_seq = {
            person.seq: self.as_pfif(person).person
            for person in public
            if first <= person.seq <= last
        }
        found = {
            person.seq: by_seq.get(person.seq) or self._placeholder(person) for person in stored
        }
        notes = {
            note.seq: note
            for person in public
            for note in person.notes
            if first <= note.seq <= last
        }
        return (
            [person for _, person in sorted(found.items()) if person],
            [note_as_pfif(notes[seq], self._settings.site_url) for seq in sorted(notes)],
        )

    def latest_persons(self, count: int) -> list[Person]:
        """Return the public records among the `count` latest, oldest first."""
        stored = positions.persons_between(self._connection, *self._latest_range("person", count))
        bundles = self.bundles(sorted(stored, key=lambda person: person.seq))
        return [bundle.person for bundle in bundles if bundle.person]

    def latest_notes(self, count: int) -> list[Note]:
        first, last = self._latest_range("note", count)
        ids = positions.owners_of_notes_between(self._connection, first, last)
        notes = {note.seq: note for person in self.by_ids(ids).values() for note in person.notes}
        return [
            note_as_pfif(notes[seq], self._settings.site_url)
            for seq in sorted(notes)
            if seq >= first
        ]

    def bundles(self, stored: Sequence[StoredPerson]) -> Iterator[Bundle]:
        """Yield each person as public PFIF with their notes, or as a placeholder.

        A person who is not public and has no placeholder is skipped.
        """
        public = {person.seq: person for person in self._public(stored)}
        for person in stored:
            if person.seq in public:
                yield self.as_pfif(public[person.seq], with_notes=True)
            elif record := self._placeholder(person):
                yield Bundle(record)

    def as_pfif(self, person: PublicPerson, *, with_notes: bool = False) -> Bundle:
        url = self._settings.site_url
        notes = tuple(note_as_pfif(note, url) for note in person.notes) if with_notes else ()
        return Bundle(person_as_pfif(person, self._settings.domain, url), notes)

    def _between(self, low: str, high: str) -> list[PublicPerson]:
        return self._public(queries.persons_with_codes(self._connection, low, high))

    def _placeholder(self, person: StoredPerson) -> Person | None:
        return placeholder(person, self._policy.now)

    def _latest_range(self, kind: positions.Kind, count: int) -> tuple[int, int]:
        """Return the range of the log that holds the `count` latest records."""
        first = positions.start_of_latest(self._connection, kind, count)
        return first, reading.head(self._connection)[0]

    def _public(self, stored: Sequence[StoredPerson]) -> list[PublicPerson]:
        cases = reading.cases_of(self._connection, stored)
        return [person for case in cases if (person := public_person(case, self._policy))]


class PublicView:
    def __init__(self, store: Store, settings: Settings) -> None:
        self._store = store
        self._settings = settings
        # Data derived from the view, such as an index, is valid for as long as this is unchanged.
        self.identity = f"{store.identity} {settings.deaths} {settings.country}"

    @contextmanager
    def snapshot(self) -> Iterator[Snapshot]:
        with self._store.read() as connection:
            yield self.within(connection)

    def within(self, connection: Connection) -> Snapshot:
        """Return the view inside an open transaction, including what that has written so far."""
        return Snapshot(connection, self._settings, self._store)
