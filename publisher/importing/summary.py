"""Summarize what the public will see of an import.

The figures come from the public view itself, so they cannot differ from the site.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from publisher.formats.tables.cells import describe_location
from publisher.importing.options import LeftOut
from publisher.privacy import CONTACT_US
from publisher.privacy.view import Policy, public_person
from publisher.records import Record, Status
from publisher.records.screening import HIDING, Doubt
from publisher.settings import Settings
from publisher.store import Case, Transaction, reading
from publisher.store.timeline import open_doubts

# A list is summarized in full, but PFIF only this far: it has no size limit, and looking a person
# up takes longer than storing them.
MAX_PFIF_PERSONS = 2000

_MAX_COLUMNS = 40
_UNPUBLISHED = "unpublished"
_STATUSES = {
    Status.BELIEVED_ALIVE.value: "alive",
    Status.IS_NOTE_AUTHOR.value: "safe, by their own word",
    Status.BELIEVED_MISSING.value: "missing",
    Status.INFORMATION_SOUGHT.value: "sought",
    CONTACT_US: 'dead, shown as "There is news"',
    Status.BELIEVED_DEAD.value: "dead",
    "": "with no status",
}
_REASONS = {
    Doubt.DEATH.value: 'may have died, so are not shown as alive: "reunite review queue deaths"',
    Doubt.FOUND.value: (
        'may have been found, so are not shown as missing: "reunite review queue doubts"'
    ),
    Doubt.STATUS.value: 'have a status that was not understood: "reunite review queue doubts"',
    Doubt.ILLNESS.value: 'have words about an illness: "reunite review queue doubts"',
    Doubt.MONEY.value: 'have words about money: "reunite review queue spam"',
    Doubt.REFUSAL.value: "refused to be published",
    Doubt.CONSENT.value: (
        'are unpublished for want of a clear consent: "reunite review queue doubts"'
    ),
    Doubt.REMOVED.value: (
        'are unpublished, as they match somebody erased or hidden: "reunite review queue doubts"'
    ),
    "hidden": "were already erased, hidden or expired here",
    "remarks": "have remarks, or words beside their name, that only reviewers see",
}


class _Visibility(NamedTuple):
    status: str
    protected: bool
    withheld: tuple[str, ...]


class Summary:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._people: dict[str, _Visibility] = {}
        self._is_partial = False
        self.left_out: list[LeftOut] = []

    def of_list(self, tx: Transaction, records: list[Record]) -> None:
        self._add_people(tx, {record.person_record_id for record in records})

    def of_pfif(self, tx: Transaction, records: list[Record]) -> None:
        ids = dict.fromkeys(record.person_record_id for record in records)
        new = [person_id for person_id in ids if person_id not in self._people]
        room = max(0, MAX_PFIF_PERSONS - len(self._people))
        self._is_partial |= len(new) > room
        self._add_people(tx, {*(ids.keys() & self._people.keys()), *new[:room]})

    def _add_people(self, tx: Transaction, person_ids: set[str]) -> None:
        policy = Policy.of(self._settings, tx.now)
        for case in reading.cases(tx.connection, person_ids):
            public = public_person(case, policy)
            if public:
                seen = _Visibility(public.status, public.protected, _withheld(case))
            else:
                seen = _hidden(case)
            self._people[case.person.record.person_record_id] = seen

    def lines(self) -> Iterator[str]:
        people = self._people.values()
        statuses = Counter(seen.status for seen in people)
        extent = f", of the first {len(people):,} people" if self._is_partial else ""
        yield f"The public will see{extent}:"
        for status, words in _STATUSES.items():
            if statuses[status]:
                yield f"{statuses[status]:>9,}  {words}"
        if statuses.total() == statuses[_UNPUBLISHED]:
            yield f"{0:>9}  people"
        children = sum(seen.protected for seen in people)
        yield f"{children:>9,}  of them protected as children: no place, photo or notes"
        if reasons := Counter(reason for seen in people for reason in seen.withheld):
            yield "Withheld:"
            for reason, words in _REASONS.items():
                if reasons[reason]:
                    yield f"{reasons[reason]:>9,}  {words}"
        if self.left_out:
            yield "Columns left out, with their commonest values:"
            for sheet, name, values in self.left_out[:_MAX_COLUMNS]:
                where = f" in {describe_location(sheet)}" if sheet else ""
                yield f"  {name}{where}: {values}"
            if more := len(self.left_out[_MAX_COLUMNS:]):
                yield f"  and {more:,} more"


def _withheld(case: Case) -> tuple[str, ...]:
    doubts = sorted(open_doubts(case).keys() - HIDING)
    return (*doubts, "remarks") if case.person.screening.remarks else tuple(doubts)


def _hidden(case: Case) -> _Visibility:
    reason = min(case.person.screening.doubts & HIDING, default="hidden")
    return _Visibility(status=_UNPUBLISHED, protected=False, withheld=(reason,))
