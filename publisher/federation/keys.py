"""Manage partners' API keys. Only a digest is stored, so the database cannot leak a key."""

import hashlib
import secrets
from typing import NamedTuple

from sqlalchemy import insert, select, update

from publisher.errors import ReuniteError
from publisher.records.values import DOMAIN
from publisher.store import Store
from publisher.store.schema.partners import api_keys


class Key(NamedTuple):
    id: str  # the start of the key, which is no secret
    domain: str  # the partner's domain; the key can write only records of this domain
    may_write: bool
    may_read_full: bool
    created: str
    revoked: str = ""


_COLUMNS = [api_keys.c[name] for name in Key._fields]


def add_key(store: Store, domain: str, *, may_write: bool, may_read_full: bool) -> tuple[Key, str]:
    """Create a key. Return it with its secret text, which cannot be read again later."""
    domain = domain.lower()
    if not DOMAIN.fullmatch(domain):
        raise ReuniteError(f"{domain!r} is not a bare domain name, such as partner.example.org.")
    if domain == store.domain:
        raise ReuniteError(
            f"{domain} is this registry's own domain. "
            "Give the domain that starts the partner's ids."
        )
    key = Key(secrets.token_hex(4), domain, may_write, may_read_full, store.now())
    text = f"{key.id}-{secrets.token_hex(20)}"
    with store.write() as tx:
        tx.connection.execute(insert(api_keys).values(digest=_digest(text), **key._asdict()))
    return key, text


def revoke_key(store: Store, key_id: str) -> Key:
    """Revoke a key. `key_id` may also be the whole key, as found where it leaked."""
    key = next((key for key in all_keys(store) if key.id == key_id.partition("-")[0]), None)
    if key is None:
        raise ReuniteError("No key has that id. `reunite keys list` shows them.")
    key = key._replace(revoked=key.revoked or store.now())
    with store.write() as tx:
        tx.connection.execute(
            update(api_keys).where(api_keys.c.id == key.id).values(revoked=key.revoked)
        )
    return key


def all_keys(store: Store) -> list[Key]:
    query = select(*_COLUMNS).order_by(api_keys.c.created, api_keys.c.id)
    with store.read() as connection:
        return [Key(*row) for row in connection.execute(query)]


def key_for(store: Store, text: str) -> Key | None:
    query = select(*_COLUMNS).where(api_keys.c.digest == _digest(text), api_keys.c.revoked == "")
    with store.read() as connection:
        row = connection.execute(query).first()
    return Key(*row) if row else None


def _digest(text: str) -> str:
    # A key is 160 random bits, so a fast hash is as safe as a slow one.
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
