"""Make backups, and remove erased people from the backups in the registry's folder."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from itertools import chain, count
from pathlib import Path

from sqlalchemy import Connection

from publisher.errors import ReuniteError
from publisher.lifecycle.archive import PARTIAL, Manifest, log_position, open_archive, write_archive
from publisher.lifecycle.leftovers import drop_leftovers
from publisher.lifecycle.running import upkeep_lock
from publisher.lifecycle.staging import carry_removals, staged
from publisher.records.times import DAY, later, parse_time
from publisher.registry import SETTINGS_FILE, Registry
from publisher.sitegen import pages
from publisher.store import queries

KEEP_DAYS = 30


def backup(registry: Registry, destination: Path | None = None) -> Path:
    """Back up a snapshot of the store and the operator's files, and return the backup's path.

    Taking the snapshot blocks no writer.
    """
    with upkeep_lock(registry.private_folder):
        path = write_backup(registry, destination)
        rotate(registry)
    return path


def write_backup(registry: Registry, destination: Path | None = None) -> Path:
    """Write a backup and return its path. The caller must hold the upkeep lock."""
    path = _backup_path(registry, destination)
    files = {name: (registry.folder / name).read_bytes() for name in operator_files(registry)}
    with registry.store.read() as connection:
        write_archive(
            path,
            connection,
            files,
            registry.settings.domain,
            registry.store.now(),
            log_position(connection),
        )
    return path


def operator_files(registry: Registry) -> list[str]:
    """Return the files to back up: the settings, the files that they name, and the templates.

    Lists left in the folder are not included, because no purge could remove people from them.
    """
    named = [registry.folder / path for path in pages.inputs(registry.settings, registry.folder)]
    found = [registry.folder / SETTINGS_FILE, *named, *(registry.folder / "templates").rglob("*")]
    inside = {
        path.relative_to(registry.folder) for path in found if path.is_relative_to(registry.folder)
    }
    return sorted(
        path.as_posix()
        for path in inside
        if ".." not in path.parts and (registry.folder / path).is_file()
    )


def backups_folder(private_folder: Path) -> Path:
    return private_folder / "backups"


def unused_path(folder: Path, now: str, ending: str) -> Path:
    """Return an unused path in `folder`, named after the time `now`."""
    stem = now.replace(":", "")
    names = chain([stem], (f"{stem}-{number}" for number in count(2)))
    paths = (folder / (name + ending) for name in names)
    return next(path for path in paths if not path.exists())


def kept_backups(registry: Registry) -> Iterator[tuple[Path, Manifest | None]]:
    """Yield each of this registry's backups in its folder, with its manifest.

    The manifest is None for a file of ours that cannot be read.
    """
    ours = backups_folder(registry.private_folder)
    skipped = (registry.public_folder, registry.private_folder)
    subfolders = [
        folder
        for folder in registry.folder.iterdir()
        if folder.is_dir() and folder not in skipped and not folder.is_symlink()
    ]
    for folder in [ours, registry.folder, *subfolders]:
        for path in sorted(path for path in folder.glob("*") if path.is_file()):
            manifest = _manifest_of(path)
            if manifest is not None:
                if manifest.domain == registry.settings.domain:
                    yield path, manifest
            elif path.name.endswith(PARTIAL) or (folder == ours and _time_in_name(path)):
                yield path, None


def rotate(registry: Registry) -> list[Path]:
    """Remove the backups that are too old or were never finished, and return their paths."""
    oldest = later(registry.store.now(), -KEEP_DAYS * DAY)
    old = [
        path
        for path, manifest in kept_backups(registry)
        if path.name.endswith(PARTIAL)
        or (manifest.made if manifest else _time_in_name(path)) <= oldest
    ]
    for path in old:
        path.unlink()
    return old


def clean_backups(registry: Registry) -> tuple[list[Path], list[Path]]:
    """Rewrite each backup that holds an erased person, leaving that person out.

    Return the backups that were rewritten, and those that could not be read and so were not.
    """
    cleaned, unreadable = [], []
    for path, manifest in list(kept_backups(registry)):
        with registry.store.read() as live:
            if manifest is None:
                unreadable.append(path)
            elif _may_hold_erased(manifest, live):
                try:
                    _clean(registry, path, live)
                    cleaned.append(path)
                except ReuniteError:
                    unreadable.append(path)
    return cleaned, unreadable


def _may_hold_erased(manifest: Manifest, live: Connection) -> bool:
    identity, _ = log_position(live)
    return manifest.identity != identity or queries.has_removals_after(live, manifest.seq)


def _clean(registry: Registry, path: Path, live: Connection) -> None:
    with ExitStack() as stack:
        with open_archive(path) as archive:
            files, manifest = archive.files(), archive.manifest
            stage = stack.enter_context(
                staged(archive, registry.private_folder, registry.store.clock)
            )
        carry_removals(live, stage)
        drop_leftovers(stage, in_use=False)
        with stage.read() as connection:
            write_archive(
                path, connection, files, manifest.domain, manifest.made, log_position(live)
            )


def _backup_path(registry: Registry, destination: Path | None) -> Path:
    """Return the path for a new backup. Raise if it would be published or replace other data."""
    if destination is None:
        destination = backups_folder(registry.private_folder)
        destination.mkdir(exist_ok=True)
    path = destination.resolve()
    if path.is_dir():
        path = unused_path(path, registry.store.now(), ".zip")
    target = registry.settings.deploy.target
    published = [registry.public_folder]
    if target:
        published.append(registry.folder / Path(target).expanduser())
    if any(path.is_relative_to(folder.resolve()) for folder in published):
        raise ReuniteError(
            f"{path} would be published, and a backup holds private data. Put it somewhere else."
        )
    if not path.parent.is_dir():
        raise ReuniteError(f"There is no folder {path.parent}.")
    if path.exists() and path.stat().st_size and _manifest_of(path) is None:
        raise ReuniteError(
            f"{path} exists and is not a backup, so it is left alone. Choose another name."
        )
    return path


def _manifest_of(path: Path) -> Manifest | None:
    with suppress(ReuniteError, OSError), open_archive(path) as archive:
        return archive.manifest
    return None


def _time_in_name(path: Path) -> str:
    """Return the time with which a backup's file name starts, or "" if there is none."""
    return parse_time(path.name[:18]) or ""
