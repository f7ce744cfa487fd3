"""A real PostgreSQL that lasts as long as the tests, from the server that is installed on this
machine.
"""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psycopg

# PostgreSQL refuses to run as root.
_USER = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None


def server_programs():
    """The folder that holds initdb, or None. Debian keeps it off the PATH."""
    on_path = shutil.which("initdb")
    found = (
        Path(on_path).resolve()
        if on_path
        else max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    )
    return found and found.parent


class Postgres:
    def __init__(self, folder):
        if _USER:
            shutil.chown(folder, _USER)
        self._folder = folder
        self._names = count()
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self._run(
            "initdb",
            "--username=reunite",
            "--auth=trust",
            "--encoding=UTF8",
            "--no-locale",
            "--no-sync",
        )

    def start(self):
        options = f"-p {self._port} -h 127.0.0.1 -k '' -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "--log", "log", "--options", options)

    def stop(self):
        """As in a crash: no connection is warned."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def new_database(self):
        name = f"registry{next(self._names)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://reunite@127.0.0.1:{self._port}/{name}"

    def _run(self, program, *arguments):
        command = [server_programs() / program, "--pgdata", "data", *arguments]
        subprocess.run(
            command,
            cwd=self._folder,
            user=_USER,
            check=True,
            stdout=subprocess.DEVNULL,
            timeout=120,
        )


@contextmanager
def throwaway_postgres():
    with tempfile.TemporaryDirectory(prefix="reunite-postgres-") as folder:
        server = Postgres(Path(folder))
        server.start()
        try:
            yield server
        finally:
            server.stop()
