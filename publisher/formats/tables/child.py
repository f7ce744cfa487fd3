"""Running a reader in a process of its own, within limits of memory and time. It prints a line of JSON at a time."""

import importlib
import json
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from publisher.formats.items import FormatError

MAX_UNPACKED_BYTES = 256 * 2**20
MAX_MEMORY_BYTES = 2**30
MAX_SECONDS = 120

PASSWORD = "is protected by a password. Save a copy without one"
TOO_SLOW = f"takes longer to open than the limit of {MAX_SECONDS} seconds"
_REFUSED = 65  # the exit code of a child whose stderr is the message for the user
_TOO_MUCH = 66


class Refusals(NamedTuple):
    """What is said of a kind of file when its reader fails, runs out of memory, or gives too much."""

    damaged: str
    memory: str = f"needs more memory to open than the limit of {MAX_MEMORY_BYTES // 2**20:,} MiB"
    size: str = f"unpacks past the limit of {MAX_UNPACKED_BYTES // 2**20} MiB"


def in_child(reader: Callable[[bytes], Iterable[object]], content: bytes, refusals: Refusals) -> Iterator[Any]:
    """What `reader(content)` yields, with lists for tuples. Raises FormatError before the first, if at all."""
    command = [sys.executable, "-P", "-m", __name__, reader.__module__, reader.__name__]
    with TemporaryFile() as printed:
        try:
            done = subprocess.run(
                command, input=content, stdout=printed, stderr=subprocess.PIPE, timeout=MAX_SECONDS, check=False
            )
        except subprocess.TimeoutExpired:
            raise FormatError(TOO_SLOW) from None
        if done.returncode:
            raise FormatError(_cause(done.returncode, done.stderr.decode(errors="replace"), refusals))
        printed.seek(0)
        yield from map(json.loads, printed)


def _cause(code: int, said: str, refusals: Refusals) -> str:
    if code == _REFUSED:
        return said.splitlines()[-1]
    if code == _TOO_MUCH:
        return refusals.size
    # A traceback's indented lines quote paths and source, which may hold any word.
    said = " ".join(line for line in said.lower().splitlines() if not line.startswith(" "))
    if "password" in said:
        return PASSWORD
    return refusals.memory if "memory" in said or "cell limit" in said else refusals.damaged


def _print_lines(module: str, reader: str) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    sys.setrecursionlimit(5000)  # so that a reader's own limit of nesting is met first
    size = 0
    for line in getattr(importlib.import_module(module), reader)(sys.stdin.buffer.read()):
        # A file can hold a text or a row once and repeat it without end, so its own size proves nothing.
        size += sys.stdout.buffer.write(json.dumps(line, ensure_ascii=False).encode(errors="replace") + b"\n")
        if size > MAX_UNPACKED_BYTES:
            sys.exit(_TOO_MUCH)


if __name__ == "__main__":
    try:
        _print_lines(*sys.argv[1:])
    except FormatError as error:
        sys.stderr.buffer.write(f"\n{error}".encode(errors="replace"))
        sys.exit(_REFUSED)
