"""What every reader yields: records, and what it has to say about them."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from publisher.errors import ReuniteError
from publisher.records import DerivedId, Note, Person, Status


class FormatError(ReuniteError):
    """The rest of the document cannot be read. Its message follows the document's name."""


class Notice(NamedTuple):
    """Something was mended or left out, and the record is kept. It never quotes a private value."""

    place: str  # "line 12"
    message: str


class Rejection(NamedTuple):
    """A record that cannot be kept."""

    kind: Literal["person", "note"]
    place: str
    message: str


Item = Person | Note | Notice | Rejection


class Context(NamedTuple):
    """What a reader needs to know of the registry that it reads for."""

    source: str  # the name by which the same file, list or feed is known next time
    now: str
    derive_id: Callable[
        ..., DerivedId
    ]  # ("person" or "note", *parts): the same id for the same parts
    status_of: Callable[[str], Status | None]  # for a word that is not one of PFIF's
