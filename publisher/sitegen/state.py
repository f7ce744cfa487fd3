"""Keep the builder's state between builds.

It holds public data only, and can always be thrown away.
"""

import sqlite3
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from publisher.derived import open_derived
from publisher.registry import Registry

STATE_FILE = "site.sqlite3"


class Published(NamedTuple):
    """A file in public/ as the last finished build left it."""

    path: str
    digest: str  # SHA-256, in hexadecimal
    size: int


def build_lock(registry: Registry) -> FileLock:
    """Return the lock to hold while writing public/, opening the state, or keeping both still."""
    return FileLock(registry.private_folder / "build.lock")


def open_state(private_folder: Path) -> AbstractContextManager[sqlite3.Connection]:
    """Open the state in one transaction, which is committed unless the block raises."""
    return open_derived(
        private_folder / STATE_FILE, "CREATE TABLE IF NOT EXISTS progress (recipe, cursor)"
    )


def progress(state: sqlite3.Connection) -> tuple[str, int]:
    """Return the fingerprint and cursor of the last finished build, or "" and 0 if none.

    The column `recipe` holds the fingerprint: see `builder._fingerprint`.
    """
    return state.execute("SELECT recipe, cursor FROM progress").fetchone() or ("", 0)


def save_progress(state: sqlite3.Connection, fingerprint: str, cursor: int) -> None:
    state.execute("DELETE FROM progress")
    state.execute("INSERT INTO progress VALUES (?, ?)", (fingerprint, cursor))


def published(state: sqlite3.Connection) -> list[Published]:
    rows = state.execute("SELECT path, digest, size FROM files ORDER BY path")
    return [Published(*row) for row in rows]


def drop_part_tables(state: sqlite3.Connection) -> None:
    tables = state.execute(
        "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT IN ('files', 'progress')"
    )
    for (name,) in tables.fetchall():
        state.execute(f'DROP TABLE "{name}"')
