"""Update a queued message after a send attempt, a delivery receipt or its expiry."""

from sqlalchemy import delete, select, update

from bot.messages import Address
from bot.outbox.figures import tally
from bot.outbox.recipients import opt_out, recipient, update_recipient
from bot.outbox.sending import Failure, Outgoing
from publisher.records.times import DAY, later
from publisher.store import Store, Transaction
from publisher.store.schema.outbox import outbox, recipients, tallies

_HOUR = 60 * 60
_RECEIPT_WAIT = 12 * _HOUR  # a provider may keep a message queued for ten hours


def record_attempt(
    tx: Transaction, message: Outgoing, failure: Failure | None, *, receipts: bool
) -> None:
    to = message.to
    # A receipt can arrive before the answer to our request, and then it has settled the outcome.
    ours = outbox.c.id == message.id, outbox.c.state == "sending"
    if failure and failure.kind != "unsure":
        tally(tx, to.channel, "segments", -message.cost)
    if message.invitation and (failure is None or failure.kind in ("drop", "window_closed")):
        tally(tx, to.channel, failure.cause if failure else "invited")
        if recipient(tx.connection, to).window_closes <= tx.now:
            update_recipient(tx, to, invited=tx.now)
        tx.connection.execute(update(outbox).where(*ours).values(state="waiting", due=tx.now))
    elif failure:
        backoff = min(2 ** min(message.attempt, 20), _HOUR)
        _fail(tx, message.id, to, failure, backoff)
    else:
        tally(tx, to.channel, "sent")
        kept = update(outbox).values(state="sent", due=later(tx.now, _RECEIPT_WAIT))
        tx.connection.execute((kept if receipts else delete(outbox)).where(*ours))


def record_receipt(tx: Transaction, message_id: int, attempt: int, failure: Failure | None) -> None:
    """Apply the provider's delivery receipt for a message that it had accepted."""
    row = tx.connection.execute(select(outbox).where(outbox.c.id == message_id)).first()
    if row and failure is None:
        tx.connection.execute(delete(outbox).where(outbox.c.id == message_id))
    elif row and failure and row.attempts == attempt:
        # Each of these tries is paid for, and a phone that is off stays off for hours.
        backoff = min(450 * 2 ** min(attempt, 20), DAY // 2)
        _fail(tx, message_id, Address(row.channel, row.address), failure, backoff)


def postpone(tx: Transaction, to: Address, seconds: int, *, replies_too: bool) -> None:
    due = _after(tx, seconds)
    theirs = (
        outbox.c.channel == to.channel,
        outbox.c.address == to.id,
        outbox.c.state == "waiting",
        outbox.c.due < due,
    )
    kinds = () if replies_too else (outbox.c.kind != "reply",)
    tx.connection.execute(update(outbox).where(*theirs, *kinds).values(due=due))


def delete_expired(store: Store) -> None:
    """Delete expired messages, and the sent messages, counts and recipients no longer needed."""
    with store.write() as tx:
        run = tx.connection.execute
        run(delete(outbox).where(outbox.c.state == "sent", outbox.c.due <= tx.now))
        late = outbox.c.expires <= tx.now, outbox.c.state != "sent"
        channels = select(outbox.c.channel).where(*late).distinct()
        for channel in tx.connection.scalars(channels).all():
            deleted = run(delete(outbox).where(*late, outbox.c.channel == channel))
            tally(tx, channel, "expired", deleted.rowcount)
        run(delete(tallies).where(tallies.c.day < later(tx.now, -90 * DAY)))
        idle = recipients.c.window_closes < tx.now, recipients.c.invited < later(tx.now, -7 * DAY)
        run(delete(recipients).where(~recipients.c.opted_out, *idle))


def _fail(tx: Transaction, message_id: int, to: Address, failure: Failure, backoff: int) -> None:
    tally(tx, to.channel, failure.cause)
    row = outbox.c.id == message_id
    if failure.kind in ("drop", "opted_out"):
        tx.connection.execute(delete(outbox).where(row))
        if failure.kind == "opted_out":
            opt_out(tx, to)
        return
    if failure.kind == "window_closed":
        update_recipient(tx, to, window_closes="")
        backoff = 0
    elif failure.kind == "throttled" and failure.wait:
        postpone(tx, to, failure.wait, replies_too=True)
        backoff = 0
    due = _after(tx, max(backoff, failure.wait))
    tx.connection.execute(update(outbox).where(row).values(state="waiting", due=due))


def _after(tx: Transaction, seconds: int) -> str:
    return later(tx.now, seconds + 1)  # `now` is rounded down to the second
