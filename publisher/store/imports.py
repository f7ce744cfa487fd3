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


class Earlier(NamedTuple):
    """A record as it was before an import."""

    fields: list[str]
    source: str
    batch: str
    review: str
    screening: Screening


def all_imports(connection: Connection) -> list[Import]:
    return [Import(*row) for row in connection.execute(select(imports).order_by(imports.c.number))]


def begin_import(store: Store, files: str) -> int:
    """A new import's number or, if the last one was of these files and broke off, its number: one undo takes both."""
    with store.write() as tx:
        if tx.closed:
            raise RegistryClosed
        last = tx.connection.execute(
            select(imports).order_by(imports.c.number.desc()).limit(1)
        ).first()
        if last and last.files == files and not (last.finished or last.undone):
            return int(last.number)
        values = {"files": files, "date": tx.now, "summary": "", "finished": False, "undone": False}
        return int(
            tx.connection.execute(
                insert(imports).values(values).returning(imports.c.number)
            ).scalar_one()
        )


def end_import(store: Store, number: int, summary: str, *, finished: bool) -> None:
    with store.write() as tx:
        tx.connection.execute(
            update(imports)
            .where(imports.c.number == number)
            .values(summary=summary or imports.c.summary, finished=finished)
        )


def remember(
    tx: Transaction, batch: str, versions: Sequence[StoredPerson] | Sequence[StoredNote]
) -> None:
    """Keep the versions that the import `batch` is about to replace, if it is one that can be undone."""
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
        # An import that is taken up again may meet a record a second time, after a pull has changed it.
        forget(tx, batch, kept[0]["kind"], [row["record_id"] for row in kept])
        tx.connection.execute(insert(replaced), kept)


def earlier_versions(
    connection: Connection, batch: str, kind: str, ids: Iterable[str]
) -> dict[str, Earlier]:
    column = replaced.c
    found = {}
    for row in rows.among(
        connection, column.record_id, ids, None, column.batch == batch, column.kind == kind
    ):
        fields, source, review, *screening = json.loads(row[5])  # format 0007 kept no screening
        found[row[2]] = Earlier(
            fields, source, row[4], review, Screening.from_text("".join(screening))
        )
    return found


def forget(tx: Transaction, batch: str, kind: str, ids: Iterable[str]) -> None:
    column = replaced.c
    for chunk in rows.chunks(ids):
        tx.connection.execute(
            delete(replaced).where(
                column.batch == batch, column.kind == kind, column.record_id.in_(chunk)
            )
        )


def mark_undone(tx: Transaction, number: int) -> int:
    """Mark an import as undone, so that undoing a later one does not bring its versions back.

    Returns how many of its records later imports have changed.
    """
    batch, column, ours = str(number), replaced.c, replaced.alias()
    same = ours.c.batch == batch, ours.c.kind == column.kind, ours.c.record_id == column.record_id
    later = column.previous_batch == batch
    # What it added, the later import now counts as having added. What it replaced, the later one replaced.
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
