"""Importing a file of any format."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from publisher.formats.items import Item
from publisher.formats.opening import Input, Progress, open_input
from publisher.formats.tables.cells import place_in
from publisher.formats.xml_reader import read_xml
from publisher.importing.entries import Entry, heading_of
from publisher.importing.lists import listings
from publisher.importing.options import Options, Reading, RejectedRow
from publisher.importing.rosters import titled_key
from publisher.importing.storing import Report, context_for, import_items
from publisher.importing.tables import TableItem, read_tables
from publisher.importing.vanishing import RollCall
from publisher.store import Origin, Store

MAX_REJECTED_ROWS = 100_000

_MAX_READINGS = 300
_PREVIEW = 10


@dataclass
class FileImport:
    """One run of `reunite import`, and all that it has to tell."""

    store: Store
    options: Options
    batch: str = ""
    dry_run: bool = False
    report: Report = field(default_factory=Report)
    readings: list[str] = field(default_factory=list)
    rejected: list[RejectedRow] = field(default_factory=list)
    preview: list[Entry] = field(default_factory=list)

    def read(self, path: Path, progress: Progress | None = None) -> None:
        name = file_name(path)
        source = self.options.source or name
        with open_input(path, progress) as content:
            if content.kind != "xml":
                self._tables(content, name, source)
                return
            if self.options.status or self.options.location or self.options.mapping:
                self.report.warn(name, "--status, --location and --map are for lists, and do nothing to XML")
            roll = RollCall(self.store, source)
            items = read_xml(content.stream, context_for(self.store, source), self.options.encoding)
            self._store(roll.of(items), source, name)
            if warning := roll.warning():
                self.report.warn(name, warning)

    def _store(self, items: Iterable[Item], source: str, name: str) -> None:
        import_items(self.store, items, Origin(source, self.batch), self.report, name, dry_run=self.dry_run)

    def _tables(self, content: Input, name: str, source: str) -> None:
        entries: list[Entry] = []
        rejected: list[RejectedRow] = []
        items = read_tables(content, self.options, context_for(self.store, source))
        self._store(self._storable(items, name, entries, rejected), source, name)
        self.preview += entries[: _PREVIEW - len(self.preview)]
        keys = {}
        for listing in listings(self.store, entries, self.options, name):
            keys[listing.source] = listing.key
            if not self.dry_run:
                listing.enrol()
            self._store(listing.items(), listing.source, name)
        for rejection, section, row in rejected:
            title = heading_of(section, self.options).list_name or name
            key = source if section.has_ids else keys.get(title) or titled_key(self.store, title)
            self.rejected.append(RejectedRow(rejection, section, row._replace(list_key=row.list_key or key)))

    def _storable(
        self, items: Iterable[TableItem], name: str, entries: list[Entry], rejected: list[RejectedRow]
    ) -> Iterator[Item]:
        """Passes on what can be stored as it comes, and puts the rest aside."""
        for item in items:
            if isinstance(item, Entry):
                entries.append(item)
            elif isinstance(item, Reading):
                line = f"{name}, {place_in(item.sheet)}: {item.text}" if item.sheet else f"{name}: {item.text}"
                if len(self.readings) < _MAX_READINGS and line not in self.readings:
                    self.readings.append(line)
            elif isinstance(item, RejectedRow):
                if len(rejected) < MAX_REJECTED_ROWS:
                    rejected.append(item)
                yield item.rejection
            else:
                yield item


def file_name(path: Path) -> str:
    # A name on disk need not be text.
    return "stdin" if str(path) == "-" else path.name.encode(errors="replace").decode()
