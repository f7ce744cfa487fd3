"""Import, build and export at growing sizes, beside Hugo and Pagefind making a page for each of the
same people.

python -m tests.benchmarks.scale FOLDER [--persons 100000 1000000] [--no-rival]

The registries stay in FOLDER, named by their size, for the other benchmarks to use.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import psutil

from publisher.registry import Registry
from tests.bot.standins import Twilio

BIN = Path(sys.executable).parent
LAYOUT = """<!doctype html><html lang="en"><meta charset="utf-8"><title>{{ .Title }}</title>
<body><h1>{{ .Title }}</h1>
<p>{{ .Params.age }}, {{ .Params.town }}: {{ .Params.state }}</p></body></html>"""
PAGES = """{{ range (resources.Get "people.json" | transform.Unmarshal) }}
{{ $.AddPage (dict "path" .code "title" .name
  "params" (dict "age" .age "town" .town "state" .status)) }}{{ end }}"""


def megabytes(process):
    return sum(one.memory_info().rss for one in (process, *process.children(recursive=True))) / 1e6


def run(*command, output=subprocess.DEVNULL):
    """Seconds, and the peak of the megabytes that the process and its children held together."""
    os.sync()
    start, peak = time.perf_counter(), 0
    with psutil.Popen(list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            try:
                peak = max(peak, megabytes(process))
                process.wait(0.25)
            except psutil.Error:
                continue
    if process.returncode:
        sys.exit(f"{command} failed")
    return time.perf_counter() - start, peak


def row(what, figure):
    print(f"| {what:<52} | {figure:<44} |", flush=True)


def ours(folder, persons):
    file, registry = folder / f"{persons}.xml", folder / str(persons)
    if not file.exists():
        with file.open("wb") as output:
            run(BIN / "reunite", "sample", "--persons", persons, output=output)
    shutil.rmtree(registry, ignore_errors=True)
    run(BIN / "reunite", "init", registry, "--domain", "bench.example.org")
    settings = (
        registry / "reunite.toml"
    )  # the gateway's benchmark would bring the number, and build all again
    settings.write_text(
        settings.read_text().replace('# sms_number = ""', f'sms_number = "{Twilio.NUMBER}"')
    )
    times = {}
    for name, *arguments in (("import", file), ("build",), ("export",)):
        times[name], peak = run(BIN / "reunite", "-C", registry, name, *arguments)
        row(f"{name}, {persons:,} people", f"{times[name]:.1f} s, {peak:.0f} MB")
    sizes = [path.stat().st_size for path in (registry / "public").rglob("*") if path.is_file()]
    row(
        f"site, {persons:,} people",
        f"{len(sizes):,} files, {sum(sizes) / 1e6:,.0f} MB, largest {max(sizes) / 2**20:.1f} MiB",
    )
    return times


def rival(folder, persons):
    """Hugo's quickest way: one data file, one layout, and no page of any other kind."""
    site = folder / "hugo"
    shutil.rmtree(site, ignore_errors=True)
    with closing(Registry(folder / str(persons))) as registry, registry.view.snapshot() as view:
        people = [
            {
                "code": one.code,
                "name": one.name,
                "age": one.age,
                "town": one.home_town,
                "status": one.status,
            }
            for batch in view.everybody()
            for one in batch
        ]
    for name, text in {
        "hugo.toml": 'disableKinds = ["home", "section", "taxonomy", "term", "rss", "sitemap",'
        ' "robotstxt", "404"]',
        "assets/people.json": json.dumps(people),
        "content/p/_content.gotmpl": PAGES,
        "layouts/single.html": LAYOUT,
    }.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(text)
    hugo, _ = run(BIN / "hugo", "--source", site)
    pagefind, _ = run(sys.executable, "-m", "pagefind", "--site", site / "public")
    assert len(list((site / "public/pagefind/fragment").iterdir())) == len(people)
    shutil.rmtree(site)
    row(
        f"Hugo and Pagefind, {persons:,} people",
        f"{hugo + pagefind:.1f} s ({hugo:.1f} + {pagefind:.1f})",
    )
    return hugo + pagefind


def help_time():
    start = time.perf_counter()
    subprocess.run([BIN / "reunite", "--help"], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--persons", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--no-rival", action="store_true")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    row("reunite --help, median of 9", f"{statistics.median(help_time() for _ in range(9)):.2f} s")
    smallest, *larger = arguments.persons
    first = ours(arguments.folder, smallest)
    if not arguments.no_rival:
        row(
            "our build against theirs",
            f"{rival(arguments.folder, smallest) / first['build']:.1f} times as fast",
        )
    for persons in larger:
        times = ours(arguments.folder, persons)
        ratios = ", ".join(
            f"{name} {times[name] / first[name]:.1f}" for name in ("import", "build")
        )
        row(f"times as long as for {smallest:,}", ratios)


if __name__ == "__main__":
    main()
