"""Suggest pairs of records that may be one person. Only a reviewer can link or reject a pair."""

import json
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from filelock import FileLock, Timeout
from sqlalchemy import Connection, delete, insert, select

from publisher import derived
from publisher.matching.pairs import FILE, follow_log, open_pairs
from publisher.registry import Registry
from publisher.store import Transaction
from publisher.store.schema.duplicates import rejected_pairs

# `suggestions` catches up by itself when it is fewer than this many changes behind, so that a
# reviewer sees the effect of what they have just decided.
_MAX_INLINE_CHANGES = 200


class Pair(NamedTuple):
    a: str
    b: str
    score: float  # from 0.5 to 1
    reasons: tuple[str, ...]
    reunion: bool  # one is sought and the other reported alive


def catch_up(registry: Registry) -> None:
    """Score the pairs of new and changed people, and forget removed people.

    This costs little when nothing has changed.
    """
    with _lock(registry):
        _follow(registry)


def discard(registry: Registry) -> None:
    """Delete the file of pairs and all personal data in it. The next `catch_up` rebuilds it."""
    with _lock(registry):
        derived.discard(registry.private_folder / FILE)


def suggestions(registry: Registry, limit: int | None = None) -> list[Pair]:
    """Return the undecided pairs: reunions first, then the likeliest."""
    with suppress(Timeout), _lock(registry).acquire(timeout=0.5):
        _follow(registry, max_changes=_MAX_INLINE_CHANGES)
    rejected = _rejected(registry)
    query = (
        "SELECT min(x.id, y.id), max(x.id, y.id), bits, reasons, reunion"
        " FROM pairs CROSS JOIN people x, people y"
        " WHERE settled = 0 AND x.number = a AND y.number = b ORDER BY reunion DESC, bits DESC"
    )
    with open_pairs(registry.private_folder) as file:
        undecided = (row for row in file.execute(query) if row[:2] not in rejected)
        return [_pair(*row) for row in islice(undecided, limit)]


def count(registry: Registry) -> int:
    """Return the number of undecided pairs, as of the last `catch_up`.

    This must be very cheap, because every page of the desk calls it, and so does /metrics.
    """
    query = (
        "SELECT count(*) FROM people x, people y, pairs WHERE x.id = ? AND y.id = ? AND NOT settled"
        " AND a = min(x.number, y.number) AND b = max(x.number, y.number)"
    )
    with open_pairs(registry.private_folder) as file:
        (total,) = file.execute("SELECT count(*) FROM pairs WHERE settled = 0").fetchone()
        rejected = sum(file.execute(query, pair).fetchone()[0] for pair in _rejected(registry))
        return int(total - rejected)


def set_rejected(tx: Transaction, a: str, b: str, rejected: bool) -> None:
    """Record that these are two people, so the pair is not suggested again, or take that back."""
    a, b = sorted((a, b))
    tx.connection.execute(delete(rejected_pairs).filter_by(a=a, b=b))
    if rejected:
        tx.connection.execute(insert(rejected_pairs).values(a=a, b=b))


def is_rejected(connection: Connection, a: str, b: str) -> bool:
    query = select(rejected_pairs).filter_by(a=min(a, b), b=max(a, b))
    return connection.execute(query).first() is not None


def _pair(a: str, b: str, bits: float, reasons: str, reunion: int) -> Pair:
    all_reasons = json.loads(reasons)
    if reunion:
        all_reasons.insert(0, "one is sought and the other reported alive")
    probability = 1 / (1 + 2**-bits)
    return Pair(a, b, round(probability, 4), tuple(all_reasons), bool(reunion))


def _follow(registry: Registry, max_changes: int | None = None) -> None:
    try:
        with open_pairs(registry.private_folder) as file:
            follow_log(file, registry.store, max_changes=max_changes)
    except derived.DerivedFileDamaged:
        with open_pairs(registry.private_folder) as file:
            follow_log(file, registry.store, max_changes=max_changes)


def _rejected(registry: Registry) -> set[tuple[str, str]]:
    with registry.store.read() as connection:
        return {(a, b) for a, b in connection.execute(select(rejected_pairs))}


def _lock(registry: Registry) -> FileLock:
    return FileLock(registry.private_folder / "duplicates.lock")
