"""Check and store what the public sends by any channel: a person, news, or a request for review.

Each function works inside the caller's transaction, and raises `Refused` before it writes anything.
"""

import re
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from sqlalchemy import Connection, insert, select, update

from publisher.errors import ReuniteError
from publisher.intake import screening
from publisher.intake.ages import MAX_AGE, Age, age_in, read_age
from publisher.intake.names import split_name
from publisher.intake.places import read_place
from publisher.intake.records import screen_message
from publisher.intake.senders import Address, current_sender, is_limited, save_sender
from publisher.intake.sentences import MAX_NAME, MAX_PLACE
from publisher.intake.text import tidy
from publisher.privacy.scrub import scrub
from publisher.privacy.view import is_listed
from publisher.records import Note, Person, Status
from publisher.records.ages import age_of, is_minor
from publisher.records.screening import CLEAN
from publisher.settings.bots import Bots
from publisher.store import (
    Origin,
    Review,
    StoredNote,
    StoredPerson,
    Transaction,
    originals,
    reading,
)
from publisher.store.schema.conversation import requests

MAX_TEXT = 4096  # the longest Telegram message

Hold = Literal["", "death", "money", "child", "illness"]
Reason = Literal["blocked", "too_many", "no_name", "bad_age", "too_long", "unknown_code", "empty"]

_EXPLANATIONS: dict[Reason, str] = {
    "blocked": "This sender is blocked.",
    "too_many": "This sender has reached the limit of reports for this hour.",
    "no_name": "A report needs the person's name.",
    "bad_age": f"An age is a number up to {MAX_AGE}, or a range such as 30-35.",
    "too_long": (
        f"A name may have {MAX_NAME} characters, a place {MAX_PLACE} and a text {MAX_TEXT:,}."
    ),
    "unknown_code": "Nobody is listed under that code.",
    "empty": "There is nothing to save.",
}


class Refused(ReuniteError):
    def __init__(self, reason: Reason) -> None:
        super().__init__(_EXPLANATIONS[reason])
        self.reason = reason


@dataclass(frozen=True)
class News:
    status: str = ""
    text: str = ""
    location: str = ""
    author_name: str = ""
    author_phone: str = ""
    author_email: str = ""
    photo: bytes | None = None
    age: str = ""  # of the person, where the sender gave it apart from the text


@dataclass(frozen=True)
class Report:
    name: str
    age: str = ""
    town: str = ""
    sex: str = ""
    description: str = ""
    news: News = News()


class FiledReport(NamedTuple):
    code: str
    person_record_id: str
    # Why a reviewer must see it first. With "child" or "illness", the status shows meanwhile.
    held: Hold


class Request(NamedTuple):
    id: int
    person_record_id: str
    kind: str
    text: str
    contact: str
    channel: str
    sender: str
    received: str
    closed: str


def report_person(tx: Transaction, limits: Bots, sender: Address, report: Report) -> FiledReport:
    """List a new person, with a first note."""
    news = report.news
    _check_lengths(news, names=[report.name], places=[report.town], texts=[report.description])
    name, after_name = split_name(" ".join(report.name.split()))
    if not any(map(str.isalpha, scrub(name))):
        raise Refused("no_name")
    age = checked_age(report.age or news.age)
    stated = age_in("\n".join((name, after_name, report.town, report.description)))
    _count_or_refuse(tx, limits, sender)
    person = Person(full_name=name, age=age or (stated.years if stated else ""), sex=report.sex)
    alarming = _reason_to_hold(news, after_name, report.town, report.description)
    if alarming:
        # A person record has no field that can wait for review, so everything but the name and
        # age goes into the note, which can.
        parts = (after_name and report.name, report.town, report.description, news.text)
        news = replace(news, text="\n".join(filter(None, parts)))
    else:
        person = person._replace(
            home_city=report.town,
            description=report.description,
            author_name=news.author_name,
            author_phone=news.author_phone,
            author_email=news.author_email,
        )
    found = screen_message(person, "" if alarming else after_name)
    stored = originals.add_person(tx, person, _origin(sender), found)
    filed = _store_news(tx, sender, stored, replace(news, age=""), portrait=True)
    return filed._replace(held=filed.held or ("illness" if found.withheld else ""))


