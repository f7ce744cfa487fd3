"""Write records as CSV, with PFIF's fields as the columns."""

from collections.abc import Iterable, Iterator
from itertools import chain

from publisher.formats.tables.cells import csv_lines
from publisher.records import Bundle, Note, Person

_LEADING_COLUMNS = (
    "person_record_id",
    "full_name",
    "age",
    "sex",
    "status",
    "last_known_location",
    "text",
)
COLUMNS = tuple(dict.fromkeys((*_LEADING_COLUMNS, *Person._fields, *Note._fields)))


def write_csv(bundles: Iterable[Bundle]) -> Iterator[bytes]:
    """Yield a row for each person, followed by a row for each of their notes."""
    records = (record for bundle in bundles for record in (bundle.person, *bundle.notes) if record)
    rows = ([getattr(record, field, "") for field in COLUMNS] for record in records)
    return csv_lines(chain([COLUMNS], rows))
