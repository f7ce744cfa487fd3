"""Undo an import: withdraw what it added, and restore what it changed."""

from collections.abc import Callable
from dataclasses import dataclass, field

from publisher.errors import ReuniteError
from publisher.records import Note, Person
from publisher.records.times import later
from publisher.store import Origin, Review, Store, StoredNote, Transaction, positions, reading
from publisher.store.imports import all_imports, delete_replaced, earlier_versions, mark_undone
from publisher.store.originals import next_source_date
from publisher.store.removal import delete_persons, withdraw_notes

_BATCH = 1000


@dataclass
class Undone:
    persons_withdrawn: int = 0
    persons_restored: int = 0
    notes_withdrawn: int = 0
    notes_restored: int = 0
    # How many of those are other registries' records. No mirror accepts our changes to them.
    clones: int = 0
    overtaken: int = 0  # records that a later import changed, which stay as it left them
    # The code and name of each person who stays because others have added notes.
    kept: list[tuple[str, str]] = field(default_factory=list)


def undo_import(store: Store, number: int) -> Undone:
    """Undo an import a batch at a time, so that the bots are not kept waiting.

    If it breaks off, it can be run again.
    """
    with store.read() as connection:
        found = next((known for known in all_imports(connection) if known.number == number), None)
    if found is None or found.undone:
        state = "has been undone already" if found else "does not exist"
        raise ReuniteError(f"Import {number} {state}. `reunite undo` lists the imports.")
    undone = Undone()
    batch = str(number)
    _in_batches(store, "person", batch, lambda tx, seqs: _undo_persons(tx, seqs, batch, undone))
    _in_batches(store, "note", batch, lambda tx, seqs: _undo_notes(tx, seqs, batch, undone))
    with store.write() as tx:
        undone.overtaken = mark_undone(tx, number)
    store.truncate_wal()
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
    # Withdrawing a person erases their notes, so anybody with notes from elsewhere must stay.
    with_other_notes = {
        note.record.person_record_id
        for note in written
        if note.review not in (Review.WITHDRAWN, Review.REJECTED)
        and (note.origin.batch != batch or note.record.note_record_id in rewritten)
    }
    staying, leaving = [], []
    for person_id, person in people.items():
        if person_id in earlier:
            before = earlier[person_id]
            record = Person(*before.fields)
            if tx.is_original(person_id):  # mirrors take only a later version
                date = next_source_date(tx, person.record.source_date)
                record = record._replace(source_date=date)
            origin = Origin(before.source, before.batch)
            restored = person._replace(record=record, origin=origin, screening=before.screening)
            staying.append(restored)
            undone.persons_restored += 1
        elif person_id in with_other_notes:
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
    delete_replaced(tx, batch, "person", earlier)


def _undo_notes(tx: Transaction, seqs: list[int], batch: str, undone: Undone) -> None:
    written = {note.record.note_record_id: note for note in reading.notes_at(tx.connection, seqs)}
    earlier = earlier_versions(tx.connection, batch, "note", written)
    restored = []
    for note_id, before in earlier.items():
        note, record = written[note_id], Note(*before.fields)
        if tx.is_original(note_id):
            # Date it just after the wrong version, so that mirrors take it but it is not news.
            record = record._replace(source_date=later(note.record.source_date or tx.entry_date, 1))
        review = note.review if note.review == Review.REJECTED else before.review
        origin = Origin(before.source, before.batch)
        restored.append(
            StoredNote(record, origin, review, screening=before.screening, seq=note.seq)
        )
    tx.put_notes(restored)
    withdraw_notes(tx, [note for note_id, note in written.items() if note_id not in earlier])
    delete_replaced(tx, batch, "note", earlier)
    undone.notes_restored += len(earlier)
    undone.notes_withdrawn += len(written) - len(earlier)
    undone.clones += sum(not tx.is_original(note_id) for note_id in written)
