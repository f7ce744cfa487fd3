"""What the operator can say about a table, and what its reader says back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from typing import NamedTuple

from publisher.formats.items import Rejection
from publisher.formats.labels import label
from publisher.formats.tables.cells import Row
from publisher.importing.sections import Section
from publisher.intake.statuses import read_status


@dataclass(frozen=True)
class Options:
    source: str = ""
    mapping: Mapping[str, str] = field(
        default_factory=dict
    )  # a field for a column's header, number or letter
    encoding: str = ""
    day_first: bool | None = None
    status: str = ""  # for rows that state none
    status_words: Mapping[str, str] = field(
        default_factory=dict
    )  # by label; "" for a word that is no status
    location: str = ""  # for rows that state none
    zone: tzinfo = UTC

    def said_of(self, words: str) -> str | None:
        """The status that the operator gave these words, "" if they said that it is none, or else None."""
        return self.status_words.get(label(words)) if self.status_words else None

    def read_status(self, word: str) -> str | None:
        """As `said_of`, or else by the catalogues."""
        if (said := self.said_of(word)) is not None:
            return said
        return status.value if (status := read_status(word)) else None


class Reading(NamedTuple):
    """How a part of the file was understood. Nothing is wrong, but the operator should see it."""

    sheet: str
    text: str


class LeftOut(NamedTuple):
    """A column that the public will not see."""

    sheet: str
    name: str
    values: str  # its commonest, or why they are not shown


class RejectedRow(NamedTuple):
    rejection: Rejection
    section: Section
    row: Row
