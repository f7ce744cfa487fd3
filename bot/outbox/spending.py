"""The daily spending cap, which covers direct replies as well as the outbox."""

import logging

from bot.capabilities import capabilities_of
from bot.outbox.figures import segments_today, tally
from bot.sms import segments
from publisher.store import Transaction

log = logging.getLogger(__name__)


def cost_of(channel: str, text: str) -> int:
    """Return how much sending `text` counts toward the cap."""
    capabilities = capabilities_of(channel)
    if not capabilities.paid:
        return 0
    return segments(text) if capabilities.segmented else 1


def spend(tx: Transaction, channel: str, cost: int, cap: int) -> bool:
    """Count `cost` toward today's cap. If it would exceed it, count nothing and return False."""
    if not cost:
        return True
    spent = segments_today(tx)
    if spent + cost > cap:
        return False
    tally(tx, channel, "segments", cost)
    if spent < 0.8 * cap <= spent + cost:
        log.warning(
            "Most of today's %s segments are spent. Raise delivery.daily_segments to go on.",
            f"{cap:,}",
        )
    return True
