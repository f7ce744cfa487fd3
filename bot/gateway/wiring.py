"""The routes and background jobs that providers add to the gateway."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from bot.channels.base import Provider
from bot.gateway.jobs import Job
from bot.gateway.services import Services
from bot.outbox.courier import Courier
from bot.outbox.sending import ChannelSender
from publisher.registry import Registry


@dataclass
class Wiring:
    routes: list[BaseRoute] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)


@contextmanager
def connect_all(providers: Iterable[Provider], services: Services) -> Iterator[Wiring]:
    """Combine the providers' wiring. All receive, but only the first sends on a shared channel."""
    combined = Wiring()
    with ExitStack() as stack:
        for provider in providers:
            wiring = stack.enter_context(provider.connect(services))
            taken = {job.name for job in combined.jobs}
            combined.routes += wiring.routes
            combined.jobs += [job for job in wiring.jobs if job.name not in taken]
        yield combined


def send_job(registry: Registry, sender: ChannelSender) -> Job:
    """The job that sends the outbox's messages on the sender's channel."""
    courier = Courier(registry, sender)
    return Job(send_job_name(sender.channel), courier.run, every=0.5, stuck_after=120, alone=True)


def send_job_name(channel: str) -> str:
    return f"send {channel}"


def disabled_webhook(path: str) -> Route:
    """A route that answers 403, for a provider whose secret is not set."""

    async def refuse(_: Request) -> Response:
        raise HTTPException(403, "This webhook is off: its secret is not set.")

    return Route(path, refuse, methods=["POST"])
