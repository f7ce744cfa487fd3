"""Tables of the conversation."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ID = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    op.create_table(
        "senders",
        *_texts("digest", key=True),
        *_texts("language seen hour"),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("language_chosen", "blocked")),
        *(
            sa.Column(name, sa.Integer, nullable=False)
            for name in ("messages", "reports", "relays", "streak", "puzzled")
        ),
    )
    op.create_table(
        "dialogues", *_texts("sender", key=True), *_texts("person_record_id state expires")
    )
    op.create_table(
        "replies",
        *_texts("message", key=True),
        sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
        *_texts("person_record_id text answer expires"),
    )
    op.create_table(
        "follows",
        *_texts("channel address person_record_id", key=True),
        *_texts("told changed"),
        sa.Column("muted", sa.Boolean, nullable=False),
    )
    op.create_table(
        "name_follows",
        *_texts("channel address name", key=True),
        *_texts("person_record_id expires"),
    )
    op.create_table(
        "relays",
        sa.Column("id", ID, primary_key=True),
        *_texts("tag person_record_id asker_channel asker other_channel other used"),
        sa.Column("blocked", sa.Boolean, nullable=False),
    )
    op.create_table(
        "requests",
        sa.Column("id", ID, primary_key=True),
        *_texts("person_record_id kind text contact channel sender received closed"),
        sqlite_autoincrement=True,
    )
    op.create_table("notifier", sa.Column("cursor", sa.BigInteger, nullable=False))
    for table, by, column in [
        ("senders", "seen", "seen"),
        ("dialogues", "expiry", "expires"),
        ("replies", "person", "person_record_id"),
        ("replies", "expiry", "expires"),
        ("follows", "person", "person_record_id"),
        ("relays", "asker", "asker"),
        ("relays", "other", "other"),
        ("requests", "person", "person_record_id"),
    ]:
        op.create_index(f"{table}_by_{by}", table, [column])


def _texts(names: str, *, key: bool = False) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False, primary_key=key) for name in names.split()]
