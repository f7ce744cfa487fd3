"""The site on a slow link, and its weight.

python -m tests.benchmarks.site_speed (--persons N | --registry FOLDER)

Times a cold Chromium from opening index.html#q=NAME to showing the result, at 400 kbit/s with 400
ms round trips. A registry that is given must be built already.
"""

import argparse
import gzip
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from urllib.parse import quote

from publisher.registry import Registry
from publisher.sample import invent
from publisher.sitegen import assets, build
from tests.benchmarks.search_rig import chromium, gzip_host, new_registry
from tests.searching import fill

LINK = {"offline": False, "latency": 400, "downloadThroughput": 50_000, "uploadThroughput": 50_000}
SEARCHES = 21
# The first frame after the result is in the page, in milliseconds from the start of the navigation.
STOPWATCH = """window.shown = new Promise((resolve) => new MutationObserver(() => {
  if (document.querySelector("[data-code]"))
    requestAnimationFrame(() => resolve(performance.now()));
}).observe(document, { childList: true, subtree: true }));"""


def time_searches(folder, names):
    with chromium() as browser, gzip_host(folder) as host:
        for name in names:
            with browser.new_context(viewport={"width": 360, "height": 640}) as context:
                page = context.new_page()
                page.add_init_script(STOPWATCH)
                link = context.new_cdp_session(page)
                link.send("Network.enable")
                link.send("Network.emulateNetworkConditions", LINK)
                page.goto(f"{host.url}index.html#q={quote(name)}", wait_until="commit")
                page.locator("[data-code]").first.wait_for()
                yield page.evaluate("shown") / 1000


def weigh(folder):
    def kilobytes(*paths):
        return sum(len(gzip.compress((folder / path).read_bytes(), 6)) for path in paths) / 1000

    def heaviest(part):
        """Among the 30 largest before compression."""
        return max(
            map(
                kilobytes,
                sorted((folder / part).iterdir(), key=lambda path: path.stat().st_size)[-30:],
            )
        )

    def scripts(module):
        return [f"assets/{name}" for name in assets.modules(module)]

    home = kilobytes("index.html", *scripts("home.js"))
    person = heaviest("p") + kilobytes("assets/site.css", *scripts("person.js"))
    print(
        f"Gzipped, with style and scripts: home {home:.1f} KB, the heaviest person's page"
        f" {person:.1f} KB"
    )
    for part in ("names", "places"):
        print(
            f"{part}/: {len(list((folder / part).iterdir())):,} files, the heaviest"
            f" {heaviest(part):.1f} KB"
        )
    print(f"Files in all: {sum(path.is_file() for path in folder.rglob('*')):,}")
    return home, person


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--persons", type=int, default=100_000)
    parser.add_argument("--registry", type=Path)
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        registry = Registry(options.registry) if options.registry else new_registry(Path(scratch))
        if not options.registry:
            fill(registry, invent(options.persons, 1, registry.store.now()))
            build(registry)
        with registry.view.snapshot() as view:
            names = [person.name for person in next(view.everybody(SEARCHES))]
        home, person = weigh(registry.public_folder)
        seconds = list(time_searches(registry.public_folder, names))
        print(
            f"{len(seconds)} cold searches: median {median(seconds):.2f} s, slowest"
            f" {max(seconds):.2f} s"
        )
    return home > 14 or person > 40 or median(seconds) >= 4


if __name__ == "__main__":
    sys.exit(main())
