"""A partner's web server on loopback, which answers as a test tells it to."""

import hashlib
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit


class Asked(NamedTuple):
    path: str
    query: dict
    headers: object


class Partner(ThreadingHTTPServer):
    """`answers` maps a path, or "*", to a body, a status, (status, headers, body), or a function
    from the request to one of those. A body may also be an iterator of bytes, which is sent as the
    whole answer.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.answers = {}
        self.asked = []
        self.statuses = []

    def paths(self):
        """What was asked for since the last call."""
        asked, self.asked = self.asked, []
        return [request.path for request in asked]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        request = Asked(url.path, dict(parse_qsl(url.query)), self.headers)
        self.server.asked.append(request)
        answer = self.server.answers.get(url.path, self.server.answers.get("*", 404))
        answer = answer(request) if callable(answer) else answer
        with suppress(ConnectionError):
            if isinstance(answer, int):
                self._send(answer, {}, b"")
            elif isinstance(answer, tuple):
                self._send(*answer)
            elif isinstance(answer, str | bytes):
                body = answer.encode() if isinstance(answer, str) else answer
                etag = f'"{hashlib.sha256(body).hexdigest()}"'
                same = self.headers["If-None-Match"] == etag
                self._send(304 if same else 200, {"ETag": etag}, b"" if same else body)
            else:
                for piece in answer:
                    self.wfile.write(piece)

    def _send(self, status, headers, body):
        self.server.statuses.append(status)
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    with Partner() as partner:
        threading.Thread(target=partner.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield partner
        finally:
            partner.shutdown()
