import asyncio
import logging
import os
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.routing import Route
from starlette.testclient import TestClient

from bot.channels.twilio.account import read_account
from bot.conversation import Conversation
from bot.gateway import app, logs, warmup
from bot.gateway.admission import Admission
from bot.gateway.bodies import read_form
from bot.gateway.children import Searcher, following
from bot.gateway.jobs import Job, Jobs
from bot.gateway.services import PUBLISH, Services
from bot.gateway.serving import when_leading
from publisher.errors import ReuniteError
from publisher.index import SearchIndex
from publisher.store.schema import metadata
from tests.bot.wired import eventually
from tests.records import report


class Timer:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def timer():
    return Timer()


@pytest.fixture
def jobs(timer):
    jobs = Jobs(timer)
    yield jobs
    jobs.stop(10)


@pytest.fixture
def client(registry, jobs):
    async def echo(request):
        return JSONResponse(dict(await read_form(request, 100)))

    with TestClient(
        app.create_app(
            Services(registry, None, None, jobs), [Route("/echo", echo, methods=["POST"])]
        )
    ) as c:
        yield c


@pytest.fixture
def public(registry):
    folder = registry.public_folder
    (folder / "es").mkdir(parents=True)
    for name, text in {
        "index.html": "home " * 200,
        "es/index.html": "inicio",
        "404.html": "lost",
        ".partial": "x",
    }.items():
        (folder / name).write_text(text)
    return folder


def fail():
    raise ReuniteError("The disk is full.")


def test_the_site_is_served_compressed_with_its_404_page(client, public):
    home, lost = client.get("/"), client.get("/p/zzz.html")
    assert (home.text, home.headers["content-encoding"]) == ("home " * 200, "gzip")
    assert home.headers["content-type"] == "text/html; charset=utf-8"
    assert (client.get("/es").text, lost.status_code, lost.text) == ("inicio", 404, "lost")


def test_a_large_file_arrives_whole(client, public):
    (public / "all.xml").write_bytes(content := os.urandom(600_000))
    for encoding in ("gzip", "identity"):
        assert client.get("/all.xml", headers={"Accept-Encoding": encoding}).content == content


def test_a_copy_is_good_only_until_the_file_is_replaced(client, public):
    first = client.get("/es/")
    cached = {
        "If-None-Match": first.headers["etag"],
        "If-Modified-Since": "Fri, 01 Jan 2100 00:00:00 GMT",
    }
    assert (first.headers["cache-control"], client.get("/es/", headers=cached).status_code) == (
        "no-cache",
        304,
    )
    (public / "new").write_text("cambio")
    (public / "new").replace(public / "es/index.html")
    assert client.get("/es/", headers=cached).text == "cambio"


def test_nothing_outside_public_is_served(client, public, registry):
    (public / "link").symlink_to(registry.private_folder)
    store = registry.private_folder / "store.sqlite3"
    paths = [
        "private/store.sqlite3",
        "%2e%2e/reunite.toml",
        "..%2freunite.toml",
        "link/store.sqlite3",
        ".partial",
    ]
    for path in (*paths, f"%2f{store}", "a%00b", "x" * 5000, "index.html/x"):
        assert (client.get(f"/{path}").status_code, path) == (404, path)


def test_a_site_not_yet_built_says_so(client, jobs, monkeypatch):
    monkeypatch.setattr(app, "_FIRST_BUILD_WAIT", 0)
    jobs.start([Job(PUBLISH, fail, every=1)])
    assert client.get("/").status_code == 503


def test_a_form_is_read_only_within_its_limit(client):
    assert client.post("/echo", data={"name": "Ana Pérez"}).json() == {"name": "Ana Pérez"}
    assert client.post("/echo", content=b"x" * 101).status_code == 413
    assert client.post("/echo", content=iter([b"x" * 60] * 2)).status_code == 413
    broken = client.post(
        "/echo", content=b"x", headers={"Content-Type": "multipart/form-data; boundary=b"}
    )
    assert broken.status_code == 400


def test_health_fails_while_a_job_hangs(client, jobs, timer):
    started, released = threading.Event(), threading.Event()
    jobs.start(
        [
            Job(
                "slow",
                lambda: started.set() or released.wait(),
                every=60,
                stuck_after=100,
                interrupt=released.set,
            )
        ]
    )
    started.wait()
    assert client.get("/healthz").status_code == 200
    timer.now = 101
    assert (client.get("/healthz").status_code, client.get("/healthz").json()["stuck"]) == (
        503,
        ["slow"],
    )
    released.set()
    eventually(lambda: client.get("/healthz").status_code == 200)


@pytest.mark.parametrize(("essential", "status"), [(True, 503), (False, 200)])
def test_health_fails_for_our_own_lasting_failures_and_not_for_a_providers(
    client, jobs, timer, essential, status
):
    jobs.start([Job("work", fail, every=1, essential=essential)])
    eventually(lambda: client.get("/healthz").json()["failing"])
    assert client.get("/healthz").status_code == 200
    timer.now = 31
    assert (
        client.get("/healthz").status_code == status and "disk" not in client.get("/healthz").text
    )


