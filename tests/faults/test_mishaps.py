"""The real commands, when the machine lets them down."""

import json
import resource
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import count

import httpx
import pytest

from publisher.addresses import page_of, page_path
from publisher.registry import Registry
from publisher.store.database import system_clock
from tests import records
from tests.bot.standins import Telegram, Twilio
from tests.bot.wired import ANA, LUIS, code_in, eventually, running, stored

NO_BYTECODE = {
    "PYTHONDONTWRITEBYTECODE": "1"
}  # a limit on size would leave it cut short, for every later test


@pytest.fixture
def clock():
    return system_clock


@pytest.fixture
def twilio():
    with closing(Twilio()) as standin:
        yield standin


@pytest.fixture
def telegram():
    with closing(Telegram()) as standin:
        standin.long_poll = 0.5
        yield standin


@pytest.fixture
def serve(twilio, telegram, tmp_path):
    def start(folder, polling=False, **more):
        environment = (
            twilio.environment | (telegram.polling if polling else telegram.environment) | more
        )
        return running(
            ["-C", folder, "serve", "--port", 0], tmp_path / "log", environment, twilio, telegram
        )

    return start


def texts(registry):
    return sorted(note.record.text for note in stored(registry)[1] if note.record.text)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit a running process")
@pytest.mark.parametrize("database", ["sqlite"])
def test_a_full_disk_then_a_ruined_index_then_sigterm_under_load(serve, registry, twilio, telegram):
    with serve(registry.folder, **NO_BYTECODE) as server:
        code = code_in(server.sms(ANA, "SAFE Ana Pérez, Central School"))
        eventually(lambda: "Ana Pérez" in server.client.get(page_path(page_of(code))).text)

        # A limit on the size of files fails a write just as a full disk does, and needs no
        # privileges.
        hard = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)[1]
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (4096, hard))
        assert "NOT saved" in server.sms(LUIS, f"NOTE {code} By text")
        update = telegram.update(7, f"NOTE {code} By Telegram")
        assert server.post_update(update).status_code == 503
        assert (texts(registry), server.client.get("/index.html").status_code) == ([], 200)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (hard, hard))
        assert server.post_update(update).status_code == 200
        assert texts(registry) == ["By Telegram"]

        index = registry.private_folder / "index"
        for file in eventually(lambda: list(index.glob("*/*.seg"))):
            file.write_bytes(b"rubbish")
        assert code in server.sms(LUIS, "FIND ana perez")
        shutil.rmtree(index, ignore_errors=True)
        assert code in server.sms(LUIS, "FIND perez ana")

        numbers, acknowledged = count(200), []

        def keep_writing():
            for number in numbers:
                try:
                    assert code in server.sms(f"+12025550{number}", f"NOTE {code} Bed {number}")
                except httpx.TransportError:
                    return
                acknowledged.append(f"Bed {number}")

        with ThreadPoolExecutor(6) as pool:
            writers = [pool.submit(keep_writing) for _ in range(6)]
            eventually(lambda: len(acknowledged) > 20)
            server.process.terminate()
            assert [writer.result() for writer in writers] == [None] * 6
        assert server.process.wait(60) == 0
    assert texts(registry) == sorted([*acknowledged, "By Telegram"])


@pytest.mark.parametrize("database", ["sqlite"])
def test_commands_on_a_full_disk_say_so_and_the_next_run_completes(registry, reunite, tmp_path):
    file = tmp_path / "people.xml"
    file.write_text(reunite("sample", "--persons", 150).stdout)

    def full():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

    registry.store.truncate_wal()
    for command in (["import", file], ["build"]):
        failed = reunite("-C", registry.folder, *command, code=1, env=NO_BYTECODE, preexec_fn=full)
        assert "added" not in failed.stdout
        assert any(cause in failed.stderr.splitlines()[-1] for cause in ("disk", "too large"))
        reunite("-C", registry.folder, *command)
    assert json.loads((registry.public_folder / "counts.json").read_text())["listed"] == 150


def test_two_commands_at_once_do_the_work_once(registry, reunite, tmp_path):
    file = tmp_path / "people.xml"
    file.write_text(reunite("sample", "--persons", 150).stdout)

    def twice(*command):
        with ThreadPoolExecutor(2) as pool:
            runs = [
                pool.submit(reunite, "-C", registry.folder, *command, "--json") for _ in range(2)
            ]
            return [json.loads(run.result().stdout) for run in runs]

    assert sum(report["persons"]["added"] for report in twice("import", file)) == 150
    assert sorted(bool(report["written"]) for report in twice("build")) == [False, True]


@pytest.mark.parametrize("database", ["postgresql"])
def test_two_gateways_share_a_store_outlive_its_restart_and_take_over(
    serve, registry, postgres, twilio, telegram
):
    elsewhere = registry.folder.with_name("another machine")
    elsewhere.mkdir()
    shutil.copy(registry.folder / "reunite.toml", elsewhere)
    with serve(registry.folder, polling=True) as first:
        eventually(lambda: telegram.calls_to("getUpdates"))
        with serve(elsewhere, polling=True) as second:
            first.sms(ANA, "MISSING")  # the dialogue goes on at the other gateway
            code = code_in(second.sms(ANA, "Luis Mora, 41, Valencia"))
            assert code in first.sms(LUIS, "FIND luis mora")
            form = twilio.text(LUIS, f"FOUND {code} He is well and asks for his sister")
            assert first.deliver(form) == second.deliver(form)
            eventually(lambda: twilio.sent)
            assert len(telegram.calls_to("deleteWebhook")) == 1  # only the first has polled

            postgres.stop()
            try:
                assert "NOT saved" in second.sms(LUIS, f"NOTE {code} Lost")
                assert second.client.get("/healthz").status_code == 503
            finally:
                postgres.start()
            assert code in second.sms(LUIS, f"FIND {code}")

            first.process.kill()
            telegram.queue(telegram.update(7, f"NOTE {code} In the gymnasium"))
            eventually(
                lambda: "In the gymnasium" in second.client.get(page_path(page_of(code))).text
            )
            assert code in eventually(lambda: telegram.texts_to(7))[0]
    with closing(Registry(elsewhere)) as shared:
        assert texts(shared) == ["He is well and asks for his sister", "In the gymnasium"]
        assert (
            records.public(shared, stored(shared)[0][0].record.person_record_id).status
            == "believed_alive"
        )
    assert code in next(sent["Body"] for sent in twilio.sent if sent["To"] == ANA)
    assert len({(sent["To"], sent["Body"]) for sent in twilio.sent}) == len(twilio.sent)
