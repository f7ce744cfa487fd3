"""Cut a sorted list of rows into files of bounded size, updating one person at a time.

The cuts follow the keys' prefixes, so they depend only on the rows and not on the order in which
those arrived: an incremental build gives the same files as a full one. A prefix with too many rows
is cut by its next character, and neighbouring characters share a span while they fit.
"""

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from hashlib import sha256
from typing import NamedTuple

_MAX_CHAR = "\U0010ffff"
# Each key ends with this and the person's code. That makes it unique, so even namesakes can be cut
# into several files.
_CODE_SEPARATOR = "\x01"


class Span(NamedTuple):
    """The keys that start with `prefix` and go on with a character from `first` to `last`."""

    prefix: str
    first: str
    last: str
    oversized: bool = False  # it has too many rows for one file, so it is cut further

    @property
    def name(self) -> str:
        """Return a file name, which stays the same as long as the span's start does."""
        return sha256((self.prefix + self.first).encode()).hexdigest()[:10]

    @property
    def bounds(self) -> tuple[str, str]:
        """Return the text that the span's first key starts with, and the same for its last key."""
        start, end = self.prefix + self.first, self.prefix + self.last
        return start.partition(_CODE_SEPARATOR)[0], end.partition(_CODE_SEPARATOR)[0]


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
        self._row_changes: Counter[str] = Counter()  # the rows gained or lost by each changed key
        self._fresh = self._counts("") is None
        if self._fresh:  # Sorting once is much quicker than keeping millions of rows in order.
            state.execute(f"CREATE TEMP TABLE {self._unsorted} (key, code, row)")

    def put(self, people: Mapping[str, Mapping[str, str]]) -> None:
        """Replace these people's rows. `people` maps each code to all of its rows, by key.

        Before the first `refresh`, a person may be put only once.
        """
        if self._fresh:
            new = [
                (f"{key}{_CODE_SEPARATOR}{code}", code, row)
                for code, rows in people.items()
                for key, row in rows.items()
            ]
            self._state.executemany(f"INSERT INTO {self._unsorted} VALUES (?, ?, ?)", new)
        else:
            for code, rows in people.items():
                self._replace(
                    code, {f"{key}{_CODE_SEPARATOR}{code}": row for key, row in rows.items()}
                )

    def refresh(self, capacity: int) -> tuple[list[Span], list[Span]]:
        """Update the cuts. Return the spans whose files must be written, and those that are gone.

        A new span may take the name of one that is gone. If `capacity` differs from the last one,
        everything is cut again and every span is new.
        """
        state = self._state
        if self._fresh:
            state.execute(f"INSERT INTO {self._rows} SELECT * FROM {self._unsorted} ORDER BY key")
            state.execute(f"DROP TABLE {self._unsorted}")
            state.execute(f"CREATE INDEX {self._rows}_by_code ON {self._rows} (code)")
        saved = state.execute("SELECT capacity FROM capacities WHERE cuts = ?", (self._cuts,))
        if saved.fetchone() != (capacity,):
            state.execute(f"DELETE FROM {self._cuts}")
            state.execute("INSERT OR REPLACE INTO capacities VALUES (?, ?)", (self._cuts, capacity))
        self._capacity = capacity
        changed: list[Span] = []
        dropped: list[Span] = []
        self._recut("", self._row_changes, changed, dropped)
        self._fresh, self._row_changes = False, Counter()
        return changed, dropped

    def spans(self, prefix: str = "") -> Iterator[Span]:
        """Yield every span that has a file, in order, as of the last `refresh`."""
        for span in self._packed(prefix, self._counts(prefix) or {}):
            yield from self.spans(prefix + span.first) if span.oversized else [span]

    def rows(self, span: Span) -> list[tuple[str, str, str]]:
        """Return the span's rows in order, each as (key, code, row)."""
        query = f"SELECT key, code, row FROM {self._rows} WHERE key >= ? AND key < ? ORDER BY key"
        found = self._state.execute(
            query, (span.prefix + span.first, span.prefix + span.last + _MAX_CHAR)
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
                self._row_changes[key] += (key in new) - (key in old)

    def _recut(
        self, prefix: str, row_changes: Mapping[str, int], changed: list[Span], dropped: list[Span]
    ) -> None:
        """Cut the keys under `prefix` again, adding spans to `changed` and `dropped`."""
        old = self._counts(prefix)
        below: dict[str, dict[str, int]] = defaultdict(dict)
        for key, change in row_changes.items():
            below[key[len(prefix)]][key] = change
        if old is None:
            query = (
                f"SELECT substr(key, ?, 1) AS next, count(*) FROM {self._rows}"
                " WHERE key > ? AND key < ? GROUP BY 1"
            )
            counts = dict(self._state.execute(query, (len(prefix) + 1, prefix, prefix + _MAX_CHAR)))
        else:
            changes = Counter({char: sum(keys.values()) for char, keys in below.items()})
            counts = dict(Counter(old) + changes)
        self._state.execute(
            f"INSERT OR REPLACE INTO {self._cuts} VALUES (?, ?)", (prefix, json.dumps(counts))
        )
        before, after = set(self._packed(prefix, old or {})), list(self._packed(prefix, counts))
        self._drop(sorted(before.difference(after)), dropped)
        for span in after:
            if span not in before or any(span.first <= char <= span.last for char in below):
                if span.oversized:
                    self._recut(prefix + span.first, below.get(span.first, {}), changed, dropped)
                else:
                    changed.append(span)

    def _drop(self, spans: Iterable[Span], dropped: list[Span]) -> None:
        for span in spans:
            if span.oversized:
                prefix = span.prefix + span.first
                self._drop(self._packed(prefix, self._counts(prefix) or {}), dropped)
                self._state.execute(f"DELETE FROM {self._cuts} WHERE prefix = ?", (prefix,))
            else:
                dropped.append(span)

    def _packed(self, prefix: str, counts: Mapping[str, int]) -> Iterator[Span]:
        """Group neighbouring characters into spans of at most the capacity."""
        run: list[str] = []
        size = 0
        for char, count in sorted(counts.items()):
            if run and size + count > self._capacity:
                yield Span(prefix, run[0], run[-1])
                run, size = [], 0
            if count > self._capacity:
                yield Span(prefix, char, char, oversized=True)
            else:
                run.append(char)
                size += count
        if run:
            yield Span(prefix, run[0], run[-1])

    def _counts(self, prefix: str) -> dict[str, int] | None:
        """Return the saved number of rows for each character after `prefix`, if it is cut."""
        row = self._state.execute(
            f"SELECT counts FROM {self._cuts} WHERE prefix = ?", (prefix,)
        ).fetchone()
        return dict(json.loads(row[0])) if row else None
