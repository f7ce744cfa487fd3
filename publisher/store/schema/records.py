"""The tables of records and the change log."""

from sqlalchemy import BigInteger, Boolean, Column, Index, LargeBinary, Table, Text

from publisher.records import Note, Person
from publisher.store.schema.base import ERASED_WITH_PERSON, Seq, metadata, partial_index, texts
from publisher.store.stored import Origin

BARRED = "(do_not_publish OR removal IN ('deleted', 'suppressed'))"

# One row. Every writer locks it first, so transactions commit in the order of their sequence
# numbers, and no cursor can pass a change that is not visible yet.
log_head = Table(
    "log_head",
    metadata,
    Column("seq", BigInteger, nullable=False),
    *texts("entry_date", "created", "secret", "identity", "domain"),
    # When `reunite close` ended the registry.
    Column("closed", Text, nullable=False, server_default=""),
)

changes = Table(
    "changes",
    metadata,
    Column("seq", Seq, primary_key=True, autoincrement=False),
    *texts("person_record_id"),
    # The entry whose record this one supersedes, or 0.
    Column("replaces", BigInteger, nullable=False),
)

persons = Table(
    "persons",
    metadata,
    *texts(*Person._fields, "code", *Origin._fields, "removal", "removal_date"),
    *(Column(name, Boolean, nullable=False) for name in ("do_not_publish", "released", "verified")),
    Column("screening", Text, nullable=False, server_default=""),
    Column("seq", Seq, primary_key=True, autoincrement=False),
    Index("persons_by_id", "person_record_id", unique=True),
    Index("persons_by_code", "code", unique=True),
    partial_index("persons_to_expire", "expiry_date", "expiry_date != '' AND removal = ''"),
    partial_index("persons_to_erase", "removal_date", "removal != '' AND full_name != ''"),
    partial_index("persons_by_sender", "sender", "sender != ''"),
    partial_index("persons_barred", "seq", BARRED),
)

notes = Table(
    "notes",
    metadata,
    *texts(*Note._fields, *Origin._fields, "review", "received"),
    Column("arrival", BigInteger, nullable=False),
    Column("screening", Text, nullable=False, server_default=""),
    Column("seq", Seq, primary_key=True, autoincrement=False),
    Index("notes_by_id", "note_record_id", unique=True),
    Index("notes_by_person", "person_record_id"),
    partial_index("notes_by_link", "linked_person_record_id", "linked_person_record_id != ''"),
    partial_index("notes_by_sender", "sender", "sender != ''"),
)

photos = Table(
    "photos",
    metadata,
    Column("path", Text, primary_key=True),
    *texts("person_record_id"),
    Column("jpeg", LargeBinary, nullable=False),
    Index("photos_by_person", "person_record_id"),
    info=ERASED_WITH_PERSON,
)
