"""Searching the public view, and keeping the index up to date with the change log."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from filelock import FileLock

from publisher.index.disk import MAX_SEGMENT_SIZE, DamagedIndex, DiskIndex
from publisher.index.live import LiveIndex
from publisher.index.results import Index
from publisher.index.segment import LAYOUT
from publisher.names.candidate import Candidate, candidate_of
from publisher.names.search import Answer, search
from publisher.names.version import rules_version
from publisher.registry import Registry

MAX_BACKLOG = 1000
"""A search applies up to this many log entries in memory. More are written to disk first."""
_RECENT_ENTRIES = 20
"""How much of a longer backlog a search applies when it cannot wait for the disk.

It is small because during an import every search meets a new backlog.
"""

_log = logging.getLogger(__name__)


class SearchIndex(Index):
    """Safe for any number of threads, and beside other processes on the same registry.

    Without `max_wait`, a search that meets a long backlog indexes it. With it, the search leaves
    that to another process, waits at most so many seconds, and then answers with what there is.
    """

    def __init__(self, registry: Registry, max_wait: float | None = None) -> None:
        super().__init__(registry)
        self._max_wait = max_wait
        folder = registry.private_folder / "index"
        identity = f"{registry.store.identity} {rules_version()} {LAYOUT}"
        # Searches have their own open segments, so that they go on while the index is written.
        self._disk = DiskIndex(folder, identity)
        self._writable = DiskIndex(folder, identity)
        self._live = LiveIndex(self._disk)
        self._search_lock, self._write_lock = threading.Lock(), threading.Lock()
        self._process_lock = FileLock(registry.private_folder / "index.lock")
        self._skipped = False  # `_live` lacks some log entries
        self._gave_up = False  # a search has waited `max_wait` in vain

    def close(self) -> None:
        with self._search_lock, self._write_lock:
            self._disk.close()
            self._writable.close()
            self._live = LiveIndex(self._disk)

    def catch_up(self) -> None:
        """Write every change to disk. Searches do not need this, but it keeps them quick."""
        with self._up_to_date():
            pass

    def compact(self) -> None:
        """Leave nothing on disk of anybody who was removed or renamed."""
        with self._up_to_date() as disk:
            disk.compact()

    def answer(self, query: str) -> Answer:
        try:
            return self._answer(query)
        except Exception:
            # Whoosh fails in any number of ways on files that were damaged after it opened them.
            # Reopening verifies their checksums. Any other fault is raised again by the retry.
            self.close()
            return self._answer(query)

    def _answer(self, query: str) -> Answer:
        with self._search_lock:
            if self._reload() and not self._skipped and self._apply_changes(may_skip=False):
                self._gave_up = False
                return search(query, self._live)
        self._wait_for_catch_up()
        with self._search_lock:
            self._reload()
            self._apply_changes(may_skip=True)
            return replace(search(query, self._live), behind=self._skipped)

    def _reload(self) -> bool:
        """Open the latest index on disk. Return False if it is missing, empty or damaged."""
        try:
            changed = self._disk.reload()
        except DamagedIndex as damage:
            _log.warning("Rebuilding the search index: %s", damage)
            self._disk.discard()
            changed = True
        if changed:
            self._live, self._skipped = LiveIndex(self._disk), False
        return self._disk.manifest.cursor > 0

    def _apply_changes(self, *, may_skip: bool) -> bool:
        """Apply the latest log entries in memory, and return whether that was done.

        A backlog over `MAX_BACKLOG` is refused, or with `may_skip` cut to its last entries.
        """
        head = self._head()
        if not may_skip and not 0 <= head - self._disk.manifest.cursor <= MAX_BACKLOG:
            return False
        cursor = self._live.cursor
        if self._max_wait is not None and cursor < head - MAX_BACKLOG:
            cursor, self._skipped = head - min(MAX_BACKLOG, _RECENT_ENTRIES), True
        if cursor < head:
            self._live.apply(*self._changes(cursor, head))
        return True

    def _wait_for_catch_up(self) -> None:
        if self._max_wait is None:
            self.catch_up()
            return
        # The wait ends once the backlog is short enough to apply in memory. After one search has
        # given up, none waits again until the index has caught up.
        deadline = time.monotonic() + self._max_wait
        while not self._gave_up and not 0 <= self._head() - self._live.cursor <= MAX_BACKLOG:
            time.sleep(min(0.05, self._max_wait))
            with self._search_lock:
                self._reload()
            self._gave_up = time.monotonic() > deadline

    @contextmanager
    def _up_to_date(self) -> Iterator[DiskIndex]:
        """Lock out other writers, write every change to disk, and yield the index."""
        disk = self._writable
        with self._write_lock, self._process_lock:
            head = self._head()
            try:
                disk.reload()
                if disk.manifest.cursor > head:
                    raise DamagedIndex("the store is older than its index")
            except DamagedIndex as damage:
                _log.warning("Rebuilding the search index: %s", damage)
                disk.clear()
            while disk.manifest.cursor < head:
                disk.write(*self._changes(disk.manifest.cursor, head))
            yield disk

    def _head(self) -> int:
        with self._registry.view.snapshot() as snapshot:
            return snapshot.head()[0]

    def _changes(self, cursor: int, head: int) -> tuple[dict[str, Candidate | None], int]:
        """The people who changed after `cursor`, about a segment's worth, and the new cursor."""
        changes: dict[str, Candidate | None] = {}
        while cursor < head and len(changes) < MAX_SEGMENT_SIZE:
            with self._registry.view.snapshot() as snapshot:
                update = snapshot.changes_after(cursor)
            changes.update(dict.fromkeys(update.gone))
            changes.update((person.code, candidate_of(person)) for person in update.persons)
            cursor = update.cursor if update.cursor > cursor else head
        return changes, cursor
