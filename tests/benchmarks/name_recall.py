"""Recall of name search on real spellings.

python -m tests.benchmarks.name_recall FOLDER [--browser]

FOLDER holds people.csv (person_record_id, full_name, home_city), queries.tsv (category, query,
expected_ids) and a README.md whose table ends each category's row with a baseline. A query's
checksum puts it in one of two halves. Look at the misses of the first only, so that the second
shows how the rules do on unseen names.
"""

import argparse
import csv
import re
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from zlib import crc32

from publisher.index import SearchIndex
from publisher.records import Bundle, Person
from tests.benchmarks.search_rig import chromium, gzip_host, new_registry
from tests.searching import fill, in_browser, in_python, open_engine, publish_search


def read_queries(folder):
    with (folder / "queries.tsv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def read_people(folder):
    with (folder / "people.csv").open(encoding="utf-8", newline="") as file:
        return [Bundle(Person(**row)) for row in csv.DictReader(file)]


def score(index, queries):
    found, strong = defaultdict(lambda: ([], [])), defaultdict(list)
    for row in queries:
        hits, expected = index.search(row["query"], 3).hits, row["expected_ids"].split()
        right = [hit for hit in hits if hit.person.person_record_id in expected or not expected]
        found[row["category"]][crc32(row["query"].encode()) % 2].append(bool(right))
        strong[row["category"]].append(any(hit.strong for hit in right))
    return found, strong


def report(found, strong, baselines):
    """Prints the table, and returns the targets that were missed."""
    absent = found.pop("absent")
    table = {
        name: (*map(mean, halves), mean(halves[0] + halves[1])) for name, halves in found.items()
    }
    print(
        "| Category | Studied half | Unseen half | All | Baseline | Strong"
        " |\n|---|---|---|---|---|---|"
    )
    for name, recalls in table.items():
        print(
            f"| {name} | {' | '.join(f'{r:.3f}' for r in recalls)} | {baselines[name]:.2f}"
            f" | {mean(strong[name]):.2f} |"
        )
    means = [mean(column) for column in zip(*table.values(), strict=True)]
    print(
        f"| mean | {' | '.join(f'{r:.3f}' for r in means)} |"
        f" {mean(baselines[name] for name in table):.2f} | |"
    )
    print(
        f"Absent names: {mean(strong['absent']):.1%} get a strong match,"
        f" {mean(absent[0] + absent[1]):.1%} any."
    )
    targets = {"mean recall": means[2] >= 0.9, "absent": mean(strong["absent"]) <= 0.05}
    targets |= {
        name: recalls[2] >= max(0.75, baselines[name] - 0.01) for name, recalls in table.items()
    }
    targets |= {f"{name} strong": all(strong[name]) for name in ("exact", "accents", "order")}
    return [name for name, met in targets.items() if not met]


def differences(registry, index, asked):
    publish_search(registry)
    with chromium() as browser, gzip_host(registry.public_folder) as host:
        page = browser.new_page()
        open_engine(page, registry.public_folder, host.url)
        answers = in_browser(page, asked)
    differing = [
        query
        for query, answer in zip(asked, answers, strict=True)
        if answer != in_python(index, query)
    ]
    print(f"Chromium and Python differ on {len(differing)} of {len(asked)} queries.")
    return differing


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--browser", action="store_true", help="also compare every answer with Chromium's"
    )
    options = parser.parse_args()
    rows = re.findall(
        r"^\|(\w+)\|.*\|([\d.]+)\|$",
        (options.folder / "README.md").read_text("utf-8"),
        re.MULTILINE,
    )
    queries = read_queries(options.folder)
    with TemporaryDirectory() as scratch:
        registry = new_registry(Path(scratch))
        fill(registry, read_people(options.folder))
        index = SearchIndex(registry)
        missed = report(*score(index, queries), {name: float(figure) for name, figure in rows})
        if options.browser:
            missed += differences(registry, index, [row["query"] for row in queries])[:20]
    sys.exit(f"Missed: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
