"""Read a file of tables or lines into records, entries and messages for the operator."""

from collections import Counter, defaultdict
from collections.abc import Generator, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from publisher.formats.items import Context, FormatError, Item, Notice
from publisher.formats.labels import name_key
from publisher.formats.opening import Input
from publisher.formats.tables.cells import Row, Sheet, describe_location
from publisher.formats.tables.sheets import read_sheets
from publisher.importing.chat_lines import line_of
from publisher.importing.columns import columns_of, report_columns
from publisher.importing.entries import Entry, RowReader
from publisher.importing.footnotes import with_footnotes, with_later_messages
from publisher.importing.headers import column_named, is_header
from publisher.importing.layouts import MAX_TITLE_ROWS
from publisher.importing.master_sheets import without_repeats
from publisher.importing.options import Explanation, LeftOut, Options, RejectedRow
from publisher.importing.other_rows import cross_check_rows
from publisher.importing.pfif_rows import read_pfif_rows
from publisher.importing.rejects import sheets_in
from publisher.importing.scope import Scope, scope_of
from publisher.importing.sections import Contents, Section, read_sections, section_with_ids
from publisher.intake.dates import Dates
from publisher.intake.screening import signs_in_cell, speaks_of_death

# A list is held in memory, because its rows are compared with one another. A table with ids is
# streamed.
MAX_LIST_ROWS = 200_000
MAX_LIST_CELLS = 20_000_000
MAX_NAMESAKES = 1000  # each is compared with all the others

_MAX_ROWS_REPORTED = 10
_NO_NAMES = (
    'If it is a list of people, name the column with --map "HEADER=full_name" or --map 2=full_name'
)


class NonPersonRow(NamedTuple):
    """A title, a subheading, a total or a footnote."""

    row: Row


TableItem = Item | Entry | Explanation | LeftOut | RejectedRow | NonPersonRow


def read_tables(content: Input, options: Options, context: Context) -> Iterator[TableItem]:
    """Yield the records, entries and messages from every sheet of a file.

    Raise FormatError if the file cannot be read or is ambiguous, always before the first `Entry`.
    """
    lists: list[Contents] = []
    headers, passed_over = [], []
    loose_lines: list[str] = []  # lines from the sheets that have no column of names
    size = _SizeLimits()
    for sheet in _sheets(content, options):
        if isinstance(sheet, Notice):
            yield sheet
            continue
        start = list(islice(sheet.rows, MAX_TITLE_ROWS + 1))
        if with_ids := section_with_ids(sheet.name, start):
            section, first = with_ids
            headers.append(section.header)
            yield from read_pfif_rows(section, chain(start[first:], sheet.rows), options, context)
            continue
        rows = size.loaded(chain(start, sheet.rows))
        found = list(read_sections(sheet.name, rows, options.mapping))
        size.count_people(sum(len(contents.people) for contents in found))
        if not found:
            passed_over.append(sheet.name)
            loose_lines += _lines_about_deaths(sheet.name, rows)
        elif not any(contents.people for contents in found):
            yield Notice(describe_location(sheet.name), "nobody is listed under the header")
        for contents in found:
            lists.append(contents)
            headers += contents.headers
            yield from _report_other_rows(sheet.name, contents)
    if not headers:
        raise FormatError(
            f"is not PFIF or EDXL-TEC, and has no header that stands for names. {_NO_NAMES}"
        )
    for name in passed_over:
        yield Notice(
            describe_location(name),
            f"left out: it has no header that stands for names. {_NO_NAMES}",
        )
    for name in options.mapping:
        if all(column_named(name, header) is None for header in set(headers)):
            known = " ".join(", ".join(headers[0]).split())[:300]
            raise FormatError(f"has no column {name!r}, which --map names. Its headers are {known}")
    yield from _read_lists(lists, loose_lines, options, context.now)


def _lines_about_deaths(sheet: str, rows: Sequence[Row]) -> list[str]:
    """Return a sheet's lines that may speak of a death: all, if its name or first row does."""
    heading = f"{sheet}, {line_of(rows[0])[:200]}" if rows else ""
    if speaks_of_death(heading):
        return [f"{heading}: {line_of(row)}" for row in rows]
    return [line for line in map(line_of, rows) if signs_in_cell(line).death]


def _sheets(content: Input, options: Options) -> Iterator[Sheet | Notice]:
    for sheet in read_sheets(content, options.encoding, is_header):
        if isinstance(sheet, Notice):
            yield sheet
        elif sheet.hidden:
            yield Notice(describe_location(sheet.name), "left out: it is hidden")
        else:
            yield from sheets_in(sheet)


class _SizeLimits:
    """Enforces the size limits on the lists in one file.

    Titles and headers do not count towards them, but are not allowed to fill the memory either.
    """

    def __init__(self) -> None:
        self._people = self._cells = 0

    def loaded(self, rows: Iterator[Row]) -> list[Row]:
        loaded: list[Row] = []
        allowance = MAX_LIST_ROWS // 10 + MAX_TITLE_ROWS  # for rows that are not people
        for row in rows:
            self._cells += len(row.cells) if loaded else 0
            loaded.append(row)
            self._check("cells", self._cells, MAX_LIST_CELLS)
            self._check("rows", self._people + len(loaded) - allowance, MAX_LIST_ROWS)
        return loaded

    def count_people(self, count: int) -> None:
        self._people += count
        self._check("rows", self._people, MAX_LIST_ROWS)

    def _check(self, what: str, count: int, limit: int) -> None:
        if count > limit:
            raise FormatError(f"has more {what} than the limit of {limit:,} for a list without ids")


