"""The backup file: a zip of every table as JSON lines, the operator's files, and a manifest.

The manifest has a digest to check each of them by. The format depends on no database, so a backup
made from SQLite can be restored into PostgreSQL.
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
_DAMAGE_ERRORS = (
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
    # The backup holds nobody who was erased up to entry `seq` of the change log with this
    # `identity`.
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
    """Write a backup. `path` is replaced only once the whole archive was read back and checked.

    `clean_to` is the `log_position` up to which everybody who was erased is absent from it.
    """
    identity, seq = clean_to
    partial = path.with_name(path.name + PARTIAL)
    members = {
        f"tables/{name}.jsonl": _json_lines(connection, table)
        for name, table in metadata.tables.items()
    }
    members |= {f"files/{name}": iter([content]) for name, content in files.items()}
    try:
        with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                manifest = Manifest(
                    domain=domain,
                    made=made,
                    store_format=connection.scalar(text("SELECT version_num FROM alembic_version")),
                    identity=identity,
                    seq=seq,
                    columns={name: table.c.keys() for name, table in metadata.tables.items()},
                    digests={
                        name: _write_member(archive, name, pieces)
                        for name, pieces in members.items()
                    },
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
        """Return the operator's files, by their paths in the registry's folder."""
        names = [
            name.removeprefix("files/")
            for name in self.manifest.digests
            if name.startswith("files/")
        ]
        for name in names:
            is_empty_or_absolute = not name or name.startswith("/")
            has_unsafe_character = any(character in name for character in "\\:\0")
            if is_empty_or_absolute or has_unsafe_character or ".." in PurePosixPath(name).parts:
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
        """Yield a member in pieces that end at line ends, and then check its digest."""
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
    except _DAMAGE_ERRORS as error:
        if isinstance(error, ValidationError):
            cause = "its manifest cannot be read"
        else:
            cause = str(error).strip('"')
        raise ReuniteError(f"{path} is damaged, or is not a Reunite backup: {cause}.") from error


def batches_of(connection: Connection, table: Table) -> Iterator[list[Any]]:
    size = 50 if any(isinstance(column.type, LargeBinary) for column in table.c) else 2000
    with connection.execute(select(table).execution_options(yield_per=size)) as result:
        yield from map(list, result.partitions())


def _json_lines(connection: Connection, table: Table) -> Iterator[bytes]:
    encoder = json.JSONEncoder(separators=(",", ":"), default=lambda blob: b64encode(blob).decode())
    encode = encoder.encode
    for rows in batches_of(connection, table):
        yield "".join(encode(tuple(row)) + "\n" for row in rows).encode()


def _write_member(archive: zipfile.ZipFile, name: str, pieces: Iterable[bytes]) -> str:
    """Write a member of the archive, and return its SHA-256."""
    digest = sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for piece in pieces:
            digest.update(piece)
            member.write(piece)
    return digest.hexdigest()
