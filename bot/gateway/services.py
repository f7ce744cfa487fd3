"""What the gateway's routes and jobs work with."""

from dataclasses import dataclass, field

from bot.conversation import Conversation
from bot.gateway.admission import Admission
from bot.gateway.jobs import Jobs
from publisher.index import Index
from publisher.registry import Registry

PUBLISH = "publish"


@dataclass(frozen=True)
class Services:
    registry: Registry
    index: Index
    conversation: Conversation
    jobs: Jobs = field(default_factory=Jobs)
    admission: Admission = field(default_factory=Admission)
