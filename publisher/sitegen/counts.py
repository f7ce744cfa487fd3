"""Count the people who are listed, alive and sought, updating one person at a time."""

import sqlite3
from collections import Counter
from collections.abc import Sequence

from publisher.privacy import PublicPerson
from publisher.records import Status

_KINDS: dict[str, str] = {
    Status.BELIEVED_ALIVE: "alive",
    Status.IS_NOTE_AUTHOR: "alive",
    Status.BELIEVED_MISSING: "sought",
    Status.INFORMATION_SOUGHT: "sought",
}


class Counts:
    def __init__(self, state: sqlite3.Connection, *, fresh: bool) -> None:
        self._state = state
        self._fresh = fresh  # in a full build each person comes once, and none is counted yet
        state.execute("CREATE TABLE IF NOT EXISTS counted (code, kind)")
        state.execute("CREATE TABLE IF NOT EXISTS counts (kind PRIMARY KEY, people) WITHOUT ROWID")
        self._people = Counter[str](dict(state.execute("SELECT kind, people FROM counts")))

    def update(self, persons: Sequence[PublicPerson], gone: Sequence[str]) -> None:
        rows = [(person.code, _KINDS.get(person.status, "")) for person in persons]
        if not self._fresh:
            for code in (*(code for code, _ in rows), *gone):
                counted = self._state.execute("SELECT kind FROM counted WHERE code = ?", (code,))
                for (kind,) in counted.fetchall():
                    self._people[kind] -= 1
                    self._state.execute("DELETE FROM counted WHERE code = ?", (code,))
        self._state.executemany("INSERT INTO counted VALUES (?, ?)", rows)
        self._people.update(kind for _, kind in rows)

    def finish(self) -> dict[str, int]:
        self._state.execute("CREATE INDEX IF NOT EXISTS counted_by_code ON counted (code)")
        self._state.executemany("INSERT OR REPLACE INTO counts VALUES (?, ?)", self._people.items())
        return {
            "listed": self._people.total(),
            "alive": self._people["alive"],
            "sought": self._people["sought"],
        }
