"""A large full build renders its finished feed pages in a second process, about half of all the work.

Only the build itself writes to public/, so a child whose parent was killed can do no harm: it ends at its
next page.
"""

import gc
import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path

from publisher.errors import ReuniteError
from publisher.privacy import PublicView
from publisher.registry import Registry
from publisher.settings import Settings
from publisher.sitegen.feeds import page_files, unit_of
from publisher.sitegen.job import Job
from publisher.sitegen.output import Placed


@contextmanager
def archiving(job: Job, pages: int) -> Iterator[None]:
    """The first `pages` of the feeds are written while the block runs."""
    if not pages:
        yield
        return
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_render, args=(job.folder, job.settings, pages, theirs), daemon=True)
    child.start()
    theirs.close()
    with ThreadPoolExecutor(1) as thread:
        receiving = thread.submit(_receive, job, pages, ours)
        try:
            yield
            job.output.record(receiving.result())
        finally:
            child.kill()
            child.join()


def _receive(job: Job, pages: int, pipe: Connection) -> list[Placed]:
    placed = []
    with pipe:
        for page in range(pages):
            try:
                files = pipe.recv()
            except EOFError:
                raise ReuniteError("The process that renders the feeds was killed. Build again.") from None
            if isinstance(files, str):
                raise ReuniteError(files)
            placed += [job.output.place(path, content, unit_of(page)) for path, content in files.items()]
    return placed


def _render(folder: Path, settings: Settings, pages: int, pipe: Connection) -> None:
    # Its snapshot may be later than the build's. What has changed since is then on no page until the next build.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(50_000)
    with suppress(BrokenPipeError):
        try:
            with closing(Registry(folder)) as registry, PublicView(registry.store, settings).snapshot() as view:
                for page in range(pages):
                    pipe.send(page_files(settings, view, page, is_newest=False))
        except ReuniteError as error:
            pipe.send(str(error))
