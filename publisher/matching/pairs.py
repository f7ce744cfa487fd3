"""Keep the suggested pairs up to date from the change log, in a file that can be thrown away."""

import json
import marshal
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from functools import lru_cache
from hashlib import blake2b
from itertools import combinations
from pathlib import Path

from publisher.derived import open_derived
from publisher.matching.evidence import Rarity, weigh
from publisher.matching.profile import (
    LOOSE_KEY_LIMIT,
    TIGHT_KEY_LIMIT,
    Profile,
    blocking_keys,
    counted_values,
    profile_of,
)
from publisher.records import Status
from publisher.store import Case, Store, positions, reading
from publisher.store.timeline import status_of

FILE = "duplicates.sqlite3"

_VERSION = 1  # of the profiles, keys and weights: a file with another version is rebuilt
_TABLES = {
    "progress": "(identity, cursor, people, people_at_start)",
    # `standing` is 1 for somebody sought, -1 for somebody alive and 0 for somebody dead. `kin` is
    # the same for all records that are confirmed as one person.
    "people": "(number INTEGER PRIMARY KEY, id UNIQUE, profile, standing, kin)",
    "keys": "(key, number, PRIMARY KEY (key, number)) WITHOUT ROWID",
    "counts": "(value PRIMARY KEY, count) WITHOUT ROWID",
    "pairs": "(a, b, bits, reasons, reunion, settled, PRIMARY KEY (a, b)) WITHOUT ROWID",
}
_SETUP = ";".join(
    [
        "PRAGMA journal_mode = WAL",  # the desk reads the pairs while they are weighed again
        "PRAGMA synchronous = NORMAL",
        *(f"CREATE TABLE IF NOT EXISTS {name} {columns}" for name, columns in _TABLES.items()),
        "CREATE INDEX IF NOT EXISTS pairs_by_b ON pairs (b)",
        "CREATE INDEX IF NOT EXISTS pairs_in_order ON pairs (settled, reunion DESC, bits DESC)",
    ]
)
# Marks each pair with whether it would be a reunion, and whether a reviewer has confirmed it.
_MARK = (
    "UPDATE pairs SET (reunion, settled) = (SELECT x.standing * y.standing = -1, x.kin = y.kin"
    " FROM people x, people y WHERE x.number = a AND y.number = b)"
)
_STANDING: dict[str, int] = {
    Status.BELIEVED_ALIVE: -1,
    Status.IS_NOTE_AUTHOR: -1,
    Status.BELIEVED_DEAD: 0,
}

# Log entries to read from each snapshot of the store. Keeping one snapshot for a whole pass would
# let the store's write-ahead log grow.
_BATCH_SIZE = 4000


def open_pairs(folder: Path) -> AbstractContextManager[sqlite3.Connection]:
    return open_derived(folder / FILE, _SETUP)


def follow_log(file: sqlite3.Connection, store: Store, *, max_changes: int | None = None) -> None:
    """Catch up with the store, unless it is `max_changes` or more ahead.

    The caller must hold the lock.
    """
    identity = f"{store.identity} {_VERSION}"
    progress = file.execute("SELECT * FROM progress").fetchone()
    known, cursor, people, at_start = progress or ("", 0, 0, 0)
    with store.read() as connection:
        head = reading.head(connection)[0]
    behind = head - cursor if known == identity and cursor <= head else head
    if (known, cursor) == (identity, head) or (max_changes is not None and behind >= max_changes):
        return
    # Rarity is a share of the registry: once that has doubled, every pair is weighed again.
    if behind == head or behind > head // 4 or (max_changes is None and people > 2 * at_start):
        people = at_start = _rebuild(file, _cases_up_to(store, head))
        cursor = head
    while cursor < head:
        with store.read() as connection:
            changes = reading.changes_after(connection, cursor, _BATCH_SIZE)
            cases = reading.cases(connection, changes.person_ids)
        people, cursor = _update(file, cases, people), changes.last
    file.execute("DELETE FROM progress")
    file.execute("INSERT INTO progress VALUES (?, ?, ?, ?)", (identity, cursor, people, at_start))


def _cases_up_to(store: Store, head: int) -> Iterator[list[Case]]:
    """Yield everybody logged up to `head`, in batches.

    Anybody who changes meanwhile moves past `head`, and is picked up with the next changes.
    """
    for start in range(0, head, _BATCH_SIZE):
        with store.read() as connection:
            logged = positions.persons_between(
                connection, start + 1, min(start + _BATCH_SIZE, head)
            )
            present = [person for person in logged if not person.removal]
            cases = reading.cases_of(connection, present)
        yield cases


