"""Stand-ins for the places that a site is deployed to. All listen on the loopback address alone."""

import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest

from tests.conftest import missing
from tests.s3 import s3, s3_server  # noqa: F401


@pytest.fixture
def nginx(tmp_path):
    """nginx(folder) serves the folder under /find/, as docs/deploy.md says, and gives that URL."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if program is None:
        missing("no nginx on PATH")
    processes = []

    def serve(folder):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        home = tmp_path / f"nginx-{port}"
        home.mkdir()
        recipe = (
            (Path(__file__).parents[3] / "docs/deploy.md")
            .read_text()
            .split("```nginx\n")[1]
            .split("```")[0]
        )
        scratch = "".join(
            f"{kind}_temp_path {home};"
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (home / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {home}/pid; events {{}} "
            f"http {{ access_log off; {scratch}"
            "types { text/html html; text/css css; text/javascript js; "
            "application/json json; text/xml xml; }"
            f"server {{ listen 127.0.0.1:{port}; root {home}/empty; "
            f"{recipe.replace('/srv/find', str(folder))} }} }}"
        )
        processes.append(
            subprocess.Popen([program, "-p", home, "-c", home / "nginx.conf", "-e", home / "log"])
        )
        while processes[-1].poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    return f"http://127.0.0.1:{port}/find/"
            time.sleep(0.02)
        raise AssertionError((home / "log").read_text())

    yield serve
    for process in processes:
        process.terminate()
        process.wait()
