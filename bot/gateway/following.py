"""The heavy work that follows the change log, whoever wrote to it: the site, and the indexes.

Each runs in a child process. On a thread, the minutes that a large import takes would slow every reply.
"""

import json
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from bot.gateway.jobs import Job
from bot.gateway.logs import describe, start_logging
from publisher.errors import ReuniteError
from publisher.index import SearchIndex
from publisher.registry import Registry

log = logging.getLogger("bot.gateway.following")  # in the child, __name__ is "__main__"

_IDLE_SECONDS = 10  # between runs without a write: people expire, and operators edit their templates
_GRACE_SECONDS = 5


def following(registry: Registry, task: str, every: float) -> Job:
    """The job that does one of `_TASKS` whenever the log has moved."""
    follower = _Follower(registry, task)
    return Job(task, follower.run, every, patience=1800, interrupt=follower.stop)


class _Follower:
    def __init__(self, registry: Registry, task: str) -> None:
        self._registry = registry
        self._task = task
        self._child: subprocess.Popen[bytes] | None = None
        self._starting = threading.Lock()
        self._stopped = False
        self._done: object = None
        self._done_at = 0.0

    def run(self) -> None:
        self._registry.refresh()
        with self._registry.view.snapshot() as view:
            state = view.head(), self._registry.settings
        if state != self._done or time.monotonic() - self._done_at > _IDLE_SECONDS:
            self._ask_child()
            self._done, self._done_at = state, time.monotonic()

    def stop(self) -> None:
        """A short run may finish. One that is cut off is repaired by the next."""
        with self._starting:
            self._stopped = True
        if self._child and self._child.stdin:
            self._child.stdin.close()
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(_GRACE_SECONDS)
            self._child.kill()
            self._child.wait()

    def _ask_child(self) -> None:
        with self._starting:
            if self._stopped:
                return
            if self._child is None or self._child.poll() is not None:
                # -P: the working folder may be the registry's, and nothing in it is a module of ours.
                command = [sys.executable, "-P", "-m", __name__, self._task, str(self._registry.folder)]
                self._child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
            assert self._child.stdin and self._child.stdout
            with suppress(BrokenPipeError):
                self._child.stdin.write(b"\n")
        if not (line := self._child.stdout.readline()):
            raise ReuniteError(f"Its process ended with status {self._child.wait()}.")
        if error := json.loads(line):
            raise ReuniteError(error)


def _publish(registry: Registry) -> None:
    from publisher.sitegen import build

    if (done := build(registry)).full:
        log.info("Built the site in %.1f s.", done.seconds)


def _index(registry: Registry) -> None:
    from bot.desk import sorting
    from publisher import duplicates

    registry.refresh()
    sorting.catch_up(registry)  # first: a reported death must not wait for a large import to be indexed
    _search_index(registry).catch_up()
    duplicates.catch_up(registry)


@cache  # opening it reads every file
def _search_index(registry: Registry) -> SearchIndex:
    return SearchIndex(registry)


_TASKS = {"publish": _publish, "index": _index}


def _work_on_request(task: str, folder: Path) -> None:
    """One run for each line of stdin, so that this process ends with the gateway, however that ends.

    Each is answered with a line of JSON: its error, or "".
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    start_logging()
    registry = None
    for _ in sys.stdin:
        problem = ""
        try:
            registry = registry or Registry(folder)
            _TASKS[task](registry)
        except Exception as error:
            problem = describe(error)
        with suppress(BrokenPipeError):
            os.write(sys.stdout.fileno(), f"{json.dumps(problem)}\n".encode())


if __name__ == "__main__":
    _work_on_request(sys.argv[1], Path(sys.argv[2]))
