import json
import sqlite3
from contextlib import closing

import pytest

from bot.channels.telegram import Telegram
from bot.channels.twilio import Twilio
from bot.doctor import addresses, examine, storage
from bot.messages import Address, Reply
from bot.outbox import enqueue
from publisher.errors import ReuniteError
from publisher.registry import Registry
from tests.bot.standins import StandIn
from tests.bot.wired import ANA, GATEWAY_URL, LUIS, eventually, free_port, running


def troubles(check, registry):
    """What is not well, each of which must say how to fix it."""
    findings = [finding for finding in check(registry) if finding.level != "ok"]
    assert all(finding.fix for finding in findings)
    return " | ".join(f"{finding.level}: {finding.detail} {finding.fix}" for finding in findings)


@pytest.fixture
def registered(make_registry, twilio, telegram, monkeypatch):
    for name, value in (twilio.environment | telegram.environment).items():
        monkeypatch.setenv(name, value)
    registry = make_registry(gateway_url=GATEWAY_URL, telegram_bot="find_people_bot")
    Twilio().register(registry.settings)
    Telegram().register(registry.settings)
    assert troubles(Twilio().check, registry) == troubles(Telegram().check, registry) == ""
    return registry


@pytest.fixture
def host():
    with closing(StandIn()) as standin:
        standin._answer = lambda *_: (404, b"")
        yield standin


def test_one_command_registers_the_webhooks_that_doctor_asks_for(
    reunite, make_registry, twilio, telegram, tmp_path
):
    port = free_port()
    url, env = f"http://127.0.0.1:{port}", twilio.environment | telegram.environment
    folder = make_registry(base_url=url, gateway_url=url, telegram_bot="find_people_bot").folder
    with running(["-C", folder, "serve", "--port", port], tmp_path / "log", env) as server:
        eventually(lambda: server.client.get("/").status_code == 200)
        report = reunite("-C", folder, "doctor", env=env, code=1).stdout
    assert report.count("Fix: Run `reunite webhooks`") == report.count("problem ") == 2
    reunite("-C", folder, "webhooks", env=env)
    assert f"{url}/ serves this registry" in report and f"{url} answers" in report
    assert twilio.number["sms_url"] == f"{url}/twilio#rc=3&rp=ct,rt,5xx"
    (call,) = telegram.calls_to("setWebhook")
    assert (call.fields["url"], call.fields["secret_token"]) == (f"{url}/telegram", telegram.SECRET)
    assert "callback_query" in json.loads(call.fields["allowed_updates"])
    assert twilio.sent == telegram.sent == []


def test_one_provider_failing_does_not_keep_the_other_unregistered(
    reunite, make_registry, twilio, telegram
):
    env = twilio.environment | telegram.environment | {"TWILIO_AUTH_TOKEN": "mistyped"}
    done = reunite(
        "-C",
        make_registry(gateway_url="https://bots.example.org").folder,
        "webhooks",
        env=env,
        code=1,
    )
    assert (
        "TWILIO_AUTH_TOKEN" in done.stderr
        and telegram.webhook["url"] == "https://bots.example.org/telegram"
    )


def test_a_new_registry_has_warnings_and_no_problem(registry):
    assert {finding.level for finding in examine(registry)} == {"ok", "warning"}


def test_a_channel_that_the_site_offers_must_be_on(make_registry):
    registry = make_registry(sms_number="+12025550100", telegram_bot="find_people_bot")
    assert [finding.subject for finding in examine(registry) if finding.level == "problem"] == [
        "Twilio",
        "Telegram",
    ]


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("TWILIO_AUTH_TOKEN", "mistyped", "Copy both again"),
        ("TWILIO_ACCOUNT_SID", "", "Without TWILIO_ACCOUNT_SID"),
        ("TWILIO_FROM", "+12025550199", "not a number of this account"),
        ("TELEGRAM_BOT_TOKEN", "1:mistyped", "@BotFather"),
        ("TELEGRAM_WEBHOOK_SECRET", "", "prevents polling"),
        ("TELEGRAM_WEBHOOK_SECRET", "no spaces!", "only letters"),
    ],
)
def test_a_wrong_variable_is_named(registered, monkeypatch, name, value, advice):
    monkeypatch.setenv(name, value)
    found = troubles(Twilio().check if "TWILIO" in name else Telegram().check, registered)
    assert found.startswith("problem") and advice in found and "mistyped" not in found


