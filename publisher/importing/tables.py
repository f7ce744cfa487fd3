"""From a spreadsheet or a text file to records, entries and what there is to say about them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from publisher.formats.items import Context, FormatError, Item, Notice
from publisher.formats.opening import Input
from publisher.formats.status_words import speaks_of_death
from publisher.formats.tables.cells import Row, place_in
from publisher.formats.tables.sheets import read_sheets
from publisher.importing.columns import account, columns_of
from publisher.importing.entries import Entry, RowReader, heading_of
from publisher.importing.headers import column_named, role_of
from publisher.importing.master_sheets import without_repeats
from publisher.importing.options import Options, Reading, RejectedRow
from publisher.importing.pfif_rows import read_pfif_rows
from publisher.importing.rejects import sheets_in
from publisher.importing.sections import Section, first_section, people_rows
from publisher.importing.values import name_key
from publisher.intake.dates import Dates

# A list is held in memory, because its rows are read in the light of one another. A table with ids is not.
MAX_LIST_ROWS = 200_000
MAX_LIST_CELLS = 20_000_000
MAX_NAMESAKES = 1000  # each is compared with all the others

TableItem = Item | Entry | Reading | RejectedRow

_NO_NAMES = 'If it is a list of people, name the column with --map "HEADER=full_name" or --map 2=full_name'


def read_tables(content: Input, options: Options, context: Context) -> Iterator[TableItem]:
    """Raises FormatError where the file cannot be read or is ambiguous, and always before the first `Entry`."""
    listed: list[tuple[Section, Row]] = []
    headers, passed_over, cells = [], [], 0
    for whole in read_sheets(content, options.encoding, lambda cell: bool(role_of(cell))):
        if isinstance(whole, Notice):
            yield whole
            continue
        for sheet in [whole] if whole.hidden else sheets_in(whole):
            if sheet.hidden:
                yield Notice(place_in(sheet.name), "left out: it is hidden")
                continue
            found = first_section(sheet, options.mapping)
            if found is None:
                passed_over.append(sheet.name)
                continue
            headers.append(found[0].header)
            if found[0].has_ids:
                yield from read_pfif_rows(*found, options, context)
                continue
            before = len(listed)
            for section, row, is_person in people_rows(*found, options.mapping):
                if is_person:
                    listed.append((section, row))
                    cells += len(row.cells)
                    _check_list(len(listed), cells)
                else:
                    text = " ".join(row.cells).strip()[:60]
                    yield Reading(sheet.name, f"row {row.number} is a title or a total: {text!r}")
            if len(listed) == before:
                yield Notice(place_in(sheet.name), "nobody is listed under the header")
    if not headers:
        raise FormatError(f"is not PFIF or EDXL-TEC, and has no header that stands for names. {_NO_NAMES}")
    for name in passed_over:
        yield Notice(place_in(name), f"left out: it has no header that stands for names. {_NO_NAMES}")
    for name in options.mapping:
        if all(column_named(name, header) is None for header in {*headers, *(section.header for section, _ in listed)}):
            raise FormatError(
                f"has no column {name!r}, which --map names. Its headers are {', '.join(headers[0])[:300]}"
            )
    yield from _read_list(listed, options, context.now)


def _check_list(rows: int, cells: int) -> None:
    for what, count, limit in (("rows", rows, MAX_LIST_ROWS), ("cells", cells, MAX_LIST_CELLS)):
        if count > limit:
            raise FormatError(f"has more {what} than the limit of {limit:,} for a list without ids")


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


def _read_list(listed: Sequence[tuple[Section, Row]], options: Options, now: str) -> Iterator[TableItem]:
    dates = Dates(int(now[:4]), options.day_first).settled(
        (section.place(row), row.cell(column))
        for section, row in listed
        for column, role in enumerate(section.roles)
        if role in ("date_of_birth", "source_date")
    )
    tables: dict[object, list[tuple[Section, Row]]] = defaultdict(list)
    for section, row in listed:
        tables[section.sheet, section.header].append((section, row))
    entries = []
    for table in tables.values():
        rows = [row for _, row in table]
        reader = RowReader(columns_of(table[0][0], rows, options), options, dates, now)
        yield from account(table[0][0], reader.columns, rows)
        for section in dict(table):
            yield from _account_of_title(section, options, "status" in reader.columns.roles)
        for section, row in table:
            for item in reader.read(section, row):
                if isinstance(item, Entry):
                    entries.append(item)
                else:
                    yield item
    if options.day_first is None and dates.day_first is not None:
        yield Reading("", f"dates have the {'day' if dates.day_first else 'month'} first, as some of them show")
    if entries:
        _check_namesakes(entries)
        entries = yield from without_repeats(entries)
        yield from entries


def _account_of_title(section: Section, options: Options, has_statuses: bool) -> Iterator[Notice | Reading]:
    heading = heading_of(section, options)
    place = place_in(section.sheet)
    if speaks_of_death(heading.source_name):
        yield Reading(section.sheet, f"{heading.source_name!r} speaks of death, and is not shown as the source")
    elif heading.source_name and not options.source:
        yield Reading(section.sheet, f"the public sees {heading.source_name!r} as the source (--source changes that)")
    if heading.facility and not options.location and (has_statuses or heading.status):
        there = f"people who are found and have no location are at {heading.facility!r} (--location changes that)"
        yield Reading(section.sheet, there)
    if heading.doubt:
        yield Notice(place, heading.doubt)
    elif not has_statuses and not heading.status:
        yield Notice(place, "no column gives a status, so nobody is marked as found or missing. --status gives one")
