"""Connection settings for SQLite and PostgreSQL."""

import sqlite3

from sqlalchemy import URL, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError

from publisher.errors import ReuniteError

LOCK_WAIT_SECONDS = 10  # inside the 15 s that Twilio waits for a reply

_PRAGMAS = (
    "journal_mode = WAL",
    "synchronous = FULL",
    "secure_delete = ON",
    "cache_size = -49152",
    # The write-ahead log grows for as long as a full build reads, and must shrink afterwards.
    "journal_size_limit = 67108864",
)

# A machine that vanishes does not close its connections. With these keepalives, both ends notice
# within about 20 s, and its locks are released.
_KEEPALIVES = {"keepalives_idle": 10, "keepalives_interval": 3, "keepalives_count": 3}


def open_engine(address: str | URL) -> Engine:
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        raise ReuniteError(
            "REUNITE_DATABASE_URL must look like postgresql://user:password@host/database."
        ) from None
    if url.get_backend_name() == "sqlite":
        return _sqlite(url)
    if url.get_backend_name() in ("postgresql", "postgres"):
        return _postgresql(url.set(drivername="postgresql+psycopg"))
    raise ReuniteError(
        f"REUNITE_DATABASE_URL names {url.get_backend_name()}, but the store needs PostgreSQL."
    )


def _sqlite(url: URL) -> Engine:
    options = {
        "timeout": LOCK_WAIT_SECONDS,
        "isolation_level": None,  # `Store` begins transactions itself
    }
    # Parameters are hidden because they are people's data, and exceptions end up in logs.
    # The pool is LIFO because the connection used last is the one whose cache has not been emptied
    # by another connection's write.
    engine = create_engine(
        url,
        hide_parameters=True,
        connect_args=options,
        pool_size=20,
        max_overflow=-1,
        pool_use_lifo=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _postgresql(url: URL) -> Engine:
    options = {"connect_timeout": 5, "client_encoding": "utf8", **_KEEPALIVES}
    engine = create_engine(
        url,
        hide_parameters=True,
        connect_args=options,
        pool_pre_ping=True,
        max_overflow=25,
        pool_timeout=LOCK_WAIT_SECONDS,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:  # any DB-API connection
        settings: dict[str, object] = {f"tcp_{name}": value for name, value in _KEEPALIVES.items()}
        settings["synchronous_commit"] = "on"
        connection.execute("; ".join(f"SET {name} = {value}" for name, value in settings.items()))
        connection.commit()

    return engine
