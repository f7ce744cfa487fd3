"""Track who may be written to: opt-outs, and the service window that a user's message opens."""

from typing import NamedTuple

from sqlalchemy import Connection, delete, update

from bot.messages import Address
from bot.outbox.figures import tally
from publisher.records.times import DAY, later
from publisher.store import Transaction, reading, rows
from publisher.store.schema.outbox import outbox, recipients

# Less than a day, as their message took time to reach us and ours will take time to reach them.
_WINDOW = DAY - 10 * 60


class Recipient(NamedTuple):
    opted_out: bool = False
    window_closes: str = ""
    invited: str = ""


def recipient(connection: Connection, address: Address) -> Recipient:
    row = rows.first(connection, recipients, digest=reading.digest(connection, *address))
    return Recipient(*row[1:]) if row else Recipient()


def is_opted_out(connection: Connection, address: Address) -> bool:
    return recipient(connection, address).opted_out


def opt_out(tx: Transaction, address: Address) -> None:
    """Send them nothing more until `opt_in`, except replies to their own messages."""
    update_recipient(tx, address, opted_out=True)
    theirs = (
        outbox.c.channel == address.channel,
        outbox.c.address == address.id,
        outbox.c.kind != "reply",
    )
    unsent = tx.connection.execute(delete(outbox).where(*theirs, outbox.c.state != "sent"))
    tally(tx, address.channel, "opted_out", unsent.rowcount)


def opt_in(tx: Transaction, address: Address) -> None:
    update_recipient(tx, address, opted_out=False)


def open_window(tx: Transaction, address: Address) -> None:
    """Open the service window of somebody who has just written, and release held messages."""
    update_recipient(tx, address, window_closes=later(tx.now, _WINDOW), invited="")
    theirs = (
        outbox.c.channel == address.channel,
        outbox.c.address == address.id,
        outbox.c.state == "held",
    )
    tx.connection.execute(update(outbox).where(*theirs).values(state="waiting", due=tx.now))


def update_recipient(tx: Transaction, address: Address, **values: str | bool) -> None:
    digest = reading.digest(tx.connection, *address)
    row = recipient(tx.connection, address)._asdict() | values
    if any(row.values()):
        rows.put(tx.connection, recipients, digest=digest, **row)
    else:
        rows.remove(tx.connection, recipients, digest=digest)
