"""Rows by the values of their columns, through statements that are built once.

A message makes some thirty such queries, and building each anew takes three times as long as running it.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, Delete, Insert, Row, Table, bindparam, delete, insert, select
from sqlalchemy.sql import Executable


def matching(connection: Connection, table: Table, **key: object) -> Sequence[Row[Any]]:
    return connection.execute(_select(table, *key), key).all()


def first(connection: Connection, table: Table, **key: object) -> Row[Any] | None:
    return connection.execute(_select(table, *key), key).first()


def add(connection: Connection, table: Table, *rows: dict[str, Any]) -> None:
    connection.execute(_insert(table), rows)


def remove(connection: Connection, table: Table, **key: object) -> None:
    connection.execute(_delete(table, *key), key)


def put(connection: Connection, table: Table, **row: object) -> None:
    """Add `row`, in place of the one with its primary key."""
    remove(connection, table, **{column.name: row[column.name] for column in table.primary_key})
    add(connection, table, row)


@cache
def _select(table: Table, *names: str) -> Executable:
    return select(table).where(*_equal(table, names))


@cache
def _insert(table: Table) -> Insert:
    return insert(table)


@cache
def _delete(table: Table, *names: str) -> Delete:
    return delete(table).where(*_equal(table, names))


def _equal(table: Table, names: Sequence[str]) -> list[ColumnElement[bool]]:
    return [table.c[name] == bindparam(name) for name in names]
