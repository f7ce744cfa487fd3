"""The queues, most urgent first, and what waits in each."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from publisher import matching
from publisher.errors import ReuniteError
from publisher.intake.reports import Request
from publisher.records.screening import Doubt
from publisher.registry import Registry
from publisher.review import sorting
from publisher.store import Case, StoredNote, reading
from publisher.store.reading import EMPTY
from publisher.store.schema.conversation import requests
from publisher.store.schema.desk import items

QUEUES = {
    "deaths": "Reports of a death",
    "requests": "Corrections and removals",
    "doubts": "Doubts in lists and notes",
    "minors": "Children's details",
    "spam": "Spam and money",
    "conflicts": "Conflicting news",
    "duplicates": "Possible duplicates",
}

_OPEN = requests.c.closed == EMPTY


class Card(NamedTuple):
    """One decision, with all that it takes to make it."""

    case: Case
    since: str = ""
    note: StoredNote | None = None
    request: Request | None = None
    other: Case | None = None  # who this may be the same person as
    reasons: Sequence[str] = ()
    reunion: bool = False
    doubt: str = ""  # of intake's, if that is what waits

    @property
    def codes(self) -> list[str]:
        return [case.person.code for case in (self.case, self.other) if case]


def sizes(registry: Registry) -> dict[str, int]:
    counts = dict.fromkeys(QUEUES, 0)
    with registry.store.read() as connection:
        for queue, count in connection.execute(
            select(items.c.queue, func.count()).group_by(items.c.queue)
        ):
            counts[queue] = count
        counts["requests"] = (
            connection.scalar(select(func.count()).select_from(requests).where(_OPEN)) or 0
        )
    counts["duplicates"] += matching.count(registry)
    return counts


def cards(registry: Registry, queue: str, limit: int, skip: int = 0) -> list[Card]:
    """The most urgent first, and among those the one that has waited longest."""
    if queue not in QUEUES:
        raise ReuniteError(
            f"There is no queue {queue[:30]!r}. These are the queues: {', '.join(QUEUES)}."
        )
    with registry.store.read() as connection:
        if queue == "requests":
            return _requests(connection, limit, skip)
        if queue == "duplicates":
            return _pairs(registry, connection, skip + limit)[skip:][:limit]
        return _sorted(connection, queue, limit, skip)


def open_requests(connection: Connection, person_id: str) -> list[Request]:
    query = select(*requests.c[Request._fields]).where(
        _OPEN, requests.c.person_record_id == person_id
    )
    return [Request(*row) for row in connection.execute(query.order_by(requests.c.id))]


def _requests(connection: Connection, limit: int, skip: int) -> list[Card]:
    # Somebody who asks to be removed may be in danger for as long as they are listed.
    query = (
        select(*requests.c[Request._fields])
        .where(_OPEN)
        .order_by(requests.c.kind != "removal", requests.c.id)
    )
    asked = [Request(*row) for row in connection.execute(query.limit(limit).offset(skip))]
    cases = _cases(connection, [request.person_record_id for request in asked])
    return [
        Card(cases[r.person_record_id], r.received, request=r)
        for r in asked
        if r.person_record_id in cases
    ]


def _sorted(connection: Connection, queue: str, limit: int, skip: int) -> list[Card]:
    query = (
        select(items)
        .where(items.c.queue == queue)
        .order_by(*items.c["rank", "since", "person_record_id"])
    )
    rows = connection.execute(query.limit(limit).offset(skip)).all()
    cases = _cases(connection, [row.person_record_id for row in rows])
    current = sorting.open_concerns(
        connection, list(cases.values())
    )  # the rows may be behind the log
    found = []
    for row in rows:
        if any(
            concern[:2] == (queue, row.note_record_id)
            for concern in current.get(row.person_record_id, ())
        ):
            case = cases[row.person_record_id]
            note = next(
                (note for note in case.notes if note.record.note_record_id == row.note_record_id),
                None,
            )
            doubt = row.note_record_id if row.note_record_id in tuple(Doubt) else ""
            found.append(Card(case, row.since, note, doubt=doubt))
    return found


def _pairs(registry: Registry, connection: Connection, limit: int) -> list[Card]:
    """Reunions, then what somebody has written to be one person, then the other look-alikes."""
    pairs = matching.suggestions(registry, limit)
    written = [
        (card, card.note.record)
        for card in _sorted(connection, "duplicates", limit, 0)
        if card.note
    ]
    ids = [
        *(end for pair in pairs for end in (pair.a, pair.b)),
        *(n.linked_person_record_id for _, n in written),
    ]
    cases = _cases(connection, ids)
    offered = [
        *(card._replace(other=cases[note.linked_person_record_id]) for card, note in written),
        *(
            Card(cases[pair.a], other=cases[pair.b], reasons=pair.reasons, reunion=pair.reunion)
            for pair in pairs
            if pair.a in cases and pair.b in cases and not _linked(cases[pair.a], cases[pair.b])
        ),
    ]
    once: dict[frozenset[str], Card] = {}
    for card in offered:
        first = once.setdefault(frozenset(card.codes), card)
        once[frozenset(card.codes)] = first._replace(reasons=card.reasons, reunion=card.reunion)
    return sorted(once.values(), key=lambda card: not card.reunion)


def _linked(case: Case, other: Case) -> bool:
    """While the pairs are weighed anew, which takes minutes, they do not know of the latest decisions."""
    return any(same.person.code == other.person.code for same in case.same)


def _cases(connection: Connection, person_ids: Sequence[str]) -> dict[str, Case]:
    found = reading.cases(connection, set(person_ids))
    return {case.person.record.person_record_id: case for case in found if not case.person.removal}
