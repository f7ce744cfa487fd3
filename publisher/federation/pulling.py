"""One pull of one source: finding its feeds, reading what is new in them, and noting how it went."""

from collections.abc import Callable
from typing import NamedTuple

import httpx

from publisher.federation import cursors
from publisher.federation.archives import pull_document
from publisher.federation.cursors import Place
from publisher.federation.fetching import Fetcher, Limits, PullError, Unavailable
from publisher.federation.mirror import Mirror, NotRecords
from publisher.federation.paging import is_paged, notes_beside, pull_pages
from publisher.importing.report import ImportReport
from publisher.store import Store, reading
from publisher.store.log import RegistryClosed

_USUAL_FEEDS = (
    "feeds/persons.xml",
    "feeds/person",
)  # under a Reunite site, and a Person Finder repository


class Pull(NamedTuple):
    failure: str  # why it stopped early, or ""
    doubts: list[str]  # why the mirror may be incomplete or out of date even so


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
    """A failure of the source is in the result, and `report` counts whatever was stored before it."""
    with store.read() as connection:
        if reading.closed(connection):
            raise RegistryClosed
    rejected = report.rejected
    with Fetcher(url, limits, key) as fetcher:
        standing = cursors.standing_of(store, fetcher.address)
        failure = ""
        for feed in (
            [standing.feed] if standing.feed and not from_start else _candidates(fetcher.address)
        ):
            mirror = Mirror(store, fetcher, feed, report, progress)
            try:
                _pull_feeds(mirror, from_start)
                failure = ""
            except PullError as error:
                if not mirror.has_taken and _may_be_elsewhere(error):
                    failure = failure or str(error)
                    continue
                failure = str(error)
            standing = standing._replace(feed=feed) if mirror.has_taken else standing
            break
    result, now = Pull(failure, list(dict.fromkeys(mirror.doubts))), store.now()
    if failure:
        standing = standing._replace(problem=failure, failures=standing.failures + 1)
    else:
        lost = (
            [f"Records rejected: {report.rejected - rejected:,}."]
            if report.rejected > rejected
            else []
        )
        standing = standing._replace(
            succeeded=now, problem=" ".join(result.doubts + lost), failures=0
        )
    cursors.save(store, standing._replace(attempted=now))
    return result


def _candidates(address: str) -> list[str]:
    """The address itself and, in case it is a site's, the feeds that such a site would have."""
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
    """Persons first, so that a note seldom waits for its person."""
    notes_feed = _pull_feed(mirror, mirror.source, from_start)
    if notes_feed:
        try:
            _pull_feed(mirror, notes_feed, from_start)
        except Unavailable as error:
            mirror.doubts.append(f"News of these people may be missing: {error}")


def _pull_feed(mirror: Mirror, feed: str, from_start: bool) -> str:
    """Returns the address of the notes that go with it, if they are a feed of their own."""
    if from_start:
        cursors.forget_archives(mirror.store, feed)
        cursors.save(mirror.store, Place(feed))
    place = cursors.place_in(mirror.store, feed)
    if is_paged(feed):
        pull_pages(mirror, place)
        return notes_beside(feed)
    place = pull_document(mirror, place)
    mirror.doubts += [place.warning] if place.warning else []
    return place.notes_feed
