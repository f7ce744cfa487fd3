"""Bring a target up to date, in an order that leaves a working site if it is interrupted."""

import threading
import time
from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from itertools import groupby

from publisher.deploy.frozen import Frozen, digest_of
from publisher.deploy.target import UNSURE, Target, write_ledger
from publisher.errors import ReuniteError

THREADS = 16
_SAVE_SECONDS = 5  # the most uploading that has to be done again after a power cut


def upload_batches(paths: Iterable[str], online: Collection[str]) -> list[list[str]]:
    """Group `paths` into batches, so that content is uploaded before whatever links to it.

    Nothing links to a new file yet, so new files go before the others of their rank.
    """

    def order(path: str) -> tuple[int, bool]:
        return _rank(path), path in online

    return [list(batch) for _, batch in groupby(sorted(paths, key=order), key=order)]


def _rank(path: str) -> int:
    """Return a path's place in the order of upload.

    Photos and assets come first, then person pages, search shards and feed archives, the files that
    point to those, inner pages, front pages, and last the home page and sw.js.
    """
    top, _, rest = path.partition("/")
    if top == "photos" or (rest and not path.endswith((".html", ".xml")) and top != "search"):
        return 0
    if top == "p":
        return 1
    if top == "search":
        return 2 if "/" in rest else 3
    if top == "feeds":
        return 2 if "archive/" in rest or "download/" in rest else 3
    if rest and not path.endswith("/index.html"):
        return 4
    return 6 if path in ("index.html", "sw.js") else 5


class Sync:
    """One upload of the site to a target.

    A path enters the ledger before anything is put there, and leaves it only once the file is
    removed.
    """

    def __init__(
        self, target: Target, domain: str, ledger: Mapping[str, str], stop: threading.Event
    ) -> None:
        self._target = target
        self._domain = domain
        self._ledger = dict(ledger)
        self._stop = stop
        self._saved = time.monotonic()

    def run(self, site: Frozen, *, overwrite: bool) -> tuple[list[str], list[str]]:
        """Upload and remove files. Return the paths uploaded and the paths removed."""
        changed = [
            path for path, digest in site.digests.items() if self._ledger.get(path) != digest
        ]
        surplus = sorted(self._ledger.keys() - site.digests.keys())
        if not changed and not surplus:
            return [], []
        unclaimed = [path for path in changed if path not in self._ledger]
        if not overwrite and (theirs := self._target.present(unclaimed)):
            raise ReuniteError(
                f"{self._target.name} has {len(theirs):,} of the site's paths already, such as "
                f"{min(theirs)}, and this registry did not put them there. "
                "Choose another deploy.target, or run `reunite deploy --overwrite`."
            )
        unsure = [path for path in changed if self._ledger.get(path) == UNSURE]
        online = (self._ledger.keys() - unsure) | self._target.present(unsure)
        self._ledger |= dict.fromkeys([*changed, *surplus], UNSURE)
        self._save()
        try:
            for batch in upload_batches(changed, online):
                self._upload(site, batch)
            self._target.remove(surplus)
        except BaseException:
            with suppress(ReuniteError, OSError):  # the first error is the one to report
                self._save()
            raise
        for path in surplus:
            del self._ledger[path]
        self._save()
        return changed, surplus

    def _upload(self, site: Frozen, paths: list[str]) -> None:
        def upload(path: str) -> None:
            if self._stop.is_set():
                raise ReuniteError("The deploy was stopped. The next one goes on from here.")
            content = (site.folder / path).read_bytes()
            self._target.put(path, content)
            self._ledger[path] = digest_of(content)

        pool = ThreadPoolExecutor(THREADS)
        try:
            for done in as_completed([pool.submit(upload, path) for path in paths]):
                done.result()
                if time.monotonic() - self._saved > _SAVE_SECONDS:
                    self._save()
        finally:
            pool.shutdown(cancel_futures=True)

    def _save(self) -> None:
        write_ledger(self._target, self._domain, self._ledger.copy())
        self._saved = time.monotonic()
