"""How `reunite import` of PFIF compares with a bare lxml pass over the same file, and how much
memory it takes.

python -m tests.benchmarks.import_speed [--persons 100000] [--rounds 3]

Both run as processes of their own, start-up included, in turns. CPU time is the steadier figure on
a busy machine.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MAX_RATIO = 8
MAX_MEGABYTES = 300

REUNITE = str(Path(sys.executable).with_name("reunite"))
BARE = """
import sys
from lxml import etree

records = 0
for _, element in etree.iterparse(sys.argv[1], tag=("{*}person", "{*}note")):
    for child in element:
        child.text
    records += 1
    element.clear()
    if not element.getparent().tag.endswith("person"):
        while element.getprevious() is not None:
            del element.getparent()[0]
print(records)
"""


def measure(*command):
    """Seconds on the clock, seconds of CPU, peak megabytes, and what it printed."""
    start = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[:4]} failed: {output}")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes, output


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--persons", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--file", type=Path, help="a PFIF file to use instead of invented people")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        file = arguments.file or Path(folder, "sample.xml")
        if not arguments.file:
            with file.open("wb") as output:
                subprocess.run(
                    [REUNITE, "sample", "--persons", str(arguments.persons)],
                    stdout=output,
                    check=True,
                )
        bare, imports = [], []
        for turn in range(arguments.rounds):
            registry = Path(folder, f"registry{turn}")
            measure(REUNITE, "init", registry, "--domain", "benchmark.example")
            bare.append(measure(sys.executable, "-c", BARE, file))
            imports.append(measure(REUNITE, "-C", registry, "import", file))
        print(
            f"{file.stat().st_size / 1e6:,.0f} MB, {int(bare[0][3]):,} records\n{imports[0][3]}",
            end="",
        )
    ratios = []
    for index, kind in enumerate(("clock", "CPU")):
        theirs, ours = (statistics.median(run[index] for run in runs) for runs in (bare, imports))
        ratios.append(ours / theirs)
        print(
            f"{kind:5}  lxml {theirs:.2f} s, import {ours:.2f} s"
            f" ({int(bare[0][3]) / ours:,.0f} records/s),"
            f" {ratios[-1]:.1f} times (at most {MAX_RATIO})"
        )
    peak = max(run[2] for run in imports)
    print(f"peak memory {peak:.0f} MB (at most {MAX_MEGABYTES})")
    sys.exit(max(ratios) > MAX_RATIO or peak > MAX_MEGABYTES)


if __name__ == "__main__":
    main()
