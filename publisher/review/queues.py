"""List the review queues, most urgent first, and read what waits in each."""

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
    """One decision for a reviewer, with everything needed to make it."""

    case: Case
    since: str = ""
    note: StoredNote | None = None
    request: Request | None = None
    other: Case | None = None  # who this may be the same person as
    reasons: Sequence[str] = ()
    reunion: bool = False
    doubt: str = ""  # the doubt that intake raised, if the card is about one

    @property
    def codes(self) -> list[str]:
        return [case.person.code for case in (self.case, self.other) if case]


def sizes(registry: Registry) -> dict[str, int]:
    counts = dict.fromkeys(QUEUES, 0)
    with registry.store.read() as connection:
        by_queue = select(items.c.queue, func.count()).group_by(items.c.queue)
        for queue, count in connection.execute(by_queue):
            counts[queue] = count
        open_count = select(func.count()).select_from(requests).where(_OPEN)
        counts["requests"] = connection.scalar(open_count) or 0
    counts["duplicates"] += matching.count(registry)
    return counts


def cards(registry: Registry, queue: str, limit: int, skip: int = 0) -> list[Card]:
    """Return a page of a queue: the most urgent first, and among those the longest waiting."""
    if queue not in QUEUES:
        raise ReuniteError(
            f"There is no queue {queue[:30]!r}. These are the queues: {', '.join(QUEUES)}."
        )
    with registry.store.read() as connection:
        if queue == "requests":
            return _request_cards(connection, limit, skip)
        if queue == "duplicates":
            return _duplicate_cards(registry, connection, skip + limit)[skip:][:limit]
        return _item_cards(connection, queue, limit, skip)


def open_requests(connection: Connection, person_id: str) -> list[Request]:
    query = select(*requests.c[Request._fields]).where(
        _OPEN, requests.c.person_record_id == person_id
    )
    return [Request(*row) for row in connection.execute(query.order_by(requests.c.id))]


def _request_cards(connection: Connection, limit: int, skip: int) -> list[Card]:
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


def _item_cards(connection: Connection, queue: str, limit: int, skip: int) -> list[Card]:
    query = (
        select(items)
        .where(items.c.queue == queue)
        .order_by(*items.c["rank", "since", "person_record_id"])
    )
    rows = connection.execute(query.limit(limit).offset(skip)).all()
    cases = _cases(connection, [row.person_record_id for row in rows])
    # The rows may lag behind the change log, so check each against the case as it is now.
    current = sorting.open_concerns(connection, list(cases.values()))
    found = []
    for row in rows:
        note_id = row.note_record_id
        concerns = current.get(row.person_record_id, ())
        if any(one.queue == queue and one.note_record_id == note_id for one in concerns):
            case = cases[row.person_record_id]
            note = next((one for one in case.notes if one.record.note_record_id == note_id), None)
            doubt = note_id if note_id in tuple(Doubt) else ""
            found.append(Card(case, row.since, note, doubt=doubt))
    return found


def _duplicate_cards(registry: Registry, connection: Connection, limit: int) -> list[Card]:
    """Return the duplicates queue: reunions, then links that notes propose, then other matches."""
    pairs = matching.suggestions(registry, limit)
    proposed = [
        (card, card.note.record)
        for card in _item_cards(connection, "duplicates", limit, 0)
        if card.note
    ]
    ids = [
        *(end for pair in pairs for end in (pair.a, pair.b)),
        *(n.linked_person_record_id for _, n in proposed),
    ]
    cases = _cases(connection, ids)
    offered = [
        *(card._replace(other=cases[note.linked_person_record_id]) for card, note in proposed),
        *(
            Card(cases[pair.a], other=cases[pair.b], reasons=pair.reasons, reunion=pair.reunion)
            for pair in pairs
            if pair.a in cases and pair.b in cases and not _are_linked(cases[pair.a], cases[pair.b])
        ),
    ]
    unique: dict[frozenset[str], Card] = {}
    for card in offered:
        first = unique.setdefault(frozenset(card.codes), card)
        unique[frozenset(card.codes)] = first._replace(reasons=card.reasons, reunion=card.reunion)
    return sorted(unique.values(), key=lambda card: not card.reunion)


def _are_linked(case: Case, other: Case) -> bool:
    """Return whether the two cases are already confirmed as one person.

    Rescoring all the pairs takes minutes, and until it ends they miss the latest decisions.
    """
    return any(same.person.code == other.person.code for same in case.same)


def _cases(connection: Connection, person_ids: Sequence[str]) -> dict[str, Case]:
    found = reading.cases(connection, set(person_ids))
    return {case.person.record.person_record_id: case for case in found if not case.person.removal}
