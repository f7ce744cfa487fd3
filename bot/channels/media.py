"""Download a message's photo, only from URLs that belong to its provider."""

import logging
import ssl
import time
from collections.abc import Callable
from functools import cache

import httpx

from bot import photos

log = logging.getLogger(__name__)

SECONDS = 5  # a webhook has 15 seconds to reply, and a last read may start just before this is up
_REDIRECTS = 3

_UrlCheck = Callable[[httpx.URL], bool]
_Auth = tuple[str, str] | None


def fetch_photo(url: str, is_allowed: _UrlCheck, auth: _Auth) -> bytes | None:
    """Return a cleaned JPEG, or None on any failure so that the message's text is still stored."""
    try:
        return photos.clean(_download(httpx.URL(url), is_allowed, auth))
    except photos.UnusablePhoto as error:
        log.info("A photo was left out. %s", error)
    except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
        log.warning("A photo could not be fetched (%s).", type(error).__name__)
    return None


def same_origin(url: httpx.URL, other: str) -> bool:
    origin = httpx.URL(other)
    return (url.scheme, url.host, url.port) == (origin.scheme, origin.host, origin.port)


def _download(url: httpx.URL, is_allowed: _UrlCheck, auth: _Auth) -> bytes:
    deadline = time.monotonic() + SECONDS
    # Ask for no compression, so that the size limit counts the bytes that are really kept.
    with httpx.Client(verify=_certificates(), headers={"Accept-Encoding": "identity"}) as client:
        for _ in range(_REDIRECTS + 1):
            if not is_allowed(url):
                raise photos.UnusablePhoto("Its address is not the provider's.")
            timeout = max(0.1, deadline - time.monotonic())
            with client.stream("GET", url, auth=auth, timeout=timeout) as response:
                if not response.next_request:
                    return _body(response.raise_for_status(), deadline)
                url, auth = response.next_request.url, None
    raise photos.UnusablePhoto("Its address redirects too often.")


def _body(response: httpx.Response, deadline: float) -> bytes:
    body = bytearray()
    for chunk in response.iter_raw():
        body += chunk
        if len(body) > photos.MAX_BYTES:
            break  # `photos.clean` then refuses it, with a message that gives the limit
        if time.monotonic() > deadline:
            raise photos.UnusablePhoto(f"It took more than {SECONDS} seconds to fetch.")
    return bytes(body)


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()
