import os
import subprocess
import sys
import zipfile
from pathlib import Path

from publisher.resources import SITE, TEMPLATES


def test_the_wheel_works_away_from_the_checkout(tmp_path):
    root = Path(__file__).parents[1]
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=root,
        check=True,
    )
    installed = tmp_path / "installed"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(installed)
    for folder in (TEMPLATES, SITE):
        carried = installed / "publisher/_data" / folder.name
        assert {path.relative_to(carried) for path in carried.rglob("*")} == {
            path.relative_to(folder) for path in folder.rglob("*")
        }

    def reunite(*arguments):
        program = "import publisher.cli as c; assert 'installed' in c.__file__; c.main()"
        environment = os.environ | {"PYTHONPATH": str(installed)}
        command = [sys.executable, "-c", program, *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True
        ).stdout

    reunite("init", "flood", "--domain", "find.example.org")
    reunite("-C", "flood", "build")
    assert "</html>" in (tmp_path / "flood/public/index.html").read_text()
