"""Importing a file of any format."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from publisher.formats.items import Item
from publisher.formats.opening import Input, Progress, open_input
from publisher.formats.tables.cells import Row, place_in
from publisher.formats.xml_reader import read_xml
from publisher.importing.dropped_records import DroppedRecords
from publisher.importing.entries import Entry
from publisher.importing.first_release import Misread
from publisher.importing.lists import listings
from publisher.importing.options import LeftOut, Options, Reading, RejectedRow
from publisher.importing.report import ImportReport
from publisher.importing.rosters import titled_key
from publisher.importing.scope import scope_of
from publisher.importing.storing import Inspect, Screened, context_for, import_items
from publisher.importing.summary import Summary
from publisher.importing.tables import NobodysRow, TableItem, read_tables
from publisher.registry import Registry
from publisher.store import Origin, Review, reading
from publisher.store.removal import delete_persons
from publisher.store.rows import chunks

MAX_REJECTED_ROWS = 100_000

_MAX_READINGS = 300
_PREVIEW = 10


@dataclass
class _Lists:
    """What a file's lists hold, which can be stored only once all of them are read."""

    entries: list[Entry] = field(default_factory=list)
    rejected: list[RejectedRow] = field(default_factory=list)
    other_rows: list[Row] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)


class FileImport:
    """One run of `reunite import`, and all that it has to tell."""

    def __init__(
        self, registry: Registry, options: Options, batch: str = "", dry_run: bool = False
    ) -> None:
        self.store = registry.store
        self.options = options
        self.batch = batch
        self.dry_run = dry_run
        self.report = ImportReport()
        self.summary = Summary(registry.settings)
        self.readings: list[str] = []
        self.rejected: list[RejectedRow] = []
        self.preview: list[Entry] = []

    def read(self, path: Path, progress: Progress | None = None) -> None:
        name = file_name(path)
        source = self.options.source or name
        with open_input(path, progress) as content:
            if content.kind != "xml":
                self._tables(content, name, source)
                return
            if self.options.status or self.options.location or self.options.mapping:
                self.report.warn(
                    name, "--status, --location and --map are for lists, and do nothing to XML"
                )
            roll = DroppedRecords(self.store, source)
            items = read_xml(content.stream, context_for(self.store, source), self.options.encoding)
            self._store(roll.of(items), source, name, self.summary.of_pfif)
            if warning := roll.warning():
                self.report.warn(name, warning)

    def _store(
        self, items: Iterable[Item | Screened], source: str, name: str, inspect: Inspect | None
    ) -> None:
        origin = Origin(source, self.batch)
        import_items(
            self.store, items, origin, self.report, name, dry_run=self.dry_run, inspect=inspect
        )

    def _tables(self, content: Input, name: str, source: str) -> None:
        lists = _Lists()
        items = read_tables(content, self.options, context_for(self.store, source))
        self._store(self._storable(items, name, lists), source, name, self.summary.of_pfif)
        self.preview += lists.entries[: _PREVIEW - len(self.preview)]
        self.summary.left_out += lists.left_out
        misread = Misread(
            self.store, lists.entries, [*lists.other_rows, *(one.row for one in lists.rejected)]
        )
        keys = {}
        for listing in listings(self.store, lists.entries, name, misread):
            keys[listing.source] = listing.key
            if not self.dry_run:
                listing.enrol()
            self._store(listing.items(), listing.source, name, self.summary.of_list)
            for origin, changes in listing.elsewhere():
                self._store(changes, origin.source or listing.source, name, None)
        self._withdraw(misread.nobodies(), name)
        titles = {
            part: scope_of(part, self.options).list_name or name
            for part in {one.section for one in lists.rejected}
        }
        for rejection, section, row in lists.rejected:
            title = titles[section]
            key = source if section.has_ids else keys.get(title) or titled_key(self.store, title)
            self.rejected.append(
                RejectedRow(rejection, section, row._replace(list_key=row.list_key or key))
            )

    def _storable(self, items: Iterable[TableItem], name: str, lists: _Lists) -> Iterator[Item]:
        """Passes on what can be stored as it comes, and puts the rest aside."""
        for item in items:
            if isinstance(item, Entry):
                lists.entries.append(item)
            elif isinstance(item, NobodysRow):
                lists.other_rows.append(item.row)
            elif isinstance(item, LeftOut):
                lists.left_out.append(item)
            elif isinstance(item, Reading):
                line = (
                    f"{name}, {place_in(item.sheet)}: {item.text}"
                    if item.sheet
                    else f"{name}: {item.text}"
                )
                if len(self.readings) < _MAX_READINGS and line not in self.readings:
                    self.readings.append(line)
            elif isinstance(item, RejectedRow):
                if len(lists.rejected) < MAX_REJECTED_ROWS:
                    lists.rejected.append(item)
                yield item.rejection
            else:
                yield item

    def _withdraw(self, person_ids: list[str], name: str) -> None:
        """Take back records that are of nobody, unless others have written on them since."""
        for chunk in chunks(person_ids):
            with self.store.write() as tx:
                leaving = []
                for case in [
                    case for case in reading.cases(tx.connection, chunk) if not case.person.removal
                ]:
                    if all(
                        note.origin.source or note.review == Review.WITHDRAWN for note in case.notes
                    ):
                        leaving.append(case.person)
                    else:
                        why = "is no person of this list, but has others' notes. `reunite delete` erases the record"
                        self.report.warn(name, f"{case.person.code} {why}")
                self.report.withdrawn += len(leaving)
                if not self.dry_run:
                    delete_persons(tx, leaving, for_good=False)


def file_name(path: Path) -> str:
    # A name on disk need not be text.
    return "stdin" if str(path) == "-" else path.name.encode(errors="replace").decode()
