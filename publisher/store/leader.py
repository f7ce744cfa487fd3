"""Work that only one process may do at a time, among all that share a store."""

from contextlib import suppress
from zlib import crc32

from filelock import FileLock, Timeout
from sqlalchemy import Connection, func, select, true
from sqlalchemy.exc import DBAPIError

from publisher.store.database import Store


class LeaderLock:
    """The first to ask keeps it until it lets go or dies; then the next to ask has it. For one thread."""

    def __init__(self, store: Store, work: str) -> None:
        self._store = store
        self._key = crc32(work.encode())
        self._file = FileLock(f"{store.engine.url.database}-lead-{self._key:x}", thread_local=False)
        self._connection: Connection | None = None
        self._held = False

    def is_ours(self) -> bool:
        if self._store.engine.dialect.name == "sqlite":
            with suppress(Timeout):
                self._held = self._held or bool(self._file.acquire(blocking=False))
            return self._held
        with self._store.errors():
            try:
                if self._connection is None:
                    self._connection = self._store.engine.connect().execution_options(
                        isolation_level="AUTOCOMMIT"
                    )
                # The lock lasts as long as its connection, so while it is held that is all there is to check.
                question = (
                    select(true()) if self._held else select(func.pg_try_advisory_lock(self._key))
                )
                self._held = bool(self._connection.scalar(question))
            except DBAPIError:
                self.let_go()
                raise
        return self._held

    def let_go(self) -> None:
        self._held = False
        self._file.release(force=True)
        if self._connection is not None:
            self._connection.invalidate()  # back in the pool it would keep the lock
            self._connection.close()
            self._connection = None
