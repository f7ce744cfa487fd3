"""Deploy to a folder, such as a web server's root."""

import os
from collections.abc import Collection
from pathlib import Path

_PARTIAL = ".reunite-partial"


class Folder:
    def __init__(self, root: Path) -> None:
        self.name = str(root)
        self._root = root

    def get(self, path: str) -> bytes | None:
        try:
            return (self._root / path).read_bytes()
        except FileNotFoundError:
            return None

    def put(self, path: str, content: bytes) -> None:
        partial = self._root / (path + _PARTIAL)
        partial.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(self._root / path)

    def remove(self, paths: Collection[str]) -> None:
        for path in paths:
            (self._root / path).unlink(missing_ok=True)
            # A deploy that was cut off may have left a partial file.
            (self._root / (path + _PARTIAL)).unlink(missing_ok=True)

    def present(self, paths: Collection[str]) -> set[str]:
        return {path for path in paths if os.path.lexists(self._root / path)}

    def erase_history(self, paths: Collection[str]) -> None:
        """Do nothing, as a folder keeps no earlier versions."""
