"""What a reader remembers of the records that it has passed, in the same memory however many there are."""

import marshal
import sqlite3
import weakref
from typing import Generic, TypeVar

V = TypeVar("V")

_IN_MEMORY = 50_000
_FLAGS = 2**24


class Ledger(Generic[V]):
    """A dictionary of small, plain values that spills into a nameless temporary file.

    Only the 64-bit hash of a key is kept, so a long key costs no more than a short one.
    """

    def __init__(self) -> None:
        self._recent: dict[int, V] = {}
        self._disk: sqlite3.Connection | None = None
        self._maybe_on_disk = bytearray()  # most keys are new, and this saves asking the disk about them

    def get(self, key: str) -> V | None:
        number = hash(key)
        value = self._recent.get(number)
        if value is None and self._disk and self._maybe_on_disk[number % _FLAGS]:
            row = self._disk.execute("SELECT value FROM ledger WHERE key = ?", (number,)).fetchone()
            value = marshal.loads(row[0]) if row else None
        return value

    def put(self, key: str, value: V) -> None:
        self._recent[hash(key)] = value
        if len(self._recent) >= _IN_MEMORY:
            self._spill()

    def _spill(self) -> None:
        if self._disk is None:
            self._disk = sqlite3.connect("", check_same_thread=False)
            weakref.finalize(self, self._disk.close)
            self._disk.executescript("PRAGMA journal_mode = OFF; CREATE TABLE ledger (key INTEGER PRIMARY KEY, value)")
            self._maybe_on_disk = bytearray(_FLAGS)
        rows = [(number, marshal.dumps(self._recent[number])) for number in sorted(self._recent)]  # type: ignore[arg-type]
        with self._disk:
            self._disk.executemany("INSERT OR REPLACE INTO ledger VALUES (?, ?)", rows)
        for number in self._recent:
            self._maybe_on_disk[number % _FLAGS] = 1
        self._recent.clear()
