"""What the gateway's routes and jobs work with."""

from dataclasses import dataclass, field

from bot.conversation import Conversation
from bot.gateway.jobs import Jobs
from publisher.index import SearchIndex
from publisher.registry import Registry

PUBLISH = "publish"
NOTIFY = "notify"


@dataclass(frozen=True)
class Services:
    registry: Registry
    index: SearchIndex
    conversation: Conversation
    jobs: Jobs = field(default_factory=Jobs)

    def publish_soon(self) -> None:
        """After a write. Without this the change log is still looked at twice a second."""
        self.jobs.wake(PUBLISH)

    def heard(self) -> None:
        """After a message, which may have been news."""
        self.publish_soon()
        self.jobs.wake(NOTIFY)
