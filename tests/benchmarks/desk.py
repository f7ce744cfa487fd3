"""How long the desk takes at a large registry: python -m tests.benchmarks.desk FOLDER [--persons N]

FOLDER is filled with invented people if it is not a registry yet. Times are of the processor, so
that a busy machine gives the same figures. The name index and the suggested pairs have benchmarks
of their own.
"""

import argparse
import statistics
import time
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from starlette.testclient import TestClient

from bot.desk.web import routes
from bot.gateway.app import create_app
from bot.gateway.services import Services
from publisher.registry import SETTINGS_FILE, Registry, create_registry
from publisher.review import queues, sorting
from publisher.sample import invent
from publisher.settings.file import check_settings
from publisher.store import rows
from publisher.workers import collect_garbage_rarely
from tests.bot.desk.volunteer import Browser
from tests.records import take


def filled(folder, persons):
    if (folder / SETTINGS_FILE).exists():
        return Registry(folder)
    registry = create_registry(folder, check_settings({"domain": "find.example.org"}))
    for bundles in rows.chunks(invent(persons, 1, registry.store.now())):
        take(
            registry,
            *(record for person, notes in bundles for record in (person, *notes) if record),
        )
    return registry


def seconds(work):
    started = time.process_time()
    work()
    return time.process_time() - started


def sort(registry):
    """Sorts the whole log, and times each write transaction with its commit."""
    holds, write = [], registry.store.write

    @contextmanager
    def timed():
        started = time.process_time()
        with write() as tx:
            yield tx
        holds.append(1000 * (time.process_time() - started))

    with patch.object(registry.store, "write", timed):
        print(f"{seconds(lambda: sorting.catch_up(registry)):.1f} s")
    if holds:
        print(
            f"The write lock at a time: median {statistics.median(holds):.0f} ms, longest"
            f" {max(holds):.0f} ms"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--persons", type=int, default=1_000_000)
    options = parser.parse_args()
    collect_garbage_rarely()  # as under `serve`
    registry = filled(options.folder, options.persons)
    with registry.store.read() as connection:
        backlog = sorting.backlog(connection)
    print(f"Sorting {backlog:,} changes: ", end="", flush=True)
    sort(registry)
    print(queues.sizes(registry))
    services = Services(registry, None, None)
    desk = Browser(TestClient(create_app(services, routes(services)))).sign_in(registry)
    code = queues.cards(registry, "minors", 1)[0].case.person.code
    pages = [
        "/desk/",
        "queue?name=minors",
        "queue?name=conflicts",
        f"person?code={code}",
        "log",
        "/metrics",
    ]
    steps = {page: lambda page=page: desk.open(page).response.raise_for_status() for page in pages}
    steps["a queue, a decision and the next page"] = lambda: desk.open("queue?name=minors").press(
        "Keep private"
    )
    for name, step in steps.items():
        times = [1000 * seconds(step) for _ in range(20)]
        print(
            f"{name}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms",
            flush=True,
        )


if __name__ == "__main__":
    main()
