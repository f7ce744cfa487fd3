"""The interface that a provider implements to send messages, and the ways a send can fail."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from bot.messages import Address, Reply

FailureKind = Literal[
    "retry",  # nothing was sent, and a later try may work
    "unsure",  # no answer came, so it may have been sent; retried, as twice is better than never
    "throttled",  # we are sending too fast
    "drop",  # it can never be delivered
    "opted_out",
    "window_closed",
]


class Failure(NamedTuple):
    kind: FailureKind
    # The provider's error code or a word of ours. Never its text, which quotes the phone number.
    cause: str
    wait: int = 0  # the fewest seconds before the next try


@dataclass(frozen=True)
class Outgoing:
    id: int
    attempt: int
    to: Address
    reply: Reply
    cost: int  # toward the daily cap
    invitation: bool = False  # send a request to reply instead, and keep the message until they do


class ChannelSender(Protocol):
    channel: str
    gap: int  # seconds between one message to somebody and the next that they did not ask for

    @property
    def rate(self) -> float:
        """The most to send in a second: segments for SMS, otherwise messages."""

    @property
    def receipts(self) -> bool:
        """Whether the provider will report what became of a message that it accepted."""

    @property
    def can_invite(self) -> bool:
        """Whether it can ask somebody whose service window has closed to write again."""

    def send(self, message: Outgoing) -> Failure | None: ...
