"""Imports, the versions that they replaced, and who has been on which list."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "imports",
        sa.Column("number", sa.Integer, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("files", "date", "summary")),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("finished", "undone")),
    )
    op.create_table(
        "replaced",
        *(sa.Column(name, sa.Text, primary_key=True) for name in ("batch", "kind", "record_id")),
        *(
            sa.Column(name, sa.Text, nullable=False)
            for name in ("person_record_id", "previous_batch", "content")
        ),
    )
    op.create_table(
        "listed",
        sa.Column("listed_id", sa.Text, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("list_key", "name_key", "marks")),
    )
    op.create_index("replaced_by_person", "replaced", ["person_record_id"])
    op.create_index("listed_by_list", "listed", ["list_key"])
    op.create_index("listed_by_name", "listed", ["name_key"])
