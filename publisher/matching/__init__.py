"""Records that may be one person. They are only ever suggested: a reviewer links them, or says no."""

import json
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from filelock import FileLock, Timeout
from sqlalchemy import Connection, delete, insert, select

from publisher import derived
from publisher.matching.pairs import FILE, follow_log, opened
from publisher.registry import Registry
from publisher.store import Transaction
from publisher.store.schema.duplicates import rejected_pairs

_A_MOMENT = 200  # changes that `suggestions` takes in by itself, so that a reviewer sees what they have just decided


class Pair(NamedTuple):
    a: str
    b: str
    score: float  # from 0.5 to 1
    reasons: tuple[str, ...]
    reunion: bool  # one is sought and the other reported alive


def catch_up(registry: Registry) -> None:
    """Weigh whoever is new or changed, and forget whoever is removed. It costs little when nobody is."""
    with _lock(registry):
        _follow(registry)


def discard(registry: Registry) -> None:
    """Leave no byte of anybody in the file of pairs. The next `catch_up` makes it again."""
    with _lock(registry):
        derived.discard(registry.private_folder / FILE)


def suggestions(registry: Registry, limit: int | None = None) -> list[Pair]:
    """Open pairs: reunions first, then the likeliest."""
    with suppress(Timeout), _lock(registry).acquire(timeout=0.5):
        _follow(registry, most=_A_MOMENT)
    rejected = _rejected(registry)
    query = (
        "SELECT min(x.id, y.id), max(x.id, y.id), bits, reasons, reunion FROM pairs CROSS JOIN people x, people y"
        " WHERE settled = 0 AND x.number = a AND y.number = b ORDER BY reunion DESC, bits DESC"
    )
    with opened(registry.private_folder) as file:
        return [
            _pair(*row)
            for row in islice(
                (row for row in file.execute(query) if row[:2] not in rejected), limit
            )
        ]


def count(registry: Registry) -> int:
    """As of the last `catch_up`. Every page of the desk asks, and so does /metrics: it must cost next to nothing."""
    query = (
        "SELECT count(*) FROM people x, people y, pairs WHERE x.id = ? AND y.id = ? AND NOT settled"
        " AND a = min(x.number, y.number) AND b = max(x.number, y.number)"
    )
    with opened(registry.private_folder) as file:
        (total,) = file.execute("SELECT count(*) FROM pairs WHERE settled = 0").fetchone()
        return int(
            total - sum(file.execute(query, pair).fetchone()[0] for pair in _rejected(registry))
        )


def set_rejected(tx: Transaction, a: str, b: str, rejected: bool) -> None:
    """Say that these are two people, so that the pair is not offered again; or take that back."""
    a, b = sorted((a, b))
    tx.connection.execute(delete(rejected_pairs).filter_by(a=a, b=b))
    if rejected:
        tx.connection.execute(insert(rejected_pairs).values(a=a, b=b))


def is_rejected(connection: Connection, a: str, b: str) -> bool:
    return (
        connection.execute(select(rejected_pairs).filter_by(a=min(a, b), b=max(a, b))).first()
        is not None
    )


def _pair(a: str, b: str, bits: float, reasons: str, reunion: int) -> Pair:
    said = ["one is sought and the other reported alive"] * reunion + json.loads(reasons)
    return Pair(a, b, round(1 / (1 + 2**-bits), 4), tuple(said), bool(reunion))


def _follow(registry: Registry, most: int | None = None) -> None:
    try:
        with opened(registry.private_folder) as file:
            follow_log(file, registry.store, most=most)
    except derived.Damaged:
        with opened(registry.private_folder) as file:
            follow_log(file, registry.store, most=most)


def _rejected(registry: Registry) -> set[tuple[str, str]]:
    with registry.store.read() as connection:
        return {(a, b) for a, b in connection.execute(select(rejected_pairs))}


def _lock(registry: Registry) -> FileLock:
    return FileLock(registry.private_folder / "duplicates.lock")
