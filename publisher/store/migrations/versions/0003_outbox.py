"""Tables of the outbox."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "outbox",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        *_texts("channel address kind text choices person_record_id state due expires"),
        sa.Column("attempts", sa.Integer, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "recipients",
        *_texts("digest", key=True),
        sa.Column("opted_out", sa.Boolean, nullable=False),
        *_texts("window_closes invited"),
    )
    op.create_table(
        "tallies",
        *_texts("day channel outcome", key=True),
        sa.Column("amount", sa.Integer, nullable=False),
    )
    op.create_index("outbox_by_due", "outbox", ["channel", "state", "kind", "due"])
    op.create_index("outbox_by_address", "outbox", ["address"])
    op.create_index("outbox_by_person", "outbox", ["person_record_id"])


def _texts(names: str, *, key: bool = False) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False, primary_key=key) for name in names.split()]
