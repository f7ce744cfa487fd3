"""Every address that the gateway answers."""

import asyncio
import logging
import time
from collections.abc import Sequence

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute, Route

from bot.gateway.services import PUBLISH, Services
from bot.gateway.static import serve_file
from publisher.errors import ReuniteError
from publisher.store.database import StoreError

log = logging.getLogger(__name__)

_FIRST_BUILD_WAIT = 20


def create_app(services: Services, channels: Sequence[BaseRoute]) -> Starlette:
    public = services.registry.public_folder

    def health(_: Request) -> Response:
        """Anybody may ask, so it names jobs and leaves their errors to the log."""
        jobs = services.jobs.health()
        stuck = [job.name for job in jobs if job.stuck]
        try:
            with services.registry.view.snapshot() as view:
                view.head()
        except StoreError:
            stuck.append("store")
        report = {
            "ok": not stuck,
            "domain": services.registry.settings.domain,
            "stuck": stuck,
            "failing": [job.name for job in jobs if job.error],
        }
        return JSONResponse(report, 503 if stuck else 200, {"Cache-Control": "no-store"})

    def unbuilt() -> bool:
        starting = any(job.name == PUBLISH and not job.succeeded for job in services.jobs.health())
        return starting and not (public / "index.html").exists()

    async def site(request: Request) -> Response:
        # A page that is not built yet must not read as "nobody here".
        deadline = time.monotonic() + _FIRST_BUILD_WAIT
        while unbuilt():
            if time.monotonic() > deadline:
                return PlainTextResponse(
                    "The site is being built. Try again soon.", 503, {"Retry-After": "10"}
                )
            await asyncio.sleep(0.1)
        return await run_in_threadpool(serve_file, public, request.path_params["path"], request)

    return Starlette(
        routes=[*channels, Route("/healthz", health), Route("/{path:path}", site)],
        middleware=[Middleware(GZipMiddleware, compresslevel=5)],
        exception_handlers={StoreError: _store_failed, ReuniteError: _refused},
    )


def _store_failed(_: Request, error: Exception) -> Response:
    log.error("%s", error)
    return PlainTextResponse(
        "Nothing was saved. Try again in a minute.", 503, {"Retry-After": "10"}
    )


def _refused(_: Request, error: Exception) -> Response:
    return PlainTextResponse(str(error), 400, {"X-Content-Type-Options": "nosniff"})
