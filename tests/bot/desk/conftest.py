from contextlib import closing

import pytest
from starlette.testclient import TestClient

from bot.desk.web import routes
from bot.gateway.app import create_app
from bot.gateway.services import Services
from publisher.index import SearchIndex
from tests.bot.desk.volunteer import Browser
from tests.command_line import reunite  # noqa: F401


@pytest.fixture
def index(registry):
    with closing(SearchIndex(registry)) as opened:
        yield opened


@pytest.fixture
def app(registry, index):
    services = Services(registry, index, None)
    return create_app(services, routes(services))


@pytest.fixture
def visitor(app):
    return lambda address="192.0.2.1": Browser(TestClient(app, client=(address, 50000)))


@pytest.fixture
def desk(registry, visitor):
    return visitor().sign_in(registry)
