"""SQLite files that are derived from the store, and so can always be deleted and rebuilt."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from publisher.errors import ReuniteError


class DerivedFileDamaged(ReuniteError):
    """A derived file was damaged and has been removed, so a retry will succeed."""


@contextmanager
def open_derived(path: Path, setup: str) -> Iterator[sqlite3.Connection]:
    """Open the file in one transaction, which is committed if the block raises nothing.

    The SQL script `setup` is run and committed first.
    """
    try:
        with closing(sqlite3.connect(path, timeout=10, isolation_level=None)) as file:
            file.executescript(f"PRAGMA secure_delete = ON; PRAGMA cache_size = -98304; {setup}")
            file.execute("BEGIN")
            yield file
            file.commit()
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            discard(path)
            raise DerivedFileDamaged(f"{path} was damaged, and is removed. Try again.") from error
        raise ReuniteError(f"{path}: {error}.") from error


def discard(path: Path) -> None:
    for ending in ("-wal", "-shm", "-journal", ""):
        path.with_name(path.name + ending).unlink(missing_ok=True)
