"""Persons, notes, photos and the change log."""

import secrets
from datetime import UTC, datetime

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ORIGIN = "source batch channel sender"
PERSON = """person_record_id entry_date expiry_date author_name author_email author_phone
    source_name source_date source_url full_name given_name family_name alternate_names
    description sex date_of_birth age home_street home_neighborhood home_city home_state
    home_postal_code home_country photo_url profile_urls"""
NOTE = """note_record_id person_record_id linked_person_record_id entry_date author_name
    author_email author_phone source_date author_made_contact status email_of_found_person
    phone_of_found_person last_known_location text photo_url"""


def upgrade() -> None:
    head = op.create_table(
        "log_head",
        sa.Column("seq", sa.BigInteger, nullable=False),
        *_texts("entry_date created secret identity domain"),
        sa.Column("closed", sa.Text, nullable=False, server_default=""),
    )
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    secret, identity = secrets.token_hex(32), secrets.token_hex(8)
    op.bulk_insert(
        head,
        [
            {
                "seq": 0,
                "entry_date": "",
                "created": now,
                "secret": secret,
                "identity": identity,
                "domain": "",
            }
        ],
    )
    op.create_table(
        "changes",
        _seq(),
        *_texts("person_record_id"),
        sa.Column("replaces", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "persons",
        *_texts(f"{PERSON} code {ORIGIN} removal removal_date"),
        *(
            sa.Column(name, sa.Boolean, nullable=False)
            for name in ("do_not_publish", "released", "verified")
        ),
        _seq(),
    )
    op.create_table(
        "notes",
        *_texts(f"{NOTE} {ORIGIN} review received"),
        sa.Column("arrival", sa.BigInteger, nullable=False),
        _seq(),
    )
    op.create_table(
        "photos",
        sa.Column("path", sa.Text, primary_key=True),
        *_texts("person_record_id"),
        sa.Column("jpeg", sa.LargeBinary, nullable=False),
    )
    op.create_index("persons_by_id", "persons", ["person_record_id"], unique=True)
    op.create_index("persons_by_code", "persons", ["code"], unique=True)
    op.create_index("notes_by_id", "notes", ["note_record_id"], unique=True)
    op.create_index("notes_by_person", "notes", ["person_record_id"])
    op.create_index("photos_by_person", "photos", ["person_record_id"])
    for name, table, column, condition in [
        ("persons_to_expire", "persons", "expiry_date", "expiry_date != '' AND removal = ''"),
        ("persons_to_erase", "persons", "removal_date", "removal != '' AND full_name != ''"),
        ("persons_by_sender", "persons", "sender", "sender != ''"),
        ("notes_by_link", "notes", "linked_person_record_id", "linked_person_record_id != ''"),
        ("notes_by_sender", "notes", "sender", "sender != ''"),
    ]:
        where = sa.text(condition)
        op.create_index(name, table, [column], sqlite_where=where, postgresql_where=where)


def _texts(names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names.split()]


def _seq() -> sa.Column[int]:
    return sa.Column(
        "seq",
        sa.BigInteger().with_variant(sa.Integer, "sqlite"),
        primary_key=True,
        autoincrement=False,
    )
