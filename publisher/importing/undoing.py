"""Taking an import back: what it added is withdrawn, and what it changed is as it was."""

from collections.abc import Callable
from dataclasses import dataclass, field

from publisher.errors import ReuniteError
from publisher.records import Note, Person
from publisher.records.times import later
from publisher.store import Origin, Review, Store, StoredNote, Transaction, positions, reading
from publisher.store.imports import all_imports, earlier_versions, forget, mark_undone
from publisher.store.originals import next_source_date
from publisher.store.removal import delete_persons, withdraw_notes

_BATCH = 1000


@dataclass
class Undone:
    persons_withdrawn: int = 0
    persons_restored: int = 0
    notes_withdrawn: int = 0
    notes_restored: int = 0
    clones: int = (
        0  # of all those, the records of other registries: no mirror takes our word on them
    )
    overtaken: int = 0  # records that a later import changed, which stay as it left them
    kept: list[tuple[str, str]] = field(
        default_factory=list
    )  # code and name of people with others' notes on them


def undo_import(store: Store, number: int) -> Undone:
    """A batch at a time, so that the bots are not kept waiting. If it breaks off, it can be run again."""
    with store.read() as connection:
        found = next((known for known in all_imports(connection) if known.number == number), None)
    if found is None or found.undone:
        state = "has been undone already" if found else "does not exist"
        raise ReuniteError(f"Import {number} {state}. `reunite undo` lists the imports.")
    undone = Undone()
    _in_batches(
        store, "person", str(number), lambda tx, seqs: _undo_persons(tx, seqs, str(number), undone)
    )
    _in_batches(
        store, "note", str(number), lambda tx, seqs: _undo_notes(tx, seqs, str(number), undone)
    )
    with store.write() as tx:
        undone.overtaken = mark_undone(tx, number)
    store.forget_old_pages()
    return undone


def _in_batches(
    store: Store, kind: positions.Kind, batch: str, undo: Callable[[Transaction, list[int]], None]
) -> None:
    # A record that is logged again meanwhile moves ahead of the cursor, never behind it.
    cursor = 0
    while True:
        with store.read() as connection:
            seqs = positions.stored_by_import(connection, kind, batch, cursor, _BATCH)
        if not seqs:
            return
        with store.write() as tx:
            undo(tx, seqs)
        cursor = seqs[-1]


def _undo_persons(tx: Transaction, seqs: list[int], batch: str, undone: Undone) -> None:
    people = {p.record.person_record_id: p for p in positions.persons_at(tx.connection, seqs)}
    earlier = earlier_versions(tx.connection, batch, "person", people)
    written = reading.notes_of(tx.connection, people.keys() - earlier.keys())
    rewritten = earlier_versions(
        tx.connection, batch, "note", [note.record.note_record_id for note in written]
    )
    # Withdrawing a person erases their notes, and those of other people are not this import's to take.
    spoken_of = {
        note.record.person_record_id
        for note in written
        if note.review not in (Review.WITHDRAWN, Review.REJECTED)
        and (note.origin.batch != batch or note.record.note_record_id in rewritten)
    }
    staying, leaving = [], []
    for person_id, person in people.items():
        if person_id in earlier:
            record = Person(*earlier[person_id].fields)
            if tx.is_original(person_id):  # mirrors take only a later version
                record = record._replace(
                    source_date=next_source_date(tx, person.record.source_date)
                )
            origin = Origin(earlier[person_id].source, earlier[person_id].batch)
            staying.append(
                person._replace(
                    record=record, origin=origin, screening=earlier[person_id].screening
                )
            )
            undone.persons_restored += 1
        elif person_id in spoken_of:
            staying.append(person._replace(origin=Origin(person.origin.source)))
            undone.kept.append((person.code, person.record.full_name.partition("\n")[0]))
            continue
        else:
            leaving.append(person)
            undone.persons_withdrawn += 1
        undone.clones += not tx.is_original(person_id)
    gone = {person.record.person_record_id for person in leaving}
    undone.notes_withdrawn += sum(
        n.record.person_record_id in gone and n.origin.batch == batch for n in written
    )
    tx.republish(earlier)  # an age decides what is public of a person's notes
    tx.put_persons(staying)
    delete_persons(tx, leaving, for_good=False)
    forget(tx, batch, "person", earlier)


def _undo_notes(tx: Transaction, seqs: list[int], batch: str, undone: Undone) -> None:
    written = {note.record.note_record_id: note for note in reading.notes_at(tx.connection, seqs)}
    earlier = earlier_versions(tx.connection, batch, "note", written)
    restored = []
    for note_id, before in earlier.items():
        note, record = written[note_id], Note(*before.fields)
        if tx.is_original(note_id):
            # Later than the wrong version, for the mirrors, but no later: it is not news.
            record = record._replace(source_date=later(note.record.source_date or tx.entry_date, 1))
        review = note.review if note.review == Review.REJECTED else before.review
        origin = Origin(before.source, before.batch)
        restored.append(
            StoredNote(record, origin, review, screening=before.screening, seq=note.seq)
        )
    tx.put_notes(restored)
    withdraw_notes(tx, [note for note_id, note in written.items() if note_id not in earlier])
    forget(tx, batch, "note", earlier)
    undone.notes_restored += len(earlier)
    undone.notes_withdrawn += len(written) - len(earlier)
    undone.clones += sum(not tx.is_original(note_id) for note_id in written)
