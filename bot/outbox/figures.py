"""Counts of the messages that the outbox has sent and still holds."""

from collections import Counter
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from publisher.store import Transaction, rows
from publisher.store.schema.outbox import outbox, tallies


class Figures(NamedTuple):
    waiting: Counter[str]  # by channel
    held: int  # until their recipient writes again
    # Today's messages by outcome: "sent", "opted_out", "expired", "capped", or a provider's error such as "30007".
    today: Counter[str]
    segments: int  # paid for today


def figures(connection: Connection, now: str) -> Figures:
    queued = select(outbox.c.channel, outbox.c.state, func.count()).group_by(
        outbox.c.channel, outbox.c.state
    )
    states = connection.execute(queued).all()
    outcomes = select(tallies.c.outcome, func.sum(tallies.c.amount)).where(
        tallies.c.day == now[:10]
    )
    today = Counter(
        {row[0]: row[1] for row in connection.execute(outcomes.group_by(tallies.c.outcome))}
    )
    segments = today.pop("segments", 0)
    waiting = Counter[str]()
    for channel, state, count in states:
        if state in ("waiting", "sending"):
            waiting[channel] += count
    return Figures(
        waiting, sum(count for _, state, count in states if state == "held"), today, segments
    )


def segments_today(tx: Transaction) -> int:
    return sum(
        row.amount
        for row in rows.matching(tx.connection, tallies, day=tx.now[:10], outcome="segments")
    )


def tally(tx: Transaction, channel: str, outcome: str, amount: int = 1) -> None:
    if not amount:
        return
    key = {"day": tx.now[:10], "channel": channel, "outcome": outcome}
    so_far = rows.first(tx.connection, tallies, **key)
    rows.put(tx.connection, tallies, **key, amount=amount + (so_far.amount if so_far else 0))
