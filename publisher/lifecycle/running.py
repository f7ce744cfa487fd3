"""Locks that show which processes are at work in a registry's folder.

A lock is released when its process dies, so none is ever stale.
"""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from publisher.errors import ReuniteError
from publisher.registry import Registry


def upkeep_lock(private_folder: Path) -> FileLock:
    """Return the lock that is held during a purge, a backup or a restore.

    Without it, a backup under way could keep somebody whom a purge is erasing.
    """
    return FileLock(private_folder / "upkeep.lock")


@contextmanager
def serving(registry: Registry) -> Iterator[None]:
    """Mark the registry as served while the block runs. Several processes may do so at once."""
    path = registry.private_folder / f"serving-{secrets.token_hex(4)}.lock"
    refusal = "The registry is being restored. Start `serve` when that is done."
    with ExitStack() as held:
        held.callback(path.unlink, missing_ok=True)
        with _restore_lock(registry.private_folder, refusal):
            held.enter_context(FileLock(path))
        yield


@contextmanager
def not_served(private_folder: Path) -> Iterator[None]:
    """Make sure that no `serve` runs, and that none starts."""
    refusal = "`reunite serve` is running on this registry. Stop it, then restore."
    with _restore_lock(private_folder, "Another restore is under way."):
        for path in private_folder.glob("serving-*.lock"):
            with _lock_or_refuse(FileLock(path), refusal):
                pass
            path.unlink(missing_ok=True)
        yield


@contextmanager
def _restore_lock(private_folder: Path, refusal: str) -> Iterator[None]:
    with _lock_or_refuse(FileLock(private_folder / "restore.lock"), refusal, wait=2):
        yield


@contextmanager
def _lock_or_refuse(lock: FileLock, refusal: str, wait: float = 0) -> Iterator[None]:
    try:
        held = lock.acquire(timeout=wait)
    except Timeout:
        raise ReuniteError(refusal) from None
    with held:
        yield
