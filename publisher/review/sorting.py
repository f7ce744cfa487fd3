"""Keep the queues and the overview's figures up to date by following the change log.

This never has to read every record.
"""

from collections import Counter
from collections.abc import Collection, Sequence, Set
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, delete, insert, select, update

from publisher.registry import Registry
from publisher.review.concerns import Concern, concerns, overview_category
from publisher.store import Case, Origin, Store, Transaction, positions, reading, rows
from publisher.store.schema.desk import arrivals, cursor, dismissals, items, people

BATCH_SIZE = 1000  # log entries at a time: the write lock is held for one batch's rows

_HELD_LOOKAHEAD = 500  # how many held notes are queued ahead of their turn in the log


class _Update(NamedTuple):
    """A change to one table: the people whose rows are out of date, and their new rows."""

    table: Table
    person_ids: set[str]
    wanted: list[tuple[Any, ...]]


def catch_up(registry: Registry) -> None:
    """Process the rest of the change log. This background job costs one read if nothing changed."""
    while advance(registry.store):
        pass


def advance(store: Store) -> int:
    """Process one batch of the change log, and return how many entries remain."""
    with store.read() as connection:
        start, head = _position(connection), reading.head(connection)[0]
        if start >= head:
            return 0
        changes = reading.changes_after(connection, start, BATCH_SIZE)
        end = changes.last if changes.last > start else head
        # A report of a death must not wait behind a large import.
        person_ids = changes.person_ids | positions.owners_of_held_notes(
            connection, end, _HELD_LOOKAHEAD
        )
        cases = reading.cases(connection, person_ids)
        updates = _updates(connection, person_ids, cases)
        reports = _count_arrivals(connection, cases, range(start + 1, end + 1))
    with store.write() as tx:
        # Another process may have done this batch meanwhile, and then the cursor has moved.
        # Anything newer than our snapshot comes later in the log.
        move_cursor = update(cursor).where(cursor.c.seq == start).values(seq=end)
        if tx.connection.execute(move_cursor).rowcount:
            _apply(tx, updates)
            _add_arrivals(tx, reports)
    return head - end


def backlog(connection: Connection) -> int:
    return max(0, reading.head(connection)[0] - _position(connection))


def sort_now(tx: Transaction, person_ids: Collection[str]) -> None:
    """Update these people's queue items at once, after a reviewer's action.

    The item must leave its queue immediately, even when a large import is ahead of it in the log.
    """
    _apply(tx, _updates(tx.connection, person_ids, reading.cases(tx.connection, person_ids)))


def open_concerns(connection: Connection, cases: Sequence[Case]) -> dict[str, list[Concern]]:
    """Return each person's concerns, leaving out those that a reviewer has dismissed."""
    found = {
        case.person.record.person_record_id: raised for case in cases if (raised := concerns(case))
    }
    left = rows.select_in(connection, dismissals.c.person_record_id, found)
    dismissed = {(person_id, queue): upto for person_id, queue, upto in left}
    return {
        person_id: [
            c
            for c in raised
            if c.arrival is None or c.arrival > dismissed.get((person_id, c.queue), -1)
        ]
        for person_id, raised in found.items()
    }


def _position(connection: Connection) -> int:
    # Closing a registry empties the table, and leaves nothing to sort.
    position: int | None = connection.scalar(select(cursor.c.seq))
    return reading.head(connection)[0] if position is None else position


def _updates(
    connection: Connection, person_ids: Collection[str], cases: Sequence[Case]
) -> list[_Update]:
    waiting = {
        (person_id, concern.queue, concern.note_record_id, concern.rank, concern.since)
        for person_id, raised in open_concerns(connection, cases).items()
        for concern in raised
    }
    listed = {
        (case.person.record.person_record_id, overview_category(case))
        for case in cases
        if not case.person.removal
    }
    return [
        _diff_rows(connection, items, person_ids, waiting),
        _diff_rows(connection, people, person_ids, listed),
    ]


def _diff_rows(
    connection: Connection, table: Table, person_ids: Collection[str], wanted: Set[tuple[Any, ...]]
) -> _Update:
    """Compare these people's rows in `table` with `wanted`, and return only what differs.

    Most changes leave a person's rows as they are, and those need no time under the write lock.
    """
    present = set(map(tuple, rows.select_in(connection, table.c.person_record_id, person_ids)))
    changed = {row[0] for row in present ^ wanted}
    return _Update(table, changed, sorted(row for row in wanted if row[0] in changed))


def _apply(tx: Transaction, updates: list[_Update]) -> None:
    for table, person_ids, wanted in updates:
        for chunk in rows.chunks(person_ids):
            tx.connection.execute(delete(table).where(table.c.person_record_id.in_(chunk)))
        rows.add(tx.connection, table, wanted)


def _count_arrivals(
    connection: Connection, cases: Sequence[Case], batch: range
) -> Counter[tuple[str, str]]:
    """Count a batch's reports by hour and by source.

    A report is a note, or a new person who came without one.
    """
    found = Counter(
        (note.received[:13], _source_kind(note.origin))
        for case in cases
        for note in case.notes
        if note.arrival in batch
    )
    without_notes = {
        c.person.record.person_record_id: c.person
        for c in cases
        if not (c.notes or c.person.removal)
    }
    column = people.c.person_record_id
    known = {row[0] for row in rows.select_in(connection, column, without_notes, column)}
    newcomers = [without_notes[person_id] for person_id in without_notes.keys() - known]
    found.update(
        (person.record.entry_date[:13], _source_kind(person.origin)) for person in newcomers
    )
    return found


def _source_kind(origin: Origin) -> str:
    if origin.channel:
        return "public"
    return "import" if origin.source else "desk"


def _add_arrivals(tx: Transaction, reports: Counter[tuple[str, str]]) -> None:
    for (hour, way), amount in reports.items():
        row = update(arrivals).filter_by(hour=hour, way=way)
        add = row.values(amount=arrivals.c.amount + amount)
        if not tx.connection.execute(add).rowcount:
            tx.connection.execute(insert(arrivals).values(hour=hour, way=way, amount=amount))
