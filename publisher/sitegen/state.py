"""What the builder remembers between builds. It holds public data only, and can always be thrown away."""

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
    """Held by whoever writes public/ or opens the state, or needs them to hold still."""
    return FileLock(registry.private_folder / "build.lock")


def open_state(private_folder: Path) -> AbstractContextManager[sqlite3.Connection]:
    """One transaction, saved if the block ends well."""
    return open_derived(
        private_folder / STATE_FILE, "CREATE TABLE IF NOT EXISTS progress (recipe, cursor)"
    )


def progress(state: sqlite3.Connection) -> tuple[str, int]:
    """The recipe and the cursor of the last finished build; "" and 0 before the first."""
    return state.execute("SELECT recipe, cursor FROM progress").fetchone() or ("", 0)


def save_progress(state: sqlite3.Connection, recipe: str, cursor: int) -> None:
    state.execute("DELETE FROM progress")
    state.execute("INSERT INTO progress VALUES (?, ?)", (recipe, cursor))


def published(state: sqlite3.Connection) -> list[Published]:
    return [
        Published(*row)
        for row in state.execute("SELECT path, digest, size FROM files ORDER BY path")
    ]


def forget_parts(state: sqlite3.Connection) -> None:
    tables = state.execute(
        "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT IN ('files', 'progress')"
    )
    for (name,) in tables.fetchall():
        state.execute(f'DROP TABLE "{name}"')
