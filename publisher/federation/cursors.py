"""Remember how far each partner's feeds have been read.

A cursor is saved only after the records before it, so a crash can cause a page to be read twice,
but never loses a record.
"""

from typing import NamedTuple

from sqlalchemy import Connection, Table, delete, insert, select

from publisher.store import Store
from publisher.store.schema.partners import archives_read, feed_places, sources


class Cursor(NamedTuple):
    feed: str
    # These describe the document as it was last read.
    etag: str = ""
    modified: str = ""
    digest: str = ""
    older: str = ""  # its link to the archive before it
    notes_feed: str = ""
    # These are for a feed with Person Finder's paging. We have read `skip` records dated
    # `entry_date`, and the last of them was `last_id`.
    entry_date: str = ""
    last_id: str = ""
    warning: str = ""  # a warning that applies until the document changes
    skip: int = 0


class SourceStatus(NamedTuple):
    """The outcome of the latest pulls of a source."""

    address: str
    feed: str = ""  # where the address led, if it is a site's
    attempted: str = ""
    succeeded: str = ""
    problem: str = ""  # why the latest pull failed or, if it did not, what it found amiss
    failures: int = 0


def cursor_of(store: Store, feed: str) -> Cursor:
    with store.read() as connection:
        row = connection.execute(select(feed_places).where(feed_places.c.feed == feed)).first()
    return Cursor(**row._asdict()) if row else Cursor(feed)


def status_of(store: Store, address: str) -> SourceStatus:
    with store.read() as connection:
        row = connection.execute(select(sources).where(sources.c.address == address)).first()
    return SourceStatus(**row._asdict()) if row else SourceStatus(address)


def save(store: Store, state: Cursor | SourceStatus) -> None:
    with store.write() as tx:
        table = feed_places if isinstance(state, Cursor) else sources
        _replace(tx.connection, table, state._asdict())


def archives_of(store: Store, feed: str) -> dict[str, str]:
    """Return the archives that have been read, each with its link to the one before."""
    query = select(archives_read.c.address, archives_read.c.older).where(
        archives_read.c.feed == feed
    )
    with store.read() as connection:
        return {row.address: row.older for row in connection.execute(query)}


def mark_read(store: Store, feed: str, address: str, older: str) -> None:
    with store.write() as tx:
        _replace(tx.connection, archives_read, {"feed": feed, "address": address, "older": older})


def forget_archives(store: Store, feed: str) -> None:
    with store.write() as tx:
        tx.connection.execute(delete(archives_read).where(archives_read.c.feed == feed))


def _replace(connection: Connection, table: Table, values: dict[str, object]) -> None:
    same_key = (column == values[column.name] for column in table.primary_key)
    connection.execute(delete(table).where(*same_key))
    connection.execute(insert(table).values(values))
