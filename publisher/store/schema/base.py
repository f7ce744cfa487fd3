"""What the tables share."""

from sqlalchemy import BigInteger, Column, Index, Integer, MetaData, Text, text

# A table with this in its `info` loses a row when the person in its person_record_id is erased.
ERASED_WITH_PERSON = {"erased_with_person": True}

metadata = MetaData()

# SQLite stores rows in key order only if the key's type is exactly INTEGER. A range of the log is
# then one sequential read.
Seq = BigInteger().with_variant(Integer, "sqlite")


def texts(*names: str) -> list[Column[str]]:
    return [Column(name, Text, nullable=False) for name in names]


def partial_index(name: str, column: str, condition: str) -> Index:
    """Return an index of the rows that meet `condition`.

    SQLite uses such an index only for a query that repeats `condition` as a literal.
    """
    return Index(name, column, sqlite_where=text(condition), postgresql_where=text(condition))
