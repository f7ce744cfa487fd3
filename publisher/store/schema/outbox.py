"""The tables of the outbox."""

from sqlalchemy import Boolean, Column, Index, Integer, Table, Text

from publisher.store.schema.base import ERASED_WITH_PERSON, Seq, metadata, texts

# Messages that are not delivered yet. A row is deleted, with its text and address, as soon as its
# outcome is known. Its state is "waiting", "sending" or "sent" (and awaiting a receipt) until
# `due`, or "held" for WhatsApp's window.
outbox = Table(
    "outbox",
    metadata,
    Column("id", Seq, primary_key=True),
    *texts(
        "channel",
        "address",
        "kind",
        "text",
        "choices",
        "person_record_id",
        "state",
        "due",
        "expires",
    ),
    Column("attempts", Integer, nullable=False),
    Index("outbox_by_due", "channel", "state", "kind", "due"),
    Index("outbox_by_address", "address"),
    Index("outbox_by_person", "person_record_id"),
    info=ERASED_WITH_PERSON,
    sqlite_autoincrement=True,  # a late receipt must not find another message under its id
)

# Keyed by a digest of the address, so that an opt-out can outlast the number itself.
recipients = Table(
    "recipients",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("opted_out", Boolean, nullable=False),
    # When WhatsApp's 24-hour window closes, and when our template last asked them to write.
    *texts("window_closes", "invited"),
)

# How many messages met each outcome, by UTC day and channel.
tallies = Table(
    "tallies",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("day", "channel", "outcome")),
    Column("amount", Integer, nullable=False),
)
