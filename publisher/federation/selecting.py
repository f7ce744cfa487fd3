"""The records that partners are given, a page at a time in the order of entry_date, or one by one."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice

from sqlalchemy import Connection

from publisher.federation.exporting import bundles_of
from publisher.records import Bundle, Note
from publisher.registry import Registry
from publisher.store import Review, StoredPerson, positions, reading
from publisher.store.review import is_recalled
from publisher.store.rows import chunks

FeedOrder = Generator[tuple[int, bool], None, None]
Given = Callable[
    [list[int]], dict[int, Bundle]
]  # from log entries to what partners get of their records


class Selection:
    """One snapshot. Even `full` has nobody marked do-not-publish, and no note that waits for a reviewer."""

    def __init__(self, registry: Registry, connection: Connection, *, full: bool) -> None:
        self._registry = registry
        self._connection = connection
        self._full = full
        self._now = registry.store.now()

    def by_ids(self, ids: Sequence[str]) -> list[Bundle]:
        """These people with their notes, in the same order; a placeholder for one who is gone."""
        stored = reading.persons_by_id(self._connection, ids)
        return self._bundles([stored[person_id] for person_id in ids if person_id in stored])

    def persons(
        self, since: str, skip: int, count: int, *, placeholders: bool = True
    ) -> list[Bundle]:
        """Oldest first from `since`; without it, newest first."""

        def given(seqs: list[int]) -> dict[int, Bundle]:
            stored = positions.persons_at(self._connection, seqs)
            places = {person.record.person_record_id: person.seq for person in stored}
            found = ((bundle.person, bundle) for bundle in self._bundles(stored) if bundle.person)
            return {
                places[one.record_id]: bundle
                for one, bundle in found
                if placeholders or not one.is_placeholder
            }

        return self._page(
            positions.feed_order(self._connection, "person", since, self._now), given, skip, count
        )

    def notes(self, since: str, skip: int, count: int, person_id: str = "") -> list[Bundle]:
        def given(seqs: list[int]) -> dict[int, Bundle]:
            stored = reading.notes_at(self._connection, seqs)
            places = {note.record.note_record_id: note.seq for note in stored}
            owners = self.by_ids(list({note.record.person_record_id for note in stored}))
            written = (note for bundle in owners for note in bundle.notes)
            return {
                places[note.record_id]: Bundle(None, (note,))
                for note in written
                if note.record_id in places
            }

        order = positions.feed_order(self._connection, "note", since, self._now, person_id)
        return self._page(order, given, skip, count)

    def _page(self, order: FeedOrder, given: Given, skip: int, count: int) -> list[Bundle]:
        """A client's `skip` counts what it was given, so hidden records must not count.

        Only the rules for privacy can say which those are. `order` marks the few to ask about.
        """
        with closing(order):
            seqs = list(islice(_shown(order, given), skip, skip + count))
        bundles = given(seqs)
        return [bundles[seq] for seq in seqs if seq in bundles]

    def _bundles(self, people: Sequence[StoredPerson]) -> list[Bundle]:
        if not self._full:
            return list(bundles_of(self._registry, self._connection, people, full=False))
        ids = [person.record.person_record_id for person in people]
        secret = {person.record.person_record_id for person in people if person.do_not_publish}
        written = reading.notes_of(self._connection, ids)
        linked = reading.persons_by_id(
            self._connection, {note.record.linked_person_record_id for note in written}
        )
        secret |= {person_id for person_id, person in linked.items() if person.do_not_publish}
        held = {note.record.note_record_id: note for note in written if note.review == Review.HELD}

        def passed(candidates: Iterable[Note]) -> Iterator[Note]:
            for note in candidates:
                if note.note_record_id not in held:
                    yield (
                        note._replace(linked_person_record_id="")
                        if note.linked_person_record_id in secret
                        else note
                    )
                elif is_recalled(held[note.note_record_id], self._registry.store.domain):
                    yield Note(
                        note.note_record_id,
                        note.person_record_id,
                        entry_date=note.entry_date,
                        source_date=note.source_date,
                    )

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
