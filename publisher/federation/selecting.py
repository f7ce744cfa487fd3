"""Select the records that partners get: by id, or a page at a time in entry_date order."""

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
# Maps log entries to the bundles that partners get for them. Hidden records are left out.
BundleLoader = Callable[[list[int]], dict[int, Bundle]]


class Selection:
    """Reads records for partners from one snapshot.

    Even with `full`, it leaves out people marked do-not-publish and notes that wait for a reviewer.
    """

    def __init__(self, registry: Registry, connection: Connection, *, full: bool) -> None:
        self._registry = registry
        self._connection = connection
        self._full = full
        self._now = registry.store.now()

    def by_ids(self, ids: Sequence[str]) -> list[Bundle]:
        """Return these people with their notes, in order. One who is gone is a placeholder."""
        stored = reading.persons_by_id(self._connection, ids)
        return self._bundles([stored[person_id] for person_id in ids if person_id in stored])

    def persons(
        self, since: str, skip: int, count: int, *, placeholders: bool = True
    ) -> list[Bundle]:
        """Return a page of people: oldest first from `since`, or newest first without it."""

        def load(seqs: list[int]) -> dict[int, Bundle]:
            stored = positions.persons_at(self._connection, seqs)
            seq_by_id = {person.record.person_record_id: person.seq for person in stored}
            found = ((bundle.person, bundle) for bundle in self._bundles(stored) if bundle.person)
            return {
                seq_by_id[one.record_id]: bundle
                for one, bundle in found
                if placeholders or not one.is_placeholder
            }

        order = positions.feed_order(self._connection, "person", since, self._now)
        return self._page(order, load, skip, count)

    def notes(self, since: str, skip: int, count: int, person_id: str = "") -> list[Bundle]:
        def load(seqs: list[int]) -> dict[int, Bundle]:
            stored = reading.notes_at(self._connection, seqs)
            seq_by_id = {note.record.note_record_id: note.seq for note in stored}
            owners = self.by_ids(list({note.record.person_record_id for note in stored}))
            written = (note for bundle in owners for note in bundle.notes)
            return {
                seq_by_id[note.record_id]: Bundle(None, (note,))
                for note in written
                if note.record_id in seq_by_id
            }

        order = positions.feed_order(self._connection, "note", since, self._now, person_id)
        return self._page(order, load, skip, count)

    def _page(self, order: FeedOrder, load: BundleLoader, skip: int, count: int) -> list[Bundle]:
        """Return `count` visible records after the first `skip` visible ones.

        A client's `skip` counts what it was given, so hidden records must not count. Only the
        privacy rules can say which those are, and `order` marks the few that need checking.
        """
        with closing(order):
            seqs = list(islice(_visible_seqs(order, load), skip, skip + count))
        bundles = load(seqs)
        return [bundles[seq] for seq in seqs if seq in bundles]

    def _bundles(self, people: Sequence[StoredPerson]) -> list[Bundle]:
        if not self._full:
            return list(bundles_of(self._registry, self._connection, people, full=False))
        ids = [person.record.person_record_id for person in people]
        unpublished = {person.record.person_record_id for person in people if person.do_not_publish}
        written = reading.notes_of(self._connection, ids)
        linked = reading.persons_by_id(
            self._connection, {note.record.linked_person_record_id for note in written}
        )
        unpublished |= {person_id for person_id, person in linked.items() if person.do_not_publish}
        held = {note.record.note_record_id: note for note in written if note.review == Review.HELD}

        def shareable(candidates: Iterable[Note]) -> Iterator[Note]:
            for note in candidates:
                if note.note_record_id not in held:
                    if note.linked_person_record_id in unpublished:
                        yield note._replace(linked_person_record_id="")
                    else:
                        yield note
                elif is_recalled(held[note.note_record_id], self._registry.store.domain):
                    yield Note(
                        note.note_record_id,
                        note.person_record_id,
                        entry_date=note.entry_date,
                        source_date=note.source_date,
                    )

        return [
            Bundle(person, tuple(shareable(its_notes)))
            for person, its_notes in bundles_of(self._registry, self._connection, people, full=True)
            if person and (person.is_placeholder or person.person_record_id not in unpublished)
        ]


def _visible_seqs(rows: Iterable[Sequence[int]], load: BundleLoader) -> Iterator[int]:
    for batch in chunks(rows, 200):
        unusual = [seq for seq, is_unusual in batch if is_unusual]
        hidden = set(unusual) - load(unusual).keys() if unusual else set()
        yield from (seq for seq, _ in batch if seq not in hidden)
