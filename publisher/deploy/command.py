"""Deploy with the operator's own command, such as wrangler, netlify, rsync or git."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from publisher.errors import ReuniteError

TIME_LIMIT_SECONDS = 3600  # a command that hangs must not end all publishing

# Variables with these prefixes are hidden from the command. It is often a tool downloaded on the
# spot, and it has no need to text anybody or to read the store.
_WITHHELD = ("TWILIO_", "TELEGRAM_", "REUNITE_DATABASE_URL")


def run_command(command: str, site: Path, folder: Path, stop: threading.Event) -> str:
    """Run `command` in the registry's `folder`, and return the end of what it printed."""
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(_WITHHELD)
    }
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            command,
            shell=True,
            cwd=folder,
            env=environment | {"REUNITE_SITE": str(site)},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,  # so that all it starts can be ended with it
        )
        try:
            _wait(process, stop)
        except BaseException:
            _kill(process)
            raise
        size = output.seek(0, os.SEEK_END)
        output.seek(max(0, size - 2000))
        printed = output.read().decode(errors="replace").strip()
    if process.returncode:
        tail = " ".join(printed.split())[-500:]
        detail = f": {tail}" if tail else "."
        raise ReuniteError(f"deploy.command failed with exit code {process.returncode}{detail}")
    return printed


def _wait(process: subprocess.Popen[bytes], stop: threading.Event) -> None:
    deadline = time.monotonic() + TIME_LIMIT_SECONDS
    while process.poll() is None:
        if stop.wait(0.05):
            raise ReuniteError("deploy.command was stopped.")
        if time.monotonic() > deadline:
            raise ReuniteError(f"deploy.command was stopped after {TIME_LIMIT_SECONDS:,} seconds.")


def _kill(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        process.kill()
    else:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
