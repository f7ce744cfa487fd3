"""Read JSON and JSON Lines as sheets."""

import json
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from publisher.formats.items import FormatError, Notice
from publisher.formats.opening import BEFORE_JSON
from publisher.formats.tables.cells import (
    MAX_COLUMNS,
    Row,
    Sheet,
    cell_text,
    check_row,
    says_something,
)
from publisher.formats.tables.child import Refusals, in_child

MAX_DEPTH = 50

Path = tuple[str, ...]

_REFUSALS = Refusals("is not JSON that can be read: it is damaged")
_TOO_DEEP = f"is nested deeper than the limit of {MAX_DEPTH} levels"
# Generic keys. Unlike "deceased", they say nothing about the people listed under them.
_WRAPPERS = re.compile(
    "data|results?|rows|records|items|values?|features|entries|list|response|people|persons"
)
# The keys under which Airtable, GeoJSON and ArcGIS keep a row's own columns.
_FIELD_CONTAINERS = ("fields", "properties", "attributes")
_SPACE = re.compile(rf"{BEFORE_JSON}(?:```\s*\Z)?")


def read_json(text: str) -> Iterator[Sheet | Notice]:
    lines = in_child(_lines, text.encode(errors="replace"), _REFUSALS)
    for (index, name), group in groupby(lines, lambda line: line[:2]):
        if index is None:
            yield Notice("", name)
        else:
            rows = (
                Row(number, list(map(cell_text, cells)), kind=kind)
                for _, _, number, cells, kind in group
            )
            yield Sheet(cell_text(name), (row for row in rows if says_something(row.cells)))


def _lines(content: bytes) -> Iterator[list[object]]:
    """Yield [sheet index, sheet name, row number, cells, kind], or [None, a notice's text]."""
    values = list(_values(content.decode()))
    top = values[0] if len(values) == 1 else values
    if len(values) > 1 and all(
        isinstance(value, list) and _has_any(value, dict) for value in values
    ):
        top = [one for value in values for one in value]  # pages, saved one after another
    lists = _row_lists(top)
    if not lists:
        raise FormatError("is JSON that lists nothing")
    title = None
    if isinstance(top, dict) and () not in lists:
        title = top.get("title")
        beside = [
            repr(key[:40])
            for key, value in top.items()
            if key != "title" and isinstance(value, str) and re.search(r"\D", value)
        ]
        if beside:
            yield [None, f"what stands beside the list is left out: {', '.join(beside[:10])}"]
    for index, (path, rows) in enumerate(lists.items()):
        keys = [
            key
            for key in map(_key_words, path)
            if len(lists) > 1 or not _WRAPPERS.fullmatch(key.lower())
        ]
        name = " ".join([title, *keys] if isinstance(title, str) else keys)[:300]
        kind = "cells" if _has_any(rows, dict) or _has_any(rows, list) else "item"
        for number, cells in enumerate(_table(rows), 1):
            check_row(name, number, columns=len(cells), characters=sum(map(len, cells)))
            yield [index, name, number, cells, kind]


def _values(text: str) -> Iterator[Any]:
    # Numbers stay as they are written, so that a long id loses no digit.
    decoder = json.JSONDecoder(
        parse_int=str,
        parse_float=lambda number: number.removesuffix(".0"),
        parse_constant=lambda _: None,
        strict=False,
    )
    at = 0
    try:
        while (space := _SPACE.match(text, at)) and space.end() < len(text):
            value, at = decoder.raw_decode(text, space.end())
            yield value
    except json.JSONDecodeError as error:
        raise FormatError(
            f"is JSON that is cut short or wrong at line {error.lineno}, column {error.colno}"
        ) from None
    except RecursionError:
        raise FormatError(_TOO_DEEP) from None


def _has_any(values: list[Any], kind: type) -> bool:
    return any(isinstance(value, kind) for value in values)


def _row_lists(top: Any) -> dict[Path, list[Any]]:
    """Return the arrays of rows, each under the path of keys that leads to it."""
    arrays = dict(_arrays(top, ()))
    tables = {
        path: rows for path, rows in arrays.items() if _has_any(rows, dict) or _has_any(rows, list)
    }
    for path in [path for path, rows in tables.items() if path and _has_any(rows, list)]:
        for key in ("columns", "headers", "header", "fields"):
            if (names := arrays.get((*path[:-1], key))) and not _has_any(names, dict):
                tables[path] = [names, *tables[path]]
                break
    if tables or not isinstance(top, dict):
        return tables or arrays
    if all(isinstance(value, list) for value in top.values()):
        return arrays
    if len(top) > 1 and all(isinstance(value, dict) for value in top.values()):
        return {(): [{"key": key} | value for key, value in top.items()]}
    return {(): [top]} if [] not in top.values() or len(top) > 3 else {}


def _arrays(value: Any, path: Path) -> Iterator[tuple[Path, list[Any]]]:
    if len(path) > MAX_DEPTH:
        raise FormatError(_TOO_DEEP)
    if isinstance(value, list) and value:
        yield path, value
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _arrays(inner, (*path, key))


def _table(rows: list[Any]) -> Iterator[list[str]]:
    if not _has_any(rows, dict):
        for row in rows:
            yield [_joined(cell) for cell in (row if isinstance(row, list) else [row])]
        return
    columns: dict[Path, None] = {}
    for row in rows:
        columns.update((path, None) for path, _ in _flatten(row, ()))
        if len(columns) > MAX_COLUMNS:
            raise FormatError(f"has more different keys than the limit of {MAX_COLUMNS:,}")
    yield [
        " ".join(
            map(_key_words, path[1:] if len(path) > 1 and path[0] in _FIELD_CONTAINERS else path)
        )
        for path in columns
    ]
    for row in rows:
        cells = dict(_flatten(row, ()))
        yield [cells.get(path, "") for path in columns]


def _flatten(value: Any, path: Path) -> Iterator[tuple[Path, str]]:
    if len(path) > MAX_DEPTH:
        raise FormatError(_TOO_DEEP)
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flatten(inner, (*path, key))
    elif not isinstance(value, list):
        yield path, str(value).lower() if isinstance(value, bool) else value or ""
    elif _has_any(value, dict):
        for number, inner in enumerate(value, 1):
            yield from _flatten(inner, (*path, str(number)))
    else:
        texts = (text for inner in value for _, text in _flatten(inner, (*path, "")) if text)
        yield path, ", ".join(texts)


def _joined(value: Any) -> str:
    return ", ".join(text for _, text in _flatten(value, ()) if text)


def _key_words(key: str) -> str:
    """Split a camelCase or snake_case key into words."""
    letters = []
    for before, letter, after in zip(f" {key}", key, f"{key[1:]} ", strict=False):
        starts = letter.isupper() and (before.islower() or (before.isupper() and after.islower()))
        letters.append(f" {letter.lower() if after.islower() else letter}" if starts else letter)
    return " ".join("".join(letters).replace("_", " ").split())
