"""The tables of the partners: where we are in each one's feeds, and the keys that we gave out.

No address here has a key or a password in it.
"""

from sqlalchemy import Boolean, Column, Integer, Table, Text

from publisher.store.schema.base import metadata, texts

sources = Table(
    "sources",
    metadata,
    Column("address", Text, primary_key=True),  # as the operator gave it
    *texts("feed", "attempted", "succeeded", "problem"),  # feed: where that address led
    Column("failures", Integer, nullable=False),  # in a row
)

feed_places = Table(
    "feed_places",
    metadata,
    Column("feed", Text, primary_key=True),
    *texts("etag", "modified", "digest", "older", "notes_feed", "entry_date", "last_id", "warning"),
    Column("skip", Integer, nullable=False),
)

archives_read = Table(
    "archives_read",
    metadata,
    Column("feed", Text, primary_key=True),
    Column("address", Text, primary_key=True),
    *texts("older"),
)

api_keys = Table(
    "api_keys",
    metadata,
    Column("id", Text, primary_key=True),
    *texts("digest", "domain", "created", "revoked"),
    Column("may_write", Boolean, nullable=False),
    Column("may_read_full", Boolean, nullable=False),
)
