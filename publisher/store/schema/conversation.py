"""The tables of the conversation, and of what the public asks of reviewers."""

from sqlalchemy import BigInteger, Boolean, Column, Index, Integer, Table, Text

from publisher.store.schema.base import ERASED_WITH_PERSON, Seq, metadata, texts

# Rows of these tables expire, as they may name somebody before there is a record to tie them to.
_SHORT_LIVED = {**ERASED_WITH_PERSON, "transient": "expires"}

# Keyed by a digest of the address: somebody who only searched leaves no number behind.
senders = Table(
    "senders",
    metadata,
    Column("digest", Text, primary_key=True),
    *texts("language", "seen", "hour"),
    *(Column(name, Boolean, nullable=False) for name in ("language_chosen", "blocked")),
    *(
        Column(name, Integer, nullable=False)
        for name in ("messages", "reports", "relays", "streak", "puzzled")
    ),
    Index("senders_by_seen", "seen"),
)

dialogues = Table(
    "dialogues",
    metadata,
    Column("sender", Text, primary_key=True),  # a digest
    *texts("person_record_id", "state", "expires"),
    Index("dialogues_by_expiry", "expires"),
    info=_SHORT_LIVED,
)

# A row for each line and button of a reply, so that each is erased with the person whom it names.
# Position 0 is blank: it records that the message was answered, and outlasts the rest.
replies = Table(
    "replies",
    metadata,
    Column("message", Text, primary_key=True),  # a digest
    Column("position", Integer, primary_key=True, autoincrement=False),
    *texts("person_record_id", "text", "answer", "expires"),
    Index("replies_by_person", "person_record_id"),
    Index("replies_by_expiry", "expires"),
    info=_SHORT_LIVED,
)

follows = Table(
    "follows",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("channel", "address", "person_record_id")),
    # Digests of the news that the follower has had, and when they last had some.
    *texts("told", "changed"),
    # Set by unfollowing, so that a followed name does not bring this person back.
    Column("muted", Boolean, nullable=False),
    Index("follows_by_person", "person_record_id"),
    info=ERASED_WITH_PERSON,
)

# person_record_id is "" until somebody of that name is listed.
name_follows = Table(
    "name_follows",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("channel", "address", "name")),
    *texts("person_record_id", "expires"),
    info=_SHORT_LIVED,
)

# Two people who write to each other under a short number, about a third person or about one of
# themselves.
relays = Table(
    "relays",
    metadata,
    Column("id", Seq, primary_key=True),
    *texts("tag", "person_record_id", "asker_channel", "asker", "other_channel", "other", "used"),
    Column("blocked", Boolean, nullable=False),
    Index("relays_by_asker", "asker"),
    Index("relays_by_other", "other"),
    info=ERASED_WITH_PERSON,
)

requests = Table(
    "requests",
    metadata,
    Column("id", Seq, primary_key=True),
    *texts(
        "person_record_id", "kind", "text", "contact", "channel", "sender", "received", "closed"
    ),
    Index("requests_by_person", "person_record_id"),
    info=ERASED_WITH_PERSON,
    sqlite_autoincrement=True,  # the audit log names requests by id
)

# At most one row: how far along the change log followers have been told.
notifier = Table("notifier", metadata, Column("cursor", BigInteger, nullable=False))
