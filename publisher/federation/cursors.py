"""Where we are in each partner's feeds. A place is saved only after the records before it, so a crash costs
a page read twice and never a record."""

from typing import NamedTuple

from sqlalchemy import Connection, Table, delete, insert, select

from publisher.store import Store
from publisher.store.schema.partners import archives_read, feed_places, sources


class Place(NamedTuple):
    feed: str
    # Of the document as last read:
    etag: str = ""
    modified: str = ""
    digest: str = ""
    older: str = ""  # its link to the archive before it
    notes_feed: str = ""
    # Of a feed with Person Finder's paging: we have read `skip` records of `entry_date`, the last with `last_id`.
    entry_date: str = ""
    last_id: str = ""
    warning: str = ""  # what holds for as long as the document stays as it is
    skip: int = 0


class Standing(NamedTuple):
    """How pulling a source has gone."""

    address: str
    feed: str = ""  # where the address led, if it is a site's
    attempted: str = ""
    succeeded: str = ""
    problem: str = ""  # why the latest pull failed or, if it did not, what it found amiss
    failures: int = 0


def place_in(store: Store, feed: str) -> Place:
    with store.read() as connection:
        row = connection.execute(select(feed_places).where(feed_places.c.feed == feed)).first()
    return Place(**row._asdict()) if row else Place(feed)


def standing_of(store: Store, address: str) -> Standing:
    with store.read() as connection:
        row = connection.execute(select(sources).where(sources.c.address == address)).first()
    return Standing(**row._asdict()) if row else Standing(address)


def save(store: Store, state: Place | Standing) -> None:
    with store.write() as tx:
        _replace(
            tx.connection, feed_places if isinstance(state, Place) else sources, state._asdict()
        )


def archives_of(store: Store, feed: str) -> dict[str, str]:
    """The archives that have been read, each with its link to the one before."""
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
    connection.execute(
        delete(table).where(*(column == values[column.name] for column in table.primary_key))
    )
    connection.execute(insert(table).values(values))
