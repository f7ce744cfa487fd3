"""A thread pool for messages alone, so that a flood of them leaves the other routes working."""

import asyncio
import logging
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from starlette.exceptions import HTTPException

T = TypeVar("T")

log = logging.getLogger(__name__)


class Busy(HTTPException):
    def __init__(self) -> None:
        super().__init__(503, "Too many messages at once. Nothing was saved.", {"Retry-After": "5"})


class Admission:
    """A queue in front of the pool, which refuses a message that would wait over `seconds`.

    It holds `places` messages, well under a process's usual limit of 1,024 open files.
    """

    def __init__(self, threads: int = 16, places: int = 500, seconds: float = 4) -> None:
        self._threads = ThreadPoolExecutor(threads, "message")
        self._places = places
        self.in_line = 0
        self._seconds = seconds
        self._warned = -math.inf

    async def run(self, work: Callable[[], T]) -> T:
        """Raises `Busy` before any of `work` is done, or not at all."""
        if self.in_line >= self._places:
            raise self._refusal()
        self.in_line += 1
        started = self._threads.submit(work)
        # Cancelling has no effect on work that has begun.
        timer = asyncio.get_running_loop().call_later(self._seconds, started.cancel)
        try:
            await asyncio.wait([result := asyncio.wrap_future(started)])
        finally:
            timer.cancel()
            started.cancel()
            self.in_line -= 1
        if result.cancelled():
            raise self._refusal()
        return result.result()

    def _refusal(self) -> Busy:
        if time.monotonic() - self._warned > 60:
            self._warned = time.monotonic()
            log.warning(
                "Messages come faster than this gateway can store them, and some are being refused."
            )
        return Busy()
