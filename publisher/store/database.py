"""Opening the database, keeping it migrated, and its two kinds of transaction."""

import hmac
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, make_url, select, text
from sqlalchemy.exc import ArgumentError, DatabaseError, IntegrityError

from publisher.errors import ReuniteError
from publisher.records import DerivedId
from publisher.records.times import format_time
from publisher.store.log import Transaction
from publisher.store.schema import log_head

Clock = Callable[[], datetime]

LOCK_WAIT_SECONDS = 10  # inside the 15 s that Twilio waits for a reply

_MIGRATIONS = Path(__file__).parent / "migrations"


class StoreError(ReuniteError):
    """The database failed, and the transaction under way was not saved."""


def system_clock() -> datetime:
    return datetime.now(UTC)


class Store:
    """Safe to share between threads, and to open from several processes at once."""

    def __init__(self, url: str | URL, domain: str, expiry_days: int, clock: Clock = system_clock) -> None:
        self.domain = domain
        self.clock = clock
        self._expiry_days = expiry_days
        self.engine = _engine(url)
        self._sqlite = self.engine.dialect.name == "sqlite"
        # SQLite makes a blocked writer sleep and try again; a lock lets our own threads queue instead.
        self._writer = threading.Lock() if self._sqlite else nullcontext()
        self._migrate()
        with self.read() as connection:
            head = connection.execute(select(log_head)).one()
        if head.domain not in ("", domain):
            # Our originals would turn into clones, which we could neither correct nor delete at mirrors.
            raise StoreError(f"The store's records belong to {head.domain}, so domain cannot become {domain}.")
        self._secret: bytes = head.secret.encode()
        self.created: str = head.created
        self.identity: str = head.identity  # a cursor kept outside the store is good for this log alone

    def now(self) -> str:
        return format_time(self.clock())

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One consistent snapshot. It never blocks a writer."""
        with self._begin(writing=False) as connection:
            yield connection

    @contextmanager
    def write(self) -> Iterator[Transaction]:
        """All or nothing, and on the disk when the block ends. Writers take turns: keep it short."""
        with self._writer, self._begin(writing=True) as connection:
            transaction = Transaction(connection, self.now(), self.domain, self._expiry_days)
            yield transaction
            transaction.finish()

    def digest(self, *parts: str) -> str:
        """A stable name for `parts` that tells nothing about them without this store's secret."""
        return hmac.digest(self._secret, "\0".join(parts).encode(errors="replace"), "sha256").hex()[:24]

    def derive_id(self, kind: str, *parts: str) -> DerivedId:
        """The same id for the same `parts`, for a "person" or "note" that came without one."""
        return DerivedId(f"{self.domain}/{kind}.{self.digest(kind, *parts)}")

    def forget_old_pages(self) -> bool:
        """Empty SQLite's write-ahead log, where erased rows linger. False if a reader was in the way."""
        if not self._sqlite:
            return True
        with self._writer, self._errors(), self.engine.connect() as connection:
            # Writers wait while a checkpoint waits for readers, so it gives up early.
            connection.exec_driver_sql("PRAGMA busy_timeout = 200")
            try:
                return not connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar()
            finally:
                connection.exec_driver_sql(f"PRAGMA busy_timeout = {LOCK_WAIT_SECONDS * 1000}")

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _begin(self, *, writing: bool) -> Iterator[Connection]:
        with self._errors(), self.engine.connect() as connection:
            if self._sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
            elif not writing:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection
            connection.commit()

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except IntegrityError:
            raise
        except DatabaseError as error:
            cause = str(error.orig).splitlines()[0]
            raise StoreError(f"The store ({self.engine.url.database}) failed: {cause}.") from error

    def _migrate(self) -> None:
        known = sorted(path.name.partition("_")[0] for path in _MIGRATIONS.glob("versions/[0-9]*.py"))
        with self.read() as connection:
            started = inspect(connection).has_table("alembic_version")
            found = connection.scalar(text("SELECT version_num FROM alembic_version")) if started else None
        if found == known[-1]:
            return
        if found is not None and found not in known:
            raise StoreError(
                f"The store has format {found}, and this Reunite reads up to {known[-1]}. Upgrade Reunite."
            )
        from alembic import command, config  # slow to import, and seldom needed

        with self._begin(writing=True) as connection:
            alembic = config.Config(attributes={"connection": connection})
            alembic.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
            command.upgrade(alembic, "head")


def _engine(url: str | URL) -> Engine:
    # Parameters are people's data, and must stay out of exceptions and so out of logs.
    try:
        if make_url(url).get_backend_name() != "sqlite":
            return create_engine(url, hide_parameters=True, pool_pre_ping=True)
    except (ArgumentError, ImportError) as error:
        raise StoreError(f"REUNITE_DATABASE_URL cannot be used: {error}.") from error
    options = {"timeout": LOCK_WAIT_SECONDS, "isolation_level": None}  # `Store` begins transactions itself
    engine = create_engine(url, hide_parameters=True, connect_args=options, max_overflow=-1)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        for pragma in (
            "journal_mode = WAL",
            "synchronous = FULL",
            "secure_delete = ON",
            "cache_size = -65536",
        ):
            connection.execute(f"PRAGMA {pragma}")

    return engine
