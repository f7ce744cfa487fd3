"""Work that only one process may do at a time, among all that share a store."""

from contextlib import suppress
from zlib import crc32

from filelock import FileLock, Timeout
from sqlalchemy import Connection, func, select, true
from sqlalchemy.exc import DBAPIError

from publisher.store.database import Store


class LeaderLock:
    """A lock that the first process to ask keeps until it releases it or dies.

    The next process to ask then gets it. Use each object from one thread.
    """

    def __init__(self, store: Store, work: str) -> None:
        self._store = store
        self._key = crc32(work.encode())
        self._file = FileLock(f"{store.engine.url.database}-lead-{self._key:x}", thread_local=False)
        self._connection: Connection | None = None
        self._held = False

    def try_acquire(self) -> bool:
        """Return whether this process holds the lock, taking it if it is free."""
        if self._store.engine.dialect.name == "sqlite":
            with suppress(Timeout):
                self._held = self._held or bool(self._file.acquire(blocking=False))
            return self._held
        with self._store.errors():
            try:
                if self._connection is None:
                    connection = self._store.engine.connect()
                    self._connection = connection.execution_options(isolation_level="AUTOCOMMIT")
                if self._held:
                    # The lock lasts as long as its connection, so only check that this is alive.
                    query = select(true())
                else:
                    query = select(func.pg_try_advisory_lock(self._key))
                self._held = bool(self._connection.scalar(query))
            except DBAPIError:
                self.release()
                raise
        return self._held

    def release(self) -> None:
        self._held = False
        self._file.release(force=True)
        if self._connection is not None:
            self._connection.invalidate()  # back in the pool it would keep the lock
            self._connection.close()
            self._connection = None
