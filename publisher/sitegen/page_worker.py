"""Write the half of a full build that needs no state.

It has two stages: people's pages, then the feeds' archives. A large build leaves them to a second
process, whose snapshot may be later than the build's. Whatever has changed in between is past the
build's cursor, so the next build writes those pages again.
"""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from filelock import FileLock

from publisher.errors import ReuniteError
from publisher.privacy import PublicView, Snapshot
from publisher.registry import Registry
from publisher.settings import Settings
from publisher.sitegen.feeds import feed_pages
from publisher.sitegen.output import Files, OutputFile, write_file
from publisher.sitegen.people import people_pages
from publisher.sitegen.rendering import Renderer
from publisher.workers import Worker, WorkerEnded

_STAGES = 2


def stages_in_process(
    registry: Registry, renderer: Renderer, view: Snapshot, archives: int
) -> Iterator[list[OutputFile]]:
    """Yield the files of each stage, writing them only when the caller asks for that stage."""
    for stage in _stages(renderer, view, archives):
        yield [file for unit, files in stage for file in _write_unit(registry, unit, files)]


@contextmanager
def stages_in_worker(registry: Registry, archives: int) -> Iterator[Iterator[list[OutputFile]]]:
    """Like `stages_in_process`, but a worker process writes the files while the block runs."""
    worker = Worker()
    arguments = registry.folder, registry.settings, registry.store.clock(), archives, os.getpid()

    def write(stage: int) -> list[OutputFile]:
        try:
            return worker.call(_write_stage, stage, *arguments)
        except WorkerEnded:
            raise ReuniteError("The build's second process was killed. Build again.") from None

    with ThreadPoolExecutor(1) as thread:  # so that the worker never waits for its next stage
        try:
            yield thread.map(write, range(_STAGES))
        finally:
            worker.stop()


def wait_for_orphan(registry: Registry) -> None:
    """Wait for the worker of a build that was killed. That worker stops at its next page."""
    with _child_lock(registry):
        pass


def _stages(renderer: Renderer, view: Snapshot, archives: int) -> list[Iterator[tuple[str, Files]]]:
    return [people_pages(renderer, view), feed_pages(renderer.settings, view, range(archives))]


def _write_unit(registry: Registry, unit: str, files: Files) -> list[OutputFile]:
    return [
        write_file(registry.public_folder, path, content, unit) for path, content in files.items()
    ]


def _child_lock(registry: Registry) -> FileLock:
    return FileLock(registry.private_folder / "second-core.lock")


def _write_stage(
    stage: int,
    folder: Path,
    settings: Settings,
    now: datetime,
    archives: int,
    parent: int,
) -> list[OutputFile]:
    written = []
    with (
        closing(Registry(folder, lambda: now)) as registry,
        _child_lock(registry),
        PublicView(registry.store, settings).snapshot() as view,
    ):
        for unit, files in _stages(Renderer(settings, folder), view, archives)[stage]:
            if os.getppid() != parent:  # the build was killed
                break
            written += _write_unit(registry, unit, files)
    return written
