"""Searching the public view, and keeping the index level with the change log."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from filelock import FileLock

from publisher.index.present import Present
from publisher.index.results import Index
from publisher.index.shelf import VOLUME_SIZE, Damaged, Shelf
from publisher.index.volume import LAYOUT
from publisher.names.candidate import Candidate, candidate_of
from publisher.names.edition import edition
from publisher.names.search import Answer, search
from publisher.registry import Registry

BACKLOG = 1000
"""A search reads up to this many log entries into memory. More than that are written to disk first."""
_GLANCE = 20  # entries that a search reads of a longer backlog: during an import, every search meets a new one

_log = logging.getLogger(__name__)


class SearchIndex(Index):
    """Safe for any number of threads, and beside other processes on the same registry.

    With `patience`, a search leaves a long backlog for another process to index, and waits at most that many seconds.
    """

    def __init__(self, registry: Registry, patience: float | None = None) -> None:
        super().__init__(registry)
        self._patience = patience
        folder, identity = registry.private_folder / "index", f"{registry.store.identity} {edition()} {LAYOUT}"
        # Searches have their own open volumes, so that they go on while the index is written.
        self._shelf, self._writable = Shelf(folder, identity), Shelf(folder, identity)
        self._present = Present(self._shelf)
        self._searching, self._writing = threading.Lock(), threading.Lock()
        self._processes = FileLock(registry.private_folder / "index.lock")
        self._skipped = self._gave_up = False

    def close(self) -> None:
        with self._searching, self._writing:
            self._shelf.close()
            self._writable.close()
            self._present = Present(self._shelf)

    def catch_up(self) -> None:
        """Write every change to disk. Searching does not need this, but it keeps searches quick."""
        with self._up_to_date():
            pass

    def compact(self) -> None:
        """Leave nothing on disk of anybody who was removed or renamed."""
        with self._up_to_date() as shelf:
            shelf.compact()

    def answer(self, query: str) -> Answer:
        try:
            return self._answer(query)
        except Exception:
            # Whoosh fails in any number of ways on files that were damaged after it opened them. Opening
            # them again checks them; a fault of another kind comes back from the second try.
            self.close()
            return self._answer(query)

    def _answer(self, query: str) -> Answer:
        with self._searching:
            if self._reload() and not self._skipped and self._follow(skipping=False):
                self._gave_up = False
                return search(query, self._present)
        self._wait_for_catch_up()
        with self._searching:
            self._reload()
            self._follow(skipping=True)
            return replace(search(query, self._present), behind=self._skipped)

    def _reload(self) -> bool:
        """Whether there is a sound index on disk."""
        try:
            changed = self._shelf.reload()
        except Damaged as damage:
            _log.warning("Rebuilding the search index: %s", damage)
            self._shelf.discard()
            changed = True
        if changed:
            self._present, self._skipped = Present(self._shelf), False
        return self._shelf.catalogue.cursor > 0

    def _follow(self, *, skipping: bool) -> bool:
        """Bring the latest changes into memory. With too many, fail, or else take only the last of them."""
        head = self._head()
        if not skipping and not 0 <= head - self._shelf.catalogue.cursor <= BACKLOG:
            return False
        cursor = self._present.cursor
        if self._patience is not None and cursor < head - BACKLOG:
            cursor, self._skipped = head - min(BACKLOG, _GLANCE), True
        if cursor < head:
            self._present.apply(*self._changes(cursor, head))
        return True

    def _wait_for_catch_up(self) -> None:
        if self._patience is None:
            self.catch_up()
            return
        # With a short way to go, memory serves as well. Once a search has given up waiting, none waits again
        # until the index has been level.
        deadline = time.monotonic() + self._patience
        while not self._gave_up and not 0 <= self._head() - self._present.cursor <= BACKLOG:
            time.sleep(min(0.05, self._patience))
            with self._searching:
                self._reload()
            self._gave_up = time.monotonic() > deadline

    @contextmanager
    def _up_to_date(self) -> Iterator[Shelf]:
        shelf = self._writable
        with self._writing, self._processes:
            head = self._head()
            try:
                shelf.reload()
                if shelf.catalogue.cursor > head:
                    raise Damaged("the store is older than its index")
            except Damaged as damage:
                _log.warning("Rebuilding the search index: %s", damage)
                shelf.clear()
            while shelf.catalogue.cursor < head:
                shelf.write(*self._changes(shelf.catalogue.cursor, head))
            yield shelf

    def _head(self) -> int:
        with self._registry.view.snapshot() as snapshot:
            return snapshot.head()[0]

    def _changes(self, cursor: int, head: int) -> tuple[dict[str, Candidate | None], int]:
        """The people who changed after `cursor`, up to a volume's worth, and the cursor after them."""
        changes: dict[str, Candidate | None] = {}
        while cursor < head and len(changes) < VOLUME_SIZE:
            with self._registry.view.snapshot() as snapshot:
                update = snapshot.changes_after(cursor)
            changes.update(dict.fromkeys(update.gone))
            changes.update((person.code, candidate_of(person)) for person in update.persons)
            cursor = update.cursor if update.cursor > cursor else head
        return changes, cursor
