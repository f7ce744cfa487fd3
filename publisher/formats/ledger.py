"""What a reader remembers of the records that it has passed, in the same memory however many there are."""

import marshal
import sqlite3
import weakref
from typing import Generic, TypeVar

V = TypeVar("V")

_IN_MEMORY = 50_000
_PLACES = 2**24
_ANY_SPILL = 255


class Ledger(Generic[V]):
    """A dictionary of small, plain values that spills into a nameless temporary file.

    Only the 64-bit hash of a key is kept, so a long key costs no more than a short one. Each spill goes after
    the last: merging it in would rewrite the whole file.
    """

    def __init__(self) -> None:
        self._recent: dict[int, V] = {}
        self._disk: sqlite3.Connection | None = None
        self._spills = 0
        self._spill_at = bytearray()  # for a range of hashes, the one spill that has any; 0 if none has

    def get(self, key: str) -> V | None:
        number = hash(key)
        value = self._recent.get(number)
        if value is None and self._disk and (known := self._spill_at[number % _PLACES]):
            for spill in range(self._spills, 0, -1) if known == _ANY_SPILL else [known]:
                query = "SELECT value FROM ledger WHERE spill = ? AND key = ?"
                if row := self._disk.execute(query, (spill, number)).fetchone():
                    value = marshal.loads(row[0])
                    break
        return value

    def put(self, key: str, value: V) -> None:
        self._recent[hash(key)] = value
        if len(self._recent) >= _IN_MEMORY:
            self._spill()

    def _spill(self) -> None:
        if self._disk is None:
            self._disk = sqlite3.connect("", check_same_thread=False)
            weakref.finalize(self, self._disk.close)
            self._disk.execute("PRAGMA journal_mode = OFF")
            self._disk.execute("CREATE TABLE ledger (spill, key, value, PRIMARY KEY (spill, key)) WITHOUT ROWID")
            self._spill_at = bytearray(_PLACES)
        self._spills = spill = self._spills + 1
        rows = [(spill, number, marshal.dumps(self._recent[number])) for number in sorted(self._recent)]  # type: ignore[arg-type]
        with self._disk:
            self._disk.executemany("INSERT INTO ledger VALUES (?, ?, ?)", rows)
        spill_at, mark = self._spill_at, min(spill, _ANY_SPILL)
        for number in self._recent:
            spill_at[number % _PLACES] = mark if spill_at[number % _PLACES] in (0, mark) else _ANY_SPILL
        self._recent.clear()
