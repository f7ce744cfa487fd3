"""What holds for every provider in the list, and for one that is added to it."""

import subprocess
import sys
import threading
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from bot.channels.providers import PROVIDERS
from bot.channels.terminal import LocalSender
from bot.gateway.logs import redact
from bot.gateway.wiring import Wiring, connect_all, disabled_webhook, send_job
from bot.messages import Address, Incoming, Reply
from bot.outbox import enqueue
from publisher.deploy.command import run_command
from tests.bot.wired import ANA

SECRETS = [name for provider in PROVIDERS for name in provider.secret_variables]


@pytest.mark.parametrize("name", SECRETS)
def test_a_secret_reaches_neither_the_log_nor_the_deploy_command(monkeypatch, tmp_path, name):
    monkeypatch.setenv(name, "invented-secret")
    assert redact("refused invented-secret") == f"refused ${name}"
    assert run_command(f'echo "[${name}]"', tmp_path, tmp_path, threading.Event()) == "[]"


def test_starting_the_log_loads_no_library_of_a_provider():
    script = "import sys, bot.gateway.logs; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"twilio", "telegram", "httpx", "starlette"} & set(loaded)


def test_webhooks_names_the_variables_when_no_provider_is_configured(reunite, registry):
    complaint = reunite("-C", registry.folder, "webhooks", code=1).stderr
    assert all(provider.required_variable in complaint for provider in PROVIDERS)


def test_of_two_sms_providers_both_receive_and_the_first_sends(registry):
    sent = []

    def provider(name):
        job = send_job(registry, LocalSender("sms", lambda _: sent.append(name)))
        wiring = Wiring([disabled_webhook(f"/{name}")], [job])
        return SimpleNamespace(connect=lambda _: nullcontext(wiring))

    with registry.store.write() as tx:
        enqueue(tx, Address("sms", ANA), Reply("News"))
    with connect_all([provider("first"), provider("second")], None) as wiring:
        (job,) = wiring.jobs
        job.run()
    assert [route.path for route in wiring.routes] == ["/first", "/second"]
    assert sent == ["first"]


def test_stop_is_confirmed_by_us_unless_the_provider_does_it(gateway):
    assert gateway.sms(ANA, "STOP") == ""
    assert gateway.services.conversation.answer(Incoming(Address("sms", ANA), "1", "STOP")).text
