"""A sorted list of rows, cut into files of bounded size and kept up to date one person at a time.

The cuts follow the keys' prefixes, so they depend on the rows alone and not on the order in which those
came: an incremental build gives the same files as a full one. A crowded prefix is cut by its next
character, and neighbouring characters share a span while they fit.
"""

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from hashlib import sha256
from typing import NamedTuple

_LAST = "\U0010ffff"
_END = "\x01"  # between a key and its code, which makes it unique and so lets even namesakes be cut


class Span(NamedTuple):
    """The keys that start with `prefix` and go on with a character from `first` to `last`."""

    prefix: str
    first: str
    last: str
    crowded: bool = False  # too many for one file: it is cut further

    @property
    def name(self) -> str:
        """For a file. It holds while the span's start does."""
        return sha256((self.prefix + self.first).encode()).hexdigest()[:10]

    @property
    def bounds(self) -> tuple[str, str]:
        """What its first and its last keys start with."""
        return (self.prefix + self.first).partition(_END)[0], (self.prefix + self.last).partition(
            _END
        )[0]


class Partition:
    def __init__(self, state: sqlite3.Connection, name: str) -> None:
        self._state = state
        self._capacity = 0
        self._rows, self._cuts, self._unsorted = f"{name}_rows", f"{name}_cuts", f"{name}_unsorted"
        state.execute(
            f"CREATE TABLE IF NOT EXISTS {self._rows} (key PRIMARY KEY, code, row) WITHOUT ROWID"
        )
        state.execute(
            f"CREATE TABLE IF NOT EXISTS {self._cuts} (prefix PRIMARY KEY, counts) WITHOUT ROWID"
        )
        state.execute(
            "CREATE TABLE IF NOT EXISTS capacities (cuts PRIMARY KEY, capacity) WITHOUT ROWID"
        )
        self._moved: Counter[str] = Counter()  # each key that changed, and by how many rows
        self._fresh = self._counts("") is None
        if self._fresh:  # Sorting once is much quicker than keeping millions of rows in order.
            state.execute(f"CREATE TEMP TABLE {self._unsorted} (key, code, row)")

    def put(self, people: Mapping[str, Mapping[str, str]]) -> None:
        """For each code, all of that person's rows, by key. Before the first `refresh` a person is put only once."""
        if self._fresh:
            new = [
                (f"{key}{_END}{code}", code, row)
                for code, rows in people.items()
                for key, row in rows.items()
            ]
            self._state.executemany(f"INSERT INTO {self._unsorted} VALUES (?, ?, ?)", new)
        else:
            for code, rows in people.items():
                self._replace(code, {f"{key}{_END}{code}": row for key, row in rows.items()})

    def refresh(self, capacity: int) -> tuple[list[Span], list[Span]]:
        """The spans whose files must be written, and those that are no more (a new span may take such a name).

        With another capacity than the last, all is cut afresh and every span is new.
        """
        state = self._state
        if self._fresh:
            state.execute(f"INSERT INTO {self._rows} SELECT * FROM {self._unsorted} ORDER BY key")
            state.execute(f"DROP TABLE {self._unsorted}")
            state.execute(f"CREATE INDEX {self._rows}_by_code ON {self._rows} (code)")
        if state.execute(
            "SELECT capacity FROM capacities WHERE cuts = ?", (self._cuts,)
        ).fetchone() != (capacity,):
            state.execute(f"DELETE FROM {self._cuts}")
            state.execute("INSERT OR REPLACE INTO capacities VALUES (?, ?)", (self._cuts, capacity))
        self._capacity = capacity
        changed: list[Span] = []
        dropped: list[Span] = []
        self._recut("", self._moved, changed, dropped)
        self._fresh, self._moved = False, Counter()
        return changed, dropped

    def spans(self, prefix: str = "") -> Iterator[Span]:
        """Every span that has a file, in order, as of the last `refresh`."""
        for span in self._packed(prefix, self._counts(prefix) or {}):
            yield from self.spans(prefix + span.first) if span.crowded else [span]

    def rows(self, span: Span) -> list[tuple[str, str, str]]:
        """(key, code, row), in order."""
        query = f"SELECT key, code, row FROM {self._rows} WHERE key >= ? AND key < ? ORDER BY key"
        found = self._state.execute(
            query, (span.prefix + span.first, span.prefix + span.last + _LAST)
        )
        return [(key[: -len(code) - 1], code, row) for key, code, row in found]

    def _replace(self, code: str, new: Mapping[str, str]) -> None:
        state = self._state
        old = dict(state.execute(f"SELECT key, row FROM {self._rows} WHERE code = ?", (code,)))
        if old == new:
            return
        state.execute(f"DELETE FROM {self._rows} WHERE code = ?", (code,))
        state.executemany(
            f"INSERT INTO {self._rows} VALUES (?, ?, ?)",
            [(key, code, row) for key, row in new.items()],
        )
        for key in old.keys() | new.keys():
            if old.get(key) != new.get(key):
                self._moved[key] += (key in new) - (key in old)

    def _recut(
        self, prefix: str, moved: Mapping[str, int], changed: list[Span], dropped: list[Span]
    ) -> None:
        old = self._counts(prefix)
        below: dict[str, dict[str, int]] = defaultdict(dict)
        for key, change in moved.items():
            below[key[len(prefix)]][key] = change
        if old is None:
            query = f"SELECT substr(key, ?, 1) AS next, count(*) FROM {self._rows} WHERE key > ? AND key < ? GROUP BY 1"
            counts = dict(self._state.execute(query, (len(prefix) + 1, prefix, prefix + _LAST)))
        else:
            counts = dict(
                Counter(old) + Counter({char: sum(keys.values()) for char, keys in below.items()})
            )
        self._state.execute(
            f"INSERT OR REPLACE INTO {self._cuts} VALUES (?, ?)", (prefix, json.dumps(counts))
        )
        before, after = set(self._packed(prefix, old or {})), list(self._packed(prefix, counts))
        self._drop(sorted(before.difference(after)), dropped)
        for span in after:
            if span not in before or any(span.first <= char <= span.last for char in below):
                if span.crowded:
                    self._recut(prefix + span.first, below.get(span.first, {}), changed, dropped)
                else:
                    changed.append(span)

    def _drop(self, spans: Iterable[Span], dropped: list[Span]) -> None:
        for span in spans:
            if span.crowded:
                prefix = span.prefix + span.first
                self._drop(self._packed(prefix, self._counts(prefix) or {}), dropped)
                self._state.execute(f"DELETE FROM {self._cuts} WHERE prefix = ?", (prefix,))
            else:
                dropped.append(span)

    def _packed(self, prefix: str, counts: Mapping[str, int]) -> Iterator[Span]:
        run: list[str] = []
        size = 0
        for char, count in sorted(counts.items()):
            if run and size + count > self._capacity:
                yield Span(prefix, run[0], run[-1])
                run, size = [], 0
            if count > self._capacity:
                yield Span(prefix, char, char, crowded=True)
            else:
                run.append(char)
                size += count
        if run:
            yield Span(prefix, run[0], run[-1])

    def _counts(self, prefix: str) -> dict[str, int] | None:
        row = self._state.execute(
            f"SELECT counts FROM {self._cuts} WHERE prefix = ?", (prefix,)
        ).fetchone()
        return dict(json.loads(row[0])) if row else None
