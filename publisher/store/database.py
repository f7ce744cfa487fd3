"""Opening the database, keeping it migrated, and its two kinds of transaction."""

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
from publisher.store.reading import keyed
from publisher.store.schema import log_head

Clock = Callable[[], datetime]

_MIGRATIONS = Path(__file__).parent / "migrations"


class StoreError(ReuniteError):
    """The database failed, and the transaction under way was not saved."""


def system_clock() -> datetime:
    return datetime.now(UTC)


class Store:
    """Safe to share between threads, and to open from several processes at once."""

    def __init__(
        self, url: str | URL, domain: str, expiry_days: int, clock: Clock = system_clock
    ) -> None:
        self.domain = domain
        self.clock = clock
        self._expiry_days = expiry_days
        self.engine = open_engine(url)
        self._sqlite = self.engine.dialect.name == "sqlite"
        # SQLite makes a blocked writer sleep and try again; a lock lets our own threads queue instead.
        self._writer = threading.Lock()
        self._migrate()
        with self.read() as connection:
            head = connection.execute(select(log_head)).one()
        if head.domain not in ("", domain):
            # Our originals would turn into clones, which we could neither correct nor delete at mirrors.
            raise StoreError(
                f"The store's records belong to {head.domain}, so domain cannot become {domain}."
            )
        self._secret: str = head.secret
        self.created: str = head.created
        self.identity: str = (
            head.identity
        )  # a cursor kept outside the store is good for this log alone

    def now(self) -> str:
        return format_time(self.clock())

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One consistent snapshot. It never blocks a writer."""
        with self.errors(), self.engine.connect() as connection:
            connection.begin()
            rows.run(
                connection,
                "BEGIN" if self._sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ",
            )
            yield connection

    @contextmanager
    def write(self) -> Iterator[Transaction]:
        """All or nothing, and on the disk when the block ends. Writers take turns: keep it short."""
        with self._writing() as connection:
            if not self._sqlite:
                rows.run(connection, "SELECT seq FROM log_head FOR UPDATE")
            transaction = Transaction(connection, self.now(), self.domain, self._expiry_days)
            yield transaction
            transaction.finish()

    def digest(self, *parts: str) -> str:
        """As `reading.digest`, with no connection."""
        return keyed(self._secret, parts)

    def derive_id(self, kind: str, *parts: str) -> DerivedId:
        """The same id for the same `parts`, for a "person" or "note" that came without one."""
        return DerivedId(f"{self.domain}/{kind}.{self.digest(kind, *parts)}")

    def forget_old_pages(self) -> bool:
        """Empty SQLite's write-ahead log, where erased rows linger. False if a reader was in the way."""
        if not self._sqlite:
            return True
        with self._writer, self.errors(), self.engine.connect() as connection:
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
        """Turns the database's failures into a line that holds nobody's data."""
        driver = self.engine.dialect.loaded_dbapi
        try:
            yield
        except (IntegrityError, driver.IntegrityError):
            raise  # our own fault, which trying again would not mend
        except PoolTimeout as error:
            raise self._failure("no connection is free") from error
        except (DBAPIError, driver.Error) as error:
            raise self._failure(str(getattr(error, "orig", error)).partition("\n")[0]) from error

    def _failure(self, cause: str) -> StoreError:
        return StoreError(f"The store ({self.engine.url.database}) failed: {cause.rstrip('.')}.")

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        """The wait for our own threads and that for other processes come out of one allowance."""
        deadline = time.monotonic() + LOCK_WAIT_SECONDS
        if not self._writer.acquire(timeout=LOCK_WAIT_SECONDS):
            raise self._failure("database is locked")
        try:
            with self.errors(), self.engine.connect() as connection:
                wait = max(100, 100 * int(10 * (deadline - time.monotonic())))
                connection.begin()
                if self._sqlite:
                    rows.run(connection, f"PRAGMA busy_timeout = {wait}").close()
                    rows.run(connection, "BEGIN IMMEDIATE")
                else:  # a writer that freezes must not keep everybody else out for ever
                    limits = f"SET LOCAL lock_timeout = {wait}; SET LOCAL idle_in_transaction_session_timeout = '60s'"
                    connection.exec_driver_sql(limits)
                yield connection
                connection.commit()
        finally:
            self._writer.release()

    def _migrate(self) -> None:
        known = sorted(
            path.name.partition("_")[0] for path in _MIGRATIONS.glob("versions/[0-9]*.py")
        )
        with self.read() as connection:
            started = inspect(connection).has_table("alembic_version")
            found = (
                connection.scalar(text("SELECT version_num FROM alembic_version"))
                if started
                else None
            )
        if found == known[-1]:
            return
        if found is not None and found not in known:
            raise StoreError(
                f"The store has format {found}, and this Reunite reads up to {known[-1]}. Upgrade Reunite."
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
