"""Write and read the audit log, which says who did or saw what, and when.

An entry holds only an account's number, codes and fixed words.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, func, insert, select, update

from publisher.errors import ReuniteError
from publisher.store import Store, Transaction, reading
from publisher.store.reading import EMPTY
from publisher.store.schema.desk import accounts, edits, log

Kind = Literal["action", "view", "account"]

COMMAND_LINE = 0  # the account of anybody who has access to the registry's folder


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
    """Add an entry to the log, and return its number."""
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
    """Log that an account is about to see these people's private data.

    Call this before showing the data, so that nothing is shown if it cannot be logged. `where` is a
    kind of page. It never names the queue, because that would reveal something about the person.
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
    """Return the entries that meet the conditions, the latest first."""
    column = log.c
    has_edits = select(edits.c.entry).where(edits.c.entry == column.id).exists()
    undoable = (column.undone_by == 0) & has_edits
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
    """Return the entry made by an earlier submission of the same form, unless it was undone."""
    found = entries(connection, log.c.once != EMPTY, log.c.once == once, log.c.undone_by == 0)
    return found[0] if found else None


def history(
    connection: Connection, code_or_id: str, *, views: bool, before: int = 0, limit: int = 50
) -> list[AuditEntry]:
    """Return a page of the whole log, or of the entries that affected one person."""
    conditions = [log.c.id < before] if before else []
    if code_or_id:
        person = reading.require_person(connection, code_or_id)
        # Blocking a sender is one entry, and changes many records.
        person_id = person.record.person_record_id
        edited = select(edits.c.entry).where(edits.c.person_record_id == person_id)
        named = select(log.c.id).where(log.c.code == person.code)
        conditions.append(log.c.id.in_(edited.union(named)))
    if not views:
        conditions.append(log.c.kind == "action")
    return entries(connection, *conditions, limit=limit)


def own_action(connection: Connection, account: int, number: int) -> AuditEntry | None:
    """Return entry `number` if it is an action that this account took."""
    found = entries(
        connection, log.c.id == number, log.c.account == account, log.c.kind == "action"
    )
    return found[0] if found else None
