"""Work out what in a case needs a reviewer's attention. Nothing here does any I/O."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from publisher.intake import reports
from publisher.records import Status
from publisher.records.screening import HIDING, Doubt
from publisher.store import Case, Origin, Review, StoredNote
from publisher.store.schema.desk import NOT_PUBLISHED
from publisher.store.timeline import doubted_records, is_child, open_doubts, shown_notes, status_of

ALIVE = (Status.BELIEVED_ALIVE, Status.IS_NOTE_AUTHOR)
SOUGHT = (Status.BELIEVED_MISSING, Status.INFORMATION_SOUGHT)

# The category of a record that is linked to another, so that the two count as one person. The
# other categories are the statuses and NOT_PUBLISHED.
SECOND_RECORD = "second_record"

_QUEUE_OF_HELD = {"death": "deaths", "money": "spam", "child": "minors"}
_QUEUE_OF_DOUBT: dict[str, str] = {  # the most urgent first
    Doubt.DEATH: "deaths",
    **dict.fromkeys(
        (Doubt.FOUND, Doubt.REMOVED, Doubt.CONSENT, Doubt.STATUS, Doubt.ILLNESS), "doubts"
    ),
    Doubt.MONEY: "spam",
}
_WEB_ADDRESS = re.compile(r"https?://|\bwww\.|\b[a-z0-9-]{1,63}\.[a-z]{2,6}/\w", re.IGNORECASE)


class Concern(NamedTuple):
    queue: str
    note_record_id: str  # "" if it is about the whole record, or the name of one of intake's doubts
    rank: int  # within its queue, the lowest comes first
    since: str
    # The change-log entry of its latest cause. None if it cannot be dismissed, only decided.
    arrival: int | None


def overview_category(case: Case) -> str:
    """Return the category that a record is counted under in the desk's overview."""
    if case.person.do_not_publish:
        return NOT_PUBLISHED
    return status_of(case) if _is_primary_record(case) else SECOND_RECORD


def concerns(case: Case) -> list[Concern]:
    if case.person.removal:
        return []
    if case.person.do_not_publish:
        # Nothing of this record is public, but the operator must still pass on news of a death.
        return [concern for concern in _held(case) if concern.queue == "deaths"] + [*_doubts(case)]
    return [
        *_held(case),
        *_doubts(case),
        *_spam(case),
        *_minor(case),
        *_conflict(case),
        *_suggested_links(case),
    ]


def _held(case: Case) -> Iterator[Concern]:
    for note in case.notes:
        if note.review == Review.HELD:
            yield Concern(
                _QUEUE_OF_HELD[reports.why_held(note)],
                note.record.note_record_id,
                0,
                note.received,
                None,
            )


def _spam(case: Case) -> Iterator[Concern]:
    """Yield concerns about possible spam, which was not held. It is public, so it ranks first."""
    person = case.person
    if not person.verified and _is_suspect(person.origin, person.record.description):
        yield Concern("spam", "", -1, person.record.entry_date, 0)
    for note in case.notes:
        if note.review == Review.NONE and _is_suspect(note.origin, note.record.text):
            yield Concern("spam", note.record.note_record_id, -1, note.received, note.arrival)


def _is_suspect(origin: Origin, text: str) -> bool:
    """Return whether text from the public has a web address.

    Requests for money need no check here: they were held or withheld on arrival.
    """
    return bool(origin.channel) and _WEB_ADDRESS.search(text) is not None


def _doubts(case: Case) -> Iterator[Concern]:
    """Yield a concern for each doubt that made intake withhold something.

    A refusal needs no decision, and a child's details wait in the minors' queue instead.
    """
    for doubt, arrival in open_doubts(case).items():
        is_moot = case.person.do_not_publish and doubt not in (Doubt.DEATH, *HIDING)
        if doubt in _QUEUE_OF_DOUBT and not is_moot:
            since = min(stored.record.entry_date for stored in doubted_records(case, doubt))
            yield Concern(
                _QUEUE_OF_DOUBT[doubt],
                doubt,
                1 + list(_QUEUE_OF_DOUBT).index(doubt),
                since,
                arrival,
            )


def _minor(case: Case) -> Iterator[Concern]:
    record = case.person.record
    if case.person.released or not is_child(case):
        return
    withheld = [
        note
        for note in shown_notes(case)
        if (note.record.text or note.record.last_known_location or note.record.photo_url)
        and note.record.status != Status.BELIEVED_DEAD
    ]
    if withheld or record.photo_url or record.description:
        has_photo = bool(record.photo_url) or any(note.record.photo_url for note in withheld)
        # A missing child's photo is what a search needs. Where a found child is can wait.
        if status_of(case) not in ("", *SOUGHT):
            rank = 3
        elif has_photo:
            rank = 1
        else:
            rank = 2
        since = max((note.received for note in withheld), default=record.entry_date)
        arrival = max((note.arrival for note in withheld), default=0)
        yield Concern("minors", "", rank, since, arrival)


def _conflict(case: Case) -> Iterator[Concern]:
    """Yield a concern if the notes disagree about the person's status.

    Missing and then found is the usual course. Any other change of status is worth a look.
    """
    news = [
        note
        for note in shown_notes(case)
        if note.record.status not in ("", Status.INFORMATION_SOUGHT)
    ]
    if len(news) < 2 or news[-1].review == Review.APPROVED or not _is_primary_record(case):
        return
    # A note that a reviewer approved settles everything before it.
    settled = max(
        (index for index, note in enumerate(news) if note.review == Review.APPROVED), default=0
    )
    latest = _merged_status(news[-1])
    compatible = (latest, Status.BELIEVED_MISSING)
    conflicting = [note for note in news[settled:] if _merged_status(note) not in compatible]
    if conflicting:
        about_death = Status.BELIEVED_DEAD in (latest, *map(_merged_status, conflicting))
        last = max((*conflicting, news[-1]), key=lambda note: note.arrival)
        yield Concern("conflicts", "", 0 if about_death else 1, last.received, last.arrival)


def _suggested_links(case: Case) -> Iterator[Concern]:
    """Yield a concern for each unreviewed note that says this is the same person as another."""
    for other, note in case.linked:
        ours = note.record.person_record_id == case.person.record.person_record_id
        if ours and note.review == Review.NONE and not other.removal:
            yield Concern("duplicates", note.record.note_record_id, 0, note.received, note.arrival)


def _merged_status(note: StoredNote) -> str:
    """Return a note's status, treating the two statuses that mean "alive" as one."""
    return Status.BELIEVED_ALIVE if note.record.status in ALIVE else note.record.status


def _is_primary_record(case: Case) -> bool:
    """Return whether this record represents its linked records: it has the lowest code.

    Records that are removed or not published are left out of the comparison.
    """
    others = (other.person for other in case.same)
    return all(
        case.person.code < other.code
        for other in others
        if not (other.removal or other.do_not_publish)
    )