def _rebuild(file: sqlite3.Connection, everybody: Iterable[list[Case]]) -> int:
    """Rebuild the whole file, and return how many people there are."""
    for name in _TABLES:
        file.execute(f"DELETE FROM {name}")
    file.execute("CREATE TEMP TABLE unsorted (key, number)")
    people = 0
    for cases in everybody:
        rows = [
            (people + at, case, profile_of(case.person)) for at, case in enumerate(cases, start=1)
        ]
        people += len(rows)
        file.executemany(
            "INSERT INTO people VALUES (?, ?, ?, ?, ?)",
            [(n, *_row(case, p)) for n, case, p in rows],
        )
        file.executemany(
            "INSERT INTO unsorted VALUES (?, ?)", [(key, n) for n, _, p in rows for key in _keys(p)]
        )
        _add_counts(
            file, Counter(value for _, _, profile in rows for value in counted_values(profile))
        )
    file.execute("INSERT INTO keys SELECT * FROM unsorted ORDER BY 1, 2")
    file.execute("DROP TABLE unsorted")
    file.execute("CREATE TEMP TABLE meetings (a, b)")
    blocks = file.execute(
        "SELECT key, group_concat(number) FROM keys GROUP BY key HAVING count(*) BETWEEN 2 AND ?",
        (TIGHT_KEY_LIMIT,),
    )
    members = ((key, sorted(map(int, numbers.split(",")))) for key, numbers in blocks)
    candidates = (
        pair
        for key, numbers in members
        if len(numbers) <= _block_limit(key)
        for pair in combinations(numbers, 2)
    )
    file.executemany("INSERT INTO meetings VALUES (?, ?)", candidates)
    _score_pairs(file, file.execute("SELECT DISTINCT a, b FROM meetings ORDER BY a, b"), people)
    file.execute("DROP TABLE meetings")
    file.execute(_MARK)
    return people


def _update(file: sqlite3.Connection, cases: list[Case], people: int) -> int:
    """Apply changed cases to the file, and return how many people there are now."""
    candidates: set[tuple[int, int]] = set()
    numbers = []
    for case in cases:
        person_id = case.person.record.person_record_id
        query = "SELECT number, profile FROM people WHERE id = ?"
        number, packed = file.execute(query, (person_id,)).fetchone() or (0, b"")
        old = Profile(*marshal.loads(packed)) if packed else None
        new = None if case.person.removal else profile_of(case.person)
        if old and old != new:
            file.executemany(
                "DELETE FROM keys WHERE key = ? AND number = ?",
                [(key, number) for key in _keys(old)],
            )
            file.execute("DELETE FROM pairs WHERE a = ?1 OR b = ?1", (number,))
            file.execute("DELETE FROM people WHERE number = ?", (number,))
            _add_counts(file, Counter(dict.fromkeys(counted_values(old), -1)))
        people += bool(new) - bool(old)
        if new:
            row = (number or None, *_row(case, new))
            number = file.execute("REPLACE INTO people VALUES (?, ?, ?, ?, ?)", row).lastrowid or 0
            numbers.append(number)
        if new and old != new:
            _add_counts(file, Counter(counted_values(new)))
            for key in _keys(new):
                query = "SELECT number FROM keys WHERE key = ? LIMIT ?"
                others = file.execute(query, (key, _block_limit(key))).fetchall()
                if len(others) < _block_limit(key):
                    candidates |= {(min(other, number), max(other, number)) for (other,) in others}
                file.execute("INSERT INTO keys VALUES (?, ?)", (key, number))
    _score_pairs(file, sorted(candidates), people)
    file.executemany(f"{_MARK} WHERE a = ?1 OR b = ?1", [(number,) for number in numbers])
    return people


def _score_pairs(
    file: sqlite3.Connection, candidates: Iterable[tuple[int, int]], people: int
) -> None:
    @lru_cache(maxsize=1 << 17)
    def profile(number: int) -> Profile | None:
        row = file.execute("SELECT profile FROM people WHERE number = ?", (number,)).fetchone()
        return Profile(*marshal.loads(row[0])) if row else None

    @lru_cache(maxsize=1 << 18)
    def count(value: str) -> int:
        row = file.execute("SELECT count FROM counts WHERE value = ?", (value,)).fetchone()
        return int(row[0]) if row else 0

    rarity = Rarity(people, count)
    for a, b in candidates:
        one, other = profile(a), profile(b)
        if one and other and (verdict := weigh(one, other, rarity)):
            file.execute(
                "REPLACE INTO pairs VALUES (?, ?, ?, ?, 0, 0)",
                (a, b, verdict.bits, json.dumps(verdict.reasons)),
            )


def _add_counts(file: sqlite3.Connection, changes: Counter[str]) -> None:
    file.executemany(
        "INSERT INTO counts VALUES (?1, ?2) ON CONFLICT DO UPDATE SET count = count + ?2",
        changes.items(),
    )
    file.executemany(
        "DELETE FROM counts WHERE value = ? AND count = 0",
        [(v,) for v, n in changes.items() if n < 0],
    )


def _row(case: Case, profile: Profile) -> tuple[str, bytes, int, str]:
    kin = min(member.person.code for member in (case, *case.same))
    return (
        case.person.record.person_record_id,
        marshal.dumps(tuple(profile)),
        _STANDING.get(status_of(case), 1),
        kin,
    )


def _keys(profile: Profile) -> set[int]:
    """Return a profile's blocking keys as hashes.

    The lowest bit of each says which limit applies to the number of people who share it.
    """
    return {
        int.from_bytes(blake2b(key.encode(), digest_size=7).digest()) << 1
        | (cap == TIGHT_KEY_LIMIT)
        for key, cap in blocking_keys(profile).items()
    }


def _block_limit(key: int) -> int:
    return TIGHT_KEY_LIMIT if key & 1 else LOOSE_KEY_LIMIT
