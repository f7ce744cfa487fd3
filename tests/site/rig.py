"""Run a site on a host whose signal can fail, with a gateway on another origin."""

import functools
import io
import socket
import threading
import time
from contextlib import closing, contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import uvicorn
from PIL import Image
from starlette.applications import Starlette

from bot.channels import web
from bot.gateway.services import Services
from publisher.addresses import person_path
from publisher.index import SearchIndex
from publisher.registry import Registry, create_registry
from publisher.settings.file import check_settings
from publisher.sitegen import build
from tests.records import stored

SETTINGS = {
    "domain": "find.example.org",
    "title": "Flood Registry",
    "operator": "the relief desk, help@example.org",
    "sms_number": "+1 202 555 0100",
    "telegram_bot": "find_people_bot",
    "timezone": "America/Caracas",
    "languages": ("en", "es"),
}


def jpeg(size=(60, 80)):
    picture = io.BytesIO()
    Image.new("RGB", size, "teal").save(picture, "JPEG")
    return picture.getvalue()


class _Host(SimpleHTTPRequestHandler):
    """Like the free hosts, lets browsers keep files for ten minutes and serves the 404 page."""

    def send_head(self):
        site = self.server.site
        site.requests.append(self.path)
        time.sleep(site.delay)
        if site.down or (site.broken and site.broken in self.path):
            return None
        if site.drops_html and self.path.endswith(".html"):
            self.send_response(308)
            self.send_header("Location", self.path.removesuffix(".html").removesuffix("index"))
            self.end_headers()
            return None
        if site.drops_html and Path(self.translate_path(self.path) + ".html").is_file():
            self.path += ".html"
        del self.headers["If-Modified-Since"]  # it counts whole seconds, and tests are quicker
        return super().send_head()

    def send_error(self, code, *_):
        self.send_response(code)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write((self.server.site.registry.public_folder / "404.html").read_bytes())

    def end_headers(self):
        self.send_header("Cache-Control", "max-age=600")
        super().end_headers()

    def log_message(self, *_):
        pass


class Site:
    down = False  # neither the host nor the gateway answers
    broken = ""  # a part of the paths that the host fails to answer
    delay = 0
    drops_html = False  # Cloudflare Pages redirects /a.html to /a

    def __init__(self, registry: Registry, url):
        self.registry, self.url, self.requests = registry, url, []

    def publish(self):
        build(self.registry)

    def code(self, person_id="partner.example/p1"):
        return stored(self.registry, person_id).code

    def page_of(self, person_id="partner.example/p1"):
        return self.url + person_path(self.code(person_id))


@contextmanager
def running_site(folder, **settings):
    """Serve the site under a sub-path, which its settings name only if `base_url` is True."""
    listener = socket.create_server(("127.0.0.1", 0))
    host = ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(_Host, directory=folder))
    host.socket.listen(64)
    host.handle_error = lambda *_: None  # a browser that hangs up
    url = f"http://127.0.0.1:{host.server_port}/registry/public/"
    values = SETTINGS | {"gateway_url": f"http://127.0.0.1:{listener.getsockname()[1]}"} | settings
    if values.get("base_url"):
        values["base_url"] = url
    registry = create_registry(folder / "registry", check_settings(values))
    with closing(registry), closing(SearchIndex(registry)) as index, host, listener:
        host.site = site = Site(registry, url)
        forms = Starlette(routes=web.routes(Services(registry, index, None)))

        async def gateway(scope, receive, send):
            if site.down:
                await send({"type": "http.response.start", "status": 502})
                await send({"type": "http.response.body"})
            else:
                await forms(scope, receive, send)

        server = uvicorn.Server(uvicorn.Config(gateway, log_config=None, lifespan="off", ws="none"))
        threading.Thread(target=host.serve_forever, args=(0.02,), daemon=True).start()
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield site
        finally:
            server.should_exit = server.force_exit = True
            host.shutdown()
            thread.join()


def until(page, condition, seconds=20):
    """Wait for something that the page does by itself.

    The page's policy forbids the `eval` that Playwright's own waiting uses.
    """
    deadline = time.monotonic() + seconds
    while not (page.evaluate(condition) if isinstance(condition, str) else condition()):
        assert time.monotonic() < deadline, condition
        page.wait_for_timeout(40)
