"""Who is at work in a registry's folder. The locks die with their process, so none is ever stale."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from publisher.errors import ReuniteError
from publisher.registry import Registry


def upkeep_lock(private_folder: Path) -> FileLock:
    """Held to purge, back up or restore: a backup under way could keep somebody whom a purge is erasing."""
    return FileLock(private_folder / "upkeep.lock")


@contextmanager
def serving(registry: Registry) -> Iterator[None]:
    """Mark the registry as served for as long as the block lasts. Any number of processes may."""
    path = registry.private_folder / f"serving-{secrets.token_hex(4)}.lock"
    with ExitStack() as held:
        held.callback(path.unlink, missing_ok=True)
        with _door(
            registry.private_folder,
            "The registry is being restored. Start `serve` when that is done.",
        ):
            held.enter_context(FileLock(path))
        yield


@contextmanager
def not_served(private_folder: Path) -> Iterator[None]:
    """Make sure that no `serve` runs, and that none starts."""
    with _door(private_folder, "Another restore is under way."):
        for path in private_folder.glob("serving-*.lock"):
            with _at_once(
                FileLock(path),
                "`reunite serve` is running on this registry. Stop it, then restore.",
            ):
                pass
            path.unlink(missing_ok=True)
        yield


@contextmanager
def _door(private_folder: Path, refusal: str) -> Iterator[None]:
    with _at_once(FileLock(private_folder / "restore.lock"), refusal, wait=2):
        yield


@contextmanager
def _at_once(lock: FileLock, refusal: str, wait: float = 0) -> Iterator[None]:
    try:
        held = lock.acquire(timeout=wait)
    except Timeout:
        raise ReuniteError(refusal) from None
    with held:
        yield
