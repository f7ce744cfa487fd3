"""What in a case needs a reviewer. Pure."""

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

# A standing besides the statuses and NOT_PUBLISHED, so that two linked records count as one person.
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
    arrival: (
        int | None
    )  # the log entry of its latest cause; None if it cannot be dismissed, only decided


def standing(case: Case) -> str:
    if case.person.do_not_publish:
        return NOT_PUBLISHED
    return status_of(case) if _speaks_for_group(case) else SECOND_RECORD


def concerns(case: Case) -> list[Concern]:
    if case.person.removal:
        return []
    if (
        case.person.do_not_publish
    ):  # nothing of it shows, but a death is still news for the operator to pass on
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
    """These were not held, so they are on the site already, and come first."""
    person = case.person
    if not person.verified and _is_suspect(person.origin, person.record.description):
        yield Concern("spam", "", -1, person.record.entry_date, 0)
    for note in case.notes:
        if note.review == Review.NONE and _is_suspect(note.origin, note.record.text):
            yield Concern("spam", note.record.note_record_id, -1, note.received, note.arrival)


def _is_suspect(origin: Origin, text: str) -> bool:
    """A web address from the public. A request for money was held or withheld as it came."""
    return bool(origin.channel) and _WEB_ADDRESS.search(text) is not None


def _doubts(case: Case) -> Iterator[Concern]:
    """What intake withheld. A refusal needs no decision, and a child's details wait among the minors'."""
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
        rank = 3 if status_of(case) not in ("", *SOUGHT) else 1 if has_photo else 2
        since = max((note.received for note in withheld), default=record.entry_date)
        yield Concern(
            "minors", "", rank, since, max((note.arrival for note in withheld), default=0)
        )


def _conflict(case: Case) -> Iterator[Concern]:
    """Missing and then found is the usual course. Any other change of news is worth a look."""
    news = [
        note
        for note in shown_notes(case)
        if note.record.status not in ("", Status.INFORMATION_SOUGHT)
    ]
    if len(news) < 2 or news[-1].review == Review.APPROVED or not _speaks_for_group(case):
        return
    # What came before a reviewer's word was settled by it.
    settled = max(
        (index for index, note in enumerate(news) if note.review == Review.APPROVED), default=0
    )
    latest = _kind(news[-1])
    if rivals := [
        note for note in news[settled:] if _kind(note) not in (latest, Status.BELIEVED_MISSING)
    ]:
        about_death = Status.BELIEVED_DEAD in (latest, *map(_kind, rivals))
        last = max((*rivals, news[-1]), key=lambda note: note.arrival)
        yield Concern("conflicts", "", 0 if about_death else 1, last.received, last.arrival)


def _suggested_links(case: Case) -> Iterator[Concern]:
    """Somebody wrote that this is the same person as another."""
    for other, note in case.linked:
        ours = note.record.person_record_id == case.person.record.person_record_id
        if ours and note.review == Review.NONE and not other.removal:
            yield Concern("duplicates", note.record.note_record_id, 0, note.received, note.arrival)


def _kind(note: StoredNote) -> str:
    return Status.BELIEVED_ALIVE if note.record.status in ALIVE else note.record.status


def _speaks_for_group(case: Case) -> bool:
    others = (other.person for other in case.same)
    return all(
        case.person.code < other.code
        for other in others
        if not (other.removal or other.do_not_publish)
    )
