"""Mirroring a plain document, or a feed and the archives behind it (RFC 5005)."""

from publisher.federation import cursors
from publisher.federation.cursors import Place
from publisher.federation.fetching import Download, PullError, Unavailable
from publisher.federation.mirror import Mirror

_GONE = 410


def pull_document(mirror: Mirror, place: Place) -> Place:
    """Oldest page first, so that notes of one second, and versions of one date, end as they did at the source."""
    download = mirror.fetcher.get(place.feed, place.etag, place.modified)
    changed = download if download and download.digest != place.digest else None
    new, links = place, {}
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
    # Unlike an archive, a `next` page can change: all are read again whenever the first does.
    paged = changed is not None and "next" in links and "prev-archive" not in links
    read = {} if paged else cursors.archives_of(mirror.store, place.feed)
    walk = _Walk(mirror, "next" if paged else "prev-archive", read)
    walk.back_from(_link(mirror, changed, links["next"]) if changed and paged else new.older)
    for address, page, older in reversed(walk.pages):
        if page:
            mirror.take(page)
        if not paged:
            cursors.mark_read(mirror.store, place.feed, address, older)
    if changed:
        mirror.take(changed)
        if (
            "prev-archive" not in links
            and not (walk.failure or mirror.doubts)
            and place.feed == mirror.source
        ):
            new = new._replace(warning=mirror.roll_call.warning())
    # Short of a link or a page that only this document can lead us to, it must be read again.
    unfinished = (paged and (walk.failure or mirror.doubts)) or (
        "prev-archive" in links and not new.older
    )
    cursors.save(mirror.store, new._replace(etag="", modified="", digest="") if unfinished else new)
    if walk.failure:
        raise walk.failure
    return new


def _link(mirror: Mirror, download: Download, href: str) -> str:
    try:
        return href and mirror.fetcher.link(download.address, href)
    except Unavailable as error:
        mirror.doubts.append(f"A link was not followed: {error}")
        return ""


class _Walk:
    """Downloads the unread pages behind a document. What it cannot get is tried again by the next pull."""

    def __init__(self, mirror: Mirror, relation: str, read: dict[str, str]) -> None:
        self.pages: list[
            tuple[str, Download | None, str]
        ] = []  # newest first: address, body, the link onward
        self.failure: PullError | None = None
        self._mirror = mirror
        self._relation = relation
        self._read = read

    def back_from(self, address: str) -> None:
        passed = set()
        while address and address not in passed:
            passed.add(address)
            address = self._read[address] if address in self._read else self._fetch(address)

    def _fetch(self, address: str) -> str:
        try:
            page = self._mirror.fetcher.get(address)
            assert page is not None
            older = _link(
                self._mirror, page, self._mirror.outline(page).links.get(self._relation, "")
            )
        except Unavailable as error:
            self._mirror.doubts.append(f"Older records may be missing: {error}")
            if error.status == _GONE:
                self.pages.append((address, None, ""))
            return ""
        except PullError as error:
            self.failure = error
            return ""
        self.pages.append((address, page, older))
        return older
