"""Write the static feeds and the plain PFIF download.

Both are cut into pages by ranges of the change log, so that old pages rarely change. A record
appears only on the page of its latest change. When it changes or is deleted, its old page is
written again without it, and the new version or the placeholder goes on the newest page.
"""

from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256
from typing import NamedTuple

from publisher.formats.feeds import Feed, Syntax, entries, feed_frame, wrap_in_entry
from publisher.formats.versions import EDXL_TEC, PFIF_1_4, Version
from publisher.formats.xml_writer import document_frame, elements, serialised
from publisher.privacy import Snapshot
from publisher.records import Bundle, Person, Record
from publisher.settings import Settings
from publisher.sitegen.job import Job
from publisher.sitegen.output import Files

PAGE = 4000  # log entries; part of every archive's address, so it never changes
LATEST = 200  # records in a feed that has no archives
MAX_BYTES = 19 * 2**20  # of the entries in one file

_DOWNLOADS = "feeds/download"


class Flavour(NamedTuple):
    folder: str
    syntax: Syntax
    version: Version


_MAIN = Flavour("feeds", "atom", PFIF_1_4)
_OTHERS = (Flavour("feeds/rss", "rss", PFIF_1_4), Flavour("feeds/edxl-tec", "atom", EDXL_TEC))
_SUBTITLES = {
    "persons": "People who are sought or found. Their status is in the feed of notes.",
    "notes": "News of people who are sought or found.",
}


def write_feeds(job: Job, first: int, replaced: Iterable[int]) -> list[str]:
    """Write the pages from `first` on, and the pages that hold the `replaced` log entries.

    Return the paths of the download's files.
    """
    newest = page_of(job.view.head()[0])
    stale = sorted({*map(page_of, replaced), *range(first, newest + 1)})
    for unit, files in feed_pages(job.settings, job.view, stale, newest):
        job.output.replace(unit, files)
    if not job.settings.feeds.archive_all:
        recent: dict[str, Sequence[Record]] = {
            "persons": job.view.latest_persons(LATEST),
            "notes": job.view.latest_notes(LATEST),
        }
        for kind, records in recent.items():
            for flavour in _OTHERS:
                feed = _feed(job.settings, job.view, flavour, kind, records)
                newest_first = (
                    entry
                    for record in reversed(records)
                    for entry in entries(feed, _bundle(record))
                )
                latest = _split_by_size(newest_first)[0]
                document = b"".join(feed_frame(feed).around(latest))
                job.output.write(f"{flavour.folder}/{kind}.xml", document)
    return job.output.paths_under(_DOWNLOADS)


def page_of(seq: int) -> int:
    return max(seq - 1, 0) // PAGE


def feed_pages(
    settings: Settings, view: Snapshot, pages: Iterable[int], newest: int | None = None
) -> Iterator[tuple[str, Files]]:
    """Yield the unit name and the files of each of `pages`. All but `newest` are archives."""
    for page in pages:
        yield f"feeds {page}", _page_files(settings, view, page, is_newest=page == newest)


def _page_files(
    settings: Settings, view: Snapshot, page: int, *, is_newest: bool
) -> dict[str, bytes]:
    """Return all the files for one range of the log.

    Records are oldest first, so that a mirror that reads from the top orders notes from the same
    second as we do.
    """
    files: dict[str, bytes] = {}
    download_records: list[bytes] = []
    logged: tuple[Sequence[Record], ...] = view.logged(page * PAGE + 1, (page + 1) * PAGE)
    for kind, records in zip(_SUBTITLES, logged, strict=True):
        for flavour in (_MAIN, *_OTHERS) if settings.feeds.archive_all else (_MAIN,):
            feed = _feed(settings, view, flavour, kind, records)
            written = []
            for record in records:
                (element,) = elements(_bundle(record), flavour.version)
                if flavour is _MAIN:
                    download_records.append(serialised(element))
                written.append(wrap_in_entry(feed, record, element))
            parts = _split_by_size(written)
            files |= _documents(feed, flavour.folder, kind, view.log_name, parts, page, is_newest)
    if download_records or not page:
        for index, part in enumerate(_split_by_size(download_records)):
            suffix = f"_{index + 1}" if index else ""
            name = f"pfif-{page + 1:05}{suffix}.xml"
            files[f"{_DOWNLOADS}/{name}"] = b"".join(document_frame(PFIF_1_4).around(part))
    return files


def _documents(
    feed: Feed,
    folder: str,
    kind: str,
    log_name: str,
    parts: list[list[bytes]],
    page: int,
    is_newest: bool,
) -> dict[str, bytes]:
    """Return a page's feed documents by path: one, or a linked series if its records are huge."""
    # A restored log is cut into different pages. Its name is in the path so that a mirror does not
    # mistake them for pages that it has read.
    archive = f"archive/{log_name}"
    previous = f"{kind}-{page}.xml" if page else ""
    files = {}
    for number, part in enumerate(parts, start=1):
        if is_newest and number == len(parts):
            path = f"{folder}/{kind}.xml"
            older = _prev_archive_link(previous and f"{archive}/{previous}")
            document = feed._replace(links=(*feed.links, *older))
        else:
            # A removal can move later entries up into this part. The part then gets a new name, so
            # mirrors read it again.
            suffix = "" if number == len(parts) else f"_{sha256(part[-1]).hexdigest()[:8]}"
            name = f"{kind}-{page + 1}{suffix}.xml"
            path = f"{folder}/{archive}/{name}"
            links = (
                ("self", feed.site_url + path),
                ("current", f"../../{kind}.xml"),
                *_prev_archive_link(previous),
            )
            document, previous = feed._replace(links=links, is_archive=True), name
        files[path] = b"".join(feed_frame(document).around(part))
    return files


def _feed(
    settings: Settings, view: Snapshot, flavour: Flavour, kind: str, records: Sequence[Record]
) -> Feed:
    """Return the header of the subscription document, which is the one that mirrors poll.

    Links to other documents are relative, so they work on any host.
    """
    address = f"{settings.site_url}{flavour.folder}/{kind}.xml"
    return Feed(
        flavour.syntax,
        flavour.version,
        address,
        f"{settings.title}: {kind}",
        _SUBTITLES[kind],
        settings.site_url,
        updated=max((record.entry_date for record in records), default=view.created),
        links=(("self", address), ("related", "notes.xml" if kind == "persons" else "persons.xml")),
    )


def _prev_archive_link(href: str) -> list[tuple[str, str]]:
    return [("prev-archive", href)] if href else []


def _bundle(record: Record) -> Bundle:
    return Bundle(record) if isinstance(record, Person) else Bundle(None, (record,))


def _split_by_size(pieces: Iterable[bytes]) -> list[list[bytes]]:
    parts: list[list[bytes]] = [[]]
    size = 0
    for piece in pieces:
        if parts[-1] and size + len(piece) > MAX_BYTES:
            parts.append([])
            size = 0
        parts[-1].append(piece)
        size += len(piece)
    return parts
