"""One build: follow the change log from the cursor, and hand each part what has changed."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path

from filelock import FileLock

from publisher.addresses import page_of
from publisher.registry import Registry
from publisher.resources import SITE, TEMPLATES
from publisher.sitegen import feeds, pages
from publisher.sitegen.hosts import write_host_files
from publisher.sitegen.job import Job
from publisher.sitegen.output import Output
from publisher.sitegen.second_core import archiving
from publisher.sitegen.shards import Shards
from publisher.sitegen.state import DamagedState, forget_parts, open_state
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


def build_lock(registry: Registry) -> FileLock:
    """Held by whoever writes public/, or needs it to hold still."""
    return FileLock(registry.private_folder / "build.lock")


def build(registry: Registry, *, full: bool = False) -> Build:
    """Bring public/ up to date with the store and with reunite.toml. It costs little when nothing changed."""
    started = time.monotonic()
    with build_lock(registry):
        registry.refresh()
        expire(registry.store)
        try:
            output, full = _build(registry, full)
        except DamagedState:
            output, full = _build(registry, True)
    return Build(output.written, output.removed, full, time.monotonic() - started)


def _build(registry: Registry, full: bool) -> tuple[Output, bool]:
    marker = registry.private_folder / "building"  # found at the start, it means that a build died
    died = marker.stat().st_mtime if marker.exists() else None
    recipe = _recipe(registry)
    with open_state(registry.private_folder) as state, registry.view.snapshot() as view:
        output = Output(registry.public_folder, state)
        head, updated = view.head()
        recipe += view.closed()
        last_recipe, cursor = state.execute("SELECT recipe, cursor FROM progress").fetchone() or ("", 0)
        full = full or recipe != last_recipe or not 0 <= head - cursor <= max(_BULK, head // 3)
        full = full or not (registry.public_folder / "index.html").exists()
        if not full and head == cursor and died is None:
            return output, False
        if died is None:
            marker.touch()

        def job(*, full: bool) -> Job:
            return Job(registry.settings, registry.folder, view, output, state, full, updated or view.created)

        if not full:
            _publish(job(full=False), cursor)
            output.finish(sweep=died is not None)
            # The dead build may have written somebody who has gone since, and of whom the state knows nothing.
            full = died is not None and not output.is_intact(since=died)
        if full:
            forget_parts(state)
            output.start_over()
            _publish(job(full=True), 0)
            output.finish(sweep=True)
        state.execute("DELETE FROM progress")
        state.execute("INSERT INTO progress VALUES (?, ?)", (recipe, head))
    marker.unlink()
    return output, full


def _publish(job: Job, cursor: int) -> None:
    """Content before whatever points to it: people's pages, then search, feeds, lists and front pages."""
    site, shards = pages.Pages(job), Shards(job)
    replaced: set[int] = set()
    stale: set[str] = set()
    position, head = cursor, job.view.head()[0]
    while not job.full and position < head:
        update = job.view.changes_after(position)
        site.update(update.persons, update.gone)
        shards.update(update.persons, update.gone)
        stale.update(map(page_of, [*(person.code for person in update.persons), *update.gone]))
        position, replaced = update.cursor, replaced | update.replaced
    apart = feeds.page_of(head) if job.full and head > _BULK else 0
    with archiving(job, apart):
        for page, people in job.view.pages(None if job.full else stale):
            site.person_page(page, people)
            if job.full:
                site.update(people, [])
                shards.update(people, [])
        shards.finish()
    if job.full:
        write_host_files(job)
    site.finish(feeds.write_feeds(job, apart or feeds.page_of(cursor), replaced))


def _recipe(registry: Registry) -> str:
    """All that a page depends on besides the records. When it changes, everything is rendered again."""
    own = _stamp([registry.folder / "templates", *pages.inputs(registry.settings, registry.folder)])
    settings = registry.settings.model_dump_json(exclude={"sources", "deploy", "delivery"})
    return sha256(f"{registry.view.identity} {settings} {own} {_program()}".encode()).hexdigest()


@cache
def _program() -> str:
    return _digest([TEMPLATES, SITE, *sorted(Path(__file__).parents[1].rglob("*.py"))], Path.read_bytes)


def _stamp(paths: Iterable[Path]) -> str:
    return _digest(paths, lambda file: f"{file.stat().st_size} {file.stat().st_mtime_ns}".encode())


def _digest(paths: Iterable[Path], mark: Callable[[Path], bytes]) -> str:
    digest = sha256()
    for path in paths:
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.is_file():
                digest.update(file.name.encode() + mark(file))
    return digest.hexdigest()
