"""What channels add to the gateway."""

from dataclasses import dataclass, field

from starlette.routing import BaseRoute

from bot.gateway.jobs import Job
from bot.outbox.courier import Courier
from bot.outbox.sending import Sender
from publisher.registry import Registry


@dataclass
class Wiring:
    routes: list[BaseRoute] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)


def sending(registry: Registry, sender: Sender) -> Job:
    return Job(courier_of(sender.channel), Courier(registry, sender).run, every=0.5, patience=120, alone=True)


def courier_of(channel: str) -> str:
    return f"send {channel}"
