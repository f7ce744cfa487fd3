"""The audit log: who did or saw what, and when. An entry holds an account's number, codes and fixed words."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, func, insert, select, update

from publisher.errors import ReuniteError
from publisher.store import Store, Transaction, reading
from publisher.store.reading import EMPTY
from publisher.store.schema.desk import accounts, edits, log

Kind = Literal["action", "view", "account"]

COMMAND_LINE = 0  # the account of whoever has the registry's folder


class AuditEntry(NamedTuple):
    id: int
    time: str
    who: str
    kind: str
    action: str
    code: str
    detail: str
    undone_by: int
    undoable: bool


def record(
    tx: Transaction,
    account: int,
    kind: Kind,
    action: str,
    code: str = "",
    detail: str = "",
    once: str = "",
) -> int:
    row = {
        "account": account,
        "kind": kind,
        "action": action,
        "code": code,
        "detail": detail,
        "once": once,
    }
    entry: int = tx.connection.execute(
        insert(log).values(**row, time=tx.now, undone_by=0).returning(log.c.id)
    ).one()[0]
    return entry


def record_view(store: Store, account: int, where: str, codes: Iterable[str]) -> None:
    """Call it before showing private data, so that what cannot be logged is not shown.

    `where` is a kind of page, and never which queue: that would say something of the person.
    """
    if seen := list(dict.fromkeys(codes)):
        with store.write() as tx:
            view = {
                "account": account,
                "time": tx.now,
                "kind": "view",
                "action": "view",
                "detail": where,
            }
            tx.connection.execute(
                insert(log), [{**view, "code": code, "once": "", "undone_by": 0} for code in seen]
            )


def entries(
    connection: Connection, *conditions: ColumnElement[bool], limit: int = 50
) -> list[AuditEntry]:
    """The latest first."""
    column = log.c
    undoable = (column.undone_by == 0) & select(edits.c.entry).where(
        edits.c.entry == column.id
    ).exists()
    who = func.coalesce(accounts.c.name, "command line")
    query = (
        select(
            column.id,
            column.time,
            who,
            *column["kind", "action", "code", "detail", "undone_by"],
            undoable,
        )
        .outerjoin(accounts, accounts.c.id == column.account)
        .where(*conditions)
        .order_by(column.id.desc())
        .limit(limit)
    )
    return [AuditEntry._make(row) for row in connection.execute(query)]


def entry(connection: Connection, number: int) -> AuditEntry:
    for found in entries(connection, log.c.id == number):
        return found
    raise ReuniteError(f"The audit log has no entry {number}.")


def mark_undone(tx: Transaction, number: int, by: int) -> None:
    tx.connection.execute(update(log).where(log.c.id == number).values(undone_by=by))
    tx.connection.execute(delete(edits).where(edits.c.entry == number))


def sent_before(connection: Connection, once: str) -> AuditEntry | None:
    """The entry that a form made when it was first sent, if that still stands."""
    return next(
        iter(entries(connection, log.c.once != EMPTY, log.c.once == once, log.c.undone_by == 0)),
        None,
    )


def history(
    connection: Connection, code_or_id: str, *, views: bool, before: int = 0, limit: int = 50
) -> list[AuditEntry]:
    """A page of the whole log, or of the entries that touched one person."""
    conditions = [log.c.id < before] if before else []
    if code_or_id:
        person = reading.require_person(connection, code_or_id)
        # Blocking a sender is one entry, and changes many records.
        edited = select(edits.c.entry).where(
            edits.c.person_record_id == person.record.person_record_id
        )
        conditions.append(
            log.c.id.in_(edited.union(select(log.c.id).where(log.c.code == person.code)))
        )
    if not views:
        conditions.append(log.c.kind == "action")
    return entries(connection, *conditions, limit=limit)


def own_action(connection: Connection, account: int, number: int) -> AuditEntry | None:
    return next(
        iter(
            entries(
                connection, log.c.id == number, log.c.account == account, log.c.kind == "action"
            )
        ),
        None,
    )
