"""A record together with what only this registry knows about it. All of it is private."""

from enum import StrEnum
from typing import NamedTuple

from publisher.records import Note, Person
from publisher.records.screening import CLEAN, Screening


class Origin(NamedTuple):
    """How a record reached us."""

    source: str = ""  # the file, list or feed that an import read
    batch: str = ""  # the import that last wrote the record
    channel: str = ""  # "sms", "telegram"...: set exactly when a member of the public sent it
    sender: str = ""  # their address on that channel


class Removal(StrEnum):
    NONE = ""
    EXPIRED = "expired"  # its home registry may still extend it
    WITHDRAWN = "withdrawn"  # its import was undone, and may be done again
    DELETED = "deleted"  # for good
    SUPPRESSED = "suppressed"  # a clone deleted here for good; only its home may send a placeholder


class Review(StrEnum):
    NONE = ""
    HELD = "held"  # nothing of it shows until a reviewer decides
    APPROVED = "approved"  # it shows as verified, and a link in it is confirmed
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"  # it is blank, and published so that mirrors blank their copies


NOT_SHOWN = (Review.HELD, Review.REJECTED)


class StoredPerson(NamedTuple):
    record: Person
    code: str
    origin: Origin
    removal: str = Removal.NONE.value
    removal_date: str = ""  # the placeholder's source_date
    do_not_publish: bool = False
    released: bool = False  # a reviewer allows a minor's photo, whereabouts and notes to show
    verified: bool = False
    screening: Screening = CLEAN
    seq: int = 0  # its latest entry in the change log


class StoredNote(NamedTuple):
    record: Note
    origin: Origin
    review: str = Review.NONE.value
    # When this content arrived, and in which log entry. Unlike `entry_date` and `seq`, these do not
    # change when the note is logged again, so it keeps its place among the person's notes.
    received: str = ""
    arrival: int = 0
    screening: Screening = CLEAN
    seq: int = 0

    @property
    def confirms_link(self) -> bool:
        return self.review == Review.APPROVED and bool(self.record.linked_person_record_id)


class Case(NamedTuple):
    """All that is known of one person: enough to make their public view."""

    person: StoredPerson
    notes: tuple[StoredNote, ...] = ()  # in order of arrival
    same: tuple["Case", ...] = ()  # the records that reviewers confirmed to be this person
    linked: tuple[tuple[StoredPerson, StoredNote], ...] = ()  # other links to or from this person
