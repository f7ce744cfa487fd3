"""What the builder remembers between builds. It holds public data only, and can always be thrown away."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from publisher.errors import ReuniteError

STATE_FILE = "site.sqlite3"


class Published(NamedTuple):
    """A file in public/ as the last finished build left it."""

    path: str
    digest: str  # SHA-256, in hexadecimal
    size: int


@contextmanager
def open_state(private_folder: Path) -> Iterator[sqlite3.Connection]:
    """One transaction, saved if the block ends well. The caller holds the build lock."""
    path = private_folder / STATE_FILE
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as state:
            for pragma in ("secure_delete = ON", "cache_size = -131072"):
                state.execute(f"PRAGMA {pragma}")
            state.execute("BEGIN")
            state.execute("CREATE TABLE IF NOT EXISTS progress (recipe, cursor)")
            yield state
            state.execute("COMMIT")
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorname", "") in ("SQLITE_CORRUPT", "SQLITE_NOTADB"):
            path.unlink()
            raise DamagedState(f"{path} was damaged, and is removed. Build again.") from error
        raise ReuniteError(f"{path}: {error}.") from error


class DamagedState(ReuniteError):
    pass


def published(state: sqlite3.Connection) -> list[Published]:
    return [Published(*row) for row in state.execute("SELECT path, digest, size FROM files ORDER BY path")]


def forget_parts(state: sqlite3.Connection) -> None:
    tables = state.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT IN ('files', 'progress')")
    for (name,) in tables.fetchall():
        state.execute(f'DROP TABLE "{name}"')
