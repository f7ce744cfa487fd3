"""Volunteers' accounts.

There are no passwords. A one-time link opens a session, and only the tokens' hashes are stored.
"""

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
    """Return whether the desk is open, which it is while any account is not revoked."""
    active = select(accounts.c.id).where(accounts.c.revoked == "").limit(1)
    return connection.scalar(active) is not None


def invite(registry: Registry, name: str) -> str:
    """Return a sign-in link for a volunteer, creating an account if they have no active one."""
    name = " ".join(name.split())
    if not 0 < len(name) <= MAX_NAME or not name.isprintable():
        raise ReuniteError(f"A volunteer's name takes 1 to {MAX_NAME} printable characters.")
    with registry.store.write() as tx:
        if known := _active_account(tx.connection, name):
            account = known.id
        else:
            new = insert(accounts).values(name=name, created=tx.now, revoked="")
            account = tx.connection.execute(new.returning(accounts.c.id)).one()[0]
        # A link that went to the wrong chat is cancelled by making another.
        tx.connection.execute(
            delete(tokens).where(tokens.c.account == account, tokens.c.kind == "link")
        )
        audit.record(tx, audit.COMMAND_LINE, "account", "invite", detail=f"account {account}")
        token = _issue_token(tx, account, "link", LINK_SECONDS)
    gateway = (registry.settings.gateway_url or _DEFAULT_GATEWAY).rstrip("/")
    return f"{gateway}/desk/sign-in?token={token}"


def revoke(store: Store, name: str) -> None:
    """End a volunteer's sessions and links at once. The account is kept for the audit log."""
    with store.write() as tx:
        account = _active_account(tx.connection, " ".join(name.split()))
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
    """Use up a sign-in link and return a new session's token, or None if the link is not valid."""
    with store.read() as connection:  # a stranger's guess must not take the write lock
        if _account_for_token(connection, link_token, "link", store.now()) is None:
            return None
    with store.write() as tx:
        account = _account_for_token(tx.connection, link_token, "link", tx.now)
        if account is None:
            return None
        used_or_expired = (tokens.c.digest == _hash(link_token)) | (tokens.c.expires <= tx.now)
        tx.connection.execute(delete(tokens).where(used_or_expired))
        audit.record(tx, account.id, "account", "sign-in")
        return _issue_token(tx, account.id, "session", SESSION_SECONDS)


def signed_in(connection: Connection, session_token: str, now: str) -> Account | None:
    return _account_for_token(connection, session_token, "session", now)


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


def _active_account(connection: Connection, name: str) -> Account | None:
    for account in all_accounts(connection):
        if not account.revoked and account.name.casefold() == name.casefold():
            return account
    return None


def _issue_token(tx: Transaction, account: int, kind: str, seconds: int) -> str:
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


def _account_for_token(connection: Connection, token: str, kind: str, now: str) -> Account | None:
    valid = (
        tokens.c.digest == _hash(token),
        tokens.c.kind == kind,
        tokens.c.expires > now,
        accounts.c.revoked == "",
    )
    query = select(accounts).join(tokens, tokens.c.account == accounts.c.id).where(*valid)
    row = connection.execute(query).first()
    return Account(*row) if row else None


def _hash(token: str) -> str:
    return sha256(token.encode(errors="replace")).hexdigest()
