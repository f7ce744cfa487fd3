"""A place that holds files, and the ledger there that says which of them are ours.

The ledger lives with the files, so a registry restored on another machine can still take down a page
that the lost one put up. It holds only the paths and digests of what is public anyway.
"""

import json
from collections.abc import Collection, Mapping
from typing import Protocol

from publisher.errors import ReuniteError

LEDGER = ".reunite-files.json"
UNSURE = (
    ""  # in place of a digest: the path is ours, but an upload to it may or may not have happened
)


class Target(Protocol):
    name: str

    def get(self, path: str) -> bytes | None: ...

    def put(self, path: str, content: bytes) -> None:
        """A reader sees the old file or the new one, never a part. Called from several threads."""

    def remove(self, paths: Collection[str]) -> None: ...

    def present(self, paths: Collection[str]) -> set[str]: ...

    def erase_history(self, paths: Collection[str]) -> None:
        """Drop the earlier versions of these files, where the place keeps any."""


def read_ledger(target: Target, domain: str) -> dict[str, str]:
    """Each of our paths, with its digest."""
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
            f"{LEDGER} in {target.name} is damaged. Empty that place of the site, with this file, and deploy again."
        ) from error
    if owner != domain:
        raise ReuniteError(
            f"{target.name} holds the site of another registry, {owner}. Choose another deploy.target."
        )
    return files


def write_ledger(target: Target, domain: str, files: Mapping[str, str]) -> None:
    target.put(
        LEDGER, json.dumps({"domain": domain, "files": files}, separators=(",", ":")).encode()
    )


def _stays_inside(path: str) -> bool:
    return (
        not {"", ".", ".."} & set(path.replace("\\", "/").split("/"))
        and path[1:2] != ":"
        and "\0" not in path
    )
