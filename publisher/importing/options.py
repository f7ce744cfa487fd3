"""What the operator can say about a table, and what its reader says back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from typing import NamedTuple

from publisher.formats.items import Rejection
from publisher.formats.labels import label
from publisher.formats.status_words import status_of
from publisher.formats.tables.cells import Row
from publisher.importing.sections import Section


@dataclass(frozen=True)
class Options:
    source: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)  # a field for a column's header, number or letter
    encoding: str = ""
    day_first: bool | None = None
    status: str = ""  # for rows that state none
    status_words: Mapping[str, str] = field(default_factory=dict)  # by label; "" for a word that is no status
    location: str = ""  # for rows that state none
    zone: tzinfo = UTC

    def status_of(self, word: str) -> str | None:
        """A PFIF status, "" if the operator said that the word is none, or None if it is not known."""
        if label(word) in self.status_words:
            return self.status_words[label(word)]
        return status.value if (status := status_of(word)) else None


class Reading(NamedTuple):
    """How a part of the file was understood. Nothing is wrong, but the operator should see it."""

    sheet: str
    text: str


class RejectedRow(NamedTuple):
    rejection: Rejection
    section: Section
    row: Row
