"""Read an API request's parameters and key. A bad parameter gets a 400 that names it."""

from collections.abc import Mapping
from typing import NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import Request

from publisher.federation.keys import Key, key_for
from publisher.formats.versions import VERSIONS, Version
from publisher.records.times import parse_time
from publisher.records.values import MAX_VALUE, storable
from publisher.registry import Registry

MAX_RESULTS = 200
MAX_SKIP = 1_000_000


class Call(NamedTuple):
    """One request to the API."""

    parameters: Mapping[str, str]  # the query's, without the key
    key: Key | None
    address: str  # the route's URL, without a query
    body: bytes = b""

    @property
    def full(self) -> bool:
        return self.key is not None and self.key.may_read_full

    def text(self, name: str) -> str:
        value = storable(self.parameters.get(name, "")).strip()
        if len(value) > MAX_VALUE:
            raise _bad_parameter(name, f"at most {MAX_VALUE:,} characters")
        return value

    def max_results(self, default: int) -> int:
        return min(self._number("max_results") or default, MAX_RESULTS)

    def skip(self) -> int:
        skip = self._number("skip")
        if skip > MAX_SKIP:
            raise _bad_parameter("skip", f"at most {MAX_SKIP:,}; page with min_entry_date")
        return skip

    def min_entry_date(self) -> str:
        text = self.text("min_entry_date")
        if text and parse_time(text) != text:
            raise _bad_parameter("min_entry_date", "a UTC time such as 2026-06-24T12:00:00Z")
        return text

    def version(self, oldest: str) -> Version:
        allowed = [name for name in VERSIONS if oldest <= name <= "1.4"]
        name = self.text("version") or "1.4"
        if name not in allowed:
            raise _bad_parameter("version", "one of " + ", ".join(allowed))
        return VERSIONS[name]

    def _number(self, name: str) -> int:
        text = self.text(name) or "0"
        if not (text.isascii() and text.isdigit()):
            raise _bad_parameter(name, "a whole number")
        return int(text)


def call_from(registry: Registry, request: Request) -> Call:
    """Read a request's parameters and look up its key.

    A wrong key is refused. If it were served the public view instead, a mirror would replace its
    full records with that.
    """
    parameters = dict(request.query_params)
    text = parameters.pop("key", "").strip()
    key = key_for(registry.store, text) if text else None
    if text and key is None:
        raise HTTPException(
            403, "Missing or invalid authorization key: this key is unknown or revoked."
        )
    base = registry.settings.gateway_url or registry.settings.site_url
    route = request.url.path.split("/")[-2:]  # such as ["feeds", "person"]
    return Call(parameters, key, "/".join((base.rstrip("/"), *route)))


def _bad_parameter(name: str, expected: str) -> HTTPException:
    return HTTPException(400, f"Invalid parameter {name}: it must be {expected}.")