def add_news(tx: Transaction, limits: Bots, sender: Address, code: str, news: News) -> FiledReport:
    """Add a note on a listed person."""
    _check_lengths(news)
    person = require_listed(tx, code)
    news = replace(news, age=checked_age(news.age))
    if not (news.status or news.text.strip() or news.location.strip() or news.photo or news.age):
        raise Refused("empty")
    _count_or_refuse(tx, limits, sender)
    return _store_news(tx, sender, person, news, portrait=is_reporter(sender, person))


def submit_request(
    tx: Transaction,
    limits: Bots,
    sender: Address,
    code: str,
    kind: Literal["correction", "removal"],
    text: str = "",
    contact: str = "",
) -> None:
    """Queue a request for the reviewers. Nothing changes in public until they act."""
    _check_lengths(News(), places=[contact], texts=[text])
    person = require_listed(tx, code)
    if kind == "correction" and not text.strip():
        raise Refused("empty")
    _count_or_refuse(tx, limits, sender)
    if (age := age_in(text)) and age.certain:
        _fill_missing_age(tx, person, age.years)
    row = {
        "person_record_id": person.record.person_record_id,
        "kind": kind,
        "text": tidy(text),
        "closed": "",
    }
    row |= {"contact": tidy(contact), "channel": sender.channel, "sender": sender.id}
    if tx.connection.scalar(select(requests.c.id).filter_by(**row)) is None:
        tx.connection.execute(insert(requests).values(**row, received=tx.now))


def open_requests(connection: Connection) -> list[Request]:
    """Return the requests that are still open, oldest first."""
    query = select(requests).where(requests.c.closed == "").order_by(requests.c.id)
    return [Request(*row) for row in connection.execute(query)]


def close_request(tx: Transaction, request_id: int, closed: bool = True) -> None:
    tx.connection.execute(
        update(requests).where(requests.c.id == request_id).values(closed=tx.now if closed else "")
    )


def why_held(note: StoredNote) -> Hold:
    record = note.record
    if record.status == Status.BELIEVED_DEAD:
        return "death"
    return (
        screening.reason_to_hold(record.text, record.last_known_location, record.author_name)
        or "child"
    )


def restate(tx: Transaction, note_id: str, status: str) -> None:
    """Change the status of a note from the public, as when it only seemed to report a death."""
    note = reading.notes_by_id(tx.connection, [note_id]).get(note_id)
    if note is None or not note.origin.channel or note.review == Review.WITHDRAWN:
        raise ReuniteError(f"This registry has no note from the public with the id {note_id!r}.")
    tx.put_notes([note._replace(record=note.record._replace(status=status))])


def require_listed(tx: Transaction, code: str) -> StoredPerson:
    """Return the listed person with this code, or raise `Refused`.

    Somebody who must not be published is refused in the same way as somebody who does not exist.
    """
    person = reading.find_person(tx.connection, code)
    if person is None or not is_listed(person, tx.now):
        raise Refused("unknown_code")
    return person


def is_reporter(sender: Address, stored: StoredPerson | StoredNote) -> bool:
    """Return whether `sender` sent this record.

    This is never true on the web: a browser is known only by its network address, which strangers
    share.
    """
    return not sender.is_shared and stored.origin == _origin(sender)


def checked_age(text: str) -> str:
    """Convert "34", "30 - 35" or "8 months" to a PFIF age, or raise `Refused`."""
    text = tidy(text)
    if numbers := re.fullmatch(r"(\d{1,3}) ?[-–] ?(\d{1,3})", text):  # in either order
        text = "-".join(sorted(set(numbers.groups()), key=int))
    if (age := read_age(text) if text else None) is not None:
        return age
    if within := age_in(text[:MAX_PLACE]):
        return within.years
    if text:
        raise Refused("bad_age")
    return ""