def test_what_the_providers_report_is_passed_on(registered, twilio, telegram):
    twilio.account["type"] = "Trial"
    twilio.number["sms_url"] = twilio.number["sms_url"].partition("#")[0]
    telegram.webhook |= {
        "pending_update_count": 3,
        "last_error_message": "Wrong response from the webhook: 403",
    }
    assert all(
        words in troubles(Twilio().check, registered)
        for words in ("trial account", "not try again")
    )
    assert "3 messages wait" in troubles(Telegram().check, registered)
    twilio.fail("IncomingPhoneNumbers.json", twilio.error(503, 20503))
    telegram.fail("getMe", telegram.error(500))
    assert "503" in troubles(Twilio().check, registered) and "reached" in troubles(
        Telegram().check, registered
    )


def test_a_webhook_needs_a_gateway_url(make_gateway):
    settings = make_gateway(gateway_url="").registry.settings
    for provider in (Twilio(), Telegram()):
        with pytest.raises(ReuniteError, match="gateway_url"):
            provider.register(settings)


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        ((502, b"Bad gateway"), "not this registry's gateway (HTTP status 502)"),
        ((301, b"", {"Location": "/elsewhere"}), "redirects"),
        ((200, {"domain": "other.example", "stuck": [], "failing": []}), "not this registry's"),
        (
            (503, {"domain": "find.example.org", "stuck": ["publish"], "failing": []}),
            "stuck: publish",
        ),
    ],
)
def test_the_gateway_url_must_lead_to_this_gateway_in_good_health(
    make_registry, host, answer, advice
):
    host.fail("healthz", answer)
    assert advice in troubles(addresses.gateway, make_registry(gateway_url=host.url))


@pytest.mark.parametrize("database", ["sqlite"])
def test_the_site_must_be_online_and_its_private_folder_must_not(make_registry, host):
    registry = make_registry(base_url=host.url, gateway_url=host.url)
    assert "does not serve this registry (HTTP status 404)" in troubles(addresses.site, registry)
    host.files["store.sqlite3"] = (registry.private_folder / "store.sqlite3").read_bytes()
    assert "Anybody can download" in troubles(addresses.site, registry)
    host.close()
    assert all(
        "cannot be reached" in troubles(check, registry)
        for check in (addresses.site, addresses.gateway)
    )


@pytest.mark.parametrize("database", ["sqlite"])
def test_a_damaged_store_is_found(registry):
    path = registry.private_folder / "store.sqlite3"
    registry.close()
    with closing(sqlite3.connect(path)) as database, path.open("r+b") as file:
        (page,) = database.execute(
            "SELECT rootpage FROM sqlite_master WHERE name = 'photos'"
        ).fetchone()
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 64)
    with closing(Registry(registry.folder)) as damaged:
        assert "reunite restore" in troubles(storage.store, damaged)


def test_the_outbox_says_what_only_the_operator_can_fix(make_gateway, twilio):
    gateway = make_gateway(delivery="daily_segments = 1")
    twilio.fail("Messages.json", twilio.error(400, 21408))
    with gateway.registry.store.write() as tx:
        for channel in ("sms", "whatsapp"):
            enqueue(tx, Address(channel, ANA), Reply("News"))
    gateway.send_news()
    for _ in range(2):
        gateway.sms(LUIS, "hello")
    found = troubles(storage.outbox, gateway.registry)
    assert all(
        words in found for words in ("Geo Permissions", "whatsapp_template", "daily_segments")
    )
