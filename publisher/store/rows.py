"""Read and write rows by the values of their columns, directly through the database's driver.

A message makes some forty such queries and an import writes millions of rows, and SQLAlchemy's work
on each takes several times as long as the database's. The SQL here is the same for SQLite and
PostgreSQL.
"""

from collections import namedtuple
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import Any, TypeVar

from sqlalchemy import Boolean, Column, ColumnElement, Connection, Dialect, Table

T = TypeVar("T")


def chunks(values: Iterable[T], size: int = 2000) -> Iterator[list[T]]:
    iterator = iter(values)
    while chunk := list(islice(iterator, size)):
        yield chunk


def run(connection: Connection, sql: str, values: Sequence[object] = ()) -> Any:
    """Execute `sql` and return the driver's cursor. Never build `sql` from anybody's data."""
    return connection.connection.driver_connection.execute(sql, values)  # type: ignore[union-attr]


def matching(connection: Connection, table: Table, **key: object) -> list[Any]:
    """Return the rows whose columns have the values in `key`, as named tuples."""
    sql = f"{_select(table)}{_where(connection.dialect, *key)}"
    return list(map(_row_factory(table), run(connection, sql, tuple(key.values()))))


def first(connection: Connection, table: Table, **key: object) -> Any | None:
    return next(iter(matching(connection, table, **key)), None)


def select_in(
    connection: Connection,
    column: Column[Any],
    values: Iterable[Any],
    what: Table | Column[Any] | None = None,
    *conditions: ColumnElement[bool],
) -> list[Sequence[Any]]:
    """Return the rows whose `column` has one of `values`, of which there may be any number.

    `what` is the table or column to select, by default the whole row. The rows are plain tuples, in
    which SQLite's booleans are 0 and 1.
    """
    select, dialect = _select(column.table if what is None else what), connection.dialect
    more = "".join(f" AND {_condition_sql(condition, dialect)}" for condition in conditions)
    found: list[Sequence[Any]] = []
    for chunk in chunks(values):
        parameters = _parameters(dialect, len(chunk))
        sql = f'{select} WHERE "{column.name}" IN ({parameters}){more}'
        found += run(connection, sql, chunk).fetchall()
    return found


def add(connection: Connection, table: Table, rows: Sequence[Sequence[object]]) -> None:
    """Insert rows, each of which has a value for every column, in the table's order."""
    if rows:
        connection.connection.cursor().executemany(_insert(connection.dialect, table), rows)


def put(connection: Connection, table: Table, **row: object) -> None:
    """Insert `row`, replacing any row with the same primary key."""
    run(
        connection, _upsert(connection.dialect, table), [row[name] for name in _column_names(table)]
    )


def remove(connection: Connection, table: Table, **key: object) -> None:
    sql = f"DELETE FROM {table.name}{_where(connection.dialect, *key)}"
    run(connection, sql, tuple(key.values()))


@cache
def _column_names(table: Table) -> list[str]:
    return [column.name for column in table.c]


@cache
def _row_factory(table: Table) -> Callable[[Sequence[Any]], Any]:
    """Return a function that turns the driver's row into a named tuple with real booleans."""
    row_type = namedtuple("Row", _column_names(table))  # type: ignore[misc]
    booleans = [isinstance(column.type, Boolean) for column in table.c]
    return lambda values: row_type._make(
        [bool(value) if is_bool else value for is_bool, value in zip(booleans, values, strict=True)]
    )


@cache
def _select(what: Table | Column[Any]) -> str:
    table, names = (
        (what, _column_names(what)) if isinstance(what, Table) else (what.table, [what.name])
    )
    return f"SELECT {_quoted(names)} FROM {table.name}"


@lru_cache(maxsize=256)
def _where(dialect: Dialect, *names: str) -> str:
    if not names:
        return ""
    return " WHERE " + " AND ".join(f'"{name}" = {_parameters(dialect, 1)}' for name in names)


@lru_cache(maxsize=64)
def _insert(dialect: Dialect, table: Table) -> str:
    columns = _quoted(_column_names(table))
    parameters = _parameters(dialect, len(table.c))
    return f"INSERT INTO {table.name} ({columns}) VALUES ({parameters})"


@lru_cache(maxsize=64)
def _upsert(dialect: Dialect, table: Table) -> str:
    key = _quoted(column.name for column in table.primary_key)
    changes = ", ".join(
        f'"{column.name}" = excluded."{column.name}"'
        for column in table.c
        if not column.primary_key
    )
    return f"{_insert(dialect, table)} ON CONFLICT ({key}) DO UPDATE SET {changes}"


@lru_cache(maxsize=64)
def _condition_sql(condition: ColumnElement[bool], dialect: Dialect) -> str:
    return str(condition.compile(dialect=dialect, compile_kwargs={"literal_binds": True}))


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _parameters(dialect: Dialect, count: int) -> str:
    return ", ".join(["?" if dialect.paramstyle == "qmark" else "%s"] * count)
