"""The operator's options for a list, and the messages that its reader gives back."""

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
    # The field for each column that --map names by header, number or letter.
    mapping: Mapping[str, str] = field(default_factory=dict)
    encoding: str = ""
    day_first: bool | None = None
    status: str = ""  # for rows that state none
    # The status for each word, by the word's label. It is "" for a word that is not a status.
    status_words: Mapping[str, str] = field(default_factory=dict)
    location: str = ""  # for rows that state none
    zone: tzinfo = UTC

    def operator_status(self, words: str) -> str | None:
        """Return the status that the operator gave these words with --status.

        It is "" if the operator said that they are not a status, and None if nothing was said.
        """
        return self.status_words.get(label(words)) if self.status_words else None

    def read_status(self, word: str) -> str | None:
        """Return a word's status from --status, or else from the catalogues, or else None."""
        if (said := self.operator_status(word)) is not None:
            return said
        return status.value if (status := read_status(word)) else None


class Explanation(NamedTuple):
    """How a part of the file was understood. Nothing is wrong, but the operator should see it."""

    sheet: str
    text: str


class LeftOut(NamedTuple):
    """A column that the public will not see."""

    sheet: str
    name: str
    values: str  # its commonest values, or why they are not shown


class RejectedRow(NamedTuple):
    rejection: Rejection
    section: Section
    row: Row
