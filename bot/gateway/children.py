"""The gateway's heavy work, each kind in a child process: on a thread it would slow every reply."""

import os
import queue
import sys
import threading
import time
from contextlib import suppress
from functools import partial
from typing import Any

from bot.gateway import tasks
from bot.gateway.jobs import Job
from publisher.errors import ReuniteError
from publisher.index import Index
from publisher.names.search import Answer
from publisher.registry import Registry
from publisher.workers import Worker

# A job runs this often even without a write: people expire, and operators edit their templates.
_IDLE_SECONDS = 10
_GRACE_SECONDS = 5
_SEARCH_TURN_SECONDS = 5  # with the wait to be admitted, inside the 15 s that a webhook may take
_SEARCH_HUNG_SECONDS = 60
_MOST_SEARCHERS = 4  # more than the gateway's own process can keep busy


class _Child:
    """A worker process for one of `tasks.TASKS`."""

    def __init__(self, registry: Registry, task: str) -> None:
        self.worker = Worker(partial(tasks.prepare, task))
        self._task, self._folder = task, registry.folder

    def ask(self, *arguments: object, seconds: float | None = None) -> Any:
        return self.worker.call(tasks.run, self._task, self._folder, *arguments, seconds=seconds)

    def stop(self, grace: float = _GRACE_SECONDS) -> None:
        """A short run may finish. One that is cut off is repaired by the next."""
        self.worker.stop(grace)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def following(registry: Registry, task: str, every: float) -> Job:
    """The job that does `task` whenever the change log has moved, whoever wrote to it."""
    child = _Child(registry, task)
    done: object = None
    done_at = 0.0

    def run() -> None:
        nonlocal done, done_at
        registry.refresh()
        with registry.view.snapshot() as view:
            state = view.head(), registry.settings
        if state != done or time.monotonic() - done_at > _IDLE_SECONDS:
            child.ask()
            done, done_at = state, time.monotonic()

    return Job(task, run, every, stuck_after=1800, interrupt=child.stop)


class Searcher(Index):
    """The search index, in worker processes: one at rest, and one for each core under load."""

    def __init__(self, registry: Registry) -> None:
        super().__init__(registry)
        count = min(_usable_cores(), _MOST_SEARCHERS)
        self._children = [_Child(registry, "search") for _ in range(count)]
        first, *self._spare = self._children
        self._idle = queue.SimpleQueue[_Child]()
        self._idle.put(first)

    def answer(self, query: str) -> Answer:
        if self._idle.empty():
            self.start_all()
        try:
            child = self._idle.get(timeout=_SEARCH_TURN_SECONDS)
        except queue.Empty:
            raise ReuniteError("The search is busy. Try again in a minute.") from None
        return self._ask(child, query)

    def start_all(self) -> None:
        with suppress(IndexError):
            while True:
                threading.Thread(target=self._start, args=[self._spare.pop()], daemon=True).start()

    def close(self) -> None:
        for child in self._children:
            child.stop(grace=0)

    def _start(self, child: _Child) -> None:
        with suppress(ReuniteError):
            self._ask(child, "Ana 王")  # the tables for Chinese take a second to load

    def _ask(self, child: _Child, query: str) -> Answer:
        try:
            answer: Answer = child.ask(query, seconds=_SEARCH_HUNG_SECONDS)
        finally:
            self._idle.put(child)
        return answer
