"""Pull one source: find its feeds, read what is new in them, and record how it went."""

from collections.abc import Callable
from typing import NamedTuple

import httpx

from publisher.federation import cursors
from publisher.federation.archives import pull_document
from publisher.federation.cursors import Cursor
from publisher.federation.fetching import Fetcher, Limits, PullError, Unavailable
from publisher.federation.mirror import Mirror, NotRecords
from publisher.federation.paging import is_paged, notes_feed_of, pull_pages
from publisher.importing.report import ImportReport
from publisher.store import Store, reading
from publisher.store.log import RegistryClosed

# Where the feed is under a Reunite site, and under a Person Finder repository.
_USUAL_FEEDS = ("feeds/persons.xml", "feeds/person")


class Pull(NamedTuple):
    failure: str  # why it stopped early, or ""
    warnings: list[str]  # why the mirror may be incomplete or out of date even so


def pull(
    store: Store,
    url: str,
    limits: Limits,
    report: ImportReport,
    *,
    key: str = "",
    from_start: bool = False,
    progress: Callable[[int], object] = lambda pages: None,
) -> Pull:
    """Import what is new at `url`.

    A failure of the source is returned, not raised. `report` counts whatever was stored before it.
    """
    with store.read() as connection:
        if reading.closed(connection):
            raise RegistryClosed
    rejected = report.rejected
    with Fetcher(url, limits, key) as fetcher:
        status = cursors.status_of(store, fetcher.address)
        failure = ""
        feeds = [status.feed] if status.feed and not from_start else _candidates(fetcher.address)
        for feed in feeds:
            mirror = Mirror(store, fetcher, feed, report, progress)
            try:
                _pull_feeds(mirror, from_start)
                failure = ""
            except PullError as error:
                if not mirror.has_imported and _may_be_elsewhere(error):
                    failure = failure or str(error)
                    continue
                failure = str(error)
            status = status._replace(feed=feed) if mirror.has_imported else status
            break
    result, now = Pull(failure, list(dict.fromkeys(mirror.warnings))), store.now()
    if failure:
        status = status._replace(problem=failure, failures=status.failures + 1)
    else:
        problems = list(result.warnings)
        if report.rejected > rejected:
            problems.append(f"Records rejected: {report.rejected - rejected:,}.")
        status = status._replace(succeeded=now, problem=" ".join(problems), failures=0)
    cursors.save(store, status._replace(attempted=now))
    return result


def _candidates(address: str) -> list[str]:
    """Return the address itself and, in case it is a site's, that site's usual feeds."""
    url = httpx.URL(address)
    folder = url.path.removesuffix("index.html").rstrip("/")
    if is_paged(address) or folder.endswith((".xml", ".gz", ".atom", ".rss")):
        return [address]
    return [address, *(str(url.copy_with(path=f"{folder}/{feed}")) for feed in _USUAL_FEEDS)]


def _may_be_elsewhere(error: PullError) -> bool:
    # A bucket with no index page answers 403 or 404 for a folder.
    return isinstance(error, NotRecords) or (
        isinstance(error, Unavailable) and error.status in (403, 404)
    )


def _pull_feeds(mirror: Mirror, from_start: bool) -> None:
    """Pull the persons and then the notes, so that a note seldom waits for its person."""
    notes_feed = _pull_feed(mirror, mirror.source, from_start)
    if notes_feed:
        try:
            _pull_feed(mirror, notes_feed, from_start)
        except Unavailable as error:
            mirror.warnings.append(f"News of these people may be missing: {error}")


def _pull_feed(mirror: Mirror, feed: str, from_start: bool) -> str:
    """Pull one feed. Return the address of its notes, if they are a feed of their own."""
    if from_start:
        cursors.forget_archives(mirror.store, feed)
        cursors.save(mirror.store, Cursor(feed))
    cursor = cursors.cursor_of(mirror.store, feed)
    if is_paged(feed):
        pull_pages(mirror, cursor)
        return notes_feed_of(feed)
    cursor = pull_document(mirror, cursor)
    if cursor.warning:
        mirror.warnings.append(cursor.warning)
    return cursor.notes_feed
