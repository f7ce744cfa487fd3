"""Send one channel's queued messages, no faster than its provider allows."""

import json
import logging
import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, get_args

from sqlalchemy import Connection, Row, delete, exists, select, update

from bot.capabilities import capabilities_of
from bot.messages import Address, Choice, Reply
from bot.outbox.figures import tally
from bot.outbox.outcomes import postpone, record_attempt
from bot.outbox.queue import Kind
from bot.outbox.recipients import recipient
from bot.outbox.sending import ChannelSender, Failure, Outgoing
from bot.outbox.spending import cost_of, spend
from publisher.records.times import later
from publisher.registry import Registry
from publisher.store import Transaction
from publisher.store.schema.outbox import outbox

log = logging.getLogger(__name__)

# A message whose courier died is sent again after this many seconds. No request takes as long.
LEASE = 30

_BATCH = 25
_BURST_SECONDS = 0.25  # how much of the rate goes out at once
_RUN_SECONDS = 3
# A long retry_after is usually for one chat, and must not keep everybody else waiting.
_LONGEST_PAUSE = 10


class Courier:
    """Sends one channel's messages from the outbox.

    Several may work on one store, because a message is claimed in a transaction before it is sent.
    """

    def __init__(self, registry: Registry, sender: ChannelSender, only: str = "") -> None:
        """With `only`, send just the messages to that address."""
        self._registry = registry
        self._sender = sender
        self._filters = [outbox.c.channel == sender.channel]
        if only:
            self._filters.append(outbox.c.address == only)
        self._next_batch = 0.0
        self._warned: dict[str, float] = {}

    def run(self) -> None:
        """Send what is due, for a few seconds at most."""
        store, end = self._registry.store, time.monotonic() + _RUN_SECONDS
        while max(self._next_batch, time.monotonic()) < end:
            with store.read() as connection:
                if not any(self._due(connection, store.now(), limit=1)):
                    return
            time.sleep(max(0, self._next_batch - time.monotonic()))
            with store.write() as tx:
                batch = self._claim(tx)
            if batch:
                self._send(batch)

    def _due(self, connection: Connection, now: str, limit: int) -> Iterator[Row[Any]]:
        """Yield the messages that are due and next in line for their recipient and kind."""
        earlier = outbox.alias()
        in_turn = ~exists().where(
            *(earlier.c[name] == outbox.c[name] for name in ("address", "channel", "kind")),
            earlier.c.id < outbox.c.id,
            earlier.c.state.in_(("waiting", "sending")),
        )
        due = (
            select(outbox)
            .where(*self._filters, outbox.c.due <= now, in_turn)
            .order_by(outbox.c.due, outbox.c.id)
        )
        yield from connection.execute(due.where(outbox.c.state == "sending").limit(limit)).all()
        for kind in get_args(Kind):  # replies first: somebody is watching their phone for one
            query = due.where(outbox.c.state == "waiting", outbox.c.kind == kind)
            yield from connection.execute(query.limit(limit)).all()

    def _claim(self, tx: Transaction) -> list[Outgoing]:
        """Lease and pay for the next batch of messages, at most one for each recipient."""
        batch: dict[Address, Outgoing] = {}
        for row in self._due(tx.connection, tx.now, _BATCH):
            if row.state == "sending":  # its lease has run out
                tx.connection.execute(
                    update(outbox).where(outbox.c.id == row.id).values(state="waiting")
                )
                continue
            if Address(row.channel, row.address) in batch:
                continue
            message = self._prepare(tx, row)
            if message is None:
                continue
            cap = self._registry.settings.delivery.daily_segments
            if not spend(tx, message.to.channel, message.cost, cap):
                self._warn("delivery.daily_segments is spent")
                soon = later(tx.now, 10 * 60)
                waiting = update(outbox).where(
                    *self._filters, outbox.c.state == "waiting", outbox.c.due < soon
                )
                tx.connection.execute(waiting.values(due=soon))
                break
            lease = {"state": "sending", "due": later(tx.now, LEASE), "attempts": message.attempt}
            tx.connection.execute(update(outbox).where(outbox.c.id == row.id).values(lease))
            batch[message.to] = message
            if len(batch) == _BATCH or self._seconds_for(list(batch.values())) >= _BURST_SECONDS:
                break
        return list(batch.values())

    def _prepare(self, tx: Transaction, row: Row[Any]) -> Outgoing | None:
        """Return the row as a message to send, or drop or hold it and return None."""
        to = Address(row.channel, row.address)
        known = recipient(tx.connection, to)
        if reason := self._reason_to_drop(tx, row, opted_out=known.opted_out):
            tx.connection.execute(delete(outbox).where(outbox.c.id == row.id))
            tally(tx, to.channel, reason)
            return None
        closed = capabilities_of(to.channel).service_window and known.window_closes <= tx.now
        if closed and (known.invited or not self._sender.can_invite):
            tx.connection.execute(update(outbox).where(outbox.c.id == row.id).values(state="held"))
            return None
        reply = Reply(row.text, tuple(Choice(*choice) for choice in json.loads(row.choices)))
        return Outgoing(
            row.id, row.attempts + 1, to, reply, cost_of(to.channel, row.text), invitation=closed
        )

    def _reason_to_drop(self, tx: Transaction, row: Row[Any], *, opted_out: bool) -> str:
        if row.expires <= tx.now:
            return "expired"
        if opted_out and row.kind != "reply":
            return "opted_out"
        about = row.person_record_id
        if about and not self._registry.view.within(tx.connection).by_ids([about]):
            return "unpublished"
        return ""

    def _send(self, batch: list[Outgoing]) -> None:
        self._next_batch = time.monotonic() + self._seconds_for(batch)
        with ThreadPoolExecutor(len(batch)) as pool:
            failures = list(pool.map(self._attempt, batch))
        with self._registry.store.write() as tx:
            for message, failure in zip(batch, failures, strict=True):
                record_attempt(tx, message, failure, receipts=self._sender.receipts)
                if self._sender.gap:
                    postpone(tx, message.to, self._sender.gap, replies_too=False)
        for failure in filter(None, failures):
            if failure.kind == "throttled":
                pause = min(failure.wait or 1, _LONGEST_PAUSE)
                self._next_batch = max(self._next_batch, time.monotonic() + pause)
            if failure.kind != "opted_out":
                self._warn(failure.cause)

    def _attempt(self, message: Outgoing) -> Failure | None:
        try:
            return self._sender.send(message)
        except Exception as error:
            # An answer that the provider's library cannot read must not stall the other messages.
            return Failure("unsure", type(error).__name__)

    def _seconds_for(self, batch: list[Outgoing]) -> float:
        return sum(message.cost or 1 for message in batch) / self._sender.rate

    def _warn(self, cause: str) -> None:
        if time.monotonic() - self._warned.get(cause, -math.inf) > 60:
            self._warned[cause] = time.monotonic()
            log.warning(
                "%s: a message was not sent (%s). See `reunite doctor`.",
                self._sender.channel,
                cause,
            )
