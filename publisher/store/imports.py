"""The register of imports, and the versions of records that each one replaced."""

import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from publisher.records.screening import Screening
from publisher.store import rows
from publisher.store.database import Store
from publisher.store.log import RegistryClosed, Transaction
from publisher.store.schema.imports import imports, replaced
from publisher.store.stored import StoredNote, StoredPerson


class Import(NamedTuple):
    number: int
    files: str
    date: str
    summary: str
    finished: bool
    undone: bool


class EarlierVersion(NamedTuple):
    """A record as it was before an import."""

    fields: list[str]
    source: str
    batch: str
    review: str
    screening: Screening


def all_imports(connection: Connection) -> list[Import]:
    return [Import(*row) for row in connection.execute(select(imports).order_by(imports.c.number))]


def begin_import(store: Store, files: str) -> int:
    """Register an import and return its number.

    If the last import was of the same files and was interrupted, its number is used again, so that
    one undo reverts both runs.
    """
    with store.write() as tx:
        if tx.closed:
            raise RegistryClosed
        newest_first = select(imports).order_by(imports.c.number.desc())
        last = tx.connection.execute(newest_first.limit(1)).first()
        if last and last.files == files and not (last.finished or last.undone):
            return int(last.number)
        values = {"files": files, "date": tx.now, "summary": "", "finished": False, "undone": False}
        statement = insert(imports).values(values).returning(imports.c.number)
        return int(tx.connection.execute(statement).scalar_one())


def end_import(store: Store, number: int, summary: str, *, finished: bool) -> None:
    with store.write() as tx:
        tx.connection.execute(
            update(imports)
            .where(imports.c.number == number)
            .values(summary=summary or imports.c.summary, finished=finished)
        )


def save_replaced(
    tx: Transaction, batch: str, versions: Sequence[StoredPerson] | Sequence[StoredNote]
) -> None:
    """Save the versions that the import `batch` is about to replace, if it can be undone."""
    kept = [
        {
            "batch": batch,
            "kind": "person" if isinstance(old, StoredPerson) else "note",
            "record_id": old.record.record_id,
            "person_record_id": old.record.person_record_id,
            "previous_batch": old.origin.batch,
            "content": json.dumps(
                [old.record, old.origin.source, getattr(old, "review", ""), old.screening.as_text()]
            ),
        }
        for old in versions
        if batch not in ("", old.origin.batch)
    ]
    if kept:
        # A resumed import may meet a record a second time, after a pull has changed it.
        delete_replaced(tx, batch, kept[0]["kind"], [row["record_id"] for row in kept])
        tx.connection.execute(insert(replaced), kept)


def earlier_versions(
    connection: Connection, batch: str, kind: str, ids: Iterable[str]
) -> dict[str, EarlierVersion]:
    """Return the versions of these records that the import `batch` replaced, by record id."""
    column = replaced.c
    found = {}
    conditions = column.batch == batch, column.kind == kind
    for row in rows.select_in(connection, column.record_id, ids, None, *conditions):
        _batch, _kind, record_id, _person_id, previous_batch, content = row
        fields, source, review, *rest = json.loads(content)
        screening = Screening.from_text("".join(rest))  # format 0007 kept no screening
        found[record_id] = EarlierVersion(fields, source, previous_batch, review, screening)
    return found


def delete_replaced(tx: Transaction, batch: str, kind: str, ids: Iterable[str]) -> None:
    """Delete the saved versions of these records that the import `batch` replaced."""
    column = replaced.c
    for chunk in rows.chunks(ids):
        tx.connection.execute(
            delete(replaced).where(
                column.batch == batch, column.kind == kind, column.record_id.in_(chunk)
            )
        )


def mark_undone(tx: Transaction, number: int) -> int:
    """Mark an import as undone, so that undoing a later one does not bring its versions back.

    Return how many of its records later imports have changed.
    """
    batch = str(number)
    column, ours = replaced.c, replaced.alias()
    same = ours.c.batch == batch, ours.c.kind == column.kind, ours.c.record_id == column.record_id
    later = column.previous_batch == batch
    # A record that this import added now counts as added by the later import. A version that this
    # import replaced now counts as replaced by the later one.
    added = tx.connection.execute(
        delete(replaced).where(later, ~select(ours).where(*same).exists())
    ).rowcount
    before = {
        name: select(ours.c[name]).where(*same).scalar_subquery()
        for name in ("previous_batch", "content")
    }
    changed = tx.connection.execute(update(replaced).where(later).values(before)).rowcount
    tx.connection.execute(delete(replaced).where(column.batch == batch))
    tx.connection.execute(update(imports).where(imports.c.number == number).values(undone=True))
    return added + changed
