"""Fixtures for every test: a registry with a clock that tests can move, the real command, and a
real browser.
"""

import functools
import os
import secrets
import shutil
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from publisher.registry import Registry, create_registry
from publisher.settings.file import check_settings
from publisher.store import Store
from tests.postgres import server_programs, throwaway_postgres

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def missing(reason):
    """Skip for want of something outside the project. In CI that is a failure."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


class Clock:
    def __init__(self):
        self.now = datetime.now(UTC).replace(microsecond=0)

    def __call__(self):
        return self.now

    def advance(self, **amount):
        self.now += timedelta(**amount)


@pytest.fixture(autouse=True)
def no_real_accounts(monkeypatch):
    for name in list(os.environ):
        if (
            name.startswith(("TWILIO_", "TELEGRAM_", "AWS_", "REUNITE_"))
            and name != "REUNITE_REFERENCE"
        ):
            monkeypatch.delenv(name)


@pytest.fixture
def clock():
    return Clock()


def pytest_addoption(parser):
    parser.addoption(
        "--database",
        choices=["sqlite", "postgresql"],
        default="sqlite",
        help="for every test's store",
    )


@pytest.fixture
def database(request):
    """A test or a folder that must hold on both overrides this, or parametrizes it."""
    return request.config.getoption("--database")


@pytest.fixture(scope="session")
def postgres():
    if not server_programs():
        missing("no PostgreSQL server is installed")
    with throwaway_postgres() as server:
        yield server


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    """Migrated once, as that takes longer than most tests."""
    path = tmp_path_factory.mktemp("empty") / "store.sqlite3"
    Store(f"sqlite:///{path}", "find.example.org", 180).close()
    return path


def copy_with_own_secrets(store, folder):
    folder.mkdir(mode=0o700, parents=True)
    with closing(sqlite3.connect(shutil.copy(store, folder))) as copy, copy:
        copy.execute(
            "UPDATE log_head SET secret = ?, identity = ?",
            (secrets.token_hex(32), secrets.token_hex(8)),
        )


@pytest.fixture
def make_registry(tmp_path, clock, database, request, monkeypatch, empty_store):
    """make_registry("a.example", deaths="publish", toml="[feeds]...") gives an empty registry."""
    made = []

    def make(domain="find.example.org", toml="", **values):
        folder = tmp_path / f"registry{len(made)}"
        if (
            database == "postgresql"
        ):  # it stays set, so that commands find the latest registry's store
            monkeypatch.setenv(
                "REUNITE_DATABASE_URL", request.getfixturevalue("postgres").new_database()
            )
        else:
            copy_with_own_secrets(empty_store, folder / "private")
        registry = create_registry(folder, check_settings({"domain": domain, **values}), clock)
        if toml:
            registry.close()
            top = (folder / "reunite.toml").read_text().split("\n[")[0]
            (folder / "reunite.toml").write_text(f"{top}\n{toml}")
            registry = Registry(folder, clock)
        made.append(registry)
        return registry

    yield make
    for registry in made:
        registry.close()


@pytest.fixture
def registry(make_registry):
    return make_registry()


@pytest.fixture
def reunite():
    """Run the installed command: reunite("-C", folder, "build", code=0, input="")."""

    def run(*arguments, code=0, input="", env=None, **options):
        command = [str(Path(sys.executable).with_name("reunite")), *map(str, arguments)]
        environment = os.environ | (env or {})
        done = subprocess.run(
            command,
            input=input,
            capture_output=True,
            encoding="utf-8",
            env=environment,
            timeout=300,
            **options,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def reference():
    """The folder named by REUNITE_REFERENCE, with spec/*.rng and samples/ that other software
    wrote.
    """
    if not os.environ.get("REUNITE_REFERENCE"):
        pytest.skip("REUNITE_REFERENCE names no folder of reference schemas and samples")
    return Path(os.environ["REUNITE_REFERENCE"])


@pytest.fixture(scope="module")
def browser():
    # Not for the whole session: Playwright keeps an event loop running, which other tests'
    # asyncio.run refuses.
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        missing("no Chromium on PATH")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A fresh tab the size of a small phone. A script error in it fails the test."""
    context = browser.new_context(viewport={"width": 360, "height": 640})
    tab, errors = context.new_page(), []
    tab.on("pageerror", lambda error: errors.append(error))
    yield tab
    context.close()
    assert not errors


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def static_host():
    """static_host(folder) serves the folder's parent, and gives the folder's URL: a site under a
    sub-path.
    """
    servers = []

    def serve(folder):
        server = ThreadingHTTPServer(
            ("127.0.0.1", 0), functools.partial(_QuietHandler, directory=folder.parent)
        )
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        servers.append(server)
        return f"http://127.0.0.1:{server.server_port}/{folder.name}/"

    yield serve
    for server in servers:
        server.shutdown()
        server.server_close()
