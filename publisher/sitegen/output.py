"""Write public/: only the files whose bytes changed, each atomically, and removals last."""

# `write_file` avoids pathlib, which would add half as much again to the time of each write.
# ruff: noqa: PTH103, PTH105, PTH112, PTH116, PTH123

import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

# These folders hold people's data, so they are swept even when the manifest is lost.
_OUR_FOLDERS = {"p", "photos", "feeds", "search"}
_PARTIAL = ".partial"


Files = Mapping[str, bytes | str]  # by path


class OutputFile(NamedTuple):
    path: str
    unit: str
    digest: str
    size: int
    written: bool  # false if the file already had this content


def write_file(root: Path, path: str, content: bytes | str, unit: str) -> OutputFile:
    """Write one file if its content differs. The caller passes the result to `Output.record`.

    Two processes may do this at once, but not in the same folder.
    """
    data = content.encode() if isinstance(content, str) else content
    target = f"{root}/{path}"
    written = not _has_content(target, data)
    if written:
        folder = target.rpartition("/")[0]
        if not os.path.isdir(folder):
            os.makedirs(folder, exist_ok=True)
        with open(f"{folder}/{_PARTIAL}", "wb") as partial:
            partial.write(data)
        os.replace(partial.name, target)
    return OutputFile(path, unit, sha256(data).hexdigest(), len(data), written)


def _has_content(target: str, data: bytes) -> bool:
    with suppress(FileNotFoundError):
        if os.stat(target).st_size == len(data):
            with open(target, "rb") as file:
                return file.read() == data
    return False


class Output:
    """Writes and removes the files in public/.

    The manifest, which is the table `files`, lists all that builds have put there. Anything else is
    the operator's. A file may belong to a unit: a named group of files that are replaced together.
    """

    def __init__(self, root: Path, state: sqlite3.Connection) -> None:
        self.written: list[str] = []  # in the order written: content comes before what points to it
        self.removed: list[str] = []
        self._root = root
        self._state = state
        self._to_remove: set[str] = set()
        state.execute(
            "CREATE TABLE IF NOT EXISTS files (path PRIMARY KEY, unit, digest, size) WITHOUT ROWID"
        )
        state.execute("CREATE INDEX IF NOT EXISTS files_by_unit ON files (unit)")

    def write(self, path: str, content: bytes | str, unit: str = "") -> None:
        self.record([write_file(self._root, path, content, unit)])

    def record(self, files: Sequence[OutputFile]) -> None:
        self.written += [file.path for file in files if file.written]
        self._to_remove.difference_update(file.path for file in files)
        self._state.executemany(
            "INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?)",
            [(file.path, file.unit, file.digest, file.size) for file in files],
        )

    def remove(self, path: str) -> None:
        """Remove `path` when the build ends, unless it is written again before that."""
        self._to_remove.add(path)

    def replace(self, unit: str, files: Files) -> None:
        """Make `files` all the files of `unit`, such as a page with its photos."""
        self._to_remove.update(self.paths(unit))
        for path, content in files.items():
            self.write(path, content, unit)

    def paths(self, unit: str) -> list[str]:
        rows = self._state.execute("SELECT path FROM files WHERE unit = ?", (unit,))
        return [path for (path,) in rows]

    def paths_under(self, folder: str) -> list[str]:
        # "0" is the character after "/", so this range holds every path in the folder.
        rows = self._state.execute(
            "SELECT path FROM files WHERE path > ? AND path < ?", (folder + "/", folder + "0")
        )
        return [path for (path,) in rows if path not in self._to_remove]

    def start_over(self) -> None:
        """Remove, when the build ends, whatever is not written from here on."""
        self._to_remove.update(path for (path,) in self._state.execute("SELECT path FROM files"))

    def finish(self, *, sweep: bool) -> None:
        """Carry out the removals.

        With `sweep`, also remove unlisted files from our folders. A build that crashed, or whose
        manifest is lost, can leave some.
        """
        if sweep:
            listed = {path for (path,) in self._state.execute("SELECT path FROM files")}
            folders = _OUR_FOLDERS | {path.partition("/")[0] for path in listed if "/" in path}
            on_disk = {path for folder in folders for path in self._walk(folder)}
            self._to_remove |= (on_disk - listed) | {_PARTIAL}
        for path in sorted(self._to_remove):
            self._state.execute("DELETE FROM files WHERE path = ?", (path,))
            with suppress(FileNotFoundError):
                (self._root / path).unlink()
                self.removed.append(path)
        self._to_remove.clear()

    def is_intact(self, since: float) -> bool:
        """Return whether every file exists, and those modified after `since` match the manifest."""
        for path, digest in self._state.execute("SELECT path, digest FROM files").fetchall():
            file = self._root / path
            if not file.is_file():
                return False
            if file.stat().st_mtime >= since and sha256(file.read_bytes()).hexdigest() != digest:
                return False
        return True

    def _walk(self, folder: str) -> Iterator[str]:
        for parent, _, names in os.walk(self._root / folder):
            yield from (Path(parent, name).relative_to(self._root).as_posix() for name in names)