def test_a_failed_job_is_tried_again_and_a_woken_one_runs_at_once(jobs):
    runs = []
    jobs.start([Job("work", lambda: runs.append(1) or 1 / (len(runs) - 1), every=3600)])
    eventually(lambda: jobs.health()[0].succeeded)
    jobs.wake("work")
    eventually(lambda: len(runs) == 3)
    assert (jobs.health()[0].error, jobs.health()[0].failures) == ("", 1)


def test_one_gateway_at_a_time_runs_a_job_that_must_be_alone(registry):
    ran = []
    first, second = (
        Job("poll", lambda name=name: ran.append(name), 1, alone=True)
        for name in ("first", "second")
    )
    first, second = when_leading(registry.store, first), when_leading(registry.store, second)
    for job in (first, second, first):
        job.run()
    assert ran == ["first", "first"]


def test_a_build_that_fails_says_why_and_the_next_repairs_it(registry, jobs):
    registry.public_folder.write_text("in the way")
    jobs.start([following(registry, PUBLISH, every=0.1)])
    assert "directory" in eventually(lambda: jobs.health()[0].error).lower()
    registry.public_folder.unlink()
    eventually(lambda: jobs.health()[0].succeeded)
    assert (registry.public_folder / "index.html").exists()


def test_past_its_capacity_the_gateway_refuses_before_it_starts_and_then_recovers():
    async def flood():
        admission, released = Admission(threads=1, places=2), threading.Event()
        admitted = [asyncio.create_task(admission.run(released.wait)) for _ in range(2)]
        await asyncio.sleep(0)
        with pytest.raises(HTTPException, match="503"):
            await admission.run(fail)
        released.set()
        return [*await asyncio.gather(*admitted), await admission.run(lambda: True)]

    assert asyncio.run(flood()) == [True] * 3


def test_a_message_that_has_waited_too_long_is_refused_and_one_under_way_is_finished():
    async def flood():
        admission, released = Admission(threads=1, seconds=0.05), threading.Event()
        await admission.run(lambda: None)  # starts the thread
        first = asyncio.create_task(admission.run(released.wait))
        await asyncio.sleep(0)
        with pytest.raises(HTTPException, match="503"):
            await admission.run(fail)
        released.set()
        return await first

    assert asyncio.run(flood())


def test_the_search_process_answers_and_is_replaced_when_it_dies(registry):
    report(registry, "Luis Mora")
    with closing(Searcher(registry)) as searcher:
        for _ in range(2):
            assert [hit.person.name for hit in searcher.search("luis mora", 5).hits] == [
                "Luis Mora"
            ]
            searcher._children[0].worker._process.kill()
            searcher._children[0].worker._process.wait()


def test_a_warmup_searches_and_leaves_nothing_in_the_store(registry, monkeypatch):
    def everything():
        with registry.store.read() as connection:
            return [connection.execute(table.select()).all() for table in metadata.tables.values()]

    report(registry, "Luis Mora")
    before, asked = everything(), []
    monkeypatch.setattr(warmup, "_LARGE", 1)
    with closing(SearchIndex(registry)) as index:
        searcher = SimpleNamespace(
            start_all=list, answer=lambda query: asked.append(query) or index.answer(query)
        )
        warmup.warm_up(Services(registry, searcher, Conversation(registry, searcher)), searcher)
    assert (asked, everything()) == (["Luis Mora"], before)


def test_the_log_keeps_an_exceptions_place_but_not_its_words(monkeypatch):
    monkeypatch.setenv("TWILIO_AUTH_TOKEN", "invented-token")
    with pytest.raises(ValueError) as raised:
        int("Ana is at the school")
    error = raised.value
    text = f"invented-token /bot123456:{'a' * 35}/getMe +12025550111 %2B12025550111\nfake line"
    line = logs._Formatter().format(
        logging.makeLogRecord({"msg": text, "levelname": "E", "exc_info": (0, error, 0)})
    )
    assert (
        "$TWILIO_AUTH_TOKEN /bot[hidden]/getMe [hidden] [hidden] fake line ValueError at " in line
    )
    assert "Ana" not in line


@pytest.mark.parametrize(
    "url", ["127.0.0.1:80", "ftp://127.0.0.1", "http://127.0.0.1:port", "http://127.0.0.1/bot"]
)
def test_a_mistyped_api_url_is_named(monkeypatch, url):
    monkeypatch.setenv("TWILIO_AUTH_TOKEN", "invented-token")
    monkeypatch.setenv("REUNITE_TWILIO_API_URL", url)
    with pytest.raises(ReuniteError, match="REUNITE_TWILIO_API_URL"):
        read_account()
