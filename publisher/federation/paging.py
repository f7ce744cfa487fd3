"""Mirror a feed that is paged as Google Person Finder's are: by `min_entry_date` and `skip`."""

import httpx

from publisher.federation import cursors
from publisher.federation.cursors import Cursor
from publisher.federation.mirror import FeedEntry, Mirror
from publisher.records.times import DAY, UNDATED, later, parse_time

_PAGE = 200  # the most that Person Finder gives


def is_paged(feed: str) -> bool:
    url = httpx.URL(feed)
    return (
        url.path.rstrip("/").endswith(("/feeds/person", "/feeds/note"))
        or "min_entry_date" in url.params
    )


def notes_feed_of(feed: str) -> str:
    """Return the address of the notes feed that goes with a persons feed, or "".

    A new note does not move its person up the feed of persons, so both must be followed.
    """
    url = httpx.URL(feed)
    folder, _, name = url.path.rstrip("/").rpartition("/")
    return str(url.copy_with(path=f"{folder}/note")) if name == "person" else ""


def pull_pages(mirror: Mirror, cursor: Cursor) -> None:
    """Import the pages after `cursor`, and save the cursor after each.

    Each page is asked to begin with the last record of the one before. If it does not, a record
    that we had counted has moved, and `skip` would jump over one that we never saw. The records of
    that second are then read again.
    """
    url = httpx.URL(cursor.feed)
    date = cursor.entry_date or parse_time(url.params.get("min_entry_date", "")) or UNDATED
    skip, last_id, overlap = cursor.skip, cursor.last_id, True
    # A date and its first entry with nothing skipped, to detect a server that ignores `skip`.
    opening: tuple[str, list[FeedEntry]] = ("", [])
    imported: set[str] = set()
    while True:
        anchored = overlap and skip > 0
        offset = skip - 1 if anchored else skip
        parameters = {
            "min_entry_date": date,
            "skip": offset,
            "max_results": url.params.get("max_results", _PAGE),
        }
        download = mirror.fetcher.get(str(url.copy_merge_params(parameters)))
        assert download is not None
        entries = mirror.outline(download).entries
        if entries and download.digest not in imported:
            imported.add(download.digest)
            mirror.import_document(download._replace(address=cursor.feed))
        if not _in_order(entries, date, mirror.store.now()):
            mirror.warnings.append(
                f"{cursor.feed} does not page by entry_date, so it may hold more than it gave."
            )
            return
        if not offset:
            opening = date, entries[:1]
        if offset and entries and opening == (date, entries[:1]):
            mirror.warnings.append(f"{cursor.feed} ignores skip, so it may hold more than it gave.")
            date, skip = later(date, 1), 0
        elif anchored and entries[:1] != [FeedEntry(last_id, date)]:
            skip = 0
        elif not entries:
            return
        elif anchored and len(entries) == 1:
            # This is the end, unless the server's pages hold only one record.
            overlap = False
        else:
            latest = entries[-1].entry_date
            skip = sum(entry.entry_date == latest for entry in entries)
            if latest == date:
                skip += offset
            date, last_id, overlap = latest, entries[-1].record_id, True
            cursors.save(mirror.store, cursor._replace(entry_date=date, skip=skip, last_id=last_id))


def _in_order(entries: list[FeedEntry], first: str, now: str) -> bool:
    """Return whether the entries' dates rise from `first`, and none is in the future.

    A date in the future must not become the cursor, as nothing would ever come after it.
    """
    dates = [first, *(entry.entry_date for entry in entries)]
    return not entries or (dates == sorted(dates) and dates[-1] <= later(now, DAY))
