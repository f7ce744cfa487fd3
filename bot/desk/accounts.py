"""Volunteers' accounts. There are no passwords: a one-time link opens a session, and only hashes are stored."""

import secrets
from collections.abc import Iterator
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from publisher.checks import CheckResult
from publisher.errors import ReuniteError
from publisher.records.times import DAY, later
from publisher.registry import Registry
from publisher.review import audit
from publisher.store import Store, Transaction
from publisher.store.schema.desk import accounts, tokens

LINK_SECONDS = DAY
SESSION_SECONDS = 7 * DAY
MAX_NAME = 60

_DEFAULT_GATEWAY = "http://127.0.0.1:8000"


class Account(NamedTuple):
    id: int
    name: str
    created: str
    revoked: str


def all_accounts(connection: Connection) -> list[Account]:
    return [Account(*row) for row in connection.execute(select(accounts).order_by(accounts.c.id))]


def is_open(connection: Connection) -> bool:
    return (
        connection.scalar(select(accounts.c.id).where(accounts.c.revoked == "").limit(1))
        is not None
    )


def invite(registry: Registry, name: str) -> str:
    """A sign-in link for the volunteer of this name, who gets an account if they have none in force."""
    name = " ".join(name.split())
    if not 0 < len(name) <= MAX_NAME or not name.isprintable():
        raise ReuniteError(f"A volunteer's name takes 1 to {MAX_NAME} printable characters.")
    with registry.store.write() as tx:
        if known := _named(tx.connection, name):
            account = known.id
        else:
            new = (
                insert(accounts)
                .values(name=name, created=tx.now, revoked="")
                .returning(accounts.c.id)
            )
            account = tx.connection.execute(new).one()[0]
        # A link that went to the wrong chat is cancelled by making another.
        tx.connection.execute(
            delete(tokens).where(tokens.c.account == account, tokens.c.kind == "link")
        )
        audit.record(tx, audit.COMMAND_LINE, "account", "invite", detail=f"account {account}")
        token = _issue(tx, account, "link", LINK_SECONDS)
    return f"{(registry.settings.gateway_url or _DEFAULT_GATEWAY).rstrip('/')}/desk/sign-in?token={token}"


def revoke(store: Store, name: str) -> None:
    """End a volunteer's sessions and links at once. The account stays, for the audit log to name."""
    with store.write() as tx:
        account = _named(tx.connection, " ".join(name.split()))
        if account is None:
            raise ReuniteError(
                f"No account in force is named {name!r}. `reunite review accounts` lists them."
            )
        tx.connection.execute(
            update(accounts).where(accounts.c.id == account.id).values(revoked=tx.now)
        )
        tx.connection.execute(delete(tokens).where(tokens.c.account == account.id))
        audit.record(tx, audit.COMMAND_LINE, "account", "revoke", detail=f"account {account.id}")


def sign_in(store: Store, link_token: str) -> str | None:
    """Spend a link, and give the token of a new session."""
    with store.read() as connection:  # a stranger's guess must not take the write lock
        if _holder(connection, link_token, "link", store.now()) is None:
            return None
    with store.write() as tx:
        account = _holder(tx.connection, link_token, "link", tx.now)
        if account is None:
            return None
        tx.connection.execute(
            delete(tokens).where(
                (tokens.c.digest == _hash(link_token)) | (tokens.c.expires <= tx.now)
            )
        )
        audit.record(tx, account.id, "account", "sign-in")
        return _issue(tx, account.id, "session", SESSION_SECONDS)


def signed_in(connection: Connection, session_token: str, now: str) -> Account | None:
    return _holder(connection, session_token, "session", now)


def sign_out(store: Store, account: int, session_token: str) -> None:
    with store.write() as tx:
        tx.connection.execute(delete(tokens).where(tokens.c.digest == _hash(session_token)))
        audit.record(tx, account, "account", "sign-out")


def checks(registry: Registry) -> Iterator[CheckResult]:
    with registry.store.read() as connection:
        volunteers = sum(not account.revoked for account in all_accounts(connection))
    if volunteers:
        yield CheckResult("Desk", "ok", f"Volunteers with an account: {volunteers}.")
    else:
        detail = "It has no accounts and is closed. Reports of a death wait there, unseen."
        yield CheckResult("Desk", "warning", detail, "Run `reunite review invite NAME`.")


def _named(connection: Connection, name: str) -> Account | None:
    in_force = (account for account in all_accounts(connection) if not account.revoked)
    return next(
        (account for account in in_force if account.name.casefold() == name.casefold()), None
    )


def _issue(tx: Transaction, account: int, kind: str, seconds: int) -> str:
    # Hexadecimal, because chat apps cut a trailing "-" from a link and read "_" as markup.
    token = secrets.token_hex(24)
    row = {
        "digest": _hash(token),
        "account": account,
        "kind": kind,
        "expires": later(tx.now, seconds),
    }
    tx.connection.execute(insert(tokens).values(row))
    return token


def _holder(connection: Connection, token: str, kind: str, now: str) -> Account | None:
    valid = (
        tokens.c.digest == _hash(token),
        tokens.c.kind == kind,
        tokens.c.expires > now,
        accounts.c.revoked == "",
    )
    row = connection.execute(
        select(accounts).join(tokens, tokens.c.account == accounts.c.id).where(*valid)
    ).first()
    return Account(*row) if row else None


def _hash(token: str) -> str:
    return sha256(token.encode(errors="replace")).hexdigest()
