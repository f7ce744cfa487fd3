"""Download a partner's documents, within limits on origin, bytes, pages and time.

Partners' keys are kept out of every message and log.
"""

import asyncio
import gzip
import hashlib
import io
import logging
import re
import tempfile
import time
import zlib
from contextlib import ExitStack
from email.utils import parsedate_to_datetime
from functools import cache
from typing import IO, TYPE_CHECKING, NamedTuple

import httpx

from publisher.errors import ReuniteError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

# Some servers answer in JSON unless XML is asked for, and some do if anything but XML is acceptable
# at all.
_HEADERS = {
    "Accept": "application/xml, application/atom+xml, application/rss+xml, text/xml",
    "Accept-Encoding": "gzip",
    "User-Agent": "Reunite (PFIF mirror)",
}
_SECRET = re.compile(r"key|token|secret|pass|sig|auth|credential|^code$", re.IGNORECASE)
_TIMEOUT_SECONDS = 20
_MAX_REDIRECTS = 5
_IN_MEMORY = 2**20  # more goes to a nameless temporary file

_tls = cache(httpx.create_ssl_context)  # loading the certificates takes longer than a small pull


class Limits(NamedTuple):
    """The limits on one pull."""

    megabytes: int = 2000  # unpacked
    pages: int = 2000
    seconds: int = 900


class PullError(ReuniteError):
    """The source cannot be read any further for now.

    What was stored stays, and the next pull goes on from there.
    """


