"""What the tables share."""

from sqlalchemy import BigInteger, Column, Index, Integer, MetaData, Text, text

# As a table's `info`: its rows go when the person in their person_record_id is erased.
ERASED_WITH_PERSON = {"erased_with_person": True}

metadata = MetaData()

# SQLite keeps rows in the order of an INTEGER key, and only of that: a range of the log is one sweep.
Seq = BigInteger().with_variant(Integer, "sqlite")


def texts(*names: str) -> list[Column[str]]:
    return [Column(name, Text, nullable=False) for name in names]


def partial_index(name: str, column: str, condition: str) -> Index:
    """SQLite uses such an index only for a query that repeats `condition` as a literal."""
    return Index(name, column, sqlite_where=text(condition), postgresql_where=text(condition))
