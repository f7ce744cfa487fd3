"""Run functions in another process. Every worker in Reunite is started this way.

`multiprocessing` would import the caller's main module again, so a script that uses the Python API
without a `__main__` guard would run twice.
"""

import gc
import os
import pickle
import select
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Any, TypeVar

from publisher.errors import ReuniteError

T = TypeVar("T")


class WorkerEnded(ReuniteError):
    """The process crashed or was killed before it answered."""


class WorkerTimedOut(WorkerEnded):
    pass


class Worker:
    """A child process that starts at the first call, and restarts at the next if it has died.

    If the parent ends, the child exits as soon as it is idle.
    """

    def __init__(
        self,
        setup: Callable[[], object] | None = None,
        *,
        stderr: IO[bytes] | None = None,
        files: Sequence[IO[bytes]] = (),
    ) -> None:
        """`setup` runs once in each new process, which inherits the descriptors of `files`."""
        self._setup, self._stderr, self._files = setup, stderr, files
        self._process: subprocess.Popen[bytes] | None = None
        self._start_lock = threading.Lock()
        self._stopped = False

    def call(
        self, function: Callable[..., T], *arguments: object, seconds: float | None = None
    ) -> T:
        """Run `function(*arguments)` in the child process and return its result.

        The function, its arguments and its result are pickled. Call this from one thread at a time.

        A ReuniteError or an OSError in the child is raised again here. Any other exception ends the
        process, and so does taking longer than `seconds`.
        """
        with self._start_lock:
            process = self._ensure_running()
            _send(process, (function, arguments))
        assert process.stdout
        answers = select.poll()
        answers.register(process.stdout, select.POLLIN)
        if not answers.poll(seconds and 1000 * seconds):
            process.kill()
            raise WorkerTimedOut(f"Its process ended with status {process.wait()}.")
        try:
            error, result = pickle.load(process.stdout)
        except (EOFError, pickle.UnpicklingError):
            raise WorkerEnded(f"Its process ended with status {process.wait()}.") from None
        if error:
            raise error
        answer: T = result
        return answer

    def stop(self, grace: float = 0) -> None:
        """End the process for good. A running call has `grace` seconds to finish.

        Any thread may call this.
        """
        with self._start_lock:
            self._stopped = True
        self._end(grace)

    def _ensure_running(self) -> "subprocess.Popen[bytes]":
        if self._stopped:
            raise WorkerEnded("Its process has been stopped.")
        if self._process is None or self._process.poll() is not None:
            self._end(grace=0)
            self._process = subprocess.Popen(
                # -P keeps the working folder off the import path: it may be the registry's folder,
                # which holds none of our modules.
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._stderr,
                pass_fds=[file.fileno() for file in self._files],
            )
            _send(self._process, self._setup)
        return self._process

    def _end(self, grace: float) -> None:
        if self._process and self._process.stdin:
            with suppress(BrokenPipeError):
                self._process.stdin.close()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(grace)
            self._process.kill()
            self._process.wait()


def _send(process: "subprocess.Popen[bytes]", message: object) -> None:
    """Send a message to the child. If it has died, the wait for its answer reports that."""
    assert process.stdin
    with suppress(BrokenPipeError):
        pickle.dump(message, process.stdin)
        process.stdin.flush()


def collect_garbage_rarely() -> None:
    """Make the garbage collector run less often in a command or a worker.

    At Python's default rate, collecting takes an eighth of the time of an import or a build.
    """
    gc.set_threshold(50_000)


def _answer_calls() -> None:
    collect_garbage_rarely()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not garble an answer
    with suppress(EOFError, BrokenPipeError), answers:
        if setup := pickle.load(sys.stdin.buffer):
            setup()
        while True:
            pickle.dump(_answer(*pickle.load(sys.stdin.buffer)), answers)
            answers.flush()


def _answer(
    function: Callable[..., Any], arguments: Sequence[object]
) -> tuple[Exception | None, Any]:
    try:
        return None, function(*arguments)
    except ReuniteError as error:
        return ReuniteError(str(error)), None  # a subclass may not survive pickling
    except OSError as error:
        return error, None


if __name__ == "__main__":
    _answer_calls()
