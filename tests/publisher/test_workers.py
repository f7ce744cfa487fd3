import os
import subprocess
import sys
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import pytest

from publisher.errors import ReuniteError
from publisher.registry import Registry
from publisher.workers import Worker, WorkerEnded, WorkerTimedOut


@pytest.fixture
def worker(tmp_path):
    with ExitStack() as stack:
        worker = Worker(
            partial(os.chdir, tmp_path), stderr=stack.enter_context((tmp_path / "said").open("wb"))
        )
        stack.callback(worker.stop)
        yield worker


def test_calls_run_in_one_other_process_after_its_setup(worker, tmp_path):
    assert worker.call(print, "noise") is None
    assert os.getpid() != worker.call(os.getpid) == worker.call(os.getpid)
    assert Path(worker.call(os.getcwd)) == tmp_path.resolve()


def test_an_error_for_the_user_is_raised_here_and_the_process_lives_on(worker, tmp_path):
    first = worker.call(os.getpid)
    with pytest.raises(ReuniteError, match=r"has no reunite\.toml"):
        worker.call(Registry, tmp_path)
    with pytest.raises(FileNotFoundError):
        worker.call(os.stat, "absent")
    assert worker.call(os.getpid) == first


@pytest.mark.parametrize(
    ("call", "error"),
    [((int, "x"), WorkerEnded), ((os._exit, 3), WorkerEnded), ((time.sleep, 600), WorkerTimedOut)],
)
def test_a_process_that_crashes_or_hangs_is_replaced(worker, call, error):
    first = worker.call(os.getpid)
    with pytest.raises(error):
        worker.call(*call, seconds=0.2 if error is WorkerTimedOut else None)
    assert worker.call(os.getpid) != first


def test_a_stopped_worker_starts_no_process(worker):
    worker.stop()
    with pytest.raises(WorkerEnded, match="stopped"):
        worker.call(os.getpid)


def test_a_script_without_a_guard_runs_once_and_its_worker_ends_with_it(tmp_path):
    lines = ["import os", "from publisher.workers import Worker", "worker = Worker()"]
    (tmp_path / "script.py").write_text(
        "\n".join([*lines, "print(worker.call(os.getpid), flush=True)", "os._exit(0)"])
    )
    # The worker holds the script's stderr, so this returns only once both have ended.
    done = subprocess.run(
        [sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=60
    )
    (pid,) = done.stdout.split()
    assert (done.stderr, int(pid) != os.getpid()) == ("", True)
