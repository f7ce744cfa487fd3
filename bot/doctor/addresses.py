"""Checks of the two addresses that the world uses: the site's and the gateway's."""

import json
from collections.abc import Iterator
from urllib.parse import urlsplit

import httpx

from publisher.checks import CheckResult
from publisher.deploy import last_deploy
from publisher.registry import Registry
from publisher.sitegen.hosts import limit_warnings

_ENOUGH = 64 * 1024
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def site(registry: Registry) -> Iterator[CheckResult]:
    settings = registry.settings
    if not settings.operator:
        detail = 'Nobody is named where a page or a bot says "There is news. Please contact ...".'
        yield CheckResult("Site", "warning", detail, "Set operator in reunite.toml.")
    if not (registry.public_folder / "index.html").exists():
        yield CheckResult(
            "Site", "warning", "It has not been built.", "Run `reunite serve` or `reunite build`."
        )
    url = settings.site_url
    if not settings.base_url:
        detail = f"base_url is not set, so links in messages lead to {url}, which was not checked."
        yield CheckResult(
            "Site", "warning", detail, "Set base_url in reunite.toml to where the site is served."
        )
        return
    fix = "Run `reunite deploy` or `reunite serve`, or correct base_url in reunite.toml."
    try:
        status, feed = _get(f"{url}feeds/persons.xml")
        exposed = _get(f"{url}private/store.sqlite3")[1].startswith(b"SQLite format")
    except httpx.HTTPError as error:
        yield CheckResult("Site", "problem", f"{url} {_unreachable(error)}.", fix)
        return
    if exposed:
        detail = f"Anybody can download the private store from {url}private/."
        yield CheckResult(
            "Site",
            "problem",
            detail,
            "Take it down now. Publish public/ alone, never the folder above it.",
        )
    elif (
        status != 200
        or b"<feed" not in feed
        or not (url.encode() in feed or settings.domain.encode() in feed)
    ):
        yield CheckResult(
            "Site", "problem", f"{url} does not serve this registry (HTTP status {status}).", fix
        )
    else:
        yield CheckResult("Site", "ok", f"{url} serves this registry.")


def deploy(registry: Registry) -> Iterator[CheckResult]:
    if not registry.settings.deploy.is_set:
        return
    last = last_deploy(registry)
    if last and last.error:
        yield CheckResult(
            "Deploy", "problem", last.error, "Put that right, then run `reunite deploy`."
        )
    elif last and last.time:
        yield CheckResult("Deploy", "ok", f"The last was at {last.time}.")
    else:
        yield CheckResult(
            "Deploy", "warning", "The site was never deployed.", "Run `reunite deploy`."
        )
    for limit in limit_warnings(registry):
        yield CheckResult("Deploy", "warning", limit, "Move the site to a host without that limit.")


def gateway(registry: Registry) -> Iterator[CheckResult]:
    if not (url := registry.settings.gateway_url.rstrip("/")):
        detail = "gateway_url is not set, so there are no web forms and no webhooks. Telegram's polling needs none."
        yield CheckResult(
            "Gateway",
            "warning",
            detail,
            "Set it in reunite.toml to the address of `reunite serve`.",
        )
        return
    if url.startswith("http:") and urlsplit(url).hostname not in _LOOPBACK:
        yield CheckResult(
            "Gateway", "problem", "Reports reach it unencrypted.", "Put it behind an HTTPS proxy."
        )
    fix = "Start `reunite serve`, and have your proxy pass that address on to its port."
    try:
        # A provider may sign the URL that it calls, so one that redirects can never be right.
        status, body = _get(f"{url}/healthz", follow=False)
    except httpx.HTTPError as error:
        yield CheckResult("Gateway", "problem", f"{url} {_unreachable(error)}.", fix)
        return
    try:
        health = json.loads(body)
        ours, stuck, failing = (
            health["domain"] == registry.settings.domain,
            health["stuck"],
            health["failing"],
        )
    except (ValueError, KeyError, TypeError):
        ours = False
    if not ours:
        fix = "Set gateway_url to the address that it redirects to." if 300 <= status < 400 else fix
        yield CheckResult(
            "Gateway",
            "problem",
            f"{url} is not this registry's gateway (HTTP status {status}).",
            fix,
        )
    elif stuck or failing:
        detail = (
            f"Background work is {'stuck' if stuck else 'failing'}: {', '.join(stuck or failing)}."
        )
        yield CheckResult(
            "Gateway",
            "problem" if stuck else "warning",
            detail,
            "The log of `reunite serve` says why.",
        )
    else:
        yield CheckResult("Gateway", "ok", f"{url} answers, and its background work runs.")


def _get(url: str, *, follow: bool = True) -> tuple[int, bytes]:
    with httpx.stream("GET", url, timeout=10, follow_redirects=follow) as response:
        return response.status_code, next(response.iter_bytes(_ENOUGH), b"")


def _unreachable(error: httpx.HTTPError) -> str:
    if "CERTIFICATE" in str(error):
        return "has no valid HTTPS certificate"
    return (
        "does not answer in time"
        if isinstance(error, httpx.TimeoutException)
        else "cannot be reached"
    )
