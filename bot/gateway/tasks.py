"""What the gateway's child processes do. Each imports only what its own task needs."""

import gc
import logging
import os
import pickle
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from bot.gateway.logs import describe, start_logging
from publisher.index import SearchIndex
from publisher.names.search import Answer
from publisher.registry import Registry

log = logging.getLogger("bot.gateway.tasks")  # __name__ is "__main__"

_SEARCH_PATIENCE = 3  # seconds that a reply may wait for a large import to be indexed
# Every reply waits for the gateway itself, and most for a search. The rest gets what they leave of the cores.
_NICENESS = {"search": 3, "publish": 10, "index": 10, "upkeep": 15}


def _publish(registry: Registry) -> None:
    from publisher.sitegen import build

    if (done := build(registry)).full:
        log.info("Built the site in %.1f s.", done.seconds)


def _index(registry: Registry) -> None:
    from publisher.review import sorting

    sorting.catch_up(registry)  # first: a reported death must not wait for a large import to be indexed
    _search_index(registry).catch_up()


def _upkeep(registry: Registry) -> None:
    from publisher import duplicates, lifecycle

    try:
        lifecycle.purge_if_due(registry)
    finally:
        duplicates.catch_up(registry)


def _search(registry: Registry, query: str) -> Answer:
    return _search_index(registry).answer(query)


@cache  # opening it reads every file
def _search_index(registry: Registry) -> SearchIndex:
    return SearchIndex(registry, _SEARCH_PATIENCE)


TASKS: dict[str, Callable[..., object]] = {"publish": _publish, "index": _index, "upkeep": _upkeep, "search": _search}


def _work_on_request(task: str, folder: Path) -> None:
    """One run for each request on stdin, so that this process ends with the gateway, however that ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(50_000)  # as for a command
    os.nice(_NICENESS[task])
    start_logging()
    registry = None
    with suppress(EOFError, BrokenPipeError), open(sys.stdout.fileno(), "wb") as answers:  # noqa: PTH123
        while True:
            arguments = pickle.load(sys.stdin.buffer)
            try:
                registry = registry or Registry(folder)
                registry.refresh()
                answer = "", TASKS[task](registry, *arguments)
            except Exception as error:
                answer = describe(error), None
            pickle.dump(answer, answers)
            answers.flush()


if __name__ == "__main__":
    _work_on_request(sys.argv[1], Path(sys.argv[2]))
