"""Work that repeats in the background, each job on a thread of its own, and how each is doing."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

from bot.gateway.logs import describe

log = logging.getLogger(__name__)

_LONGEST_WAIT = 60  # after failures in a row, unless the job's own interval is longer
_FAILING_TOO_LONG = 30


@dataclass(frozen=True)
class Job:
    name: str
    run: Callable[[], object]
    every: float  # seconds from the end of one run to the start of the next
    stuck_after: float = 600  # a run that takes longer is stuck
    # Whether failing again and again is being stuck too. It is not for a job that depends on
    # somebody else's server, as restarting the gateway or taking it out of service would only add
    # to the outage.
    essential: bool = True
    alone: bool = False  # of several gateways on one store, only one runs it
    interrupt: Callable[[], object] = lambda: None  # ends a long run early, when the gateway stops


class Health(NamedTuple):
    name: str
    stuck: bool
    error: str  # why the latest run failed, or ""
    succeeded: float  # when a run last ended well, as Unix time, or 0
    failures: int  # since the gateway started


class Jobs:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._runners: dict[str, _Runner] = {}
        self.stopping = threading.Event()

    def start(self, jobs: Iterable[Job]) -> None:
        runners = {job.name: _Runner(job, self.stopping, self._clock) for job in jobs}
        for runner in runners.values():
            runner.start()
        self._runners = self._runners | runners

    def wake(self, name: str) -> None:
        """Run a job now, or again as soon as its present run ends."""
        if name in self._runners:
            self._runners[name].woken.set()

    def health(self) -> list[Health]:
        return [runner.health() for runner in self._runners.values()]

    def stop(self, seconds: float) -> None:
        """Wait this long for the runs under way.

        Every job must survive being cut off, as a crash would.
        """
        self.stopping.set()
        deadline = time.monotonic() + seconds
        for runner in self._runners.values():
            runner.woken.set()
        # All at once, as each may wait for a process to end.
        with ThreadPoolExecutor(len(self._runners) or 1) as pool:
            list(pool.map(lambda runner: runner.job.interrupt(), self._runners.values()))
        for runner in self._runners.values():
            runner.join(max(0, deadline - time.monotonic()))


class _Runner(threading.Thread):
    def __init__(self, job: Job, stopping: threading.Event, clock: Callable[[], float]) -> None:
        super().__init__(name=job.name, daemon=True)
        self.woken = threading.Event()
        self.job = job
        self._stopping = stopping
        self._clock = clock
        self._running_since = self._failing_since = math.inf
        self._error = ""
        self._succeeded = 0.0
        self._failures = 0

    def run(self) -> None:
        backoff = 1.0
        while not self._stopping.is_set():
            self.woken.clear()
            if self._run_once():
                backoff = 1.0
                self.woken.wait(self.job.every)
            else:
                self._stopping.wait(backoff)
                backoff = min(2 * backoff, max(_LONGEST_WAIT, self.job.every))

    def health(self) -> Health:
        now = self._clock()
        failing = self.job.essential and now - self._failing_since > _FAILING_TOO_LONG
        stuck = failing or now - self._running_since > self.job.stuck_after or not self.is_alive()
        return Health(self.name, stuck, self._error, self._succeeded, self._failures)

    def _run_once(self) -> bool:
        self._running_since = self._clock()
        try:
            self.job.run()
        except Exception as error:
            cause = describe(error)
            if cause != self._error and not self._stopping.is_set():
                log.error("%s failed, and will be tried again: %s", self.name, cause)
            self._error = cause
            self._failures += 1
            self._failing_since = min(self._failing_since, self._clock())
            return False
        finally:
            self._running_since = math.inf
        if self._error and not self._stopping.is_set():
            log.info("%s works again.", self.name)
        self._failing_since, self._error, self._succeeded = math.inf, "", time.time()
        return True
