"""Writing public/: only files whose bytes changed, each atomically, and removals last."""

# In `place`, pathlib would take half as long as the system does to write the file.
# ruff: noqa: PTH103, PTH105, PTH112, PTH116, PTH123

import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

# Swept even when no manifest is left to say that they are ours: they are where people's data is.
_OUR_FOLDERS = {"p", "photos", "feeds", "search"}
_PARTIAL = ".partial"


Files = Mapping[str, bytes | str]  # by path


class Placed(NamedTuple):
    path: str
    unit: str
    digest: str
    size: int
    written: bool  # rather than found as it should be


def place(root: Path, path: str, content: bytes | str, unit: str) -> Placed:
    """The file alone, for `Output.record` to list. Two processes may do this at once, but not in one folder."""
    data = content.encode() if isinstance(content, str) else content
    target = f"{root}/{path}"
    written = not _holds(target, data)
    if written:
        folder = target.rpartition("/")[0]
        if not os.path.isdir(folder):
            os.makedirs(folder, exist_ok=True)
        with open(f"{folder}/{_PARTIAL}", "wb") as partial:
            partial.write(data)
        os.replace(partial.name, target)
    return Placed(path, unit, sha256(data).hexdigest(), len(data), written)


def _holds(target: str, data: bytes) -> bool:
    with suppress(FileNotFoundError):
        if os.stat(target).st_size == len(data):
            with open(target, "rb") as file:
                return file.read() == data
    return False


class Output:
    """The manifest, `files`, lists all that builds have put there. Anything else is the operator's."""

    def __init__(self, root: Path, state: sqlite3.Connection) -> None:
        self.written: list[str] = []  # in the order written: content comes before what points to it
        self.removed: list[str] = []
        self._root = root
        self._state = state
        self._doomed: set[str] = set()
        state.execute(
            "CREATE TABLE IF NOT EXISTS files (path PRIMARY KEY, unit, digest, size) WITHOUT ROWID"
        )
        state.execute("CREATE INDEX IF NOT EXISTS files_by_unit ON files (unit)")

    def write(self, path: str, content: bytes | str, unit: str = "") -> None:
        self.record([place(self._root, path, content, unit)])

    def record(self, placed: Sequence[Placed]) -> None:
        self.written += [file.path for file in placed if file.written]
        self._doomed.difference_update(file.path for file in placed)
        self._state.executemany(
            "INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?)", [file[:4] for file in placed]
        )

    def remove(self, path: str) -> None:
        """When the build ends, unless it is written again before that."""
        self._doomed.add(path)

    def replace(self, unit: str, files: Files) -> None:
        """Make `files` all the files of `unit`, such as a page with its photos."""
        self._doomed.update(self.paths(unit))
        for path, content in files.items():
            self.write(path, content, unit)

    def paths(self, unit: str) -> list[str]:
        return [
            path
            for (path,) in self._state.execute("SELECT path FROM files WHERE unit = ?", (unit,))
        ]

    def paths_under(self, folder: str) -> list[str]:
        rows = self._state.execute(
            "SELECT path FROM files WHERE path > ? AND path < ?", (folder + "/", folder + "0")
        )
        return [path for (path,) in rows if path not in self._doomed]

    def start_over(self) -> None:
        """Remove, when the build ends, whatever is not written from here on."""
        self._doomed.update(path for (path,) in self._state.execute("SELECT path FROM files"))

    def finish(self, *, sweep: bool) -> None:
        """With `sweep`, also remove what a build that died, or whose manifest is lost, left in our folders."""
        if sweep:
            listed = {path for (path,) in self._state.execute("SELECT path FROM files")}
            folders = _OUR_FOLDERS | {path.partition("/")[0] for path in listed if "/" in path}
            self._doomed |= {path for folder in folders for path in self._walk(folder)} - listed | {
                _PARTIAL
            }
        for path in sorted(self._doomed):
            self._state.execute("DELETE FROM files WHERE path = ?", (path,))
            with suppress(FileNotFoundError):
                (self._root / path).unlink()
                self.removed.append(path)
        self._doomed.clear()

    def is_intact(self, since: float) -> bool:
        """Whether every file is there, and those modified after `since` are what the manifest says."""
        for path, digest in self._state.execute("SELECT path, digest FROM files").fetchall():
            file = self._root / path
            if not file.is_file() or (
                file.stat().st_mtime >= since and sha256(file.read_bytes()).hexdigest() != digest
            ):
                return False
        return True

    def _walk(self, folder: str) -> Iterator[str]:
        for parent, _, names in os.walk(self._root / folder):
            yield from (Path(parent, name).relative_to(self._root).as_posix() for name in names)
