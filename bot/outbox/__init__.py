"""Messages on their way to people. `enqueue` stores one; a courier for each channel sends it."""

from bot.outbox.figures import Figures, figures
from bot.outbox.queue import Kind, enqueue
from bot.outbox.recipients import is_opted_out, opt_in, opt_out

__all__ = ["Figures", "Kind", "enqueue", "figures", "is_opted_out", "opt_in", "opt_out"]
