"""`make bench`: the figures of docs/benchmarks.md. It needs 20 GB of disk.

python -m tests.benchmarks [FOLDER]

A FOLDER keeps the invented people for the next run.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

with tempfile.TemporaryDirectory() as scratch:
    folder = Path(*sys.argv[1:2] or [scratch])
    print(f"| {'What':<52} | {'Measured':<44} |\n|{'-' * 54}|{'-' * 46}|", flush=True)
    for name, *arguments in (
        ("scale", folder),
        ("gateway", folder / "1000000"),
        ("gateway", folder / "100000", "--load"),
    ):
        subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}", *arguments], check=True)
