"""One request to the desk, and the pages that answer it.

Every page is directly under /desk/ and every link is relative, so the desk works under any prefix
of a proxy.
"""

import hmac
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.responses import HTMLResponse, RedirectResponse, Response

from bot.desk import words
from bot.desk.accounts import Account
from bot.gateway.services import Services
from publisher.errors import ReuniteError
from publisher.privacy.view import is_unverified
from publisher.records import domain_of
from publisher.records.ages import age_of
from publisher.registry import Registry
from publisher.resources import TEMPLATES
from publisher.review import audit
from publisher.review.actions import ACTIONS
from publisher.review.queues import QUEUES
from publisher.store import reading, timeline
from publisher.store.database import StoreError


@dataclass(frozen=True)
class Visit:
    services: Services
    values: Mapping[str, str]  # of the query, or of the form
    here: str  # this page's address, relative to /desk/
    account: Account | None = None
    session: str = ""

    @property
    def registry(self) -> Registry:
        return self.services.registry

    @property
    def account_id(self) -> int:
        assert self.account, "only a volunteer who has signed in reaches a page that needs this"
        return self.account.id

    def get(self, name: str) -> str:
        return self.values.get(name, "")

    def record_view(self, where: str, codes: Iterable[str]) -> None:
        """Record in the audit log that this volunteer was shown these people's private data."""
        audit.record_view(self.registry.store, self.account_id, where, codes)

    def form_token(self, nonce: str) -> str:
        """Return a CSRF token.

        It differs on every page, so that the size of a compressed page reveals nothing about it.
        """
        return f"{nonce}.{hmac.digest(self.session.encode(), nonce.encode(), 'sha256').hex()[:32]}"

    def has_form_token(self) -> bool:
        token = self.get("token")
        nonce = token.partition(".")[0]
        return hmac.compare_digest(token.encode(), self.form_token(nonce).encode())

    def page(self, template: str, status: int = 200, /, **values: object) -> Response:
        settings, now = self.registry.settings, self.registry.store.now()
        shared = {
            "settings": settings,
            "account": self.account,
            "here": self.here,
            "token": self.form_token(secrets.token_hex(8)),
            **self._last_action(),
            "is_ours": lambda person: domain_of(person.record.person_record_id) == settings.domain,
            "when": lambda time: words.when(time, now, settings.zone),
        }
        html = _templates().get_template(f"{template}.html").render(shared | values)
        return HTMLResponse(html, status)

    def refused(
        self, problem: str, status: int, back: str = "./", typed: Mapping[str, str] | None = None
    ) -> Response:
        """Show why a request was refused. `typed` is shown too, so that no words are lost."""
        return self.page("refused", status, problem=problem, back=back, typed=typed)

    def _last_action(self) -> dict[str, object]:
        """Return template values for the volunteer's own action that led to this page.

        They include the person's name, so that the volunteer notices a slip.
        """
        number = self.get("done")
        if not (self.account and number.isdecimal() and len(number) < 15):
            return {"done": None}
        with self.registry.store.read() as connection:
            entry = audit.own_action(connection, self.account.id, int(number))
            person = reading.find_person(connection, entry.code) if entry else None
        name = person.record.full_name.partition("\n")[0] if person and not person.removal else ""
        return {"done": entry, "done_to": name}


def go_to(address: str) -> Response:
    return RedirectResponse(address, 303)


def status_for(error: ReuniteError) -> int:
    return 503 if isinstance(error, StoreError) else 400


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(TEMPLATES / "desk")
    templates = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {
        "ACTIONS": ACTIONS,
        "QUEUES": QUEUES,
        "words": words,
        "age_of": age_of,
        "is_child": timeline.is_child,
        "open_doubts": timeline.open_doubts,
        "doubted_records": timeline.doubted_records,
        "is_unverified": is_unverified,
        "status_of": timeline.status_of,
        "deciding_note": timeline.deciding_note,
        "shown_notes": timeline.shown_notes,
    }
    templates.filters["grouped"] = "{:,}".format
    return templates
