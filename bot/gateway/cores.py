"""Which cores the gateway's threads run on. Only Linux lets a program choose."""

import os
import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

CORES = os.sched_getaffinity(0) if sys.platform == "linux" else set(range(os.cpu_count() or 1))


@contextmanager
def one_core() -> Iterator[None]:
    """For this thread and those that it starts. They take turns at the interpreter anyway, and handing it from
    core to core adds a third to the cost of a message. By lot, as a machine may have several gateways."""
    before = move_to({random.choice(sorted(CORES))})
    try:
        yield
    finally:
        move_to(before)


def move_to(cores: set[int]) -> set[int]:
    """Returns the cores that this thread had."""
    if sys.platform == "linux":
        with suppress(OSError):
            before = os.sched_getaffinity(0)
            os.sched_setaffinity(0, cores)
            return before
    return CORES
