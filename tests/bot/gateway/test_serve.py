"""The installed `reunite serve`, between the providers' stand-ins."""

import itertools
import os
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from publisher.addresses import page_of, page_path
from publisher.store.database import system_clock
from tests import records
from tests.bot.standins import HANG
from tests.bot.wired import ANA, LUIS, code_in, eventually, running, stored

CHAT = 7_000_000_001


@pytest.fixture
def clock():
    return system_clock


@pytest.fixture
def registry(make_registry, tmp_path):
    return make_registry(toml=f'[deploy]\ntarget = "{tmp_path}/online"')


@pytest.fixture
def serve(registry, twilio, telegram, tmp_path):
    def start(environment):
        telegram.long_poll = 20
        return running(
            ["-C", registry.folder, "serve", "--port", 0],
            tmp_path / "log",
            environment,
            twilio,
            telegram,
        )

    return start


def test_reports_reach_the_site_the_feeds_and_followers_by_themselves(
    serve, registry, twilio, telegram, tmp_path
):
    def answer_to(text):
        before = len(telegram.sent)
        assert server.post_update(telegram.update(CHAT, text)).status_code == 200
        return eventually(lambda: telegram.sent[before:])[0]["text"]

    def published(path, words):
        return eventually(lambda: words in server.client.get(path).text)

    with serve(twilio.environment | telegram.environment) as server:
        form = twilio.text(ANA, "SAFE Ana Pérez, Central School")
        assert server.client.post("/twilio", data=form).status_code == 403
        assert stored(registry) == ([], [])
        code = code_in(server.deliver(form))
        assert code in server.sms(LUIS, "FIND ana perez") and code in answer_to("FIND ana perez")
        server.sms(LUIS, f"FOLLOW {code}")
        twilio.fail("Messages.json", twilio.error(500, 20500))
        answer_to(f"NOTE {code} She is in the gymnasium")
        for words in ("Ana Pérez", "Central School", "She is in the gymnasium"):
            published(page_path(page_of(code)), words)
        published("feeds/persons.xml", "Ana Pérez")
        published("feeds/notes.xml", "She is in the gymnasium")
        assert (
            code
            in eventually(lambda: [sent["Body"] for sent in twilio.sent if sent["To"] == LUIS])[0]
        )

        records.take(registry, records.person(name="Omar Said"))  # by another process
        published("feeds/persons.xml", "Omar Said")
        online = tmp_path / "online/feeds/persons.xml"
        eventually(lambda: online.exists() and "Omar Said" in online.read_text())
        assert server.client.get("/healthz").json()["stuck"] == []

        # Failures of every kind, for the log to be judged on.
        telegram.fail("sendMessage", (502, f"{telegram.TOKEN} {CHAT} gymnasium".encode()))
        answer_to("FIND gymnasium")
        telegram.fail("getFile", telegram.error(401, telegram.TOKEN))
        photo = [{"file_id": "gone", "file_unique_id": "u", "width": 9, "height": 9}]
        server.post_update(telegram.update(CHAT, caption="gymnasium", photo=photo))
        server.client.post("/telegram", content="gymnasium", headers=telegram.headers)
        server.client.post("/twilio", data=form, headers={"X-Twilio-Signature": "wrong"})
        server.client.get("/api/search?q=gymnasium")
    log = server.log.read_text()
    assert server.process.returncode == 0
    assert all(sign in log for sign in ("20500", "no_answer", "photo", "signature")), log
    private = (
        twilio.TOKEN,
        telegram.TOKEN[11:],
        telegram.SECRET,
        ANA[2:],
        LUIS[2:],
        str(CHAT),
        "Pérez",
        "gymnasium",
    )
    assert [secret for secret in (*private, "Traceback") if secret in log] == []


def test_a_gateway_killed_in_mid_message_has_lost_nothing_that_it_acknowledged(
    serve, registry, twilio, telegram
):
    person = records.report(registry)
    code, numbers = records.stored(registry, person).code, itertools.count(10)
    forms, updates, acknowledged = [], [], set()

    def texts():
        return [note.record.text for note in stored(registry)[1]]

    def keep_writing(server, enough):
        while True:
            number = next(numbers)
            updates.append(telegram.update(number, f"NOTE {code} by Telegram, bed {number}"))
            telegram.queue(updates[-1])
            forms.append(
                form := twilio.text(f"+120255{number:05}", f"NOTE {code} by SMS, bed {number}")
            )
            try:
                assert code in server.deliver(form)
            except httpx.TransportError:
                return
            acknowledged.add(f"by SMS, bed {number}")
            if len(acknowledged) >= 10 and len(telegram.pending) < len(updates):
                enough.set()

    with serve(twilio.environment | telegram.polling) as server, ThreadPoolExecutor(3) as pool:
        enough = threading.Event()
        writers = [pool.submit(keep_writing, server, enough) for _ in range(3)]
        enough.wait(60)
        server.process.kill()
        assert [writer.result() for writer in writers] == [None] * 3
    confirmed = {
        update["message"]["text"].split(" ", 2)[2]
        for update in updates
        if update not in telegram.pending
    }
    assert confirmed and acknowledged | confirmed <= set(texts())

    with serve(twilio.environment | telegram.polling) as server:
        assert all(code in server.deliver(form) for form in forms)
        eventually(lambda: not telegram.pending)
    assert len(texts()) == len(set(texts())) == len(forms) + len(updates)


def test_without_telegram_the_rest_works_and_sigterm_lets_a_message_finish(
    serve, registry, twilio, telegram
):
    telegram.fail("deleteWebhook", telegram.error(500), HANG)
    with serve(twilio.environment | telegram.polling) as server, ThreadPoolExecutor(1) as pool:
        eventually(lambda: "poll telegram" in server.client.get("/healthz").json()["failing"])
        assert server.client.get("/healthz").status_code == 200
        with registry.store.write():  # so that the message is still waiting when the signal comes
            photo = {"MediaUrl0": f"{twilio.url}/ME1", "MediaContentType0": "image/jpeg"}
            reply = pool.submit(server.sms, ANA, "SAFE Ana Pérez, Central School", **photo)
            eventually(lambda: twilio.calls_to("ME1"))
            os.kill(server.process.pid, signal.SIGTERM)
        assert code_in(reply.result()) == stored(registry)[0][0].code
        assert server.process.wait(60) == 0


def test_a_port_in_use_is_one_clear_line(reunite, registry):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = reunite("-C", registry.folder, "serve", "--port", taken.getsockname()[1], code=1)
    assert "already in use" in done.stderr and "--port" in done.stderr
