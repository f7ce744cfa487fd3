"""Messages on their way to people. `enqueue` stores one; a courier for each channel sends it."""

from bot.outbox.figures import OutboxStats, figures
from bot.outbox.queue import Kind, enqueue
from bot.outbox.recipients import is_opted_out, opt_in, opt_out

__all__ = ["Kind", "OutboxStats", "enqueue", "figures", "is_opted_out", "opt_in", "opt_out"]
