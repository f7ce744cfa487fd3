"""Running functions in another process: the one way in which Reunite starts a worker.

`multiprocessing` would import the caller's main module again, and so run a second time any script
that uses the Python API without a guard.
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
    """A child process that starts at the first call, and again at the next if it has died.

    It ends by itself when its parent does, as soon as it is idle.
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
        self._starting = threading.Lock()
        self._stopped = False

    def call(
        self, function: Callable[..., T], *arguments: object, seconds: float | None = None
    ) -> T:
        """What `function(*arguments)` returns there. All of it is pickled. For one thread at a time.

        A ReuniteError or an OSError is raised here too. Any other exception ends the process, and
        so does taking longer than `seconds`.
        """
        with self._starting:
            process = self._running()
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
        """End the process for good, from any thread. A running call has `grace` seconds to finish."""
        with self._starting:
            self._stopped = True
        self._end(grace)

    def _running(self) -> "subprocess.Popen[bytes]":
        if self._stopped:
            raise WorkerEnded("Its process has been stopped.")
        if self._process is None or self._process.poll() is not None:
            self._end(grace=0)
            self._process = subprocess.Popen(
                # -P: the working folder may be the registry's, and nothing in it is a module of ours.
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
    """If the process has died, the wait for its answer will tell."""
    assert process.stdin
    with suppress(BrokenPipeError):
        pickle.dump(message, process.stdin)
        process.stdin.flush()


def collect_garbage_rarely() -> None:
    """For a command or a worker. At Python's own rate, collecting takes an eighth of an import or a build."""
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
