"""What a search costs: python -m tests.benchmarks.search_cost (--persons N | --registry FOLDER)

Times a bot's search, counts the compressed bytes of a first search in a cold Chromium, and counts
the search files that a note touches. A registry that is given must hold `reunite sample` people; it
is built and indexed.
"""

import argparse
import sys
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean, median, quantiles
from tempfile import TemporaryDirectory
from urllib.parse import quote

from sqlalchemy import func, select

from publisher.index import SearchIndex
from publisher.names.candidate import candidate_of
from publisher.names.postings import lists_of
from publisher.registry import Registry
from publisher.sample import invent
from publisher.sitegen import build
from publisher.store.schema.records import persons
from tests.benchmarks.search_rig import chromium, gzip_host, new_registry
from tests.searching import fill, queries


def p95(values):
    return quantiles(values, n=20, method="inclusive")[-1]


def time_searches(registry, people, count):
    """Milliseconds on the clock and of the processor, which differ on a busy machine."""
    index = SearchIndex(registry)
    index.catch_up()
    index.search("王伟", 5)  # Loads the Chinese dictionaries, as a gateway does once.
    clock, processor, found = [], [], defaultdict(list)
    for way, query, person in queries(people, count):
        started, used = time.perf_counter(), time.process_time()
        results = index.search(query, 5)
        clock.append(1000 * (time.perf_counter() - started))
        processor.append(1000 * (time.process_time() - used))
        everybody = index.search(query, results.strong + results.similar).hits
        found[way].append(
            person.code in {hit.person.code for hit in everybody} or results.truncated_from > 0
        )
    print(f"Bot, {count} queries: median {median(clock):.0f} ms, p95 {p95(clock):.0f} ms", end="")
    print(f" (processor time: median {median(processor):.0f} ms, p95 {p95(processor):.0f} ms)")
    print(
        "Listed, or told to add a name:",
        ", ".join(f"{way} {mean(hits):.0%}" for way, hits in found.items()),
    )
    return p95(clock)


def weigh_searches(registry, people, count, label):
    totals, shards = [], []
    with chromium() as browser, gzip_host(registry.public_folder) as host:
        for _, query, _ in queries(people, count, seed=1):
            host.sent.clear()
            context = browser.new_context(service_workers="block")
            page = context.new_page()
            page.goto(f"{host.url}index.html#q={quote(query)}")
            page.wait_for_load_state("networkidle")
            totals.append(sum(size for _, size in host.sent) / 1000)
            shards.append(
                [size / 1000 for path, size in host.sent if path.rpartition("/")[2][:1].isdigit()]
            )
            context.close()
    print(
        f"Browser, {count} cold searches for {label}: median {median(totals):.0f} KB, p95"
        f" {p95(totals):.0f} KB",
        end="",
    )
    print(
        f" (shards: median {median(map(sum, shards)):.0f} KB in"
        f" {median(map(len, shards)):.0f} files)"
    )
    return median(totals)


def weigh_site(registry, people):
    build(registry)
    sizes = [path.stat().st_size for path in registry.public_folder.glob("search/**/*.json")]
    print(
        f"Search files: {len(sizes):,}, {sum(sizes) / 1e6:.0f} MB, the largest"
        f" {max(sizes) / 1e3:.0f} KB"
    )
    weigh_searches(
        registry,
        [bundle.person for bundle in invent(100, 999, registry.store.now())],
        27,
        "strangers",
    )
    return weigh_searches(registry, people, 63, "people who are listed")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--persons", type=int, default=100_000)
    parser.add_argument("--registry", type=Path)
    parser.add_argument("--only", choices=("bot", "browser"))
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        registry = Registry(options.registry) if options.registry else new_registry(Path(scratch))
        if not options.registry:
            fill(registry, invent(options.persons, 1, registry.store.now()))
        with registry.view.snapshot() as view:
            people = next(
                view.everybody()
            )  # Each is drawn on its own, so the first are as good as any.
        with registry.store.read() as connection:
            large = connection.scalar(select(func.count()).select_from(persons)) > 300_000
        lists = [1 + len(lists_of(candidate_of(person).names)) for person in people]
        print(
            f"Files that a note touches, at most: median {median(lists):.0f}, p95 {p95(lists):.0f}"
        )
        slow = options.only != "browser" and time_searches(registry, people, 900) > (
            200 if large else 50
        )
        heavy = options.only != "bot" and weigh_site(registry, people) > (150 if large else 60)
    sys.exit("A target was missed." if slow or heavy else 0)


if __name__ == "__main__":
    main()
