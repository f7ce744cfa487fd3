"""Restore a backup into an empty folder, or over the registry that it came from."""

import os
import secrets
import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import Connection, Table, delete, func, insert, select, update

from publisher.errors import ReuniteError
from publisher.lifecycle.archive import batches_of, open_archive
from publisher.lifecycle.backups import backups_folder, unused_path, write_backup
from publisher.lifecycle.running import not_served, upkeep_lock
from publisher.lifecycle.staging import carry_placeholders, carry_removals, staged
from publisher.registry import SETTINGS_FILE, Registry
from publisher.settings.file import read_settings
from publisher.sitegen import build
from publisher.store import Store, queries, reading
from publisher.store.database import Clock, system_clock
from publisher.store.schema import log_head, metadata

# When restoring over the same registry, these tables keep their current rows.
NEVER_ROLLED_BACK = (
    *("api_keys", "desk_accounts", "desk_tokens", "senders", "relays"),  # who is revoked or blocked
    *("outbox", "recipients", "tallies"),  # what was sent and spent, and who said STOP
    "desk_log",
    "listed",  # who was erased from which list
)


@dataclass
class Restored:
    made: str  # when the backup was
    persons: int = 0
    still_erased: int = 0  # in the backup, but erased since
    newer: int = 0  # people who came after the backup, and are only in `before` now
    before: Path | None = None  # the registry as it was
    warnings: list[str] = field(default_factory=list)


def restore(folder: Path, path: Path, clock: Clock = system_clock) -> Restored:
    """Restore the backup at `path` into `folder`, completely or not at all.

    The store changes in one transaction, after the whole backup has been read and checked.
    """
    private = folder / "private"
    with open_archive(path) as archive:
        archive.check()
        files, domain = archive.files(), archive.manifest.domain
        if SETTINGS_FILE not in files:
            raise ReuniteError(f"{path} has no {SETTINGS_FILE}.")
        if (folder / SETTINGS_FILE).exists():
            ours = read_settings(folder / SETTINGS_FILE).domain
            if ours != domain:
                raise ReuniteError(f"{path} is a backup of {domain}, and this registry is {ours}.")
        private.mkdir(mode=0o700, parents=True, exist_ok=True)
        (private / ".gitignore").write_text("*\n")
        with not_served(private), upkeep_lock(private), staged(archive, private, clock) as stage:
            done = Restored(archive.manifest.made)
            _write_missing(folder, files)
            damaged = _move_damaged_store(private, stage.now(), done)
            with closing(Registry(folder, clock)) as registry:
                # The digests differ if the store that the backup was made from is lost.
                same_store = registry.store.digest() == stage.digest()
                if not same_store:
                    done.still_erased = carry_placeholders(
                        registry.public_folder, archive.manifest.seq, stage
                    )
                _replace_store(registry, stage, done, same_store=same_store)
            _resolve_file_conflicts(folder, files, done, keep=same_store or damaged)
    if not same_store:
        done.warnings.append(
            f"Do again what was done after {done.made}: "
            "deletions, do-not-publish, and revoking volunteers and keys."
        )
    shutil.rmtree(private / "index", ignore_errors=True)
    with closing(Registry(folder, clock)) as registry:
        build(registry)
    return done


def _replace_store(registry: Registry, stage: Store, done: Restored, *, same_store: bool) -> None:
    with registry.store.read() as connection:
        if reading.closed(connection):
            raise ReuniteError("This registry is closed, and nothing can be restored into it.")
        holds_records = reading.head(connection)[0] > 0
    if holds_records:
        done.before = write_backup(registry)
    with registry.store.write() as tx:
        done.still_erased += carry_removals(tx.connection, stage)
        with stage.read() as source:
            for people in queries.present_persons(tx.connection):
                ids = [person.record.person_record_id for person in people]
                done.newer += len(ids) - len(reading.persons_by_id(source, ids))
            for table in metadata.sorted_tables:
                if not (same_store and table.name in NEVER_ROLLED_BACK):
                    _copy_table(source, tx.connection, table)
        # The log has another history now, so whatever was derived from it must be rebuilt.
        tx.connection.execute(update(log_head).values(identity=secrets.token_hex(8)))
        done.persons = queries.count_present(tx.connection)
    registry.store.truncate_wal()


def _copy_table(source: Connection, destination: Connection, table: Table) -> None:
    destination.execute(delete(table))
    for rows in batches_of(source, table):
        destination.execute(insert(table), [row._asdict() for row in rows])
    if _count(destination, table) != _count(source, table):
        raise ReuniteError(
            f"The table {table.name} did not take all its rows. Nothing is restored."
        )
    column = table.autoincrement_column
    if column is not None and destination.dialect.name == "postgresql":
        sequence = func.pg_get_serial_sequence(table.name, column.name)
        next_id = func.coalesce(func.max(column), 0) + 1
        destination.execute(select(func.setval(sequence, next_id, False)))


def _count(connection: Connection, table: Table) -> int:
    return connection.execute(select(func.count()).select_from(table)).scalar_one()


def _write_missing(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        if not (folder / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)


def _resolve_file_conflicts(
    folder: Path, files: dict[str, bytes], done: Restored, *, keep: bool
) -> None:
    """Keep or replace the operator's files that differ from the backup's, with a warning.

    A registry that was in use keeps its newer settings. One that was created only to be restored
    into takes those of the backup.
    """
    differing = [name for name, content in files.items() if (folder / name).read_bytes() != content]
    for name in differing:
        if keep:
            done.warnings.append(
                f"{name} differs from the one in the backup, and is left as it is."
            )
        else:
            (folder / name).replace(folder / f"{name}.replaced")
            (folder / name).write_bytes(files[name])
            done.warnings.append(
                f"{name} is now the one from the backup. The other is {name}.replaced."
            )


def _move_damaged_store(private_folder: Path, now: str, done: Restored) -> bool:
    """Move a store that SQLite cannot read to the backups folder. Return whether it was moved.

    A specialist can examine it there, until it is rotated out like a backup.
    """
    store = private_folder / "store.sqlite3"
    if os.environ.get("REUNITE_DATABASE_URL") or not store.exists():
        return False
    try:
        with closing(sqlite3.connect(store)) as connection:
            if connection.execute("PRAGMA quick_check(1)").fetchone() == ("ok",):
                return False
    except sqlite3.DatabaseError as error:
        if not error.sqlite_errorname.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            raise ReuniteError(f"{store}: {error}.") from error
    backups_folder(private_folder).mkdir(exist_ok=True)
    aside = unused_path(backups_folder(private_folder), now, "-damaged.sqlite3")
    for ending in ("-wal", "-shm", ""):
        if (part := store.with_name(store.name + ending)).exists():
            part.replace(aside.with_name(aside.name + ending))
    done.warnings.append(f"The store was damaged, and is now {aside}.")
    return True
