"""Running the gateway and its background work until it is told to stop."""

import os
import signal
import socket
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, closing
from dataclasses import replace
from functools import partial

import uvicorn

from bot import api
from bot.channels import web
from bot.conversation import Conversation, notify
from bot.desk import web as desk
from bot.gateway.app import create_app
from bot.gateway.children import Searcher, following
from bot.gateway.jobs import Job
from bot.gateway.services import PUBLISH, Services
from bot.gateway.warmup import warm_up
from bot.gateway.wiring import Wiring
from bot.outbox.outcomes import delete_expired
from publisher import lifecycle
from publisher.deploy import deploy_if_due, last_deploy
from publisher.errors import ReuniteError
from publisher.federation.schedule import pull_due
from publisher.registry import Registry
from publisher.store import Store
from publisher.store.leader import LeaderLock

_REQUESTS_GRACE = 15  # seconds for the requests under way when the gateway stops
_JOBS_GRACE = 5


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise ReuniteError(
            f"Cannot listen on {host}, port {port}: {cause}. Try another --port."
        ) from error


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def serve(
    registry: Registry,
    listener: socket.socket,
    channels: Callable[[Services], AbstractContextManager[Wiring]],
    on_start: Callable[[], None],
) -> None:
    """Returns after SIGTERM or SIGINT, once the requests under way have their answers."""
    with lifecycle.serving(registry), closing(Searcher(registry)) as index:
        services = Services(registry, index, Conversation(registry, index))
        with channels(services) as wiring:
            routes = [
                *wiring.routes,
                *web.routes(services),
                *api.routes(services),
                *desk.routes(services),
            ]
            config = uvicorn.Config(
                create_app(services, routes),
                log_config=None,
                access_log=False,  # keys, sign-in links and searched names travel in the query
                server_header=False,
                lifespan="off",
                ws="none",
                http="h11",  # httptools, if it is installed, puts no limit on the size of headers
                timeout_graceful_shutdown=_REQUESTS_GRACE,
            )
            server = uvicorn.Server(config)
            # uvicorn raises the signal again when it is done, which by default would skip what
            # follows.
            for number in (signal.SIGTERM, signal.SIGINT):
                signal.signal(number, server.handle_exit)
            try:
                services.jobs.start(
                    when_leading(registry.store, job) for job in (*_jobs(registry), *wiring.jobs)
                )
                warmup = partial(warm_up, services, index)
                threading.Thread(target=warmup, name="warmup", daemon=True).start()
                on_start()
                server.run([listener])
            finally:
                services.jobs.stop(_JOBS_GRACE)


def when_leading(store: Store, job: Job) -> Job:
    """Make a job that is marked `alone` run only while this gateway holds its leader lock."""
    lead = LeaderLock(store, job.name)
    return replace(job, run=lambda: lead.try_acquire() and job.run()) if job.alone else job


def _jobs(registry: Registry) -> list[Job]:
    stopping = threading.Event()
    lengthy = partial(Job, stuck_after=3600, essential=False)
    return [
        following(registry, PUBLISH, every=0.5),
        following(registry, "index", every=2),
        replace(following(registry, "upkeep", every=5), stuck_after=3600, essential=False),
        Job("notify", lambda: notify(registry), every=0.5),
        Job("tidy outbox", lambda: delete_expired(registry.store), every=60),
        lengthy("pull", lambda: pull_due(registry), every=20, alone=True),
        lengthy(
            "deploy",
            lambda: _deploy(registry, stopping),
            every=1,
            alone=True,
            interrupt=stopping.set,
        ),
    ]


def _deploy(registry: Registry, stopping: threading.Event) -> None:
    deploy_if_due(registry, stopping)
    # The pause after a failure must not pass for a success, in the log or at /healthz.
    if registry.settings.deploy.is_set and (last := last_deploy(registry)) and last.error:
        raise ReuniteError(last.error)
