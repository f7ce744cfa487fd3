"""Serve Google Person Finder's API, so that its clients need only change their base URL."""

from collections.abc import Callable

from anyio import CapacityLimiter, to_thread
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from bot.api import reading, writing
from bot.api.parameters import Call, call_from
from bot.gateway.bodies import read_body
from bot.gateway.services import Services

Handler = Callable[[Services, Call], bytes]

# Clients that put a repository's name after their base URL can use any name.
_BASES = ("", "/personfinder/{repository}")
_HANDLERS: dict[str, Handler] = {
    "/feeds/person": reading.person_feed,
    "/feeds/note": reading.note_feed,
    "/api/read": reading.read,
    "/api/search": reading.search,
    "/api/write": writing.write,
}
_MAX_CONCURRENT = 2  # however many partners call, threads are left for the bots
_HEADERS = {
    "Cache-Control": "no-store",
    "X-Robots-Tag": "noindex",
    "X-Content-Type-Options": "nosniff",
}


def routes(services: Services) -> list[Route]:
    limiter = CapacityLimiter(_MAX_CONCURRENT)

    def route(path: str, handler: Handler) -> Route:
        async def respond(request: Request) -> Response:
            call = await to_thread.run_sync(call_from, services.registry, request)
            if handler is writing.write:
                if not (call.key and call.key.may_write):
                    raise HTTPException(
                        403,
                        "Missing or invalid authorization key: writing needs a key that may write.",
                    )
                call = call._replace(body=await read_body(request, writing.MAX_BYTES))
            document = await to_thread.run_sync(handler, services, call, limiter=limiter)
            return Response(document, headers=_HEADERS, media_type="application/xml; charset=utf-8")

        return Route(path, respond, methods=["POST" if handler is writing.write else "GET"])

    return [route(base + path, handler) for base in _BASES for path, handler in _HANDLERS.items()]
