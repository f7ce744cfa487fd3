"""Checks of the two addresses that the world uses: the site's and the gateway's."""

import json
from collections.abc import Iterator
from urllib.parse import urlsplit

import httpx

from publisher.checks import CheckResult
from publisher.deploy import last_deploy
from publisher.registry import Registry
from publisher.sitegen.hosts import limit_warnings

_MAX_BYTES_READ = 64 * 1024
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def site(registry: Registry) -> Iterator[CheckResult]:
    settings = registry.settings
    if not settings.operator:
        detail = 'Nobody is named where a page or a bot says "There is news. Please contact ...".'
        yield CheckResult("Site", "warning", detail, "Set operator in reunite.toml.")
    if not (registry.public_folder / "index.html").exists():
        fix = "Run `reunite serve` or `reunite build`."
        yield CheckResult("Site", "warning", "It has not been built.", fix)
    url = settings.site_url
    if not settings.base_url:
        detail = f"base_url is not set, so links in messages lead to {url}, which was not checked."
        fix = "Set base_url in reunite.toml to where the site is served."
        yield CheckResult("Site", "warning", detail, fix)
        return
    fix = "Run `reunite deploy` or `reunite serve`, or correct base_url in reunite.toml."
    try:
        status, feed = _get(f"{url}feeds/persons.xml")
        _, store = _get(f"{url}private/store.sqlite3")
    except httpx.HTTPError as error:
        yield CheckResult("Site", "problem", f"{url} {_unreachable(error)}.", fix)
        return
    names_us = url.encode() in feed or settings.domain.encode() in feed
    if store.startswith(b"SQLite format"):
        detail = f"Anybody can download the private store from {url}private/."
        fix = "Take it down now. Publish public/ alone, never the folder above it."
        yield CheckResult("Site", "problem", detail, fix)
    elif status != 200 or b"<feed" not in feed or not names_us:
        detail = f"{url} does not serve this registry (HTTP status {status})."
        yield CheckResult("Site", "problem", detail, fix)
    else:
        yield CheckResult("Site", "ok", f"{url} serves this registry.")


def deploy(registry: Registry) -> Iterator[CheckResult]:
    if not registry.settings.deploy.is_set:
        return
    last = last_deploy(registry)
    if last and last.error:
        fix = "Put that right, then run `reunite deploy`."
        yield CheckResult("Deploy", "problem", last.error, fix)
    elif last and last.time:
        yield CheckResult("Deploy", "ok", f"The last was at {last.time}.")
    else:
        fix = "Run `reunite deploy`."
        yield CheckResult("Deploy", "warning", "The site was never deployed.", fix)
    for limit in limit_warnings(registry):
        yield CheckResult("Deploy", "warning", limit, "Move the site to a host without that limit.")


def gateway(registry: Registry) -> Iterator[CheckResult]:
    if not (url := registry.settings.gateway_url.rstrip("/")):
        detail = (
            "gateway_url is not set, so there are no web forms and no webhooks. "
            "Telegram's polling needs none."
        )
        fix = "Set it in reunite.toml to the address of `reunite serve`."
        yield CheckResult("Gateway", "warning", detail, fix)
        return
    if url.startswith("http:") and urlsplit(url).hostname not in _LOOPBACK:
        fix = "Put it behind an HTTPS proxy."
        yield CheckResult("Gateway", "problem", "Reports reach it unencrypted.", fix)
    fix = "Start `reunite serve`, and have your proxy pass that address on to its port."
    try:
        # A provider may sign the URL that it calls, so one that redirects can never be right.
        status, body = _get(f"{url}/healthz", follow=False)
    except httpx.HTTPError as error:
        yield CheckResult("Gateway", "problem", f"{url} {_unreachable(error)}.", fix)
        return
    try:
        health = json.loads(body)
        ours = health["domain"] == registry.settings.domain
        stuck, failing = health["stuck"], health["failing"]
    except (ValueError, KeyError, TypeError):
        ours = False
    if not ours:
        fix = "Set gateway_url to the address that it redirects to." if 300 <= status < 400 else fix
        detail = f"{url} is not this registry's gateway (HTTP status {status})."
        yield CheckResult("Gateway", "problem", detail, fix)
    elif stuck or failing:
        state = "stuck" if stuck else "failing"
        detail = f"Background work is {state}: {', '.join(stuck or failing)}."
        fix = "The log of `reunite serve` says why."
        yield CheckResult("Gateway", "problem" if stuck else "warning", detail, fix)
    else:
        yield CheckResult("Gateway", "ok", f"{url} answers, and its background work runs.")


def _get(url: str, *, follow: bool = True) -> tuple[int, bytes]:
    with httpx.stream("GET", url, timeout=10, follow_redirects=follow) as response:
        return response.status_code, next(response.iter_bytes(_MAX_BYTES_READ), b"")


def _unreachable(error: httpx.HTTPError) -> str:
    if "CERTIFICATE" in str(error):
        return "has no valid HTTPS certificate"
    if isinstance(error, httpx.TimeoutException):
        return "does not answer in time"
    return "cannot be reached"
