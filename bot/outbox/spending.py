"""The daily cap on what is paid for, which covers replies as well as the outbox."""

import logging

from bot.messages import Channel
from bot.outbox.figures import segments_today, tally
from bot.sms import segments
from publisher.store import Transaction

log = logging.getLogger(__name__)


def cost_of(channel: Channel, text: str) -> int:
    return segments(text) if channel == "sms" else 1 if channel == "whatsapp" else 0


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
