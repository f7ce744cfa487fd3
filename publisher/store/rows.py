"""Rows by the values of their columns, straight through the database's driver.

A message makes some forty such queries and an import millions of rows, and SQLAlchemy's work on each
takes several times as long as the database's. The SQL here is the same for SQLite and PostgreSQL.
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
    """The driver's cursor. `sql` is never built from anybody's data."""
    return connection.connection.driver_connection.execute(sql, values)  # type: ignore[union-attr]


def matching(connection: Connection, table: Table, **key: object) -> list[Any]:
    """Named tuples."""
    sql = f"{_select(table)}{_where(connection.dialect, *key)}"
    return list(map(_row_of(table), run(connection, sql, tuple(key.values()))))


def first(connection: Connection, table: Table, **key: object) -> Any | None:
    return next(iter(matching(connection, table, **key)), None)


def among(
    connection: Connection,
    column: Column[Any],
    values: Iterable[Any],
    what: Table | Column[Any] | None = None,
    *conditions: ColumnElement[bool],
) -> list[Sequence[Any]]:
    """The rows whose `column` has one of any number of values, as plain tuples. SQLite's booleans are 0 and 1."""
    select, dialect = _select(column.table if what is None else what), connection.dialect
    more = "".join(f" AND {_spelled(condition, dialect)}" for condition in conditions)
    found: list[Sequence[Any]] = []
    for chunk in chunks(values):
        sql = f'{select} WHERE "{column.name}" IN ({_marks(dialect, len(chunk))}){more}'
        found += run(connection, sql, chunk).fetchall()
    return found


def add(connection: Connection, table: Table, rows: Sequence[Sequence[object]]) -> None:
    """Each row has a value for each column, in order."""
    if rows:
        connection.connection.cursor().executemany(_insert(connection.dialect, table), rows)


def put(connection: Connection, table: Table, **row: object) -> None:
    """Add `row`, in place of the one with its primary key."""
    run(connection, _upsert(connection.dialect, table), [row[name] for name in _names(table)])


def remove(connection: Connection, table: Table, **key: object) -> None:
    run(
        connection,
        f"DELETE FROM {table.name}{_where(connection.dialect, *key)}",
        tuple(key.values()),
    )


@cache
def _names(table: Table) -> list[str]:
    return [column.name for column in table.c]


@cache
def _row_of(table: Table) -> Callable[[Sequence[Any]], Any]:
    kind = namedtuple("Row", _names(table))  # type: ignore[misc]
    flags = [isinstance(column.type, Boolean) for column in table.c]
    return lambda values: kind._make(
        [bool(one) if flag else one for flag, one in zip(flags, values, strict=True)]
    )


@cache
def _select(what: Table | Column[Any]) -> str:
    table, names = (what, _names(what)) if isinstance(what, Table) else (what.table, [what.name])
    return f"SELECT {_listed(names)} FROM {table.name}"


@lru_cache(maxsize=256)
def _where(dialect: Dialect, *names: str) -> str:
    return (
        " WHERE " + " AND ".join(f'"{name}" = {_marks(dialect, 1)}' for name in names)
        if names
        else ""
    )


@lru_cache(maxsize=64)
def _insert(dialect: Dialect, table: Table) -> str:
    return f"INSERT INTO {table.name} ({_listed(_names(table))}) VALUES ({_marks(dialect, len(table.c))})"


@lru_cache(maxsize=64)
def _upsert(dialect: Dialect, table: Table) -> str:
    key = _listed(column.name for column in table.primary_key)
    changes = ", ".join(
        f'"{column.name}" = excluded."{column.name}"'
        for column in table.c
        if not column.primary_key
    )
    return f"{_insert(dialect, table)} ON CONFLICT ({key}) DO UPDATE SET {changes}"


@lru_cache(maxsize=64)
def _spelled(condition: ColumnElement[bool], dialect: Dialect) -> str:
    return str(condition.compile(dialect=dialect, compile_kwargs={"literal_binds": True}))


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _marks(dialect: Dialect, count: int) -> str:
    return ", ".join(["?" if dialect.paramstyle == "qmark" else "%s"] * count)
