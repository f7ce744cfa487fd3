"""The review desk's accounts, audit log and queues."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "desk_accounts", _id(), *_texts("name created revoked"), sqlite_autoincrement=True
    )
    op.create_table("desk_tokens", *_keys("digest"), _number("account"), *_texts("kind expires"))
    op.create_table(
        "desk_log",
        _id(),
        _number("account"),
        *_texts("time kind action code detail once"),
        _number("undone_by"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "desk_edits",
        sa.Column("entry", sa.BigInteger, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        *_texts("person_record_id slot key before after"),
    )
    op.create_table("desk_dismissals", *_keys("person_record_id queue"), _number("upto"))
    op.bulk_insert(op.create_table("desk_cursor", _number("seq")), [{"seq": 0}])
    op.create_table(
        "desk_items",
        *_keys("person_record_id queue note_record_id"),
        sa.Column("rank", sa.Integer, nullable=False),
        *_texts("since"),
    )
    op.create_table("desk_people", *_keys("person_record_id"), *_texts("standing"))
    op.create_table(
        "desk_arrivals", *_keys("hour way"), sa.Column("amount", sa.Integer, nullable=False)
    )
    op.create_index("desk_log_by_code", "desk_log", ["code"])
    op.create_index("desk_log_by_kind", "desk_log", ["kind", "id"])
    op.create_index("desk_log_by_account", "desk_log", ["account", "action", "id"])
    sent_once = sa.text("once != ''")
    op.create_index(
        "desk_log_by_once", "desk_log", ["once"], sqlite_where=sent_once, postgresql_where=sent_once
    )
    held = sa.text("review = 'held'")
    op.create_index("notes_held", "notes", ["seq"], sqlite_where=held, postgresql_where=held)
    op.create_index("desk_edits_by_person", "desk_edits", ["person_record_id"])
    op.create_index(
        "desk_items_in_order", "desk_items", ["queue", "rank", "since", "person_record_id"]
    )
    op.create_index("desk_people_by_standing", "desk_people", ["standing"])


def _id() -> sa.Column[int]:
    return sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True)


def _number(name: str) -> sa.Column[int]:
    return sa.Column(name, sa.BigInteger, nullable=False)


def _keys(names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, primary_key=True) for name in names.split()]


def _texts(names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names.split()]
