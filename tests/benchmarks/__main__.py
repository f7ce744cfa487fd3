"""`make bench`: the figures of docs/benchmarks.md. It needs 15 GB of disk."""

import subprocess
import sys
import tempfile
from pathlib import Path

with tempfile.TemporaryDirectory() as folder:
    small, large = Path(folder, "100000"), Path(folder, "1000000")
    print(f"| {'What':<52} | {'Measured':<44} |\n|{'-' * 54}|{'-' * 46}|", flush=True)
    for name, *arguments in (("scale", folder), ("gateway", large), ("gateway", small, "--load")):
        subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}", *arguments], check=True)
