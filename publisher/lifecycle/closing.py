"""The end of a registry."""

from sqlalchemy import update

from publisher.lifecycle.purging import Purged, purge
from publisher.registry import Registry
from publisher.store.schema import log_head


def close(registry: Registry) -> Purged:
    """Take nothing more in, and erase everybody. If it is cut off, this or any later purge finishes it."""
    with registry.store.write() as tx:
        tx.connection.execute(update(log_head).where(log_head.c.closed == "").values(closed=tx.now))
    return purge(registry)
