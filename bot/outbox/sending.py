"""What the outbox asks of a channel, and what a failure means for a message."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from bot.messages import Address, Channel, Reply

Fate = Literal[
    "retry",  # nothing was sent, and a later try may work
    "unsure",  # no answer came: it may have been sent. Twice is better than never, so it is tried again.
    "throttled",  # we are sending too fast
    "drop",  # it can never be delivered
    "opted_out",
    "window_closed",
]


class Failure(NamedTuple):
    fate: Fate
    cause: str  # the provider's error code or a word of ours, never the provider's text, which quotes the number
    wait: int = 0  # the fewest seconds before the next try


@dataclass(frozen=True)
class Outgoing:
    id: int
    attempt: int
    to: Address
    reply: Reply
    cost: int  # toward the daily cap
    invitation: bool = False  # send WhatsApp's template instead, and keep the message until they answer it


class Sender(Protocol):
    channel: Channel
    gap: int  # seconds between one message to somebody and the next that they did not ask for

    @property
    def rate(self) -> float:
        """A second: segments where they are paid for, else messages."""

    @property
    def receipts(self) -> bool:
        """Whether the provider will report what became of a message that it accepted."""

    def send(self, message: Outgoing) -> Failure | None: ...
