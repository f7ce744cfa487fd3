"""What the search benchmarks stand on: a registry, a host that compresses as a CDN does, and
Chromium.
"""

import gzip
import mimetypes
import shutil
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import sync_playwright

from publisher.registry import create_registry
from publisher.settings.file import check_settings


def new_registry(folder):
    return create_registry(folder, check_settings({"domain": "bench.example.org"}))


class _Compressing(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        path = self.server.folder / (self.path.partition("?")[0].lstrip("/") or "index.html")
        body = gzip.compress(path.read_bytes() if path.is_file() else b"", 6)
        self.server.sent.append((self.path, len(body)))
        self.send_response(200 if path.is_file() else 404)
        self.send_header("Content-Type", mimetypes.guess_type(path)[0] or "text/plain")
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        with suppress(ConnectionError):  # the tab closes as soon as it has been timed
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def gzip_host(folder):
    """A server with its `url`, and in `sent` the path and compressed size of each answer."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Compressing) as server:
        server.folder, server.sent, server.url = (
            folder,
            [],
            f"http://127.0.0.1:{server.server_port}/",
        )
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@contextmanager
def chromium():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )
