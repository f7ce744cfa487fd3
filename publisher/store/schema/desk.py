"""The tables of the review desk."""

from sqlalchemy import BigInteger, Column, Index, Integer, Table, Text, text

from publisher.store.schema.base import ERASED_WITH_PERSON, Seq, metadata, partial_index, texts
from publisher.store.schema.records import notes

accounts = Table(
    "desk_accounts",
    metadata,
    Column("id", Seq, primary_key=True),
    *texts("name", "created", "revoked"),
    sqlite_autoincrement=True,  # the audit log must never come to name another volunteer
)

# Sign-in links and sessions, by the SHA-256 of their secret.
tokens = Table(
    "desk_tokens",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("account", BigInteger, nullable=False),
    *texts("kind", "expires"),
)

# The audit log. It names records by code alone, because a partner's record id can hold a name or a
# national id.
log = Table(
    "desk_log",
    metadata,
    Column("id", Seq, primary_key=True),
    Column("account", BigInteger, nullable=False),
    *texts("time", "kind", "action", "code", "detail", "once"),
    Column("undone_by", BigInteger, nullable=False),
    Index("desk_log_by_code", "code"),
    Index("desk_log_by_kind", "kind", "id"),
    Index("desk_log_by_account", "account", "action", "id"),
    partial_index("desk_log_by_once", "once", "once != ''"),
    sqlite_autoincrement=True,
)

# What an entry of the audit log changed, and so what its undo needs.
edits = Table(
    "desk_edits",
    metadata,
    Column("entry", BigInteger, primary_key=True),
    Column("position", Integer, primary_key=True),
    *texts("person_record_id", "slot", "key", "before", "after"),
    Index("desk_edits_by_person", "person_record_id"),
    info=ERASED_WITH_PERSON,
)

# A reviewer's "leave it as it is", which covers all that had arrived by the log entry `upto`.
dismissals = Table(
    "desk_dismissals",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("person_record_id", "queue")),
    Column("upto", BigInteger, nullable=False),
    info=ERASED_WITH_PERSON,
)

NOT_PUBLISHED = "not_published"  # the `standing` of somebody marked do-not-publish
HELD = text("review = 'held'")
Index("notes_held", notes.c.seq, sqlite_where=HELD, postgresql_where=HELD)

# The tables below are derived from the change log, so that no page has to read every record.
cursor = Table("desk_cursor", metadata, Column("seq", BigInteger, nullable=False))

items = Table(
    "desk_items",
    metadata,
    *(
        Column(name, Text, primary_key=True)
        for name in ("person_record_id", "queue", "note_record_id")
    ),
    Column("rank", Integer, nullable=False),
    *texts("since"),
    Index("desk_items_in_order", "queue", "rank", "since", "person_record_id"),
    info=ERASED_WITH_PERSON,
)

people = Table(
    "desk_people",
    metadata,
    Column("person_record_id", Text, primary_key=True),
    *texts("standing"),
    Index("desk_people_by_standing", "standing"),
    info=ERASED_WITH_PERSON,
)

arrivals = Table(
    "desk_arrivals",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("hour", "way")),
    Column("amount", Integer, nullable=False),
)
