"""The providers' stand-ins, and a gateway that knows no other address for them."""

from contextlib import ExitStack, closing

import pytest
from starlette.testclient import TestClient

from bot.channels.providers import PROVIDERS
from bot.channels.telegram.api import TelegramSender
from bot.conversation import Conversation
from bot.gateway.app import create_app
from bot.gateway.services import Services
from bot.gateway.wiring import connect_all
from publisher.index import SearchIndex
from tests.bot.standins import Telegram, Twilio
from tests.bot.wired import GATEWAY_URL, Gateway


@pytest.fixture
def twilio(monkeypatch):
    with closing(Twilio()) as standin:
        monkeypatch.setenv("REUNITE_TWILIO_API_URL", standin.url)
        yield standin


@pytest.fixture
def telegram(monkeypatch):
    with closing(Telegram()) as standin:
        monkeypatch.setenv("REUNITE_TELEGRAM_API_URL", standin.url)
        yield standin


@pytest.fixture
def make_gateway(make_registry, twilio, telegram, monkeypatch):
    """make_gateway(unset=["TELEGRAM_WEBHOOK_SECRET"], delivery="daily_segments = 3", **settings)"""

    def make(unset=(), delivery="", toml="", **settings):
        for name, value in (twilio.environment | telegram.environment).items():
            monkeypatch.setenv(name, "" if name in unset else value)
        toml += f"\n[delivery]\nsms_rate = 1000\n{delivery}"
        registry = make_registry(toml=toml, **{"gateway_url": GATEWAY_URL, **settings})
        index = stack.enter_context(closing(SearchIndex(registry)))
        services = Services(registry, index, Conversation(registry, index))
        wiring = stack.enter_context(connect_all(PROVIDERS, services))
        client = stack.enter_context(TestClient(create_app(services, wiring.routes)))
        return Gateway(client, twilio, telegram, services, wiring.jobs)

    monkeypatch.setattr(TelegramSender, "rate", 1000)
    with ExitStack() as stack:
        yield make


@pytest.fixture
def gateway(make_gateway):
    return make_gateway()
