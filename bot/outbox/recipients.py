"""Who may be written to: opt-outs, and the 24 hours after a WhatsApp user's last message."""

import hmac
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from bot.messages import Address
from bot.outbox.figures import tally
from publisher.records.times import DAY, later
from publisher.store import Transaction
from publisher.store.schema import log_head
from publisher.store.schema.outbox import outbox, recipients

# Less than a day, as their message took time to reach us and ours will take time to reach them.
_WINDOW = DAY - 10 * 60


class Recipient(NamedTuple):
    opted_out: bool = False
    window_closes: str = ""
    invited: str = ""


def recipient(connection: Connection, address: Address) -> Recipient:
    columns = (recipients.c[name] for name in Recipient._fields)
    row = connection.execute(select(*columns).where(recipients.c.digest == _digest(connection, address))).first()
    return Recipient(*row) if row else Recipient()


def is_opted_out(connection: Connection, address: Address) -> bool:
    return recipient(connection, address).opted_out


def opt_out(tx: Transaction, address: Address) -> None:
    """Send them nothing more, but for replies to what they write, until `opt_in`."""
    amend(tx, address, opted_out=True)
    theirs = outbox.c.channel == address.channel, outbox.c.address == address.id, outbox.c.kind != "reply"
    unsent = tx.connection.execute(delete(outbox).where(*theirs, outbox.c.state != "sent"))
    tally(tx, address.channel, "opted_out", unsent.rowcount)


def opt_in(tx: Transaction, address: Address) -> None:
    amend(tx, address, opted_out=False)


def open_window(tx: Transaction, address: Address) -> None:
    """They have just written on WhatsApp, so what was held for them can go."""
    amend(tx, address, window_closes=later(tx.now, _WINDOW), invited="")
    theirs = outbox.c.channel == address.channel, outbox.c.address == address.id, outbox.c.state == "held"
    tx.connection.execute(update(outbox).where(*theirs).values(state="waiting", due=tx.now))


def amend(tx: Transaction, address: Address, **values: str | bool) -> None:
    digest = _digest(tx.connection, address)
    row = recipient(tx.connection, address)._asdict() | values
    tx.connection.execute(delete(recipients).where(recipients.c.digest == digest))
    if any(row.values()):
        tx.connection.execute(insert(recipients).values(digest=digest, **row))


def _digest(connection: Connection, address: Address) -> str:
    secret: str = connection.execute(select(log_head.c.secret)).scalar_one()
    return hmac.digest(secret.encode(), "\0".join(address).encode(errors="replace"), "sha256").hex()[:24]
