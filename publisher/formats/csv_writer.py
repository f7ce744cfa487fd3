"""Records as a table whose columns are PFIF's fields."""

from collections.abc import Iterable, Iterator
from itertools import chain

from publisher.formats.tables.cells import csv_lines
from publisher.records import Bundle, Note, Person

_FIRST = ("person_record_id", "full_name", "age", "sex", "status", "last_known_location", "text")
COLUMNS = tuple(dict.fromkeys((*_FIRST, *Person._fields, *Note._fields)))


def write_csv(bundles: Iterable[Bundle]) -> Iterator[bytes]:
    """A row for each person, and under it a row for each of their notes."""
    records = (record for bundle in bundles for record in (bundle.person, *bundle.notes) if record)
    return csv_lines(
        chain([COLUMNS], ([getattr(record, field, "") for field in COLUMNS] for record in records))
    )
