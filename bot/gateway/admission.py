"""Threads of their own for incoming messages, so that a flood of them leaves the site and /healthz answering."""

from collections.abc import Callable
from typing import TypeVar

from anyio import CapacityLimiter, to_thread
from starlette.exceptions import HTTPException

T = TypeVar("T")


class Admission:
    def __init__(self, threads: int = 16, places: int = 1000) -> None:
        self._threads = CapacityLimiter(threads)
        self._places = places

    async def run(self, work: Callable[[], T]) -> T:
        """Raises HTTPException 503, before any of `work` is done, when too many are in line already."""
        if self._places <= 0:
            raise HTTPException(503, "Too many messages at once. Nothing was saved.", {"Retry-After": "5"})
        self._places -= 1
        try:
            return await to_thread.run_sync(work, limiter=self._threads)
        finally:
            self._places += 1
