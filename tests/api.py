"""The partner API of a registry, without a network."""

from contextlib import closing, contextmanager

from starlette.applications import Starlette
from starlette.testclient import TestClient

from bot.api import routes
from bot.gateway.services import Services
from publisher.federation.keys import add_key
from publisher.index import SearchIndex


@contextmanager
def api_of(registry):
    index = SearchIndex(registry)
    with (
        closing(index),
        TestClient(Starlette(routes=routes(Services(registry, index, None)))) as client,
    ):
        yield client


def key_of(registry, domain="partner.example", write=False, full=False):
    return add_key(registry.store, domain, may_write=write, may_read_full=full)[1]
