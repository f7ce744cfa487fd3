"""Sources, our places in their feeds, and API keys."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    failures, skip = (sa.Column(name, sa.Integer, nullable=False) for name in ("failures", "skip"))
    rights = [
        sa.Column(name, sa.Boolean, nullable=False) for name in ("may_write", "may_read_full")
    ]
    _create("sources", "address", "feed attempted succeeded problem", failures)
    _create(
        "feed_places",
        "feed",
        "etag modified digest older notes_feed entry_date last_id warning",
        skip,
    )
    _create("archives_read", "feed address", "older")
    _create("api_keys", "id", "digest domain created revoked", *rights)


def _create(table: str, keys: str, texts: str, *others: sa.Column[int] | sa.Column[bool]) -> None:
    op.create_table(
        table,
        *(sa.Column(name, sa.Text, primary_key=True) for name in keys.split()),
        *(sa.Column(name, sa.Text, nullable=False) for name in texts.split()),
        *others,
    )
