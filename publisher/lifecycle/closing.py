"""Close a registry for good."""

from sqlalchemy import update

from publisher.lifecycle.purging import Purged, purge
from publisher.registry import Registry
from publisher.store.schema import log_head


def close(registry: Registry) -> Purged:
    """Stop taking records, and erase everybody.

    If this is interrupted, running it again or any later purge finishes the work.
    """
    with registry.store.write() as tx:
        tx.connection.execute(update(log_head).where(log_head.c.closed == "").values(closed=tx.now))
    return purge(registry)
