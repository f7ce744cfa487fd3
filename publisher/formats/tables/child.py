"""Run a file's reader in a worker process, with limits on memory and time."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from publisher.formats.items import FormatError
from publisher.workers import Worker, WorkerEnded, WorkerTimedOut

MAX_UNPACKED_BYTES = 256 * 2**20
MAX_MEMORY_BYTES = 2**30
MAX_SECONDS = 120

PASSWORD = "is protected by a password. Save a copy without one"
TOO_SLOW = f"takes longer to open than the limit of {MAX_SECONDS} seconds"

Reader = Callable[[bytes], Iterable[object]]


class Refusals(NamedTuple):
    """The error messages for when a reader fails, runs out of memory, or yields too much."""

    damaged: str
    memory: str = f"needs more memory to open than the limit of {MAX_MEMORY_BYTES // 2**20:,} MiB"
    size: str = f"unpacks past the limit of {MAX_UNPACKED_BYTES // 2**20} MiB"


def in_child(reader: Reader, content: bytes, refusals: Refusals) -> Iterator[Any]:
    """Run `reader(content)` in a worker and yield its results, with tuples turned into lists.

    Any FormatError is raised before the first result.
    """
    with TemporaryFile() as lines, TemporaryFile() as stderr:
        worker = Worker(_set_limits, stderr=stderr, files=[lines])
        try:
            arguments = reader, content, lines.fileno(), refusals.size
            refusal = worker.call(_write_lines, *arguments, seconds=MAX_SECONDS)
        except WorkerTimedOut:
            refusal = TOO_SLOW
        except WorkerEnded:
            stderr.seek(0)
            refusal = _cause_of_crash(stderr.read().decode(errors="replace"), refusals)
        finally:
            worker.stop()
        if refusal:
            raise FormatError(refusal)
        lines.seek(0)
        yield from map(json.loads, lines)


def _cause_of_crash(stderr: str, refusals: Refusals) -> str:
    # A traceback's indented lines quote paths and source, which may hold any word.
    messages = " ".join(line for line in stderr.lower().splitlines() if not line.startswith(" "))
    if "password" in messages:
        return PASSWORD
    return refusals.memory if "memory" in messages or "cell limit" in messages else refusals.damaged


def _set_limits() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    sys.setrecursionlimit(5000)  # so that a reader hits its own nesting limit first


def _write_lines(reader: Reader, content: bytes, descriptor: int, too_large: str) -> str:
    """Write the reader's results as lines of JSON. Return why the file is refused, or ""."""
    size = 0
    with os.fdopen(descriptor, "wb") as lines:
        for line in _read(reader, content):
            if isinstance(line, FormatError):
                return str(line)
            # A small file can repeat one row endlessly, so the limit is on the output's size.
            encoded = json.dumps(line, ensure_ascii=False).encode(errors="replace")
            size += lines.write(encoded + b"\n")
            if size > MAX_UNPACKED_BYTES:
                return too_large
    return ""


def _read(reader: Reader, content: bytes) -> Iterator[object]:
    """Yield the reader's results, and then its FormatError if it raises one.

    An OSError from a library is about the file's content, not the disk, so it counts as a crash.
    """
    try:
        yield from reader(content)
    except FormatError as error:
        yield error
    except OSError as error:
        raise ValueError(error) from None
