"""Open the database, keep it migrated, and provide read and write transactions."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import URL, Connection, func, inspect, select, text
from sqlalchemy.exc import DBAPIError, IntegrityError
from sqlalchemy.exc import TimeoutError as PoolTimeout

from publisher.errors import ReuniteError
from publisher.records import DerivedId
from publisher.records.times import format_time
from publisher.store import rows
from publisher.store.engines import LOCK_WAIT_SECONDS, open_engine
from publisher.store.log import Transaction
from publisher.store.reading import keyed_digest
from publisher.store.schema import log_head

Clock = Callable[[], datetime]

_MIGRATIONS = Path(__file__).parent / "migrations"


class StoreError(ReuniteError):
    """The database failed, and the transaction under way was not saved."""


def system_clock() -> datetime:
    return datetime.now(UTC)


class Store:
    """The database. It is safe to share between threads, and to open from several processes."""

    def __init__(
        self, url: str | URL, domain: str, expiry_days: int, clock: Clock = system_clock
    ) -> None:
        self.domain = domain
        self.clock = clock
        self._expiry_days = expiry_days
        self.engine = open_engine(url)
        self._sqlite = self.engine.dialect.name == "sqlite"
        # SQLite makes a blocked writer sleep and retry. This lock lets our own threads queue
        # instead.
        self._write_lock = threading.Lock()
        self._migrate()
        with self.read() as connection:
            head = connection.execute(select(log_head)).one()
        if head.domain not in ("", domain):
            # Our originals would turn into clones, which we could neither correct nor delete at
            # mirrors.
            raise StoreError(
                f"The store's records belong to {head.domain}, so domain cannot become {domain}."
            )
        self._secret: str = head.secret
        self.created: str = head.created
        # Identifies this change log. A cursor kept outside the store is valid for this log alone.
        self.identity: str = head.identity

    def now(self) -> str:
        return format_time(self.clock())

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """Open a connection that sees one consistent snapshot. It never blocks a writer."""
        start = "BEGIN" if self._sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
        with self.errors(), self.engine.connect() as connection:
            connection.begin()
            rows.run(connection, start)
            yield connection

    @contextmanager
    def write(self) -> Iterator[Transaction]:
        """Open an atomic transaction, which is on disk when the block ends.

        Only one writer runs at a time, so keep the block short.
        """
        with self._writing() as connection:
            if not self._sqlite:
                rows.run(connection, "SELECT seq FROM log_head FOR UPDATE")
            transaction = Transaction(connection, self.now(), self.domain, self._expiry_days)
            yield transaction
            transaction.finish()

    def digest(self, *parts: str) -> str:
        """Return the same digest as `reading.digest`, without needing a connection."""
        return keyed_digest(self._secret, parts)

    def derive_id(self, kind: str, *parts: str) -> DerivedId:
        """Derive an id for a "person" or "note" that has none. Equal `parts` give equal ids."""
        return DerivedId(f"{self.domain}/{kind}.{self.digest(kind, *parts)}")

    def truncate_wal(self) -> bool:
        """Empty SQLite's write-ahead log, where erased rows linger.

        Return False if a reader prevented it.
        """
        if not self._sqlite:
            return True
        with self._write_lock, self.errors(), self.engine.connect() as connection:
            # Writers wait while a checkpoint waits for readers, so it gives up early.
            connection.exec_driver_sql("PRAGMA busy_timeout = 200")
            try:
                return not connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar()
            finally:
                connection.exec_driver_sql(f"PRAGMA busy_timeout = {LOCK_WAIT_SECONDS * 1000}")

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def errors(self) -> Iterator[None]:
        """Turn a database failure into a one-line StoreError that holds no personal data."""
        driver = self.engine.dialect.loaded_dbapi
        try:
            yield
        except (IntegrityError, driver.IntegrityError):
            raise  # a bug of ours, which a retry would not fix
        except PoolTimeout as error:
            raise self._failure("no connection is free") from error
        except (DBAPIError, driver.Error) as error:
            first_line = str(getattr(error, "orig", error)).partition("\n")[0]
            raise self._failure(first_line) from error

    def _failure(self, cause: str) -> StoreError:
        return StoreError(f"The store ({self.engine.url.database}) failed: {cause.rstrip('.')}.")

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        """Open a connection in a write transaction, and commit it when the block ends.

        The wait for our own threads and the wait for other processes share one timeout.
        """
        deadline = time.monotonic() + LOCK_WAIT_SECONDS
        if not self._write_lock.acquire(timeout=LOCK_WAIT_SECONDS):
            raise self._failure("database is locked")
        try:
            with self.errors(), self.engine.connect() as connection:
                tenths_left = int(10 * (deadline - time.monotonic()))
                wait_ms = max(100, 100 * tenths_left)
                connection.begin()
                if self._sqlite:
                    rows.run(connection, f"PRAGMA busy_timeout = {wait_ms}").close()
                    rows.run(connection, "BEGIN IMMEDIATE")
                else:  # a writer that freezes must not keep everybody else out for ever
                    connection.exec_driver_sql(
                        f"SET LOCAL lock_timeout = {wait_ms}; "
                        "SET LOCAL idle_in_transaction_session_timeout = '60s'"
                    )
                yield connection
                connection.commit()
        finally:
            self._write_lock.release()

    def _migrate(self) -> None:
        scripts = _MIGRATIONS.glob("versions/[0-9]*.py")
        known = sorted(path.name.partition("_")[0] for path in scripts)
        found = None
        with self.read() as connection:
            if inspect(connection).has_table("alembic_version"):
                found = connection.scalar(text("SELECT version_num FROM alembic_version"))
        if found == known[-1]:
            return
        if found is not None and found not in known:
            raise StoreError(
                f"The store has format {found}, and this Reunite reads up to {known[-1]}. "
                "Upgrade Reunite."
            )
        with self._writing() as connection:
            if not self._sqlite:  # two gateways may start at once
                connection.execute(select(func.pg_advisory_xact_lock(0)))
            migrate(connection)


def migrate(connection: Connection, to: str = "head") -> None:
    from alembic import command, config  # slow to import, and seldom needed

    alembic = config.Config(attributes={"connection": connection})
    alembic.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    command.upgrade(alembic, to)
