"""What intake found in each record, and indexes of barred persons and of identity numbers."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    for table, column in (("persons", "screening"), ("notes", "screening"), ("listed", "id_key")):
        op.add_column(table, sa.Column(column, sa.Text, nullable=False, server_default=""))
    listed = sa.table("listed", sa.column("listed_id"), sa.column("marks"), sa.column("id_key"))
    connection = op.get_bind()
    found = connection.execute(
        sa.select(listed.c.listed_id, listed.c.marks).where(listed.c.marks.like("%id:%"))
    ).all()
    keys = [
        {"row": row, "key": dict(mark.split(":") for mark in marks.split())["id"]}
        for row, marks in found
    ]
    if keys:
        fill = (
            sa.update(listed)
            .where(listed.c.listed_id == sa.bindparam("row"))
            .values(id_key=sa.bindparam("key"))
        )
        connection.execute(fill, keys)
    op.create_index("listed_by_id_key", "listed", ["id_key"])
    barred = sa.text("(do_not_publish OR removal IN ('deleted', 'suppressed'))")
    op.create_index(
        "persons_barred", "persons", ["seq"], sqlite_where=barred, postgresql_where=barred
    )
