"""Following the change log, to keep the queues and the overview's figures without ever reading every record."""

from collections import Counter
from collections.abc import Collection, Sequence, Set
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, delete, insert, select, update

from publisher.registry import Registry
from publisher.review.concerns import Concern, concerns, standing
from publisher.store import Case, Origin, Store, Transaction, positions, reading, rows
from publisher.store.schema.desk import arrivals, cursor, dismissals, items, people

STRETCH = 1000  # log entries at a time: the write lock is held for one stretch's rows

_AHEAD = 500  # held notes that are sorted before their turn


class _Update(NamedTuple):
    """Of one table: the people whose rows are out of date, and the rows that they should have."""

    table: Table
    person_ids: set[str]
    wanted: list[tuple[Any, ...]]


def catch_up(registry: Registry) -> None:
    """The background job. When nothing has changed it costs one read."""
    while advance(registry.store):
        pass


def advance(store: Store) -> int:
    """Sort one stretch of the log, and say how many entries remain."""
    with store.read() as connection:
        start, head = _position(connection), reading.head(connection)[0]
        if start >= head:
            return 0
        changes = reading.changes_after(connection, start, STRETCH)
        end = changes.last if changes.last > start else head
        # A report of a death must not wait behind a large import.
        person_ids = changes.person_ids | positions.owners_of_held_notes(connection, end, _AHEAD)
        cases = reading.cases(connection, person_ids)
        updates = _updates(connection, person_ids, cases)
        reports = _arrivals(connection, cases, range(start + 1, end + 1))
    with store.write() as tx:
        # Another process may have done this stretch meanwhile. Anything newer than our snapshot is logged after it.
        if tx.connection.execute(
            update(cursor).where(cursor.c.seq == start).values(seq=end)
        ).rowcount:
            _apply(tx, updates)
            _count(tx, reports)
    return head - end


def backlog(connection: Connection) -> int:
    return max(0, reading.head(connection)[0] - _position(connection))


def sort_now(tx: Transaction, person_ids: Collection[str]) -> None:
    """After a reviewer's action, which must leave its queue at once even behind a large import."""
    _apply(tx, _updates(tx.connection, person_ids, reading.cases(tx.connection, person_ids)))


def open_concerns(connection: Connection, cases: Sequence[Case]) -> dict[str, list[Concern]]:
    """By person, without those that a reviewer has dismissed."""
    found = {
        case.person.record.person_record_id: raised for case in cases if (raised := concerns(case))
    }
    left = rows.among(connection, dismissals.c.person_record_id, found)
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
        (case.person.record.person_record_id, standing(case))
        for case in cases
        if not case.person.removal
    }
    return [
        _update(connection, items, person_ids, waiting),
        _update(connection, people, person_ids, listed),
    ]


def _update(
    connection: Connection, table: Table, person_ids: Collection[str], wanted: Set[tuple[Any, ...]]
) -> _Update:
    """Most changes leave a person's rows as they are, and those need no time under the write lock."""
    present = set(map(tuple, rows.among(connection, table.c.person_record_id, person_ids)))
    changed = {row[0] for row in present ^ wanted}
    return _Update(table, changed, sorted(row for row in wanted if row[0] in changed))


def _apply(tx: Transaction, updates: list[_Update]) -> None:
    for table, person_ids, wanted in updates:
        for chunk in rows.chunks(person_ids):
            tx.connection.execute(delete(table).where(table.c.person_record_id.in_(chunk)))
        rows.add(tx.connection, table, wanted)


def _arrivals(
    connection: Connection, cases: Sequence[Case], stretch: range
) -> Counter[tuple[str, str]]:
    """Reports by hour and way. A report is a note, or a new person who came without one."""
    found = Counter(
        (note.received[:13], _way(note.origin))
        for case in cases
        for note in case.notes
        if note.arrival in stretch
    )
    bare = {
        c.person.record.person_record_id: c.person
        for c in cases
        if not (c.notes or c.person.removal)
    }
    column = people.c.person_record_id
    known = {row[0] for row in rows.among(connection, column, bare, column)}
    found.update(
        (bare[new].record.entry_date[:13], _way(bare[new].origin)) for new in bare.keys() - known
    )
    return found


def _way(origin: Origin) -> str:
    return "public" if origin.channel else "import" if origin.source else "desk"


def _count(tx: Transaction, reports: Counter[tuple[str, str]]) -> None:
    for (hour, way), amount in reports.items():
        add = (
            update(arrivals).filter_by(hour=hour, way=way).values(amount=arrivals.c.amount + amount)
        )
        if not tx.connection.execute(add).rowcount:
            tx.connection.execute(insert(arrivals).values(hour=hour, way=way, amount=amount))
