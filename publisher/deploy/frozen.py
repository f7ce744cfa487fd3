"""Make a frozen copy of the site, which stays the same during an upload while builds go on.

A build replaces files and never writes into them, so a hard link to each is a copy that costs
nothing.
"""

import os
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from publisher.errors import ReuniteError
from publisher.registry import Registry
from publisher.sitegen.state import build_lock, open_state, progress, published

_DIGITS = 16  # of a digest: enough to tell two versions of one file apart


class Frozen(NamedTuple):
    folder: Path  # holds the files that were wanted
    digests: dict[str, str]  # of every file of the site
    edition: str


def digest_of(content: bytes) -> str:
    return sha256(content).hexdigest()[:_DIGITS]


def edition(registry: Registry) -> str:
    """Return an id of the latest build that had something to do, or "" before the first."""
    with build_lock(registry), open_state(registry.private_folder) as state:
        return _edition(state)


@contextmanager
def frozen_site(registry: Registry, is_wanted: Callable[[str, str], bool]) -> Iterator[Frozen]:
    """Yield a frozen copy of the files for which `is_wanted(path, digest)` is true.

    The caller must hold the deploy lock.
    """
    folder = remove_frozen_copy(registry)
    try:
        with build_lock(registry), open_state(registry.private_folder) as state:
            digests = {file.path: file.digest[:_DIGITS] for file in published(state)}
            site_edition = _edition(state)
            digests |= _operators_files(registry.public_folder, digests)
            wanted = [path for path, digest in digests.items() if is_wanted(path, digest)]
            for parent in {"", *(path.rpartition("/")[0] for path in wanted)}:
                (folder / parent).mkdir(parents=True, exist_ok=True)
            for path in wanted:
                _link(registry.public_folder / path, folder / path)
        yield Frozen(folder, digests, site_edition)
    finally:
        remove_frozen_copy(registry)


def remove_frozen_copy(registry: Registry) -> Path:
    """Remove the frozen copy, which may show people who are gone since. Return its path."""
    folder = registry.private_folder / "deploying"
    if folder.exists():
        shutil.rmtree(folder)
    return folder


def _edition(state: sqlite3.Connection) -> str:
    fingerprint, cursor = progress(state)
    return fingerprint and f"{fingerprint} {cursor}"


def _operators_files(public: Path, built: dict[str, str]) -> dict[str, str]:
    """Return the digests, by path, of the files that the operator added, such as CNAME.

    Hidden files such as .git are left out, and so are links, which could lead out of public/.
    """
    ours = {path.partition("/")[0] for path in built} | {"p", "photos"}
    waiting = [entry for entry in public.iterdir() if entry.name not in ours]
    found = {}
    for entry in waiting:  # grows as it is walked
        is_hidden = entry.name.startswith(".") and entry.name not in (".well-known", ".htaccess")
        if entry.is_symlink() or is_hidden:
            continue
        if entry.is_dir():
            waiting.extend(entry.iterdir())
        elif entry.is_file():
            found[entry.relative_to(public).as_posix()] = digest_of(entry.read_bytes())
    return found


def _link(source: Path, copy: Path) -> None:
    try:
        os.link(source, copy)
    except FileNotFoundError as error:
        raise ReuniteError(f"{source} is missing. Run `reunite build --full`.") from error
    except OSError:  # another file system, or one without links
        shutil.copy2(source, copy)