def _report_other_rows(sheet: str, contents: Contents) -> Iterator[Explanation | NonPersonRow]:
    first = contents.people[0][1].number if contents.people else 0
    yield from map(NonPersonRow, contents.others)
    among_people = [row for row in contents.others if row.number > first or row.kind == "item"]
    for row in among_people[:_MAX_ROWS_REPORTED]:
        text = " ".join(" ".join(row.cells).split())[:60]
        yield Explanation(
            sheet, f"row {row.number} is a heading, a total or a note, and no person: {text!r}"
        )
    if more := len(among_people[_MAX_ROWS_REPORTED:]):
        yield Explanation(sheet, f"so are {more:,} more rows")


def _check_namesakes(entries: Sequence[Entry]) -> None:
    counts: Counter[str] = Counter()
    for entry in entries:
        name = entry.person.full_name
        counts[key := name_key(name)] += 1
        if counts[key] > MAX_NAMESAKES:
            raise FormatError(
                f"has more rows named {name!r} than the limit of {MAX_NAMESAKES:,}."
                " If that column is not the name, give --map"
            )


def _read_lists(
    lists: Sequence[Contents], loose_lines: list[str], options: Options, now: str
) -> Iterator[TableItem]:
    tables: dict[object, list[tuple[Section, Row, str]]] = defaultdict(list)
    for contents in lists:
        for index, (section, row) in enumerate(contents.people):
            run_on = contents.run_ons.get(index, "")
            tables[section.sheet, section.header].append((section, row, run_on))
    dates = Dates(int(now[:4]), options.day_first).settled(
        (section.place(row), row.cell(column))
        for table in tables.values()
        for section, row, _ in table
        for column, role in enumerate(section.roles)
        if role in ("date_of_birth", "source_date")
    )
    entries: list[Entry] = []
    for table in tables.values():
        read, rejected = yield from _read_table(table, options, dates, now)
        entries += read
        loose_lines += (line_of(row) for row in rejected)
    if options.day_first is None and dates.day_first is not None:
        first = "day" if dates.day_first else "month"
        yield Explanation("", f"dates have the {first} first, as some of them show")
    if entries:
        _check_namesakes(entries)
        loose_lines += (line_of(row) for contents in lists for row in contents.others)
        loose_lines += (text for contents in lists for text in contents.run_ons.values())
        entries = yield from cross_check_rows(entries, now)
        entries = yield from with_footnotes(entries, loose_lines)
        entries = yield from with_later_messages(entries, _later_messages(lists))
        entries = yield from without_repeats(entries)
        yield from entries


def _later_messages(lists: Sequence[Contents]) -> Iterator[str]:
    """Yield the lines that come after the start of a numbered list, and are no part of it."""
    for contents in lists:
        items = [row.number for _, row in contents.people if row.kind == "item"]
        for row in contents.others if items else ():
            if row.kind == "line" and row.number > items[0]:
                yield line_of(row)


def _read_table(
    table: Sequence[tuple[Section, Row, str]], options: Options, dates: Dates, now: str
) -> Generator[TableItem, None, tuple[list[Entry], list[Row]]]:
    """Yield the messages about one table, and return its entries and its rejected rows."""
    rows = [row for _, row, _ in table]
    reader = RowReader(columns_of(table[0][0], rows, options), options, dates, now)
    yield from report_columns(table[0][0], reader.columns, rows)
    scopes = {
        section: scope_of(section, options)
        for section in dict.fromkeys(section for section, _, _ in table)
    }
    has_statuses = any(
        row.cell(column)
        for column, role in enumerate(reader.columns.roles)
        if role == "status"
        for row in rows
    )
    for section, scope in scopes.items():
        yield from _report_scope(section.sheet, scope, options, has_statuses)
    entries, rejected = [], []
    for section, row, run_on in table:
        for item in reader.read(section, row, scopes[section], run_on):
            if isinstance(item, Entry):
                entries.append(item)
                continue
            if isinstance(item, RejectedRow):
                rejected.append(row)
            yield item
    return entries, rejected


def _report_scope(
    sheet: str, scope: Scope, options: Options, has_statuses: bool
) -> Iterator[Notice | Explanation]:
    if scope.list_name and not scope.source_name:
        yield Explanation(
            sheet,
            f"{scope.list_name!r} speaks of a death or an illness, and is not shown as the source",
        )
    elif scope.source_name and not options.source:
        yield Explanation(
            sheet, f"the public sees {scope.source_name!r} as the source (--source changes that)"
        )
    if scope.facility and not options.location and (has_statuses or scope.status):
        yield Explanation(
            sheet,
            f"people who are found and have no location are at {scope.facility!r} "
            "(--location changes that)",
        )
    if scope.claim.sure and "believed_dead" in scope.claim.statuses:
        words = scope.claim.words
        yield Explanation(
            sheet, f'the people under {words!r} have died (--status "{words}=STATUS" changes that)'
        )
    elif not has_statuses and not scope.status:
        yield Notice(
            describe_location(sheet),
            "no column gives a status, so nobody is marked as found or missing. --status gives one",
        )
