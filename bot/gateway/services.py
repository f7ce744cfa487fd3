"""What the gateway's routes and jobs work with."""

from dataclasses import dataclass, field
from typing import Protocol

from bot.gateway.jobs import Jobs
from bot.messages import Incoming, Reply
from publisher.index import SearchIndex
from publisher.registry import Registry

PUBLISH = "publish"


class Answering(Protocol):
    def answer(self, message: Incoming, /) -> Reply: ...


@dataclass(frozen=True)
class Services:
    registry: Registry
    index: SearchIndex
    conversation: Answering
    jobs: Jobs = field(default_factory=Jobs)

    def publish_soon(self) -> None:
        """After a write. Without this the change log is still looked at every second."""
        self.jobs.wake(PUBLISH)
