"""What a request to the API asks for, and who asks. A bad parameter is a 400 that names it."""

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
    parameters: Mapping[str, str]  # never the key
    key: Key | None
    address: str  # of the route, without a query
    body: bytes = b""

    @property
    def full(self) -> bool:
        return self.key is not None and self.key.may_read_full

    def text(self, name: str) -> str:
        value = storable(self.parameters.get(name, "")).strip()
        if len(value) > MAX_VALUE:
            raise _bad(name, f"at most {MAX_VALUE:,} characters")
        return value

    def max_results(self, default: int) -> int:
        return min(self._number("max_results") or default, MAX_RESULTS)

    def skip(self) -> int:
        skip = self._number("skip")
        if skip > MAX_SKIP:
            raise _bad("skip", f"at most {MAX_SKIP:,}; page with min_entry_date")
        return skip

    def min_entry_date(self) -> str:
        text = self.text("min_entry_date")
        if text and parse_time(text) != text:
            raise _bad("min_entry_date", "a UTC time such as 2026-06-24T12:00:00Z")
        return text

    def version(self, oldest: str) -> Version:
        allowed = [name for name in VERSIONS if oldest <= name <= "1.4"]
        name = self.text("version") or "1.4"
        if name not in allowed:
            raise _bad("version", "one of " + ", ".join(allowed))
        return VERSIONS[name]

    def _number(self, name: str) -> int:
        text = self.text(name) or "0"
        if not (text.isascii() and text.isdigit()):
            raise _bad(name, "a whole number")
        return int(text)


def call_from(registry: Registry, request: Request) -> Call:
    """A wrong key is refused, not served the public view: a mirror would put that in place of its full records."""
    parameters = dict(request.query_params)
    text = parameters.pop("key", "").strip()
    key = key_for(registry.store, text) if text else None
    if text and key is None:
        raise HTTPException(
            403, "Missing or invalid authorization key: this key is unknown or revoked."
        )
    base = registry.settings.gateway_url or registry.settings.site_url
    return Call(parameters, key, "/".join((base.rstrip("/"), *request.url.path.split("/")[-2:])))


def _bad(name: str, expected: str) -> HTTPException:
    return HTTPException(400, f"Invalid parameter {name}: it must be {expected}.")
