"""Control access to the desk: signing in and out, the session cookie, CSRF and attempt limits."""

import threading
from collections.abc import Awaitable, Callable
from dataclasses import replace
from urllib.parse import urlencode

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from bot.desk import accounts
from bot.desk.web.visit import Visit, go_to, status_for
from bot.gateway.bodies import read_form
from bot.gateway.clients import network_of
from bot.gateway.services import Services
from publisher.errors import ReuniteError
from publisher.records.values import storable

COOKIE = "reunite_desk"
MAX_FORM_BYTES = 400_000
MAX_FAILURES = 10
FAILURE_SECONDS = 15 * 60

HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; "
        "img-src 'self' data:; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "strict-origin",  # the sign-in page's address holds its token
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}

_MAX_CLIENTS = 10_000

Page = Callable[[Visit], Response]
Endpoint = Callable[[Request], Awaitable[Response]]


class Guard:
    def __init__(self, services: Services) -> None:
        self._services = services
        # For each client: when its count of failed sign-ins is reset, and that count.
        self._failures: dict[str, tuple[float, int]] = {}
        self._sign_in_lock = threading.Lock()

    def volunteers_only(self, page: Page) -> Endpoint:
        def checked(_: Request, visit: Visit) -> Response:
            if visit.account is None:
                return visit.page("signed_out", 401, why="out")
            return page(visit)

        return self._endpoint(checked)

    def sign_in(self) -> Endpoint:
        return self._endpoint(self._sign_in, needs_token=False)

    def sign_out(self) -> Endpoint:
        return self.volunteers_only(_sign_out)

    def _endpoint(
        self, answer: Callable[[Request, Visit], Response], *, needs_token: bool = True
    ) -> Endpoint:
        def check_csrf(request: Request, visit: Visit) -> Response:
            if request.method == "POST":
                site = request.headers.get("sec-fetch-site", "same-origin")
                foreign = site not in ("same-origin", "none")
                if foreign or (needs_token and visit.account and not visit.has_form_token()):
                    problem = (
                        "That form is out of date, or did not come from the desk. "
                        "Reload the page and try again."
                    )
                    return visit.refused(problem, 403)
            return answer(request, visit)

        def authenticate(request: Request, visit: Visit) -> Response:
            store = visit.registry.store
            try:
                with store.read() as connection:
                    is_open = accounts.is_open(connection)
                    account = accounts.signed_in(connection, visit.session, store.now())
                    visit = replace(visit, account=account)
                if not is_open:
                    return visit.page("signed_out", 403, why="closed")
                return check_csrf(request, visit)
            except ReuniteError as error:
                return visit.refused(str(error), status_for(error))

        async def endpoint(request: Request) -> Response:
            sent = (
                await read_form(request, MAX_FORM_BYTES)
                if request.method == "POST"
                else request.query_params
            )
            values = {
                name: storable(value) for name, value in sent.items() if isinstance(value, str)
            }
            query = urlencode(
                {name: value for name, value in request.query_params.items() if name != "done"}
            )
            here = (request.url.path.rpartition("/")[2] or "./") + (query and f"?{query}")
            session = storable(request.cookies.get(COOKIE, ""))
            visit = Visit(self._services, values, here, session=session)
            response = await run_in_threadpool(authenticate, request, visit)
            response.headers.update(HEADERS)
            return response

        return endpoint

    def _sign_in(self, request: Request, visit: Visit) -> Response:
        # Chat apps fetch a link to preview it, so only the button on this page spends it.
        if request.method != "POST":
            return visit.page("sign_in", link=visit.get("token"))
        client, now = network_of(request), visit.registry.store.clock().timestamp()
        with self._sign_in_lock:
            ends, failures = self._failures.pop(client, (0, 0))
            if ends <= now:
                ends, failures = now + FAILURE_SECONDS, 0
            limited = failures >= MAX_FAILURES
            token = visit.get("token").strip()
            session = None if limited else accounts.sign_in(visit.registry.store, token)
            self._failures[client] = ends, failures + (session is None)
            if len(self._failures) > _MAX_CLIENTS:
                del self._failures[next(iter(self._failures))]
        if limited:
            seconds = int(ends - now)
            response = visit.page("signed_out", 429, why="limited", minutes=seconds // 60 + 1)
            response.headers["Retry-After"] = str(seconds + 1)
            return response
        if session is None:
            # A second tap on the button, or a volunteer who keeps the link as a bookmark.
            return go_to("./") if visit.account else visit.page("signed_out", 403, why="spent")
        response = go_to("./")
        gateway_url = visit.registry.settings.gateway_url
        secure = request.url.scheme == "https" or gateway_url.startswith("https:")
        # With no Path, the cookie covers the folder that the browser sees: /desk, under any prefix.
        response.set_cookie(
            COOKIE, session, accounts.SESSION_SECONDS, path=None, secure=secure, httponly=True
        )
        return response


def _sign_out(visit: Visit) -> Response:
    accounts.sign_out(visit.registry.store, visit.account_id, visit.session)
    response = go_to("./")
    response.set_cookie(COOKIE, max_age=0, path=None, httponly=True)
    return response