def _store_news(
    tx: Transaction, sender: Address, person: StoredPerson, news: News, *, portrait: bool
) -> FiledReport:
    """Store `news`. With `portrait`, its photo becomes the person's own if they have none."""
    person_id = person.record.person_record_id
    age = Age(news.age, True) if news.age else age_in(f"{news.location}\n{news.text}")
    if age and age.certain:
        person = _fill_missing_age(tx, person, age.years)
    held = _reason_to_hold(news) or _inherited_hold(tx, sender, person, news)
    if not held and age and _may_expose_child(person, age):
        held = "child"
    photo_url = originals.add_photo(tx, person_id, news.photo) if news.photo else ""
    if photo_url and portrait and not held and not person.record.photo_url:
        originals.correct_person(tx, person.record._replace(photo_url=photo_url))
        photo_url = ""
    place, about_illness = read_place(news.location)
    made_contact = news.status == Status.IS_NOTE_AUTHOR and held != "death"
    note = Note(
        person_record_id=person_id,
        author_name=news.author_name,
        author_phone=news.author_phone,
        author_email=news.author_email,
        author_made_contact="true" if made_contact else "",
        status=Status.BELIEVED_DEAD.value if held == "death" else str(news.status),
        last_known_location=place if about_illness else news.location,
        text=news.text if about_illness in news.text else f"{about_illness}\n{news.text}",
        photo_url=photo_url,
    )
    if held == "child" and note.status:  # that a child is alive is public; where they are is not
        originals.add_note(
            tx, Note(person_record_id=person_id, status=note.status), _origin(sender)
        )
    found = CLEAN if held else screen_message(note)
    if note.status or note.text or note.last_known_location or note.photo_url:
        originals.add_note(tx, note, _origin(sender), Review.HELD if held else Review.NONE, found)
    return FiledReport(person.code, person_id, held or ("illness" if found.withheld else ""))


def _reason_to_hold(news: News, *more: str) -> Hold:
    if news.status == Status.BELIEVED_DEAD:
        return "death"
    _, beside_author = split_name(news.author_name)
    return screening.reason_to_hold(news.text, news.location, beside_author, *more)


def _inherited_hold(tx: Transaction, sender: Address, person: StoredPerson, news: News) -> Hold:
    """Return why a bare photo or map pin must be held, if its sender has a held note already.

    Sent after that note, it would reveal what the note says.
    """
    if news.status or news.text:
        return ""
    notes = reading.notes_of(tx.connection, [person.record.person_record_id])
    reasons = {
        why_held(note)
        for note in notes
        if note.review == Review.HELD and note.origin == _origin(sender)
    }
    if "death" in reasons:
        return "death"
    return "child" if "child" in reasons else ""


def _fill_missing_age(tx: Transaction, person: StoredPerson, age: str) -> StoredPerson:
    """Set the age on one of our own records that has none.

    The age is the only thing that marks a child for protection.
    """
    if (
        person.record.age
        or age_of(person.record)
        or not tx.is_original(person.record.person_record_id)
    ):
        return person
    return originals.correct_person(tx, person.record._replace(age=age))


def _may_expose_child(person: StoredPerson, age: Age) -> bool:
    if is_minor(person.record) or not is_minor(Person(age=age.years)):
        return False
    return age.certain or not age_of(person.record)


def _check_lengths(
    news: News,
    *,
    names: list[str] | None = None,
    places: list[str] | None = None,
    texts: list[str] | None = None,
) -> None:
    for limit, values in (
        (MAX_NAME, [news.author_name, *(names or [])]),
        (MAX_PLACE, [news.location, news.author_phone, news.author_email, *(places or [])]),
        (MAX_TEXT, [news.text, *(texts or [])]),
    ):
        if any(len(value) > limit for value in values):
            raise Refused("too_long")


def _count_or_refuse(tx: Transaction, limits: Bots, address: Address) -> None:
    """Count a report against its sender, or raise `Refused` if they are blocked or at the limit."""
    sender = current_sender(tx, address)
    if sender.blocked:
        raise Refused("blocked")
    if sender.reports >= limits.reports_per_hour and is_limited(address):
        raise Refused("too_many")
    save_sender(tx, sender._replace(reports=sender.reports + 1))


def _origin(sender: Address) -> Origin:
    return Origin(channel=sender.channel, sender=sender.id)
