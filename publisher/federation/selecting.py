"""The records that partners are given, a page at a time in the order of entry_date, or one by one."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from sqlalchemy import ColumnElement, Connection, Select, Table, or_, select

from publisher.federation.exporting import bundles_of
from publisher.records import Bundle, Note, Status
from publisher.registry import Registry
from publisher.store import Review, StoredPerson, reading
from publisher.store.review import is_recalled
from publisher.store.rows import chunks
from publisher.store.schema import notes, persons

Given = Callable[[list[int]], dict[int, Bundle]]  # from log entries to what partners get of their records


class Selection:
    """One snapshot. Even `full` has nobody marked do-not-publish, and no note that waits for a reviewer."""

    def __init__(self, registry: Registry, connection: Connection, *, full: bool) -> None:
        self._registry = registry
        self._connection = connection
        self._full = full

    def by_ids(self, ids: Sequence[str]) -> list[Bundle]:
        """These people with their notes, in the same order; a placeholder for one who is gone."""
        stored = reading.persons_by_id(self._connection, ids)
        return self._bundles([stored[person_id] for person_id in ids if person_id in stored])

    def persons(self, since: str, skip: int, count: int, *, placeholders: bool = True) -> list[Bundle]:
        """Oldest first from `since`; without it, newest first."""

        def given(seqs: list[int]) -> dict[int, Bundle]:
            stored = reading.persons_where(self._connection, persons.c.seq.in_(seqs))
            places = {person.record.person_record_id: person.seq for person in stored}
            found = ((bundle.person, bundle) for bundle in self._bundles(stored) if bundle.person)
            return {places[one[0]]: bundle for one, bundle in found if placeholders or not one.is_placeholder}

        return self._page(persons, select(persons.c.seq, self._unusual_person()), given, since, skip, count)

    def notes(self, since: str, skip: int, count: int, person_id: str = "") -> list[Bundle]:
        def given(seqs: list[int]) -> dict[int, Bundle]:
            stored = reading.notes_at(self._connection, seqs)
            places = {note.record.note_record_id: note.seq for note in stored}
            owners = self.by_ids(list({note.record.person_record_id for note in stored}))
            written = (note for bundle in owners for note in bundle.notes)
            return {places[note[0]]: Bundle(None, (note,)) for note in written if note[0] in places}

        unusual = or_(self._unusual_person(), notes.c.review != "", notes.c.status == Status.BELIEVED_DEAD.value)
        query = select(notes.c.seq, unusual).join(persons, persons.c.person_record_id == notes.c.person_record_id)
        query = query.where(notes.c.person_record_id == person_id) if person_id else query
        return self._page(notes, query, given, since, skip, count)

    def _unusual_person(self) -> ColumnElement[bool]:
        expired = persons.c.expiry_date.between("0", self._registry.store.now())
        return or_(persons.c.do_not_publish, persons.c.removal != "", expired)

    def _page(
        self, table: Table, query: "Select[int, bool]", given: Given, since: str, skip: int, count: int
    ) -> list[Bundle]:
        """A client's `skip` counts what it was given, so hidden records must not count. Only the rules for
        privacy can say which those are; `query` marks the few records that they need to be asked about."""
        if since:
            query = query.where(table.c.seq >= self._first_since(table, since))
        query = query.order_by(table.c.seq if since else table.c.seq.desc())
        with self._connection.execute(query.execution_options(yield_per=500)) as rows:
            seqs = list(islice(_shown(rows, given), skip, skip + count))
        bundles = given(seqs)
        return [bundles[seq] for seq in seqs if seq in bundles]

    def _first_since(self, table: Table, since: str) -> int:
        """entry_date never decreases along the log, so bisecting it needs no index."""

        def reached(seq: int) -> bool:
            date = self._connection.scalar(query.where(table.c.seq >= seq))
            return date is None or date >= since

        query = select(table.c.entry_date).order_by(table.c.seq).limit(1)
        return bisect_left(range(reading.head(self._connection)[0] + 1), True, key=reached)

    def _bundles(self, people: Sequence[StoredPerson]) -> list[Bundle]:
        if not self._full:
            return list(bundles_of(self._registry, self._connection, people, full=False))
        ids = [person.record.person_record_id for person in people]
        secret = {person.record.person_record_id for person in people if person.do_not_publish}
        written = reading.notes_of(self._connection, ids)
        linked = reading.persons_by_id(self._connection, {note.record.linked_person_record_id for note in written})
        secret |= {person_id for person_id, person in linked.items() if person.do_not_publish}
        held = {note.record.note_record_id: note for note in written if note.review == Review.HELD}

        def passed(candidates: Iterable[Note]) -> Iterator[Note]:
            for note in candidates:
                if note.note_record_id not in held:
                    yield note._replace(linked_person_record_id="") if note.linked_person_record_id in secret else note
                elif is_recalled(held[note.note_record_id], self._registry.store.domain):
                    yield Note(*note[:2], entry_date=note.entry_date, source_date=note.source_date)

        return [
            Bundle(person, tuple(passed(its_notes)))
            for person, its_notes in bundles_of(self._registry, self._connection, people, full=True)
            if person and (person.is_placeholder or person.person_record_id not in secret)
        ]


def _shown(rows: Iterable[Sequence[int]], given: Given) -> Iterator[int]:
    for batch in chunks(rows, 200):
        unusual = [seq for seq, is_unusual in batch if is_unusual]
        hidden = set(unusual) - given(unusual).keys() if unusual else set()
        yield from (seq for seq, _ in batch if seq not in hidden)
