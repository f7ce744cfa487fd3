"""The backup file: a zip of every table as JSON lines, the operator's files, and a manifest to check them by.

It names no database, so one made from SQLite can be restored into PostgreSQL.
"""

import json
import os
import zipfile
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import BaseModel, Field, ValidationError
from sqlalchemy import Connection, LargeBinary, Table, insert, select, text

from publisher.errors import ReuniteError
from publisher.store.schema import log_head, metadata

PARTIAL = ".reunite-partial"

_MANIFEST = "reunite-backup.json"
_MAX_LINE = 64 * 2**20  # a row, or one of the operator's files
_BATCH_BYTES = 4 * 2**20
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    ValidationError,
    NotImplementedError,
    RuntimeError,
)


class Manifest(BaseModel, frozen=True):
    domain: str
    made: str = Field(pattern=r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$")
    store_format: str
    # It holds nobody who was erased up to this entry of the change log with this identity.
    identity: str
    seq: int
    columns: dict[str, list[str]]
    digests: dict[str, str]  # the SHA-256 of every other member


def write_archive(
    path: Path,
    connection: Connection,
    files: Mapping[str, bytes],
    domain: str,
    made: str,
    clean_to: tuple[str, int],
) -> None:
    """`path` is replaced only by a whole archive that was read back."""
    partial = path.with_name(path.name + PARTIAL)
    members = {
        f"tables/{name}.jsonl": _lines(connection, table) for name, table in metadata.tables.items()
    }
    members |= {f"files/{name}": iter([content]) for name, content in files.items()}
    try:
        with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                manifest = Manifest(
                    domain=domain,
                    made=made,
                    store_format=connection.scalar(text("SELECT version_num FROM alembic_version")),
                    identity=clean_to[0],
                    seq=clean_to[1],
                    columns={name: table.c.keys() for name, table in metadata.tables.items()},
                    digests={name: _add(archive, name, pieces) for name, pieces in members.items()},
                )
                archive.writestr(_MANIFEST, manifest.model_dump_json(indent=1))
            file.flush()
            os.fsync(file.fileno())
        with open_archive(partial) as written:
            written.check()
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def log_position(connection: Connection) -> tuple[str, int]:
    identity, seq = connection.execute(select(log_head.c.identity, log_head.c.seq)).one()
    return identity, seq


class Archive:
    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path = path
        self._zip = archive
        with archive.open(_MANIFEST) as member:
            self.manifest = Manifest.model_validate_json(member.read(_MAX_LINE))

    def check(self) -> None:
        for name in self.manifest.digests:
            for _ in self._read(name):
                pass

    def files(self) -> dict[str, bytes]:
        """The operator's files, by their paths in the registry's folder."""
        names = [
            name.removeprefix("files/")
            for name in self.manifest.digests
            if name.startswith("files/")
        ]
        for name in names:
            if name[:1] in "/" or set(name) & set("\\:\0") or ".." in PurePosixPath(name).parts:
                raise ReuniteError(
                    f"{self.path} names a file outside the registry's folder: {name!r}."
                )
        return {name: b"".join(self._read(f"files/{name}")) for name in names}

    def load(self, connection: Connection, table: Table) -> None:
        columns = self.manifest.columns[table.name]
        binary = [name for name in columns if isinstance(table.c[name].type, LargeBinary)]
        for lines in self._read(f"tables/{table.name}.jsonl"):
            try:
                rows = [
                    dict(zip(columns, json.loads(line), strict=True)) for line in lines.splitlines()
                ]
                for row in rows:
                    row.update(
                        (name, b64decode(row[name])) for name in binary if row[name] is not None
                    )
            except (ValueError, TypeError) as error:
                raise zipfile.BadZipFile(f"a row of {table.name} cannot be read") from error
            connection.execute(insert(table), rows)

    def _read(self, name: str) -> Iterator[bytes]:
        """Pieces that end where lines do."""
        digest = sha256()
        with self._zip.open(name) as member:
            while piece := member.read(_BATCH_BYTES) + member.readline(_MAX_LINE):
                digest.update(piece)
                yield piece
        if digest.hexdigest() != self.manifest.digests[name]:
            raise zipfile.BadZipFile(f"{name} has changed")


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield Archive(path, archive)
    except _DAMAGE as error:
        cause = (
            "its manifest cannot be read"
            if isinstance(error, ValidationError)
            else str(error).strip('"')
        )
        raise ReuniteError(f"{path} is damaged, or is not a Reunite backup: {cause}.") from error


def batches_of(connection: Connection, table: Table) -> Iterator[list[Any]]:
    size = 50 if any(isinstance(column.type, LargeBinary) for column in table.c) else 2000
    with connection.execute(select(table).execution_options(yield_per=size)) as result:
        yield from map(list, result.partitions())


def _lines(connection: Connection, table: Table) -> Iterator[bytes]:
    encode = json.JSONEncoder(
        separators=(",", ":"), default=lambda value: b64encode(value).decode()
    ).encode
    for rows in batches_of(connection, table):
        yield "".join(encode(tuple(row)) + "\n" for row in rows).encode()


def _add(archive: zipfile.ZipFile, name: str, pieces: Iterable[bytes]) -> str:
    digest = sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for piece in pieces:
            digest.update(piece)
            member.write(piece)
    return digest.hexdigest()
