"""Compare people who have the same identity number on two lists.

A death on either list cancels "alive" on the other, until a reviewer decides.
"""

from collections import defaultdict
from collections.abc import Generator, Sequence

from sqlalchemy import Connection

from publisher.formats.items import Item, Notice
from publisher.formats.labels import label
from publisher.importing.entries import Entry
from publisher.importing.other_rows import with_doubt_of_death
from publisher.importing.rosters import Match
from publisher.importing.row_status import DEAD, LIVING
from publisher.importing.storing import Screened
from publisher.records import DerivedId, domain_of
from publisher.records.screening import Doubt
from publisher.records.times import later
from publisher.store import Case, members, reading
from publisher.store.timeline import open_doubts, status_of

# This remark names nobody, because it stays when the other person is erased.
_EVIDENCE = "Another list gives somebody with this identity number as dead, or may do so."


def with_same_number(
    connection: Connection, list_key: str, matches: Sequence[Match]
) -> dict[str, list[Case]]:
    """Return the people on other lists who share a row's identity number and a word of its name.

    The result is keyed by the id of the row's person.
    """
    numbered = [match for match in matches if "id" in match.fingerprint.marks]
    found = members.by_id_mark(connection, {match.fingerprint.marks["id"] for match in numbered})
    numbers = {
        member.listed_id: member.marks["id"] for member in found if member.list_key != list_key
    }
    by_number = defaultdict(list)
    for case in reading.cases(connection, numbers):
        by_number[numbers[case.person.record.person_record_id]].append(case)
    return {
        match.person_id: [
            case
            for case in by_number[match.fingerprint.marks["id"]]
            if _word_prefixes(case.person.record.full_name)
            & _word_prefixes(match.fingerprint.entry.person.full_name)
            and case.person.record.person_record_id != match.person_id
        ]
        for match in numbered
    }


def _word_prefixes(name: str) -> set[str]:
    """Return the first three letters of each word, which most typos leave alone."""
    return {word[:3] for word in label(name).split()}


def _may_be_dead(case: Case) -> bool:
    """Return whether a person is dead, or has an open doubt of death.

    A doubt that only this comparison raised does not count. Otherwise two lists would keep each
    other in doubt.
    """
    is_doubted = Doubt.DEATH in open_doubts(case) and _EVIDENCE not in case.person.screening.remarks
    return is_doubted or status_of(case) == DEAD


def doubt_if_dead_elsewhere(entry: Entry, others: Sequence[Case]) -> Generator[Notice, None, Entry]:
    if entry.note.status in LIVING and any(map(_may_be_dead, others)):
        yield Notice(
            entry.place,
            "another list may give this identity number as dead, so a reviewer must decide",
        )
        return with_doubt_of_death(entry, _EVIDENCE)
    return entry


def changes_to_doubt_alive(case: Case, dead: Entry, now: str) -> list[Item | Screened]:
    """Return the changes that turn another list's "alive" into a doubt of death."""
    person, screening = case.person.record, case.person.screening
    if status_of(case) not in LIVING or Doubt.DEATH in screening.cleared:
        return []
    changes: list[Item | Screened] = [
        Notice(
            dead.place,
            f"{case.person.code} has this identity number on another list, "
            "and is no longer shown as alive",
        ),
        Screened(
            person._replace(person_record_id=DerivedId(person.person_record_id)),
            screening.with_doubt(Doubt.DEATH, remark=_EVIDENCE),
        ),
    ]
    for note in case.notes:
        record = note.record
        if (
            note.origin.source
            and record.status in LIVING
            and domain_of(record.record_id) == domain_of(person.record_id)
        ):
            date = max(now, later(record.source_date or now, 1))
            without_status = record._replace(
                note_record_id=DerivedId(record.record_id), status="", source_date=date
            )
            changes.append(Screened(without_status, note.screening))
    return changes
