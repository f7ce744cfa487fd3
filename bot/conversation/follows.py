"""Store who follows whom, and digests of what each follower has been told."""

from collections.abc import Iterable
from hashlib import blake2b

from sqlalchemy import ColumnElement, Connection, Table, delete, insert, select, update

from bot.conversation import cards
from bot.messages import Address
from bot.outbox import opt_in, opt_out
from publisher.intake.text import words_of
from publisher.privacy import PublicNote, PublicPerson
from publisher.store import Transaction, rows
from publisher.store.schema.conversation import follows, name_follows


def note_digest(note: PublicNote) -> str:
    """Digest a note by its content, so that a list imported again under a new date is not news."""
    return _digest(note.status, note.text, note.location, note.photo_path)


def status_digest(person: PublicPerson) -> str:
    return _digest(cards.status_of(person))


def link_digests(person: PublicPerson) -> set[str]:
    return {_digest("same as", link.code) for link in person.links if link.confirmed}


def digests_of(person: PublicPerson) -> str:
    """Return the digests of all that a follower could be told of `person`, joined by spaces."""
    digests = {status_digest(person), *map(note_digest, person.timeline), *link_digests(person)}
    return " ".join(sorted(digests))


def follow(tx: Transaction, address: Address, person: PublicPerson) -> None:
    """Start following `person`. What is already known of them is not sent as news."""
    opt_in(tx, address)
    record_told(tx, address, person)


def record_told(tx: Transaction, address: Address, person: PublicPerson) -> None:
    key = {
        "channel": address.channel,
        "address": address.id,
        "person_record_id": person.person_record_id,
    }
    rows.put(tx.connection, follows, **key, told=digests_of(person), changed=tx.now, muted=False)


def follow_name(tx: Transaction, address: Address, name: str, person_id: str) -> None:
    """Start following a name.

    `person_id` is somebody already listed under it, or "". Erasing them also erases the name.
    """
    opt_in(tx, address)
    unfollow_name(tx, address, name)
    row = {
        "channel": address.channel,
        "address": address.id,
        "name": name,
        "person_record_id": person_id,
    }
    tx.connection.execute(insert(name_follows).values(**row, expires=tx.default_expiry))


def followed(connection: Connection, address: Address) -> list[str]:
    """Return the ids of the people whom `address` follows, the latest news first."""
    theirs = rows.matching(
        connection, follows, channel=address.channel, address=address.id, muted=False
    )
    theirs.sort(key=lambda row: row.person_record_id)
    theirs.sort(key=lambda row: row.changed, reverse=True)
    return [row.person_record_id for row in theirs]


def followed_names(connection: Connection, address: Address) -> list[str]:
    query = select(name_follows.c.name).where(_belongs_to(name_follows, address))
    return list(connection.scalars(query))


def followers(connection: Connection, person_ids: Iterable[str]) -> set[Address]:
    found = rows.select_in(
        connection, follows.c.person_record_id, person_ids, None, ~follows.c.muted
    )
    return {Address(row[0], row[1]) for row in found}


def unfollow(tx: Transaction, address: Address, person_ids: list[str]) -> None:
    theirs = _belongs_to(follows, address), follows.c.person_record_id.in_(person_ids)
    tx.connection.execute(update(follows).where(*theirs).values(muted=True))


def unfollow_name(tx: Transaction, address: Address, name: str) -> bool:
    names = followed_names(tx.connection, address)
    same = [one for one in names if words_of(one) == words_of(name)]
    theirs = _belongs_to(name_follows, address), name_follows.c.name.in_(same)
    tx.connection.execute(delete(name_follows).where(*theirs))
    return bool(same)


def unfollow_all(tx: Transaction, address: Address) -> None:
    for table in (follows, name_follows):
        tx.connection.execute(delete(table).where(_belongs_to(table, address)))


def stop(tx: Transaction, address: Address) -> None:
    """Send them nothing that they did not ask for, and forget whom they followed."""
    unfollow_all(tx, address)
    opt_out(tx, address)


def _belongs_to(table: Table, address: Address) -> ColumnElement[bool]:
    return (table.c.channel == address.channel) & (table.c.address == address.id)


def _digest(*parts: str) -> str:
    return blake2b("\0".join(parts).encode(), digest_size=5).hexdigest()
