"""What the gateway's child processes do. Each imports only what its own task needs."""

import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path

from bot.gateway.logs import describe, start_logging
from publisher.errors import ReuniteError
from publisher.index import SearchIndex
from publisher.names.search import Answer
from publisher.registry import Registry

log = logging.getLogger(__name__)

_SEARCH_MAX_WAIT = 3  # seconds that a reply may wait for a large import to be indexed
# Every reply waits for the gateway itself, and most for a search. The rest gets what they leave of
# the cores.
_NICENESS = {"search": 3, "publish": 10, "index": 10, "upkeep": 15}


def _publish(registry: Registry) -> None:
    from publisher.sitegen import build

    if (done := build(registry)).full:
        log.info("Built the site in %.1f s.", done.seconds)


def _index(registry: Registry) -> None:
    from publisher.review import sorting

    # The queues go first: a reported death must not wait for a large import to be indexed.
    sorting.catch_up(registry)
    _search_index(registry).catch_up()


def _upkeep(registry: Registry) -> None:
    from publisher import lifecycle, matching

    try:
        lifecycle.purge_if_due(registry)
    finally:
        matching.catch_up(registry)


def _search(registry: Registry, query: str) -> Answer:
    return _search_index(registry).answer(query)


@cache  # opening it reads every file
def _search_index(registry: Registry) -> SearchIndex:
    return SearchIndex(registry, _SEARCH_MAX_WAIT)


TASKS: dict[str, Callable[..., object]] = {
    "publish": _publish,
    "index": _index,
    "upkeep": _upkeep,
    "search": _search,
}


def prepare(task: str) -> None:
    """Set up a new worker process."""
    os.nice(_NICENESS[task])
    start_logging()


def run(task: str, folder: Path, *arguments: object) -> object:
    try:
        registry = _registry(folder)
        registry.refresh()
        return TASKS[task](registry, *arguments)
    except Exception as error:
        raise ReuniteError(describe(error)) from None  # in words that hold no private data


_registry = cache(Registry)
