"""The record store and its change log.

`Store.read()` gives a connection for the queries in `reading`, `queries` and `positions`.
`Store.write()` gives a transaction for the rules in `merging`, `originals`, `removal` and
`review`.
"""

from publisher.store.database import Store
from publisher.store.log import Transaction
from publisher.store.stored import Case, Origin, Removal, Review, StoredNote, StoredPerson

__all__ = [
    "Case",
    "Origin",
    "Removal",
    "Review",
    "Store",
    "StoredNote",
    "StoredPerson",
    "Transaction",
]
