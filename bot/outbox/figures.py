"""Counts of the messages that the outbox has sent and still holds."""

from collections import Counter
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from publisher.store import Transaction, rows
from publisher.store.schema.outbox import outbox, tallies


class OutboxStats(NamedTuple):
    waiting: Counter[str]  # by channel
    held: int  # until their recipient writes again
    # Today's messages by outcome: "sent", "opted_out", "expired", "capped", or a provider's error
    # code such as "30007".
    today: Counter[str]
    segments: int  # paid for today


def figures(connection: Connection, now: str) -> OutboxStats:
    group = outbox.c.channel, outbox.c.state
    states = connection.execute(select(*group, func.count()).group_by(*group)).all()
    outcomes = (
        select(tallies.c.outcome, func.sum(tallies.c.amount))
        .where(tallies.c.day == now[:10])
        .group_by(tallies.c.outcome)
    )
    today = Counter({row[0]: row[1] for row in connection.execute(outcomes)})
    segments = today.pop("segments", 0)
    waiting = Counter[str]()
    for channel, state, count in states:
        if state in ("waiting", "sending"):
            waiting[channel] += count
    held = sum(count for _, state, count in states if state == "held")
    return OutboxStats(waiting, held, today, segments)


def segments_today(tx: Transaction) -> int:
    per_channel = rows.matching(tx.connection, tallies, day=tx.now[:10], outcome="segments")
    return sum(row.amount for row in per_channel)


def tally(tx: Transaction, channel: str, outcome: str, amount: int = 1) -> None:
    """Add `amount` to today's count of an outcome on a channel."""
    if not amount:
        return
    key = {"day": tx.now[:10], "channel": channel, "outcome": outcome}
    so_far = rows.first(tx.connection, tallies, **key)
    rows.put(tx.connection, tallies, **key, amount=amount + (so_far.amount if so_far else 0))
