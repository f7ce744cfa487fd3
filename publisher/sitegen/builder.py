"""One build: follow the change log from the cursor, and hand each part what has changed."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cache
from hashlib import sha256
from pathlib import Path

from publisher.addresses import page_of
from publisher.derived import Damaged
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
from publisher.sitegen.state import build_lock, forget_parts, open_state, progress, save_progress
from publisher.store.removal import expire

# Past this many changes, and a third of the log, starting over is the shorter way. A second process
# pays for its start at about the same size.
_BULK = 20_000


@dataclass(frozen=True)
class Build:
    written: list[str]
    removed: list[str]
    full: bool
    seconds: float


def build(registry: Registry, *, full: bool = False) -> Build:
    """Bring public/ up to date with the store and with reunite.toml. It costs little when nothing changed."""
    started = time.monotonic()
    with build_lock(registry):
        registry.refresh()
        expire(registry.store)
        try:
            output, full = _build(registry, full)
        except Damaged:
            output, full = _build(registry, True)
    return Build(output.written, output.removed, full, time.monotonic() - started)


def _build(registry: Registry, full: bool) -> tuple[Output, bool]:
    marker = registry.private_folder / "building"  # found at the start, it means that a build died
    died = marker.stat().st_mtime if marker.exists() else None
    with open_state(registry.private_folder) as state, registry.view.snapshot() as view:
        output = Output(registry.public_folder, state)
        recipe, head, closed = _recipe(registry), view.head()[0], view.closed()
        last_recipe, cursor = progress(state)
        full = (
            full
            or recipe + closed != last_recipe
            or not 0 <= head - cursor <= max(_BULK, head // 3)
        )
        full = full or not (registry.public_folder / "index.html").exists()
        if not full and head == cursor and died is None:
            return output, False
        if died is None:
            marker.touch()
        else:
            page_worker.outlast_orphan(registry)
        job = Job(registry.settings, registry.folder, view, output, state, full=False)
        renderer = Renderer(registry.settings, registry.folder)
        full = full or bool(closed)
        if not full:
            _publish_changes(job, renderer, cursor)
            output.finish(sweep=died is not None)
            # The dead build may have written somebody who has gone since, and of whom the state knows nothing.
            full = died is not None and not output.is_intact(since=died)
        if full:
            job = replace(job, full=True)
            forget_parts(state)
            output.start_over()
            write_host_files(job)
            if closed:
                _publish_closed(job, renderer, closed)
            else:
                _publish_all(job, renderer, registry)
            output.finish(sweep=True)
        save_progress(state, recipe + closed, head)
    marker.unlink()
    return output, full


# Either way, content comes before whatever points to it: people's pages, search, lists, feeds and front pages.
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
    pages.write_front(
        job, renderer, counts, feeds.write_feeds(job, feeds.page_of(cursor), replaced)
    )


def _publish_all(job: Job, renderer: Renderer, registry: Registry) -> None:
    head = job.view.head()[0]
    archives = feeds.page_of(head)
    pages.write_assets(job, renderer)
    listings = _Listings(job, renderer)
    with (
        page_worker.stages_apart(registry, archives)
        if head > _BULK
        else nullcontext(page_worker.stages_here(registry, renderer, job.view, archives))
    ) as stages:
        for people in job.view.everybody():
            listings.update(people, [])
        job.output.record(next(stages))
        counts = listings.finish()
        job.output.record(next(stages))
    pages.write_front(job, renderer, counts, feeds.write_feeds(job, archives, ()))


def _publish_closed(job: Job, renderer: Renderer, closed: str) -> None:
    feeds.write_feeds(job, 0, ())  # their placeholders tell mirrors
    pages.write_closing(job, renderer, closed)


class _Listings:
    """The parts that keep something of each person in the state."""

    def __init__(self, job: Job, renderer: Renderer) -> None:
        self._shards, self._counts = Shards(job), Counts(job.state, fresh=job.full)
        self._lists = Names(job, renderer), Places(job, renderer)

    def update(self, persons: Sequence[PublicPerson], gone: Sequence[str]) -> None:
        for part in (self._shards, self._counts, *self._lists):
            part.update(persons, gone)

    def finish(self) -> dict[str, int]:
        """Writes the search and the lists, and returns the counts."""
        counts = self._counts.finish()
        self._shards.finish()
        for one in self._lists:
            one.finish(counts["listed"])
        return counts


def _recipe(registry: Registry) -> str:
    """All that a page depends on besides the records. When it changes, everything is rendered again."""
    own = _stamp([registry.folder / "templates", *pages.inputs(registry.settings, registry.folder)])
    settings = registry.settings.model_dump_json(exclude={"sources", "deploy", "delivery"})
    return sha256(f"{registry.view.identity} {settings} {own} {_program()}".encode()).hexdigest()


@cache
def _program() -> str:
    return _digest(
        [TEMPLATES, SITE, *sorted(Path(__file__).parents[1].rglob("*.py"))], Path.read_bytes
    )


def _stamp(paths: Iterable[Path]) -> str:
    return _digest(paths, lambda file: f"{file.stat().st_size} {file.stat().st_mtime_ns}".encode())


def _digest(paths: Iterable[Path], mark: Callable[[Path], bytes]) -> str:
    digest = sha256()
    for path in paths:
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.is_file():
                digest.update(file.name.encode() + mark(file))
    return digest.hexdigest()
