"""The routes that receive the site's forms, and return a form with its errors marked.

A browser without JavaScript gets pages. The site's script asks for JSON, from whatever host the
site is on.
"""

import logging
import re
import secrets
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Route

from bot import photos
from bot.channels.web import submissions
from bot.channels.web.submissions import Problem, Problems, Submission
from bot.gateway.admission import Busy
from bot.gateway.bodies import read_form
from bot.gateway.clients import network_of
from bot.gateway.services import Services
from bot.messages import Address
from publisher.errors import ReuniteError
from publisher.intake.reports import MAX_TEXT, Refused
from publisher.privacy import PublicPerson
from publisher.records.codes import parse_code
from publisher.records.values import storable
from publisher.settings import Settings
from publisher.sitegen.forms import FORMS
from publisher.sitegen.rendering import Renderer
from publisher.store.database import StoreError

log = logging.getLogger(__name__)

# Well above the limit for a photo, so that somebody whose photo is too large still gets back what
# they typed.
MAX_BODY = 2 * photos.MAX_BYTES

_MAX_MATCHES = 3
_BAD_PHOTO = Problem("photo", photos.MAX_BYTES // 2**20)
_STATUS_OF_REASON = {"too_many": 429, "blocked": 403}
_HEADERS = {
    # Any origin is safe: there is no cookie or other authority for another site to borrow.
    "Access-Control-Allow-Origin": "*",
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
}


def routes(services: Services) -> list[BaseRoute]:
    async def form(request: Request) -> Response:
        kind = request.path_params["kind"]
        if kind not in FORMS:
            raise HTTPException(404)
        if request.method != "POST":
            handler = await run_in_threadpool(_FormHandler, services, request, request.query_params)
            return handler.closing() or await run_in_threadpool(handler.form, kind, {})
        typed, photo, problems = await _read(request)
        handler = await run_in_threadpool(_FormHandler, services, request, typed)
        try:
            return handler.closing() or await services.admission.run(
                lambda: handler.receive(kind, photo, problems)
            )
        except Busy:
            again = {"": Problem("again")}
            return await run_in_threadpool(handler.form, kind, again, 503, lost_photo=bool(photo))

    async def sent(request: Request) -> Response:
        typed = (await _read(request))[0] if request.method == "POST" else {}
        handler = await run_in_threadpool(_FormHandler, services, request, request.query_params)
        return handler.closing() or await run_in_threadpool(handler.receipt, typed.get("same", ""))

    return [
        Route("/forms/sent", sent, methods=["GET", "POST"]),
        Route("/forms/{kind}", form, methods=["GET", "POST"]),
    ]


async def _read(request: Request) -> tuple[dict[str, str], bytes, Problems]:
    """Return a posted form's text fields, its photo, and any problem in reading it."""
    try:
        form = await read_form(request, MAX_BODY)
    except HTTPException as error:
        problems = {"photo": _BAD_PHOTO} if error.status_code == 413 else {"": Problem("again")}
        return {}, b"", problems
    try:
        photo = form.get("photo")
        typed = {
            name: storable(value[: 4 * MAX_TEXT])
            for name, value in form.items()
            if isinstance(value, str)
        }
        return typed, await photo.read() if isinstance(photo, UploadFile) else b"", {}
    finally:
        await form.close()


class _FormHandler:
    """Answers one request, given the fields of its form or query."""

    def __init__(self, services: Services, request: Request, typed: Mapping[str, str]) -> None:
        self._services, self._registry, self._typed = services, services.registry, typed
        settings = self._registry.settings
        if not settings.gateway_url:  # the operator has not asked for forms
            raise HTTPException(404)
        self._wants_json = "application/json" in request.headers.get("accept", "")
        self._sender = Address("web", self._registry.store.digest("web", network_of(request)))
        minute = int(time.monotonic() // 60)
        self._renderer = renderer = _renderer(settings, self._registry.folder, minute)
        wanted = re.findall(r"(?:^|,) ?([a-z]{2,3})", request.headers.get("accept-language", ""))
        known = (code for code in (typed.get("language"), *wanted) if code in renderer.wordings)
        self._wording = renderer.wordings[next(known, None) or renderer.first.code]
        # Without a base_url, the one place where the site is sure to be is this gateway.
        self._root = settings.site_url if settings.base_url else "../"
        with self._registry.view.snapshot() as view:
            self._closed = view.closed()

    def closing(self) -> Response | None:
        """Return the closing notice if the registry has closed, and otherwise None."""
        if not self._closed:
            return None
        if self._wants_json:
            return JSONResponse({"problems": {"": self._wording.plain("closed")}}, 410, _HEADERS)
        return HTMLResponse(self._renderer.closing(self._wording, self._closed), 410, _HEADERS)

    def receive(self, kind: str, photo: bytes, problems: Problems) -> Response:
        form = Submission(kind, self._typed, self._sender)
        problems, status = problems or submissions.problems_in(form), 400
        try:
            if not problems:
                form = replace(form, photo=photos.clean(photo) if photo else None)
                return self._accepted(submissions.store(self._registry, form))
        except photos.UnusablePhoto:
            problems = {"photo": _BAD_PHOTO}
        except Refused as refusal:
            problems = submissions.problems_of(refusal)
            status = _STATUS_OF_REASON.get(refusal.reason, 400)
        except StoreError as error:
            log.error("%s", error)
            problems, status = {"": Problem("again")}, 503
        return self.form(kind, problems, status, lost_photo=bool(photo) and "photo" not in problems)

    def form(
        self, kind: str, problems: Problems, status: int = 200, *, lost_photo: bool = False
    ) -> Response:
        wording, operator = self._wording, self._renderer.site.operator
        messages = {
            name: wording.plain(f"problem_{reason}", limit=wording.number(limit), operator=operator)
            for name, (reason, limit) in problems.items()
        }
        if self._wants_json and problems:
            return JSONResponse({"problems": messages}, status, _HEADERS)
        code = parse_code(self._typed.get("code", "")) or ""
        # A link can fill in the code and nothing else: it must not put words in a stranger's mouth.
        typed = {**self._typed} if problems else {"code": code}
        page = self._renderer.form(
            kind,
            wording,
            self._root,
            **self._inline_assets(),
            action=kind,
            twin=f"{kind}.html#{code}",
            typed=typed | {"token": typed.get("token") or secrets.token_hex(12)},
            problems=messages,
            lost_photo=lost_photo,
            person=self._person(code) if status != 503 else None,
        )
        return HTMLResponse(page, status, _HEADERS)

    def receipt(self, same: str) -> Response:
        """Show the receipt for a stored form.

        `same`, if given, is the code of a likely match that the sender says is the person whom they
        listed. The two records are then linked first.
        """
        name = self._typed.get("receipt", "")
        receipt = submissions.read_receipt(self._registry, name)
        if receipt is None:
            raise HTTPException(404)
        person = self._person(receipt.code)
        likely: list[PublicPerson] = []
        if person and receipt.kind in submissions.STATUSES and not receipt.held:
            likely = self._likely_matches(person)
        if other := next((other for other in likely if other.code == same), None):
            try:
                submissions.join(self._registry, self._sender, receipt.code, other)
            except Refused as refusal:
                status = _STATUS_OF_REASON.get(refusal.reason, 400)
                return self.form("note", submissions.problems_of(refusal), status)
            return self._accepted(name)
        page = self._renderer.page(
            "sent.html",
            self._wording,
            self._root,
            **self._inline_assets(),
            heading="sent_request" if receipt.kind == "correct" else "sent",
            person=person,
            held=receipt.held,
            likely=likely,
            joined=submissions.joined(self._registry, person) if person and likely else (),
        )
        return HTMLResponse(page, headers=_HEADERS)

    def _accepted(self, name: str) -> Response:
        address = f"sent?receipt={name}&language={self._wording.code}"
        if not self._wants_json:
            return RedirectResponse(address, 303, _HEADERS)
        receipt = submissions.read_receipt(self._registry, name)
        code = receipt.code if receipt else ""
        return JSONResponse({"receipt": address, "code": code}, headers=_HEADERS)

    def _likely_matches(self, person: PublicPerson) -> list[PublicPerson]:
        try:
            hits = self._services.index.search(f"{person.name} {person.age}", 20).hits
        except ReuniteError:  # the report is stored, and its sender must be told so
            return []
        others = [hit.person for hit in hits if hit.strong and hit.person.code != person.code]
        return others[:_MAX_MATCHES]

    def _person(self, code: str) -> PublicPerson | None:
        with self._registry.view.snapshot() as view:
            return view.by_code(code) if code else None

    def _inline_assets(self) -> dict[str, Any]:
        """Return template values that inline the style and leave out the script.

        The site's files are on another host, which this page's security policy does not trust.
        """
        return {"module": "", "style": self._renderer.style()}


@lru_cache(maxsize=2)
def _renderer(settings: Settings, folder: Path, minute: int) -> Renderer:
    """Return a renderer. Each `minute` gets a new one, which picks up edits to the templates."""
    return Renderer(settings, folder)
