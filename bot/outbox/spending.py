"""The daily cap on what is paid for, which covers replies as well as the outbox."""

import logging

from bot.messages import Channel
from bot.outbox.figures import segments_today, tally
from bot.sms import segments
from publisher.store import Transaction, rows
from publisher.store.schema.outbox import answered

log = logging.getLogger(__name__)


def cost_of(channel: Channel, text: str) -> int:
    return segments(text) if channel == "sms" else 1 if channel == "whatsapp" else 0


def affordable(tx: Transaction, cost: int, cap: int) -> bool:
    return not cost or segments_today(tx) + cost <= cap


def spend(tx: Transaction, channel: Channel, cost: int, cap: int) -> bool:
    """Count `cost` toward today's cap, unless it would pass it."""
    if not cost:
        return True
    spent = segments_today(tx)
    if spent + cost > cap:
        return False
    tally(tx, channel, "segments", cost)
    if spent < 0.8 * cap <= spent + cost:
        log.warning("Most of today's %s segments are spent. Raise delivery.daily_segments to go on.", f"{cap:,}")
    return True


def first_answer(tx: Transaction, digest: str) -> bool:
    """True only once for an incoming message, however often its provider delivers it."""
    if rows.first(tx.connection, answered, digest=digest):
        return False
    rows.add(tx.connection, answered, {"digest": digest, "time": tx.now})
    return True
