"""Storing one source's documents as clones, and what its feeds say of themselves."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from publisher.federation.fetching import Download, Fetcher, Unavailable
from publisher.formats.items import FormatError, Item
from publisher.formats.xml_reader import read_xml
from publisher.formats.xml_stream import Document, WebPage
from publisher.importing.dropped_records import DroppedRecords
from publisher.importing.report import ImportReport
from publisher.importing.storing import context_for, import_items
from publisher.records import DerivedId, Note, Person, domain_of
from publisher.records.times import parse_time
from publisher.store import Origin, Store

_LONGEST_PAGE = 100_000  # entries; a longer document is no page of anything


class NotRecords(Unavailable):
    """A web page, where a document was expected."""


class Stamp(NamedTuple):
    """Where a record stands in its source's feed."""

    record_id: str
    entry_date: str  # the source's own, or ""


class Outline(NamedTuple):
    links: dict[str, str]
    entries: list[Stamp]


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
        self.doubts: list[str] = []  # why the mirror may be incomplete or out of date
        self.source = source
        self.has_taken = False
        self._progress = progress
        self.roll_call = DroppedRecords(store, source)

    def outline(self, download: Download) -> Outline:
        """Reads the whole document, so that nothing is stored of one that is cut short."""
        document = Document(self.fetcher.open(download), lambda *_: None)
        entries: list[Stamp] = []
        try:
            for element in document.records():
                if len(entries) < _LONGEST_PAGE:
                    record_id = (
                        element.findtext("{*}note_record_id")
                        or element.findtext("{*}person_record_id")
                        or ""
                    )
                    entry_date = parse_time((element.findtext("{*}entry_date") or "").strip())
                    entries.append(Stamp(record_id.strip()[:200], entry_date or ""))
        except FormatError as error:
            raise (NotRecords if isinstance(error, WebPage) else Unavailable)(
                f"{download.address} {error}."
            ) from None
        return Outline(document.links, entries)

    def take(self, download: Download) -> None:
        store, source = self.store, self.source
        # The source is part of every derived id, so that no feed can reach the records of another, or of a list.
        context = context_for(store, source)._replace(
            derive_id=lambda kind, *parts: store.derive_id(kind, "pulled", source, *parts)
        )
        items = self.roll_call.of(self._theirs(read_xml(self.fetcher.open(download), context)))
        import_items(store, items, Origin(source=source), self.report, download.address)
        self.has_taken = True
        self._progress(self.fetcher.pages)

    def _theirs(self, items: Iterable[Item]) -> Iterator[Item]:
        """Without records under our own domain: an echo of our originals at best, and else a forgery."""
        outcome = self.report.outcome
        for item in items:
            if isinstance(item, Person | Note) and _claims(item[0], self.store.domain):
                (outcome.persons if isinstance(item, Person) else outcome.notes).unchanged += 1
            else:
                yield item


def _claims(record_id: str, domain: str) -> bool:
    return domain_of(record_id) == domain and not isinstance(record_id, DerivedId)
