"""Persons and notes, field for field as in PFIF 1.4.

Every value is text and an absent one is "", so a record passes through unchanged, whatever it
holds.
"""

from enum import StrEnum
from typing import NamedTuple


class Status(StrEnum):
    INFORMATION_SOUGHT = "information_sought"
    IS_NOTE_AUTHOR = "is_note_author"
    BELIEVED_ALIVE = "believed_alive"
    BELIEVED_MISSING = "believed_missing"
    BELIEVED_DEAD = "believed_dead"


class Person(NamedTuple):
    person_record_id: str = ""
    entry_date: str = ""
    expiry_date: str = ""
    author_name: str = ""
    author_email: str = ""
    author_phone: str = ""
    source_name: str = ""
    source_date: str = ""
    source_url: str = ""
    full_name: str = ""
    given_name: str = ""
    family_name: str = ""
    alternate_names: str = ""
    description: str = ""
    sex: str = ""
    date_of_birth: str = ""
    age: str = ""
    home_street: str = ""
    home_neighborhood: str = ""
    home_city: str = ""
    home_state: str = ""
    home_postal_code: str = ""
    home_country: str = ""
    photo_url: str = ""
    profile_urls: str = ""

    @property
    def record_id(self) -> str:
        return self.person_record_id

    @property
    def is_placeholder(self) -> bool:
        """Whether this stands for an expired or deleted person: an id and dates, but no name."""
        return bool(self.expiry_date) and not self.full_name

    def has_expired(self, now: str) -> bool:
        return self.is_placeholder or "" < self.expiry_date <= now


class Note(NamedTuple):
    note_record_id: str = ""
    person_record_id: str = ""
    linked_person_record_id: str = ""
    entry_date: str = ""
    author_name: str = ""
    author_email: str = ""
    author_phone: str = ""
    source_date: str = ""
    author_made_contact: str = ""
    status: str = ""
    email_of_found_person: str = ""
    phone_of_found_person: str = ""
    last_known_location: str = ""
    text: str = ""
    photo_url: str = ""

    @property
    def record_id(self) -> str:
        return self.note_record_id


Record = Person | Note


class DerivedId(str):
    """An id that this registry derived for a record that came without one.

    Such a record is our original, yet the next copy of its list must be able to update it. An id
    read from a document is a plain `str`, so no document can update an original that way.
    """

    __slots__ = ()


def domain_of(record_id: str) -> str:
    return record_id.partition("/")[0].lower()


# PFIF has no field for "nobody has checked this", so it travels at the end of author_name.
UNVERIFIED = " (unverified)"


class Bundle(NamedTuple):
    """What one entry of a document holds: a person with notes on them, or notes alone."""

    person: Person | None
    notes: tuple[Note, ...] = ()
