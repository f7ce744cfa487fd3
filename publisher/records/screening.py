"""What intake found in a record that keeps part of it from the public.

The findings are stored beside the record.
"""

import json
from enum import StrEnum
from typing import NamedTuple


class Doubt(StrEnum):
    """A reason to hold back part of a record.

    The values must not change: they are stored, and `reunite review clear` takes them.
    """

    DEATH = "death"  # a sign of a death, which cancels "alive"
    FOUND = "found"  # a sign that a missing person was found, which cancels "missing"
    STATUS = "status"  # a status that was not understood, or two that disagree
    CHILD = "child"  # a sign of a child, which the age does not show
    ILLNESS = "illness"
    MONEY = "money"
    REFUSAL = "refusal"  # the person does not want to be published
    CONSENT = "consent"  # the list asks for their consent, and gives no clear yes
    REMOVED = "removed"  # they match somebody who was erased or hidden here


# A person who arrives with one of these is set to do-not-publish.
HIDING = frozenset({Doubt.REFUSAL, Doubt.CONSENT, Doubt.REMOVED})


class Finding(NamedTuple):
    doubt: str
    field: str = ""  # the field that is withheld for it, if any


class Screening(NamedTuple):
    findings: tuple[Finding, ...] = ()
    remarks: str = ""  # a list's private words on this person, for reviewers alone
    cleared: tuple[str, ...] = ()  # the doubts that a reviewer found groundless
    since: int = 0  # the position in the change log at which the findings were made
    # For a note of a death: an earlier version gave another status, and mirrors may still hold it.
    was_public: bool = False

    @property
    def doubts(self) -> set[str]:
        """The doubts that no reviewer has cleared."""
        return {doubt for doubt, _ in self.findings if doubt not in self.cleared}

    @property
    def withheld(self) -> set[str]:
        return {field for doubt, field in self.findings if field and doubt not in self.cleared}

    def with_doubt(self, doubt: Doubt, field: str = "", remark: str = "") -> "Screening":
        findings = tuple(sorted({*self.findings, Finding(doubt.value, field)}))
        remarks = self.remarks if remark in self.remarks else f"{self.remarks}\n{remark}".strip()
        return self._replace(findings=findings, remarks=remarks)

    def as_text(self) -> str:
        return "" if self == CLEAN else json.dumps(self, ensure_ascii=False)

    @classmethod
    def from_text(cls, text: str) -> "Screening":
        if not text:
            return CLEAN
        findings, remarks, cleared, *rest = json.loads(text)
        return cls(tuple(map(Finding._make, findings)), remarks, tuple(cleared), *rest)


CLEAN = Screening()
