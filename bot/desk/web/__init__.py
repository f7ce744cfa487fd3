"""The desk's routes in the gateway, and /metrics."""

from functools import partial

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from bot.desk import metrics
from bot.desk.overview import PeopleCounter, overview
from bot.desk.web import forms, pages
from bot.desk.web.guard import Guard, Page
from bot.desk.web.visit import go_to
from bot.gateway.services import Services
from publisher.resources import SITE

_ASSETS = {
    "desk.css": ("text/css", ["site.css", "desk/desk.css"]),
    "door.js": ("text/javascript", ["desk/door.js"]),
}


def routes(services: Services) -> list[Route]:
    guard, counter = Guard(services), PeopleCounter()

    def serve_metrics(_: Request) -> Response:
        deaths = services.registry.settings.deaths == "publish"
        current = overview(services.registry, counter)
        text = metrics.exposition(current, services.jobs.health(), publish_deaths=deaths)
        headers = {"Cache-Control": "no-store"}
        return Response(text, media_type=metrics.CONTENT_TYPE, headers=headers)

    shown: dict[str, Page] = {
        "": partial(pages.home, counter),
        "queue": pages.queue,
        "search": pages.search,
        "expiring": pages.expiring,
        "person": pages.person,
        "correct": pages.correct,
        "photo": pages.photo,
        "door": pages.door,
        "log": pages.log,
    }
    return [
        Route("/metrics", serve_metrics),
        Route("/desk", lambda _: go_to("desk/")),
        Route("/desk/sign-in", guard.sign_in(), methods=["GET", "POST"]),
        Route("/desk/sign-out", guard.sign_out(), methods=["POST"]),
        Route("/desk/do", guard.volunteers_only(forms.do), methods=["POST"]),
        Route("/desk/door", guard.volunteers_only(forms.enter), methods=["POST"]),
        *(Route(f"/desk/{name}", guard.volunteers_only(page)) for name, page in shown.items()),
        *(Route(f"/desk/{name}", partial(_asset, *asset)) for name, asset in _ASSETS.items()),
    ]


def _asset(media_type: str, files: list[str], _: Request) -> Response:
    content = b"".join((SITE / file).read_bytes() for file in files)
    return Response(content, media_type=media_type, headers={"Cache-Control": "max-age=3600"})
