"""Report what an import or a pull did. Many warnings of one kind are folded into one line."""

import re
from collections import Counter
from dataclasses import asdict, dataclass, field

from publisher.store.merging import Outcome

_MAX_LISTED = 5  # up to this many warnings of one kind are listed one by one
_MAX_KINDS = 1000
_MAX_WORDINGS = 1000
_RECORD_PLACE = re.compile(r"(?:row|line) \d+$|/")
_PARTICULARS = re.compile(r"""'.*'|".*"|\b[0-9A-Z]{4}-[0-9A-Z]{4}\b|\d+""")


@dataclass
class _WarningKind:
    """Warnings that differ at most in the value or the row that they name."""

    first: list[tuple[str, str]] = field(default_factory=list)  # places and messages
    count: int = 0
    quoted: Counter[str] = field(default_factory=Counter)

    def lines(self) -> list[str]:
        if self.count <= _MAX_LISTED:
            return [f"{place}: {message}" for place, message in self.first]
        place, message = self.first[0]
        line = f"{place} and {self.count - 1:,} more: {message}"
        if len(self.quoted) > 1:
            commonest = ", ".join(f"{word} ({n:,})" for word, n in self.quoted.most_common(8))
            line += f". The commonest: {commonest}"
        return [line]


@dataclass
class ImportReport:
    outcome: Outcome = field(default_factory=Outcome)
    failures: list[str] = field(default_factory=list)  # why whole files could not be read
    withdrawn: int = 0  # records that an earlier import of the same list mistook for people
    _kinds: dict[str, _WarningKind] = field(default_factory=dict)

    def warn(self, place: str, message: str) -> None:
        key = _PARTICULARS.sub("", message) if _RECORD_PLACE.search(place) else message
        if key not in self._kinds and len(self._kinds) >= _MAX_KINDS:
            key = message = "warnings of other kinds"
        kind = self._kinds.setdefault(key, _WarningKind())
        if kind.count < _MAX_LISTED:
            if (place, message) in kind.first:
                return
            kind.first.append((place, message))
        kind.count += 1
        quoted = re.search("'.*?'", message)
        if quoted and (quoted[0] in kind.quoted or len(kind.quoted) < _MAX_WORDINGS):
            kind.quoted[quoted[0]] += 1

    @property
    def warnings(self) -> list[str]:
        return [line for kind in self._kinds.values() for line in kind.lines()]

    @property
    def rejected(self) -> int:
        return self.outcome.persons.rejected + self.outcome.notes.rejected

    @property
    def changes(self) -> str:
        """A few words on what was written, or "" if nothing was."""
        tallies = {"persons": self.outcome.persons, "notes": self.outcome.notes}
        counts = [
            (getattr(tally, how), f"{kind} {how}")
            for kind, tally in tallies.items()
            for how in ("added", "updated")
        ]
        counts.append((self.withdrawn, "persons withdrawn"))
        return ", ".join(f"{count:,} {words}" for count, words in counts if count)

    @property
    def totals(self) -> str:
        lines = [
            f"{kind}: " + ", ".join(f"{count:,} {word}" for word, count in asdict(tally).items())
            for kind, tally in (("Persons", self.outcome.persons), ("Notes", self.outcome.notes))
        ]
        if self.outcome.placeholders:
            lines.append(f"Expired or deleted at their source: {self.outcome.placeholders:,}")
        if self.withdrawn:
            lines.append(
                "Withdrawn, as an earlier reading of this list took them for people: "
                f"{self.withdrawn:,}"
            )
        return "\n".join(lines)

    def as_json(self) -> dict[str, object]:
        return {
            "persons": asdict(self.outcome.persons),
            "notes": asdict(self.outcome.notes),
            "warnings": self.warnings + self.failures,
        }
