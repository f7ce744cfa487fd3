"""Import a file of any format."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from publisher.formats.items import Item
from publisher.formats.opening import Input, Progress, open_input
from publisher.formats.tables.cells import Row, describe_location
from publisher.formats.xml_reader import read_xml
from publisher.importing.dropped_records import DroppedRecords
from publisher.importing.entries import Entry
from publisher.importing.first_release import LegacyMembers
from publisher.importing.lists import list_imports
from publisher.importing.options import Explanation, LeftOut, Options, RejectedRow
from publisher.importing.report import ImportReport
from publisher.importing.rosters import titled_key
from publisher.importing.scope import scope_of
from publisher.importing.storing import Inspect, Screened, context_for, import_items
from publisher.importing.summary import Summary
from publisher.importing.tables import NonPersonRow, TableItem, read_tables
from publisher.registry import Registry
from publisher.store import Origin, Review, reading
from publisher.store.removal import delete_persons
from publisher.store.rows import chunks

MAX_REJECTED_ROWS = 100_000

_MAX_EXPLANATIONS = 300
_PREVIEW = 10


@dataclass
class _Lists:
    """The contents of a file's lists, held until all of them are read and can be stored."""

    entries: list[Entry] = field(default_factory=list)
    rejected: list[RejectedRow] = field(default_factory=list)
    other_rows: list[Row] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)


class FileImport:
    """One run of `reunite import`, and everything that it reports to the operator."""

    def __init__(
        self, registry: Registry, options: Options, batch: str = "", dry_run: bool = False
    ) -> None:
        self.store = registry.store
        self.options = options
        self.batch = batch
        self.dry_run = dry_run
        self.report = ImportReport()
        self.summary = Summary(registry.settings)
        self.explanations: list[str] = []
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
            dropped = DroppedRecords(self.store, source)
            items = read_xml(content.stream, context_for(self.store, source), self.options.encoding)
            self._store(dropped.of(items), source, name, self.summary.of_pfif)
            if warning := dropped.warning():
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
        unused_rows = [*lists.other_rows, *(one.row for one in lists.rejected)]
        legacy = LegacyMembers(self.store, lists.entries, unused_rows)
        keys = {}
        for list_import in list_imports(self.store, lists.entries, name, legacy):
            keys[list_import.source] = list_import.key
            if not self.dry_run:
                list_import.enrol()
            self._store(list_import.items(), list_import.source, name, self.summary.of_list)
            for origin, changes in list_import.changes_to_other_lists():
                self._store(changes, origin.source or list_import.source, name, None)
        self._withdraw(legacy.non_person_ids(), name)
        titles = {
            section: scope_of(section, self.options).list_name or name
            for section in {one.section for one in lists.rejected}
        }
        for rejection, section, row in lists.rejected:
            title = titles[section]
            key = source if section.has_ids else keys.get(title) or titled_key(self.store, title)
            self.rejected.append(
                RejectedRow(rejection, section, row._replace(list_key=row.list_key or key))
            )

    def _storable(self, items: Iterable[TableItem], name: str, lists: _Lists) -> Iterator[Item]:
        """Yield the items that can be stored at once, and put the rest aside in `lists`."""
        for item in items:
            if isinstance(item, Entry):
                lists.entries.append(item)
            elif isinstance(item, NonPersonRow):
                lists.other_rows.append(item.row)
            elif isinstance(item, LeftOut):
                lists.left_out.append(item)
            elif isinstance(item, Explanation):
                where = f"{name}, {describe_location(item.sheet)}" if item.sheet else name
                line = f"{where}: {item.text}"
                if len(self.explanations) < _MAX_EXPLANATIONS and line not in self.explanations:
                    self.explanations.append(line)
            elif isinstance(item, RejectedRow):
                if len(lists.rejected) < MAX_REJECTED_ROWS:
                    lists.rejected.append(item)
                yield item.rejection
            else:
                yield item

    def _withdraw(self, person_ids: list[str], name: str) -> None:
        """Withdraw records that are not people, unless others have added notes to them."""
        for chunk in chunks(person_ids):
            with self.store.write() as tx:
                leaving = []
                cases = reading.cases(tx.connection, chunk)
                for case in [case for case in cases if not case.person.removal]:
                    only_imported_notes = all(
                        note.origin.source or note.review == Review.WITHDRAWN for note in case.notes
                    )
                    if only_imported_notes:
                        leaving.append(case.person)
                    else:
                        why = (
                            "is no person of this list, but has others' notes. "
                            "`reunite delete` erases the record"
                        )
                        self.report.warn(name, f"{case.person.code} {why}")
                self.report.withdrawn += len(leaving)
                if not self.dry_run:
                    delete_persons(tx, leaving, for_good=False)


def file_name(path: Path) -> str:
    # A file's name on disk may not be valid Unicode.
    return "stdin" if str(path) == "-" else path.name.encode(errors="replace").decode()
