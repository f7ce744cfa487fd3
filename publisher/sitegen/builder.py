"""Run a build: read the change log from the cursor, and pass the changes to each part."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cache
from hashlib import sha256
from pathlib import Path

from publisher.addresses import page_of
from publisher.derived import DerivedFileDamaged
from publisher.privacy import PublicPerson
from publisher.registry import Registry
from publisher.resources import SITE, TEMPLATES
from publisher.sitegen import feeds, page_worker, pages
from publisher.sitegen.counts import Counts
from publisher.sitegen.hosts import write_host_files
from publisher.sitegen.job import Job
from publisher.sitegen.lists import Names, Places
from publisher.sitegen.output import Output
from publisher.sitegen.people import people_pages
from publisher.sitegen.rendering import Renderer
from publisher.sitegen.shards import Shards
from publisher.sitegen.state import (
    build_lock,
    drop_part_tables,
    open_state,
    progress,
    save_progress,
)
from publisher.store.removal import expire

# With more changes than this, and than a third of the log, a full build is quicker than an
# incremental one. At about the same size, a second process is worth the cost of starting it.
_BULK = 20_000


@dataclass(frozen=True)
class Build:
    written: list[str]
    removed: list[str]
    full: bool
    seconds: float


def build(registry: Registry, *, full: bool = False) -> Build:
    """Bring public/ up to date with the store and with reunite.toml.

    It costs little when nothing has changed.
    """
    started = time.monotonic()
    with build_lock(registry):
        registry.refresh()
        expire(registry.store)
        try:
            output, full = _build(registry, full)
        except DerivedFileDamaged:
            output, full = _build(registry, True)
    return Build(output.written, output.removed, full, time.monotonic() - started)


def _build(registry: Registry, full: bool) -> tuple[Output, bool]:
    """Build the site. Return the output, and whether a full build was needed."""
    # This file exists while a build runs. If it is there already, an earlier build crashed.
    marker = registry.private_folder / "building"
    crashed_build_start = marker.stat().st_mtime if marker.exists() else None
    with open_state(registry.private_folder) as state, registry.view.snapshot() as view:
        output = Output(registry.public_folder, state)
        fingerprint = _fingerprint(registry)
        head, _ = view.head()
        closed = view.closed()
        last_fingerprint, cursor = progress(state)
        full = (
            full
            or fingerprint + closed != last_fingerprint
            or not 0 <= head - cursor <= max(_BULK, head // 3)
            or not (registry.public_folder / "index.html").exists()
        )
        if not full and head == cursor and crashed_build_start is None:
            return output, False
        if crashed_build_start is None:
            marker.touch()
        else:
            page_worker.wait_for_orphan(registry)
        job = Job(registry.settings, registry.folder, view, output, state, full=False)
        renderer = Renderer(registry.settings, registry.folder)
        full = full or bool(closed)
        if not full:
            _publish_changes(job, renderer, cursor)
            output.finish(sweep=crashed_build_start is not None)
            # The crashed build may have published somebody who has been removed since, and whom the
            # state does not list.
            if crashed_build_start is not None:
                full = not output.is_intact(since=crashed_build_start)
        if full:
            job = replace(job, full=True)
            drop_part_tables(state)
            output.start_over()
            write_host_files(job)
            if closed:
                _publish_closed(job, renderer, closed)
            else:
                _publish_all(job, renderer, registry)
            output.finish(sweep=True)
        save_progress(state, fingerprint + closed, head)
    marker.unlink()
    return output, full


# Both kinds of build write content before whatever links to it. The order is people's pages,
# search, lists, feeds and front pages.
def _publish_changes(job: Job, renderer: Renderer, cursor: int) -> None:
    listings = _Listings(job, renderer)
    replaced: set[int] = set()
    stale: set[str] = set()
    position, head = cursor, job.view.head()[0]
    while position < head:
        update = job.view.changes_after(position)
        listings.update(update.persons, update.gone)
        stale.update(map(page_of, [*(person.code for person in update.persons), *update.gone]))
        replaced |= update.replaced
        position = update.cursor
    for unit, files in people_pages(renderer, job.view, stale):
        job.output.replace(unit, files)
    counts = listings.finish()
    downloads = feeds.write_feeds(job, feeds.page_of(cursor), replaced)
    pages.write_front(job, renderer, counts, downloads)


def _publish_all(job: Job, renderer: Renderer, registry: Registry) -> None:
    head = job.view.head()[0]
    archives = feeds.page_of(head)
    pages.write_assets(job, renderer)
    listings = _Listings(job, renderer)
    with (
        page_worker.stages_in_worker(registry, archives)
        if head > _BULK
        else nullcontext(page_worker.stages_in_process(registry, renderer, job.view, archives))
    ) as stages:
        for people in job.view.everybody():
            listings.update(people, [])
        job.output.record(next(stages))
        counts = listings.finish()
        job.output.record(next(stages))
    downloads = feeds.write_feeds(job, archives, ())
    pages.write_front(job, renderer, counts, downloads)


def _publish_closed(job: Job, renderer: Renderer, closed: str) -> None:
    feeds.write_feeds(job, 0, ())  # the placeholders in the feeds tell mirrors to erase
    pages.write_closing(job, renderer, closed)


class _Listings:
    """The search shards, counts and lists: the parts that keep state about each person."""

    def __init__(self, job: Job, renderer: Renderer) -> None:
        self._shards, self._counts = Shards(job), Counts(job.state, fresh=job.full)
        self._lists = Names(job, renderer), Places(job, renderer)

    def update(self, persons: Sequence[PublicPerson], gone: Sequence[str]) -> None:
        for part in (self._shards, self._counts, *self._lists):
            part.update(persons, gone)

    def finish(self) -> dict[str, int]:
        """Write the search shards and the lists, and return the counts."""
        counts = self._counts.finish()
        self._shards.finish()
        for listing in self._lists:
            listing.finish(counts["listed"])
        return counts


def _fingerprint(registry: Registry) -> str:
    """Return a digest of all that pages depend on besides the records.

    When it changes, everything is rendered again.
    """
    inputs = [registry.folder / "templates", *pages.inputs(registry.settings, registry.folder)]
    operator_files = _stat_digest(inputs)
    settings = registry.settings.model_dump_json(exclude={"sources", "deploy", "delivery"})
    text = f"{registry.view.identity} {settings} {operator_files} {_program_digest()}"
    return sha256(text.encode()).hexdigest()


@cache
def _program_digest() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return _digest([TEMPLATES, SITE, *sources], Path.read_bytes)


def _stat_digest(paths: Iterable[Path]) -> str:
    return _digest(paths, lambda file: f"{file.stat().st_size} {file.stat().st_mtime_ns}".encode())


def _digest(paths: Iterable[Path], describe: Callable[[Path], bytes]) -> str:
    digest = sha256()
    for path in paths:
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.is_file():
                digest.update(file.name.encode() + describe(file))
    return digest.hexdigest()
