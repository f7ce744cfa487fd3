"""Store one source's documents as clones, and read the links and entries of its feeds."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from publisher.federation.fetching import Download, Fetcher, Unavailable
from publisher.formats.items import FormatError, Item
from publisher.formats.xml_reader import read_xml
from publisher.formats.xml_stream import Document, WebPageError
from publisher.importing.dropped_records import DroppedRecords
from publisher.importing.report import ImportReport
from publisher.importing.storing import context_for, import_items
from publisher.records import DerivedId, Note, Person, domain_of
from publisher.records.times import parse_time
from publisher.store import Origin, Store

_MAX_PAGE_ENTRIES = 100_000  # a document with more entries is not a page of a feed


class NotRecords(Unavailable):
    """The server gave a web page where a document of records was expected."""


class FeedEntry(NamedTuple):
    """A record's position in its source's feed."""

    record_id: str
    entry_date: str  # the source's own, or ""


class Outline(NamedTuple):
    links: dict[str, str]
    entries: list[FeedEntry]


class Mirror:
    def __init__(
        self,
        store: Store,
        fetcher: Fetcher,
        source: str,
        report: ImportReport,
        progress: Callable[[int], object],
    ) -> None:
        self.store = store
        self.fetcher = fetcher
        self.report = report
        self.warnings: list[str] = []  # why the mirror may be incomplete or out of date
        self.source = source
        self.has_imported = False
        self._progress = progress
        self.dropped_records = DroppedRecords(store, source)

    def outline(self, download: Download) -> Outline:
        """Return a document's links and entries.

        This reads the whole document, so that nothing is stored from one that is cut short.
        """
        document = Document(self.fetcher.open(download), lambda *_: None)
        entries: list[FeedEntry] = []
        try:
            for element in document.records():
                if len(entries) < _MAX_PAGE_ENTRIES:
                    record_id = (
                        element.findtext("{*}note_record_id")
                        or element.findtext("{*}person_record_id")
                        or ""
                    )
                    entry_date = parse_time((element.findtext("{*}entry_date") or "").strip())
                    entries.append(FeedEntry(record_id.strip()[:200], entry_date or ""))
        except FormatError as error:
            failure = NotRecords if isinstance(error, WebPageError) else Unavailable
            raise failure(f"{download.address} {error}.") from None
        return Outline(document.links, entries)

    def import_document(self, download: Download) -> None:
        store, source = self.store, self.source
        # The source is part of every derived id, so that a feed cannot change the records of
        # another feed, or of a list.
        context = context_for(store, source)._replace(
            derive_id=lambda kind, *parts: store.derive_id(kind, "pulled", source, *parts)
        )
        parsed = read_xml(self.fetcher.open(download), context)
        items = self.dropped_records.of(self._without_own_records(parsed))
        import_items(store, items, Origin(source=source), self.report, download.address)
        self.has_imported = True
        self._progress(self.fetcher.pages)

    def _without_own_records(self, items: Iterable[Item]) -> Iterator[Item]:
        """Skip records under our own domain, which are echoes of our originals or forgeries."""
        outcome = self.report.outcome
        for item in items:
            if isinstance(item, Person | Note) and _is_under(item[0], self.store.domain):
                tally = outcome.persons if isinstance(item, Person) else outcome.notes
                tally.unchanged += 1
            else:
                yield item


def _is_under(record_id: str, domain: str) -> bool:
    return domain_of(record_id) == domain and not isinstance(record_id, DerivedId)
