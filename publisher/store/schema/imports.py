"""The tables that let an import be undone, and a list's people be recognised in its next copy."""

from sqlalchemy import Boolean, Column, Index, Integer, Table, Text

from publisher.store.schema.base import ERASED_WITH_PERSON, metadata, texts

imports = Table(
    "imports",
    metadata,
    # As text, the number is the `batch` of the records that the import wrote.
    Column("number", Integer, primary_key=True),
    *texts("files", "date", "summary"),
    Column("finished", Boolean, nullable=False),
    Column("undone", Boolean, nullable=False),
)

# The version of a record that an import replaced.
replaced = Table(
    "replaced",
    metadata,
    Column("batch", Text, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("record_id", Text, primary_key=True),
    *texts("person_record_id", "previous_batch", "content"),
    Index("replaced_by_person", "person_record_id"),
    info=ERASED_WITH_PERSON,
)

# Who has been on which list. The table holds only keyed digests and outlasts a person's erasure, so
# that no list can bring them back. See `store.members`.
listed = Table(
    "listed",
    metadata,
    Column("listed_id", Text, primary_key=True),
    *texts("list_key", "name_key", "marks"),
    # A copy of the identity number's mark, so that it can be indexed.
    Column("id_key", Text, nullable=False, server_default=""),
    Index("listed_by_id_key", "id_key"),
    Index("listed_by_list", "list_key"),
    Index("listed_by_name", "name_key"),
)
