"""Pairs that a reviewer found to be two different people.

Suggested pairs are derived data, and are not in the store.
"""

from sqlalchemy import Column, Table, Text

from publisher.store.schema.base import metadata

rejected_pairs = Table(
    "rejected_pairs",
    metadata,
    Column("a", Text, primary_key=True),  # the lower of the two record ids
    Column("b", Text, primary_key=True),
)
