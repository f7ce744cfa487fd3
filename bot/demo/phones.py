"""The demo's simulated phones.

Their texts go to the real conversation as SMS, and news reaches them through the real outbox.
"""

import re
import secrets
from collections import deque
from dataclasses import replace
from typing import Literal, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from pydantic import BaseModel, Field, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import Route

from bot.capabilities import SMS
from bot.channels.terminal import LocalSender
from bot.gateway.bodies import read_body
from bot.gateway.services import Services
from bot.gateway.static import serve_file
from bot.gateway.wiring import Wiring, send_job
from bot.messages import Address, Incoming
from bot.outbox.sending import Outgoing
from bot.sms import segments
from publisher.addresses import page_of, page_path, person_path
from publisher.records import Status
from publisher.records.codes import parse_code
from publisher.resources import SITE, TEMPLATES

# From a range that is reserved for fiction.
_NUMBERS = {"yours": "+12025550101", "relative": "+12025550102"}
_CARRIER = replace(SMS, carrier_confirms_stop=True)
_LONGEST_TEXT = SMS.max_characters
_POLICY = "default-src 'self'; img-src data:; frame-ancestors 'none'"


class Bubble(NamedTuple):
    id: str
    sent: bool  # by the phone's owner
    text: str
    segments: int


class _PhoneRequest(BaseModel):
    phone: Literal["yours", "relative"] = "yours"
    text: str = Field(default="", max_length=_LONGEST_TEXT)


class Phones:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._screens: dict[str, deque[Bubble]] = {
            number: deque(maxlen=200) for number in _NUMBERS.values()
        }
        templates = Environment(
            loader=FileSystemLoader(TEMPLATES / "demo"), autoescape=True, undefined=StrictUndefined
        )
        self._page = templates.get_template("phone.html")
        self.wiring = Wiring(
            [
                Route("/demo", RedirectResponse("demo/")),
                Route("/demo/", self._show_page),
                Route("/demo/texts", self._exchange, methods=["POST"]),
                Route(
                    "/demo/{name}",
                    lambda request: serve_file(SITE / "demo", request.path_params["name"], request),
                ),
            ],
            [send_job(services.registry, LocalSender("sms", self._deliver))],
        )

    def _show_page(self, _: Request) -> Response:
        registry = self._services.registry
        with registry.view.snapshot() as view:
            adults = [
                person for batch in view.everybody() for person in batch if not person.protected
            ]
        missing = next(
            (p for p in adults if p.status == Status.BELIEVED_MISSING and p.name.isascii()), None
        )
        page = self._page.render(
            number=registry.settings.sms_number, missing=missing, longest=_LONGEST_TEXT
        )
        headers = {"Content-Security-Policy": _POLICY, "Cache-Control": "no-store"}
        return HTMLResponse(page, headers=headers)

    async def _exchange(self, request: Request) -> Response:
        """Send the text in {"phone", "text"}, or none for {}, and return what each phone shows."""
        # A page of another site cannot send this content type.
        if request.headers.get("content-type") != "application/json":
            raise HTTPException(415)
        try:
            asked = _PhoneRequest.model_validate_json(await read_body(request, 16 * _LONGEST_TEXT))
        except ValidationError:
            raise HTTPException(400, 'Send {"phone": "yours", "text": "..."}.') from None
        if asked.text:
            await run_in_threadpool(self._send, _NUMBERS[asked.phone], asked.text)
        return JSONResponse(
            await run_in_threadpool(lambda: {name: self._screen(n) for name, n in _NUMBERS.items()})
        )

    def _send(self, number: str, text: str) -> None:
        sender, message_id = Address("sms", number), secrets.token_hex(16)
        message = Incoming(sender, message_id, text, provider_capabilities=_CARRIER)
        reply = self._services.conversation.answer(message)
        self._add(number, text, sent=True)
        if reply.text:
            self._add(number, reply.text, sent=False)

    def _deliver(self, message: Outgoing) -> None:
        if message.to.id in self._screens:
            self._add(message.to.id, message.reply.text, sent=False)

    def _add(self, number: str, text: str, *, sent: bool) -> None:
        self._screens[number].append(Bubble(secrets.token_hex(8), sent, text, segments(text)))

    def _screen(self, number: str) -> dict[str, object]:
        bubbles = list(self._screens[number])
        words = (
            word
            for b in reversed(bubbles)
            if not b.sent
            for word in re.findall(r"\b\w{4}-\w{4}\b", b.text)
        )
        code = next(filter(None, map(parse_code, words)), None)
        return {
            "bubbles": [bubble._asdict() for bubble in bubbles],
            "person": code and self._published(code),
        }

    def _published(self, code: str) -> dict[str, str] | None:
        """Return where this person's page is, or None until the site has them."""
        file = self._services.registry.public_folder / page_path(page_of(code))
        try:
            version = str(file.stat().st_mtime_ns)
            listed = f'id="{code}"' in file.read_text(encoding="utf-8")
        except FileNotFoundError:
            return None
        return {"code": code, "path": person_path(code), "version": version} if listed else None
