"""Mirror a plain document, or a feed and the archives behind it (RFC 5005)."""

from publisher.federation import cursors
from publisher.federation.cursors import Cursor
from publisher.federation.fetching import Download, PullError, Unavailable
from publisher.federation.mirror import Mirror

_GONE = 410


def pull_document(mirror: Mirror, cursor: Cursor) -> Cursor:
    """Import what is new in a document and in the pages behind it. Return the new cursor.

    The oldest page goes first, so that notes from the same second, and versions with the same date,
    end up in the order that they had at the source.
    """
    download = mirror.fetcher.get(cursor.feed, cursor.etag, cursor.modified)
    changed = download if download and download.digest != cursor.digest else None
    new, links = cursor, {}
    if download:
        new = new._replace(etag=download.etag, modified=download.modified, digest=download.digest)
    if changed:
        links = mirror.outline(changed).links
        related = links.get("related", "")
        notes = _link(mirror, changed, related) if "note" in related.rpartition("/")[2] else ""
        new = new._replace(
            older=_link(mirror, changed, links.get("prev-archive", "")),
            notes_feed=notes,
            warning="",
        )
    # Unlike an archive, a `next` page can change, so all are read again whenever the first changes.
    paged = changed is not None and "next" in links and "prev-archive" not in links
    read = {} if paged else cursors.archives_of(mirror.store, cursor.feed)
    walk = _Walk(mirror, "next" if paged else "prev-archive", read)
    walk.back_from(_link(mirror, changed, links["next"]) if changed and paged else new.older)
    for address, page, older in reversed(walk.pages):
        if page:
            mirror.import_document(page)
        if not paged:
            cursors.mark_read(mirror.store, cursor.feed, address, older)
    if changed:
        mirror.import_document(changed)
        is_complete = "prev-archive" not in links and not (walk.failure or mirror.warnings)
        if is_complete and cursor.feed == mirror.source:
            new = new._replace(warning=mirror.dropped_records.warning())
    # If we lack a page or a link that only this document leads to, it must be read again.
    lacks_page = paged and (walk.failure or mirror.warnings)
    lacks_link = "prev-archive" in links and not new.older
    to_save = new._replace(etag="", modified="", digest="") if lacks_page or lacks_link else new
    cursors.save(mirror.store, to_save)
    if walk.failure:
        raise walk.failure
    return new


def _link(mirror: Mirror, download: Download, href: str) -> str:
    try:
        return href and mirror.fetcher.link(download.address, href)
    except Unavailable as error:
        mirror.warnings.append(f"A link was not followed: {error}")
        return ""


class _Walk:
    """Downloads the unread pages behind a document. The next pull retries any that fail."""

    def __init__(self, mirror: Mirror, relation: str, read: dict[str, str]) -> None:
        # Each page's address, body and link to the next older page. The newest is first.
        self.pages: list[tuple[str, Download | None, str]] = []
        self.failure: PullError | None = None
        self._mirror = mirror
        self._relation = relation
        self._read = read

    def back_from(self, address: str) -> None:
        visited = set()
        while address and address not in visited:
            visited.add(address)
            address = self._read[address] if address in self._read else self._fetch(address)

    def _fetch(self, address: str) -> str:
        try:
            page = self._mirror.fetcher.get(address)
            assert page is not None
            href = self._mirror.outline(page).links.get(self._relation, "")
            older = _link(self._mirror, page, href)
        except Unavailable as error:
            self._mirror.warnings.append(f"Older records may be missing: {error}")
            if error.status == _GONE:
                self.pages.append((address, None, ""))
            return ""
        except PullError as error:
            self.failure = error
            return ""
        self.pages.append((address, page, older))
        return older
