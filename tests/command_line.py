"""The `reunite` fixture within the test's own process, which saves the second or more that starting
one takes.

A module, or a folder's conftest.py, takes it in place of the installed command: `reunite =
command_line.reunite`.
"""

import io
import sys
from subprocess import CompletedProcess

import pytest

from publisher.cli import main


@pytest.fixture
def reunite(monkeypatch):
    def run(*arguments, code=0, input="", env=None):
        streams = [
            io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8")
            for text in (input, "", "")
        ]
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
            for name, stream in zip(("stdin", "stdout", "stderr"), streams, strict=True):
                patch.setattr(sys, name, stream)
            for name, value in (env or {}).items():
                patch.setenv(name, value)
            patch.setattr(sys, "argv", ["reunite", *map(str, arguments)])
            main()
        done = CompletedProcess(
            arguments, ended.value.code, *(out.detach().getvalue().decode() for out in streams[1:])
        )
        assert done.returncode == code, done.stderr
        return done

    return run
