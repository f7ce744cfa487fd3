"""Mirroring a feed that pages as Google Person Finder's do: by `min_entry_date` and `skip`."""

import httpx

from publisher.federation import cursors
from publisher.federation.cursors import Place
from publisher.federation.mirror import Mirror, Stamp
from publisher.records.times import DAY, UNDATED, later, parse_time

_PAGE = 200  # the most that Person Finder gives


def is_paged(feed: str) -> bool:
    url = httpx.URL(feed)
    return (
        url.path.rstrip("/").endswith(("/feeds/person", "/feeds/note"))
        or "min_entry_date" in url.params
    )


def notes_beside(feed: str) -> str:
    """A new note does not move its person up the feed of persons, so both feeds must be followed."""
    url = httpx.URL(feed)
    folder, _, name = url.path.rstrip("/").rpartition("/")
    return str(url.copy_with(path=f"{folder}/note")) if name == "person" else ""


def pull_pages(mirror: Mirror, place: Place) -> None:
    """Each page is asked to begin with the last record of the one before. If it does not, a record that we had
    counted has moved, `skip` would jump over one that we never saw, and that second is read again."""
    url = httpx.URL(place.feed)
    date = place.entry_date or parse_time(url.params.get("min_entry_date", "")) or UNDATED
    skip, last_id, overlap = place.skip, place.last_id, True
    opening: tuple[str, list[Stamp]] = (
        "",
        [],
    )  # how a date's records begin, when nothing is skipped
    taken: set[str] = set()
    while True:
        anchored = overlap and skip > 0
        offset = skip - anchored
        parameters = {
            "min_entry_date": date,
            "skip": offset,
            "max_results": url.params.get("max_results", _PAGE),
        }
        download = mirror.fetcher.get(str(url.copy_merge_params(parameters)))
        assert download is not None
        entries = mirror.outline(download).entries
        if entries and download.digest not in taken:
            taken.add(download.digest)
            mirror.take(download._replace(address=place.feed))
        if not _in_order(entries, date, mirror.store.now()):
            mirror.doubts.append(
                f"{place.feed} does not page by entry_date, so it may hold more than it gave."
            )
            return
        if not offset:
            opening = date, entries[:1]
        if offset and entries and opening == (date, entries[:1]):
            mirror.doubts.append(f"{place.feed} ignores skip, so it may hold more than it gave.")
            date, skip = later(date, 1), 0
        elif anchored and entries[:1] != [Stamp(last_id, date)]:
            skip = 0
        elif not entries:
            return
        elif (
            anchored and len(entries) == 1
        ):  # the end, unless the server's pages hold only one record
            overlap = False
        else:
            latest = entries[-1].entry_date
            skip = sum(entry.entry_date == latest for entry in entries) + (
                offset if latest == date else 0
            )
            date, last_id, overlap = latest, entries[-1].record_id, True
            cursors.save(mirror.store, place._replace(entry_date=date, skip=skip, last_id=last_id))


def _in_order(entries: list[Stamp], first: str, now: str) -> bool:
    """A date in the future must not become our place: nothing would ever come after it."""
    dates = [first, *(entry.entry_date for entry in entries)]
    return not entries or (dates == sorted(dates) and dates[-1] <= later(now, DAY))