class Unavailable(PullError):
    """The server works, but does not give this document."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


class Download(NamedTuple):
    address: str  # after redirects
    start: int  # where it lies in the pull's temporary file
    size: int
    digest: str
    etag: str
    modified: str


def address_of(url: str | httpx.URL) -> str:
    """Return `url` without its password and keys, so that it may be stored, printed and logged."""
    return str(_split_secrets(url)[0])


def _split_secrets(url: str | httpx.URL) -> tuple[httpx.URL, list[tuple[str, str]]]:
    try:
        parsed = httpx.URL(url)
        usable = parsed.scheme in ("http", "https") and parsed.host and (parsed.port or 0) < 2**16
    except (httpx.InvalidURL, UnicodeError):
        usable = False
    if not usable:
        raise Unavailable("That is not a web address: it must start with https:// or http://.")
    secrets = [(name, value) for name, value in parsed.params.multi_items() if _SECRET.search(name)]
    for name, _ in secrets:
        parsed = parsed.copy_remove_param(name)
    return parsed.copy_with(userinfo=b"", fragment=None, raw_path=parsed.raw_path), secrets


def _hide_keys(record: logging.LogRecord) -> bool:
    if isinstance(record.args, tuple):
        record.args = tuple(
            address_of(part) if isinstance(part, httpx.URL) else part for part in record.args
        )
    return True


logging.getLogger("httpx").addFilter(_hide_keys)  # it logs the address of every request


class Fetcher:
    """Makes the requests of one pull.

    The key and password in `url` go with each request, and never to another origin.
    """

    def __init__(self, url: str, limits: Limits, key: str = "") -> None:
        self._origin, secrets = _split_secrets(url)
        self.address = str(self._origin)
        self.pages = 0
        self._secrets = dict(secrets) | ({"key": key} if key else {})
        given = httpx.URL(url)
        self._auth = httpx.BasicAuth(given.username, given.password) if given.userinfo else None
        self._limits = limits
        self._deadline = time.monotonic() + limits.seconds
        self._size = 0

    def __enter__(self) -> "Fetcher":
        with ExitStack() as stack:
            self._file = stack.enter_context(tempfile.SpooledTemporaryFile(_IN_MEMORY))
            # The client is asynchronous only so that one deadline covers everything. Otherwise a
            # server could send its headers slowly for days.
            self._loop = stack.enter_context(asyncio.Runner())
            self._client = httpx.AsyncClient(
                headers=_HEADERS, auth=self._auth, timeout=_TIMEOUT_SECONDS, verify=_tls()
            )
            stack.callback(lambda: self._loop.run(self._client.aclose()))
            self._close = stack.pop_all().close
        return self

    def __exit__(self, *_: object) -> None:
        self._close()

    def link(self, base: str, href: str) -> str:
        """Return the address that a link leads to. Raise Unavailable if it is at another origin."""
        try:
            target = _split_secrets(httpx.URL(base).join(href))[0]
        except (Unavailable, httpx.InvalidURL, ValueError):
            raise Unavailable(f"{base} links to something that is not a web address.") from None
        home = self._origin
        same_service = (target.scheme, target.port) == (home.scheme, home.port)
        default_ports = home.port is None and target.port is None
        upgraded = default_ports and home.scheme == "http" and target.scheme == "https"
        if target.host != home.host or not (same_service or upgraded):
            elsewhere = target.copy_with(query=None)
            raise Unavailable(
                f"{base} leads to {elsewhere}, outside its origin. "
                "If you trust that address, pull it."
            )
        return str(target)

    def get(self, address: str, etag: str = "", modified: str = "") -> Download | None:
        """Download a document. Return None if it is unchanged since `etag` or `modified`."""
        if self.pages >= self._limits.pages:
            raise PullError(
                f"Stopped at the limit of {self._limits.pages:,} pages. Pull again to go on."
            )
        self.pages += 1
        conditions = {"If-None-Match": etag, "If-Modified-Since": modified}
        headers = {name: value for name, value in conditions.items() if value}
        try:
            seconds_left = self._deadline - time.monotonic()
            return self._loop.run(asyncio.wait_for(self._get(address, headers), seconds_left))
        except TimeoutError:
            raise PullError(
                f"Stopped at the limit of {self._limits.seconds:,} seconds, reading {address}."
            ) from None
        except httpx.TimeoutException:
            raise PullError(f"{address} was silent for {_TIMEOUT_SECONDS} seconds.") from None
        except httpx.ConnectError as error:
            reason = str(error).rstrip(".") or "no connection"
            raise PullError(f"{address} cannot be reached: {reason}.") from None
        except (httpx.HTTPError, httpx.InvalidURL):
            # Leave out the error's text: it can quote the server, which can quote our key.
            raise PullError(f"{address} broke off its answer, or did not answer in HTTP.") from None
        except (gzip.BadGzipFile, zlib.error, EOFError):
            raise PullError(f"{address} sent damaged gzip.") from None

    def open(self, download: Download) -> IO[bytes]:
        return io.BufferedReader(_Slice(self._file, download.start, download.size))

    async def _get(self, address: str, headers: dict[str, str]) -> Download | None:
        given: dict[str, str] = {}  # what a redirect itself carries, such as a signature
        for _ in range(_MAX_REDIRECTS + 1):
            url = httpx.URL(address)
            if secrets := self._secrets | given:
                url = url.copy_merge_params(secrets)
            async with self._client.stream("GET", url, headers=headers) as response:
                status = response.status_code
                if response.next_request:
                    address = self.link(address, response.headers["location"])
                    given = dict(_split_secrets(response.next_request.url)[1])
                elif status == httpx.codes.NOT_MODIFIED and headers:
                    return None
                elif status == httpx.codes.OK:
                    return await self._save(address, response)
                else:
                    raise _status_error(address, status)
        raise PullError(f"{address} redirects more than {_MAX_REDIRECTS} times.")

    async def _save(self, address: str, response: httpx.Response) -> Download:
        start, digest = self._file.seek(0, io.SEEK_END), hashlib.sha256()
        with tempfile.SpooledTemporaryFile(_IN_MEMORY) as raw:
            async for chunk in response.aiter_raw():
                self._check_size(address, raw.tell() + len(chunk))
                raw.write(chunk)
            raw.seek(0)
            # Gzip as a transfer encoding and a .gz file are unpacked alike.
            packed = raw.read(2) == b"\x1f\x8b"
            raw.seek(0)
            body = gzip.GzipFile(fileobj=raw, mode="rb") if packed else raw
            while chunk := body.read(2**20):
                self._check_size(address, len(chunk))
                self._size += len(chunk)
                self._file.write(chunk)
                digest.update(chunk)
        etag = response.headers.get("etag", "")
        size = self._file.tell() - start
        return Download(
            address,
            start,
            size,
            digest.hexdigest(),
            etag if etag.isascii() else "",
            _last_modified(response),
        )

    def _check_size(self, address: str, more: int) -> None:
        if self._size + more > self._limits.megabytes * 10**6:
            raise PullError(
                f"Stopped at the limit of {self._limits.megabytes:,} MB, reading {address}."
            )


class _Slice(io.RawIOBase):
    """Reads one download from the temporary file that holds them all.

    With a file for each download, a pull would run out of file descriptors.
    """

    def __init__(self, file: IO[bytes], start: int, size: int) -> None:
        self._file, self._at, self._end = file, start, start + size

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        self._file.seek(self._at)
        data = self._file.read(min(len(view), self._end - self._at))
        view[: len(data)] = data
        self._at += len(data)
        return len(data)


def _status_error(address: str, status: int) -> PullError:
    message = f"{address} answered {status} {httpx.codes.get_reason_phrase(status)}".strip()
    if status in (401, 403):
        return Unavailable(f"{message}: it needs a key, or does not accept ours.", status)
    return Unavailable(f"{message}.", status) if status in (404, 410) else PullError(f"{message}.")


def _last_modified(response: httpx.Response) -> str:
    """Return the Last-Modified header, or "" if that second was not yet over.

    Another change in the same second would go unseen (RFC 9110, 8.8.2.2).
    """
    modified: str = response.headers.get("last-modified", "")
    date = response.headers.get("date", "")
    try:
        if modified.isascii() and parsedate_to_datetime(modified) < parsedate_to_datetime(date):
            return modified
        return ""
    except (ValueError, TypeError, OverflowError):
        return ""
