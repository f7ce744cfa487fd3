"""The types that every reader yields: records, notices and rejections."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from publisher.errors import ReuniteError
from publisher.records import DerivedId, Note, Person, Status


class FormatError(ReuniteError):
    """The rest of the document cannot be read. The message is shown after the document's name."""


class Notice(NamedTuple):
    """A report that something was repaired or left out of a record, which is still kept.

    The message never quotes a private value.
    """

    place: str  # "line 12"
    message: str


class Rejection(NamedTuple):
    """A record that cannot be kept."""

    kind: Literal["person", "note"]
    place: str
    message: str


Item = Person | Note | Notice | Rejection


class Context(NamedTuple):
    """What a reader needs to know about the registry that it imports into."""

    source: str  # identifies the same file, list or feed on a later import
    now: str
    # Takes ("person" or "note", *parts), and always gives the same id for the same parts.
    derive_id: Callable[..., DerivedId]
    status_of: Callable[[str], Status | None]  # interprets a status word that is not PFIF's
