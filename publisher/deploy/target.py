"""Define a deploy target, and the ledger there that lists which of its files are ours.

The ledger lives with the files, so a registry restored on another machine can still take down a
page that the lost one put up. It holds only the paths and digests of what is public anyway.
"""

import json
from collections.abc import Collection, Mapping
from typing import Protocol

from publisher.errors import ReuniteError

LEDGER = ".reunite-files.json"
# Used in place of a digest: the path is ours, but an upload to it may or may not have happened.
UNSURE = ""


class Target(Protocol):
    name: str

    def get(self, path: str) -> bytes | None: ...

    def put(self, path: str, content: bytes) -> None:
        """Write a file so that a reader sees the old or the new one, never a part.

        Several threads call this at once.
        """

    def remove(self, paths: Collection[str]) -> None: ...

    def present(self, paths: Collection[str]) -> set[str]: ...

    def erase_history(self, paths: Collection[str]) -> None:
        """Delete the earlier versions of these files, if the target keeps any."""


def read_ledger(target: Target, domain: str) -> dict[str, str]:
    """Return the digest of each file that this registry has put in `target`, by path."""
    content = target.get(LEDGER)
    if content is None:
        return {}
    try:
        ledger = json.loads(content)
        owner, files = ledger["domain"], dict(ledger["files"])
        if not all(map(_stays_inside, files)):
            raise ValueError
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise ReuniteError(
            f"{LEDGER} in {target.name} is damaged. "
            "Empty that place of the site, with this file, and deploy again."
        ) from error
    if owner != domain:
        raise ReuniteError(
            f"{target.name} holds the site of another registry, {owner}. "
            "Choose another deploy.target."
        )
    return files


def write_ledger(target: Target, domain: str, files: Mapping[str, str]) -> None:
    ledger = json.dumps({"domain": domain, "files": files}, separators=(",", ":"))
    target.put(LEDGER, ledger.encode())


def _stays_inside(path: str) -> bool:
    parts = set(path.replace("\\", "/").split("/"))
    has_drive = path[1:2] == ":"
    return parts.isdisjoint({"", ".", ".."}) and not has_drive and "\0" not in path
