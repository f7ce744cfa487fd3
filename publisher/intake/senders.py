"""Keep track of each sender: their language, how much they sent, and whether they are blocked."""

from typing import NamedTuple

from sqlalchemy import Connection

from publisher.records.times import later
from publisher.store import Transaction, reading, rows
from publisher.store.schema.conversation import senders

HOUR = 60 * 60


class Address(NamedTuple):
    """Where a channel can reach somebody. It is private: never put it in a log, reply or page."""

    channel: str
    id: str  # an E.164 number or a chat id

    @property
    def is_shared(self) -> bool:
        """Whether strangers may have the same address: a browser is known only by its network."""
        return self.channel == "web"


class Sender(NamedTuple):
    digest: str
    language: str = ""
    seen: str = ""
    hour: str = ""  # when the hour began that `messages`, `reports` and `relays` count
    language_chosen: bool = False  # by LANG, so no keyword changes it
    blocked: bool = False
    messages: int = 0
    reports: int = 0
    relays: int = 0
    streak: int = 0  # messages without an hour's pause
    puzzled: int = 0  # messages in a row that were not understood


def read_sender(connection: Connection, address: Address) -> Sender:
    digest = reading.digest(connection, "sender", *address)
    return Sender(*(rows.first(connection, senders, digest=digest) or (digest,)))


def current_sender(tx: Transaction, address: Address) -> Sender:
    """Return the sender as seen now, with any counts that have expired reset to zero."""
    sender = read_sender(tx.connection, address)
    hour_ago = later(tx.now, -HOUR)
    if not hour_ago < sender.hour <= tx.now:
        sender = sender._replace(hour=tx.now, messages=0, reports=0, relays=0)
    if sender.seen <= hour_ago:
        sender = sender._replace(streak=0, puzzled=0)
    return sender._replace(seen=tx.now)


def save_sender(tx: Transaction, sender: Sender) -> None:
    rows.put(tx.connection, senders, **sender._asdict())


def block(tx: Transaction, address: Address, blocked: bool = True) -> None:
    """Block or unblock a sender. A blocked sender can store nothing and gets no reply."""
    save_sender(tx, current_sender(tx, address)._replace(blocked=blocked))


def is_blocked(connection: Connection, address: Address) -> bool:
    return read_sender(connection, address).blocked


def is_limited(address: Address) -> bool:
    """Return whether rate limits apply. They do not at the terminal, which the operator uses."""
    return address.channel != "terminal"
