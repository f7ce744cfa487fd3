"""Making backups, and keeping those in the registry's folder as clean as the store."""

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
    """Write one snapshot of the store, which holds up no writer, with the operator's files. Returns its path."""
    with upkeep_lock(registry.private_folder):
        path = write_backup(registry, destination)
        rotate(registry)
    return path


def write_backup(registry: Registry, destination: Path | None = None) -> Path:
    """The caller holds the upkeep lock."""
    path = _place(registry, destination)
    files = {name: (registry.folder / name).read_bytes() for name in own_files(registry)}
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


def own_files(registry: Registry) -> list[str]:
    """The settings and the files that they name. Not lists left in the folder: no purge could clean those."""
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


def free_name(folder: Path, now: str, ending: str) -> Path:
    stem = now.replace(":", "")
    names = chain([stem], (f"{stem}-{number}" for number in count(2)))
    return next(
        folder / (name + ending) for name in names if not (folder / (name + ending)).exists()
    )


def kept_backups(registry: Registry) -> Iterator[tuple[Path, Manifest | None]]:
    """This registry's backups in its folder. No manifest means a file of ours that cannot be read."""
    ours = backups_folder(registry.private_folder)
    skipped = (registry.public_folder, registry.private_folder)
    near = [
        folder for folder in registry.folder.iterdir() if folder.is_dir() and folder not in skipped
    ]
    for folder in [ours, registry.folder, *(folder for folder in near if not folder.is_symlink())]:
        for path in sorted(path for path in folder.glob("*") if path.is_file()):
            manifest = _manifest_of(path)
            if manifest is not None:
                if manifest.domain == registry.settings.domain:
                    yield path, manifest
            elif path.name.endswith(PARTIAL) or (folder == ours and _named_time(path)):
                yield path, None


def rotate(registry: Registry) -> list[Path]:
    """Remove the backups that are too old, and what a backup that died left. Returns them."""
    oldest = later(registry.store.now(), -KEEP_DAYS * DAY)
    old = [
        path
        for path, manifest in kept_backups(registry)
        if path.name.endswith(PARTIAL)
        or (manifest.made if manifest else _named_time(path)) <= oldest
    ]
    for path in old:
        path.unlink()
    return old


def clean_backups(registry: Registry) -> tuple[list[Path], list[Path]]:
    """Write again, without them, each backup that holds somebody who is erased.

    Returns those, and the files that could not be read and so could not be cleaned.
    """
    cleaned, unreadable = [], []
    for path, manifest in list(kept_backups(registry)):
        with registry.store.read() as present:
            if manifest is None:
                unreadable.append(path)
            elif manifest.identity != log_position(present)[0] or queries.has_removals_after(
                present, manifest.seq
            ):
                try:
                    _clean(registry, path, present)
                    cleaned.append(path)
                except ReuniteError:
                    unreadable.append(path)
    return cleaned, unreadable


def _clean(registry: Registry, path: Path, present: Connection) -> None:
    with ExitStack() as stack:
        with open_archive(path) as archive:
            files, manifest = archive.files(), archive.manifest
            stage = stack.enter_context(
                staged(archive, registry.private_folder, registry.store.clock)
            )
        carry_removals(present, stage)
        drop_leftovers(stage, in_use=False)
        with stage.read() as connection:
            write_archive(
                path, connection, files, manifest.domain, manifest.made, log_position(present)
            )


def _place(registry: Registry, destination: Path | None) -> Path:
    if destination is None:
        destination = backups_folder(registry.private_folder)
        destination.mkdir(exist_ok=True)
    path = destination.resolve()
    if path.is_dir():
        path = free_name(path, registry.store.now(), ".zip")
    target = registry.settings.deploy.target
    published = [
        registry.public_folder,
        *([registry.folder / Path(target).expanduser()] if target else []),
    ]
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


def _named_time(path: Path) -> str:
    return parse_time(path.name[:18]) or ""
