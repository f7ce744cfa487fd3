"""Our segments against Whoosh's incremental writer: python -m tests.benchmarks.whoosh_writer

Both indexes get the same people, the same changes with a commit each, and the same queries.
All times are processor time.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean, median, quantiles
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from whoosh import fields, index
from whoosh.codec.whoosh3 import W3Codec

from publisher.index.disk import DiskIndex
from publisher.index.live import LiveIndex
from publisher.index.segment import _Terms
from publisher.names.candidate import Candidate, candidate_of, packed, unpacked
from publisher.names.postings import (
    KEPT_POSTINGS,
    MAX_POSTINGS,
    dictionary_keys,
    is_word,
    lists_of,
    place_words,
)
from publisher.names.search import search
from publisher.sample import invent
from tests.searching import queries


class OurSegments:
    def __init__(self, folder):
        self._disk = DiskIndex(folder, "benchmark")

    def write(self, people):
        self._disk.write({person.code: person for person in people}, cursor=1)
        self.reader = LiveIndex(self._disk)


class WhooshWriter:
    """One document for each person. The dictionary is a field whose terms are "key word"."""

    def __init__(self, folder):
        schema = fields.Schema(code=fields.ID(), list=_Terms(), key=_Terms(), row=fields.STORED())
        self._index = index.create_in(str(folder), schema)
        self._searcher = self._index.searcher()
        self.reader = self

    def write(self, people):
        writer = self._index.writer(codec=W3Codec(blocklimit=2048, compression=0), limitmb=256)
        with writer.searcher() as searcher:
            for person in people:
                writer.delete_by_term("code", person.code, searcher)
        for person in people:
            lists = lists_of(person.names)
            words = [*filter(is_word, lists), *place_words(person.places)]
            keys = {f"{key} {word}" for word in words for key in dictionary_keys(word)}
            row = (person.code, packed(person.names), person.age, packed(person.places))
            writer.add_document(code=person.code, list=lists, key=sorted(keys), row=row)
        writer.commit()
        self._searcher = self._searcher.refresh()

    def words(self, key):
        terms = self._searcher.reader().iter_prefix("key", f"{key} ")
        return {term.decode().split()[1]: info.doc_frequency().bit_length() for term, info in terms}

    def people(self, list_name):
        reader = self._searcher.reader()
        if ("list", list_name) not in reader:
            return [], 0
        numbers = list(reader.postings("list", list_name).all_ids())
        truncated = is_word(list_name) and len(numbers) >= MAX_POSTINGS
        rows = [
            reader.stored_fields(n)["row"]
            for n in (numbers[:KEPT_POSTINGS] if truncated else numbers)
        ]
        people = [
            Candidate(code, unpacked(names), age, unpacked(places))
            for code, names, age, places in rows
        ]
        return people, len(numbers)


def milliseconds(function, *arguments):
    started = time.process_time()
    function(*arguments)
    return 1000 * (time.process_time() - started)


def spread(times):
    p95 = quantiles(times, n=20, method="inclusive")[-1]
    return (
        f"median {median(times):.1f} ms, mean {mean(times):.1f}, p95 {p95:.1f}, max"
        f" {max(times):.0f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--persons", type=int, default=20_000)
    parser.add_argument("--changes", type=int, default=200)
    options = parser.parse_args()
    records = [bundle.person for bundle in invent(options.persons, 1, "2025-01-01T00:00:00Z")]
    people = [
        candidate_of(SimpleNamespace(code=f"{n:09}", **one._asdict()))
        for n, one in enumerate(records)
    ]
    renamed = [replace(people[n], names=people[-n - 1].names) for n in range(options.changes)]
    asked = [query for _, query, _ in queries(records, 270)]
    for kind in (OurSegments, WhooshWriter):
        with TemporaryDirectory() as scratch:
            engine = kind(Path(scratch))
            print(f"{kind.__name__}\n  build: {milliseconds(engine.write, people) / 1000:.1f} s")
            for query in asked:  # Both are timed with the caches of `publisher.names` warm.
                search(query, engine.reader)
            print(
                "  search, fresh:",
                spread([milliseconds(search, query, engine.reader) for query in asked]),
            )
            print(
                "  one change:",
                spread([milliseconds(engine.write, [person]) for person in renamed]),
            )
            print(
                "  search, after:",
                spread([milliseconds(search, query, engine.reader) for query in asked]),
            )


if __name__ == "__main__":
    main()
