"""Read tables whose columns are PFIF's fields.

Google Person Finder reads such tables, and `export --format csv` writes them.
"""

import re
from collections.abc import Generator, Iterator
from datetime import UTC, timedelta, timezone, tzinfo
from itertools import chain, islice

from publisher.formats.csv_writer import COLUMNS
from publisher.formats.items import Context, FormatError, Item, Notice, Rejection
from publisher.formats.normalize import Normalizer, name_of
from publisher.formats.tables.cells import Row, describe_location
from publisher.formats.versions import RENAMED
from publisher.importing.headers import column_named
from publisher.importing.options import Explanation, Options, RejectedRow
from publisher.importing.sections import Section, field_name
from publisher.importing.titles import is_total
from publisher.intake import values as spelling
from publisher.intake.ages import ANY_AGE, read_age
from publisher.intake.dates import Dates
from publisher.records import Note, Person
from publisher.records.times import format_time, parse_time
from publisher.records.values import PATTERNS, TIME_FIELDS, is_valid

_NOTE_ONLY_FIELDS = frozenset(Note._fields) - frozenset(Person._fields)
_PERSON_ONLY_FIELDS = frozenset(Person._fields) - frozenset(Note._fields)
_IDS = {"person_record_id": "person", "linked_person_record_id": "person", "note_record_id": "note"}
_DATES = ("source_date", "expiry_date", "date_of_birth")
_ROWS_THAT_SETTLE_DATES = 5000


def read_pfif_rows(
    section: Section, rows: Iterator[Row], options: Options, context: Context
) -> Iterator[Item | Explanation | RejectedRow]:
    fields = yield from _fields(section, options)
    start = list(islice(rows, _ROWS_THAT_SETTLE_DATES))
    nonstandard_dates = (
        (section.place(row), text)
        for row in start
        for text in _nonstandard_dates(_values(row.cells, fields)).values()
    )
    dates = Dates(int(context.now[:4]), options.day_first).settled(nonstandard_dates)
    zone = _zone(section)
    normalizer = Normalizer(context)
    header = list(filter(None, map(field_name, section.header)))
    width = max(column for column, cell in enumerate(section.header) if cell) + 1
    flags = {"status": options.status, "last_known_location": options.location}
    defaults = {field: value for field, value in flags.items() if value and field not in fields}
    if len(defaults) < sum(map(bool, flags.values())):
        yield Notice(
            "", "--status and --location do nothing where PFIF's own column for them is there"
        )
    for row in chain(start, rows):
        values, place = _values(row.cells, fields), section.place(row)
        if "/" not in values.get("person_record_id", ""):
            if list(filter(None, map(field_name, row.cells))) == header:
                continue
            if is_total(next(filter(None, row.cells))):
                yield Explanation(section.sheet, f"row {row.number} is a total")
                continue
        has_one_extra_cell = any(row.cells[width:]) and not any(row.cells[width + 1 :])
        if has_one_extra_cell and (better := _realigned(row.cells, fields)):
            values = better
            yield Notice(place, "the row has one empty cell too many; read without it")
        elif fault := section.fault_of(row):
            yield RejectedRow(Rejection("person", place, fault), section, row)
            continue
        if nonstandard := _nonstandard_dates(values):
            dates = dates.settled((place, text) for text in nonstandard.values())
            values |= {
                field: _normalized_date(field, text, dates, zone)
                for field, text in nonstandard.items()
            }
        if name_of(values):
            values |= defaults
        _give_domain(values, row.list_key or context.source, context)
        for item in _records(values, place, options, normalizer, context):
            yield RejectedRow(item, section, row) if isinstance(item, Rejection) else item


def _fields(
    section: Section, options: Options
) -> Generator[Notice | Explanation, None, dict[str, int]]:
    """Return the column of each field, and report the columns that are left out."""
    mapped = {column_named(name, section.header): field for name, field in options.mapping.items()}
    place = describe_location(section.sheet)
    fields: dict[str, int] = {}
    for column, header in enumerate(section.header):
        name = mapped.get(column) or field_name(header)
        field = RENAMED.get(name, name)
        if field in COLUMNS and field not in fields:
            fields[field] = column
        elif name and field != "ignore":
            cause = "it stands twice" if field in fields else "it is not a PFIF field"
            yield Notice(place, f"{header[:60]!r} is left out: {cause}")
    yield Explanation(
        section.sheet, f"these columns are the PFIF fields of the same name: {', '.join(fields)}"
    )
    return fields


