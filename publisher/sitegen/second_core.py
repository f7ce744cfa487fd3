"""The half of a full build that needs no state: people's pages, then the finished pages of the feeds.

A large build leaves it to a second process, whose snapshot may be later than the build's. Whatever has changed in
between is past the build's cursor, so the next build writes those pages again.
"""

import gc
import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from multiprocessing.connection import Connection
from pathlib import Path

from filelock import FileLock

from publisher.errors import ReuniteError
from publisher.privacy import PublicView, Snapshot
from publisher.registry import Registry
from publisher.settings import Settings
from publisher.sitegen.feeds import feed_pages
from publisher.sitegen.output import Files, Placed, place
from publisher.sitegen.people import people_pages
from publisher.sitegen.rendering import Renderer

_STAGES = 2


def stages_here(registry: Registry, renderer: Renderer, view: Snapshot, archives: int) -> Iterator[list[Placed]]:
    """The files of each stage, written when they are asked for."""
    for stage in _stages(renderer, view, archives):
        yield [file for unit, files in stage for file in _placed(registry, unit, files)]


@contextmanager
def stages_apart(registry: Registry, archives: int) -> Iterator[Iterator[list[Placed]]]:
    """The same, written while the block runs."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    arguments = registry.folder, registry.settings, registry.store.clock(), archives, theirs
    child = context.Process(target=_work, args=arguments, daemon=True)
    child.start()
    theirs.close()
    with ours, ThreadPoolExecutor(1) as thread:  # so that the child never waits to be heard
        try:
            yield thread.map(_receive, [ours] * _STAGES)
        finally:
            child.kill()
            child.join()


def outlast_orphan(registry: Registry) -> None:
    """Wait for the child of a build that was killed. It ends at its next page."""
    with _child_lock(registry):
        pass


def _stages(renderer: Renderer, view: Snapshot, archives: int) -> list[Iterator[tuple[str, Files]]]:
    return [people_pages(renderer, view), feed_pages(renderer.settings, view, range(archives))]


def _placed(registry: Registry, unit: str, files: Files) -> list[Placed]:
    return [place(registry.public_folder, path, content, unit) for path, content in files.items()]


def _child_lock(registry: Registry) -> FileLock:
    return FileLock(registry.private_folder / "second-core.lock")


def _receive(pipe: Connection) -> list[Placed]:
    try:
        answer: list[Placed] | Exception = pipe.recv()
    except (EOFError, OSError):
        raise ReuniteError("The build's second process was killed. Build again.") from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _work(folder: Path, settings: Settings, now: datetime, archives: int, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(200_000)  # more objects than a batch of people has, which go by themselves
    with suppress(BrokenPipeError):
        try:
            with closing(Registry(folder, lambda: now)) as registry, _child_lock(registry):
                _send_stages(registry, settings, archives, pipe)
        except ReuniteError as error:
            pipe.send(ReuniteError(str(error)))
        except OSError as error:
            pipe.send(error)


def _send_stages(registry: Registry, settings: Settings, archives: int, pipe: Connection) -> None:
    parent = multiprocessing.parent_process()
    with PublicView(registry.store, settings).snapshot() as view:
        for stage in _stages(Renderer(settings, registry.folder), view, archives):
            placed = []
            for unit, files in stage:
                if parent and not parent.is_alive():
                    return
                placed += _placed(registry, unit, files)
            pipe.send(placed)
