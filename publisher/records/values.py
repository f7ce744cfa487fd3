"""What the PFIF schema allows in each field, and how long a value may be."""

import re

from publisher.records.model import Status

MAX_TEXT = 20_000
MAX_VALUE = 2_000
LONG_FIELDS = frozenset({"description", "text"})

TIME_FIELDS = ("entry_date", "source_date", "expiry_date")

# A registry's domain, with which its record ids start.
DOMAIN = re.compile(r"[a-z0-9]([a-z0-9.-]{0,200}[a-z0-9])?")

_RECORD_ID = re.compile(r"[^\r\n]+/[^\r\n]+")
_EMAIL = re.compile(r"[^\r\n]+@[^\r\n]+")
_PHONE = re.compile(r"[-+()0-9 ]+")

PATTERNS: dict[str, re.Pattern[str]] = {
    "person_record_id": _RECORD_ID,
    "note_record_id": _RECORD_ID,
    "linked_person_record_id": _RECORD_ID,
    "author_email": _EMAIL,
    "email_of_found_person": _EMAIL,
    "author_phone": _PHONE,
    "phone_of_found_person": _PHONE,
    "sex": re.compile("female|male|other"),
    "date_of_birth": re.compile(r"[0-9]{4}(-[0-9]{2}(-[0-9]{2})?)?"),
    "age": re.compile(r"[0-9]+(-[0-9]+)?"),
    "home_country": re.compile("[A-Z]{2}"),
    "author_made_contact": re.compile("true|false"),
    "status": re.compile("|".join(Status)),
}

# XML 1.0 cannot hold these, PostgreSQL refuses NUL, and a lone surrogate is not text at all.
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def is_valid(field: str, value: str) -> bool:
    pattern = PATTERNS.get(field)
    return pattern is None or pattern.fullmatch(value) is not None


def length_limit(field: str) -> int:
    return MAX_TEXT if field in LONG_FIELDS else MAX_VALUE


def storable(text: str) -> str:
    """Return `text` with a space for each character that a database or document cannot hold."""
    return text if text.isprintable() else _UNSTORABLE.sub(" ", text)