def _values(cells: list[str], fields: dict[str, int]) -> dict[str, str]:
    return {
        field: cells[column]
        for field, column in fields.items()
        if column < len(cells) and cells[column]
    }


def _realigned(cells: list[str], fields: dict[str, int]) -> dict[str, str]:
    """Return the row's values with one empty cell removed, or {} if that does not repair it.

    There must be just one best way to make the values valid. The example that Person Finder gives
    its users has one comma too many.
    """

    def score(values: dict[str, str]) -> int:
        checked = [
            (field, value)
            for field, value in values.items()
            if field in PATTERNS and field not in _IDS
        ]
        are_valid = all(is_valid(f, value) or is_valid(f, value.lower()) for f, value in checked)
        return len(checked) if are_valid else -1

    readings = [
        _values(cells[:at] + cells[at + 1 :], fields) for at, cell in enumerate(cells) if not cell
    ]
    best = max(readings, key=score, default={})
    only = all(reading == best or score(reading) < score(best) for reading in readings)
    return best if only and score(best) > score(_values(cells, fields)) else {}


def _give_domain(values: dict[str, str], source: str, context: Context) -> None:
    """Replace each id that has no domain with one derived from the source, where it is unique."""
    for field, kind in _IDS.items():
        given = values.get(field, "")
        # "#N/A" would pass for DOMAIN/ID, and every row that has it would be one person.
        if spelling.is_blank(given) or spelling.is_error(given):
            values.pop(field, None)
        elif not is_valid(field, given):
            values[field] = context.derive_id(kind, source, spelling.plain_number(given))


def _records(
    values: dict[str, str], place: str, options: Options, normalizer: Normalizer, context: Context
) -> Iterator[Item]:
    if status := options.read_status(values.get("status", "")):
        values["status"] = status
    if not is_valid("sex", values.get("sex", "other")):
        values["sex"] = spelling.read_sex(values["sex"], "male") or values["sex"]
    if "author_made_contact" in values:  # a spreadsheet writes TRUE
        values["author_made_contact"] = values["author_made_contact"].lower()
    has_note = not _NOTE_ONLY_FIELDS.isdisjoint(values)
    owner = ""
    if name_of(values) or not has_note or not _PERSON_ONLY_FIELDS.isdisjoint(values):
        person = {field: value for field, value in values.items() if field not in _NOTE_ONLY_FIELDS}
        if not is_valid("age", person.get("age", "0")) and person["age"] != ANY_AGE:
            age = "" if spelling.is_blank(person["age"]) else read_age(person["age"])
            if age is None:
                yield Notice(place, "the age cannot be read; the person is protected as a minor")
            person["age"] = ANY_AGE if age is None else age
        filled = {field: value for field, value in person.items() if value}
        owner = yield from normalizer.person(filled, place)
        if not owner:
            return
    if has_note:
        note = {field: value for field, value in values.items() if field in Note._fields}
        if owner:  # the photo is the person's
            note["person_record_id"] = owner
            note.pop("photo_url", None)
        if "note_record_id" not in note:
            note["note_record_id"] = context.derive_id("note", *Note(**note))
        yield from normalizer.note(note, place)


def _nonstandard_dates(values: dict[str, str]) -> dict[str, str]:
    """Return the row's dates that are not in PFIF's format, by field."""
    return {
        field: text
        for field in _DATES
        if (text := values.get(field))
        and not (parse_time(text) == text if field in TIME_FIELDS else is_valid(field, text))
    }


def _normalized_date(field: str, text: str, dates: Dates, zone: tzinfo) -> str:
    written = dates.read(text)
    if written is None:
        return text
    if field not in TIME_FIELDS:
        return written.date
    moment = written.moment
    if written.short_year and moment.year < 2000:  # an expiry date is in the future
        moment = moment.replace(year=moment.year + 100)
    return format_time(moment.replace(tzinfo=moment.tzinfo or zone))


def _zone(section: Section) -> tzinfo:
    """Return the table's time zone, which is UTC by default.

    Above the header, the cell under time_zone_offset gives the hours ahead of UTC.
    """
    for row, below in zip(section.above, section.above[1:], strict=False):
        for column, cell in enumerate(row.cells):
            if field_name(cell) != "time_zone_offset":
                continue
            if hours := below.cell(column).replace(",", "."):
                if not re.fullmatch(r"[-+]?1?\d(\.\d+)?", hours):
                    raise FormatError(
                        f"has a time_zone_offset in {section.place(below)} "
                        "that is not a number of hours"
                    )
                return timezone(timedelta(hours=float(hours)))
    return UTC
