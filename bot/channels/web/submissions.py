"""Validate and store a submitted web form, under the same rules as a message to a bot."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from typing import Literal, NamedTuple

from bot.conversation.drafts import ReplyPart
from bot.conversation.memory import read_reply, save_reply
from bot.messages import Address
from publisher.intake import reports
from publisher.intake.names import split_name
from publisher.intake.reports import FiledReport, News, Report
from publisher.intake.sentences import MAX_NAME, MAX_PLACE
from publisher.intake.text import tidy
from publisher.privacy import PublicPerson
from publisher.records import Note, Status
from publisher.records.codes import parse_code
from publisher.records.times import later
from publisher.registry import Registry
from publisher.sitegen.forms import FORMS, OTHER_NEWS
from publisher.store import Origin, Transaction, originals, reading

STATUSES = {
    "safe": Status.IS_NOTE_AUTHOR,
    "found": Status.BELIEVED_ALIVE,
    "missing": Status.BELIEVED_MISSING,
}
MAX_LINKS = 3  # in one report; advertisements have many

_LIMITS = {"name": MAX_NAME, "author": MAX_NAME, "text": reports.MAX_TEXT}
_LINK = re.compile(r"https?://|\[url[=\]]", re.IGNORECASE)
_CONTACT = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+|[^@]*?(\d[\s().-]*){5}[^@]*")
_FIELD_OF_REASON = {"no_name": "name", "bad_age": "age", "unknown_code": "code", "empty": "text"}


class Problem(NamedTuple):
    reason: str  # the message is "problem_<reason>"
    limit: int = 0


Problems = dict[str, Problem]  # by field; "" is the form as a whole


class Receipt(NamedTuple):
    """What a form stored. The fields are empty after a day, or once the person is erased."""

    kind: str = ""
    code: str = ""
    held: str = ""


@dataclass(frozen=True)
class Submission:
    kind: str
    typed: Mapping[str, str]
    sender: Address
    photo: bytes | None = None  # cleaned

    def __getitem__(self, name: str) -> str:
        """Return a field's tidied value, or "" if this kind of form has no such field."""
        if not any(field.name == name for field in FORMS[self.kind]):
            return ""
        text = tidy(self.typed.get(name, ""))
        return text if name == "text" else " ".join(text.split())


def problems_in(form: Submission) -> Problems:
    """Return every problem that shows without the store, so the sender can fix all at once."""
    problems: Problems = {}
    for field in FORMS[form.kind]:
        name, value, limit = field.name, form[field.name], _LIMITS.get(field.name, MAX_PLACE)
        if len(value) > limit:
            problems[name] = Problem("too_long", limit)
        elif field.choices and value not in field.choices and (value or field.required):
            problems[name] = Problem("choose")
        elif name == "code" and not parse_code(value):
            problems[name] = Problem("unknown_code")
        elif field.required and not value:
            problems[name] = Problem("no_name" if name == "name" else "empty")
        elif name == "age" and not _is_age(value):
            problems[name] = Problem("bad_age")
        elif name == "contact" and value and not _CONTACT.fullmatch(value):
            problems[name] = Problem("contact")
        elif len(_LINK.findall(value)) > (0 if name in ("name", "author") else MAX_LINKS):
            problems[name] = Problem("links")
    # This field is a hidden trap for robots. A person's browser may fill it in too, so the form is
    # sent back with the field empty.
    if form.typed.get("website"):
        problems[""] = Problem("again")
    return problems


def problems_of(refusal: reports.Refused) -> Problems:
    return {_FIELD_OF_REASON.get(refusal.reason, ""): Problem(refusal.reason, reports.MAX_TEXT)}


def store(registry: Registry, form: Submission) -> str:
    """Store a report once, however often it is sent, and return its receipt's secret name.

    Raises `Refused` if the report is not accepted.
    """
    content = (
        form.kind,
        *(form[field.name] for field in FORMS[form.kind]),
        sha256(form.photo or b"").hexdigest(),
    )
    with registry.store.write() as tx:
        if token := form.typed.get("token"):
            tokens = [token]
        else:
            # Without JavaScript a published form has no token. It then counts as a repeat if the
            # same words came from the same place in this hour or the one before.
            hours = [time[:13] for time in (tx.now, later(tx.now, -3600))]
            tokens = [f"{form.sender.id} {hour}" for hour in hours]
        names = [registry.store.digest("form", token, *content) for token in tokens]
        for name in names:
            if read_reply(tx.connection, name):
                return name
        filed = _store_report(tx, registry, form)
        receipt = ReplyPart(filed.person_record_id, f"{form.kind} {filed.code} {filed.held}")
        save_reply(tx, names[0], [receipt])
        return names[0]


def read_receipt(registry: Registry, name: str) -> Receipt | None:
    with registry.store.read() as connection:
        reply = read_reply(connection, name) if re.fullmatch("[0-9a-f]{24}", name) else None
    return Receipt(*reply.text.split()) if reply else None


def join(registry: Registry, sender: Address, code: str, other: PublicPerson) -> None:
    """Link a new record to `other`, whom its sender recognised, and copy the news to `other`.

    The family who reported somebody missing follow that record, and would not hear of a new one.
    """
    with registry.store.write() as tx:
        person = reports.require_listed(tx, code).record
        notes = [note.record for note in reading.notes_of(tx.connection, [person.person_record_id])]
        already_linked = other.person_record_id in (note.linked_person_record_id for note in notes)
        if not notes or already_linked:
            return
        first = notes[0]
        # Somebody who has not yet heard the good news must not undo it.
        status = first.status
        if status == Status.BELIEVED_MISSING and other.status:
            status = Status.INFORMATION_SOUGHT
        place = "" if status == Status.INFORMATION_SOUGHT else first.last_known_location
        author = (first.author_name, first.author_phone, first.author_email)
        news = News(status, first.text or person.description, place, *author, age=person.age)
        reports.add_news(tx, registry.settings.bots, sender, other.code, news)
        link = Note(
            person_record_id=person.person_record_id, linked_person_record_id=other.person_record_id
        )
        originals.add_note(tx, link, Origin(channel=sender.channel, sender=sender.id))


def joined(registry: Registry, person: PublicPerson) -> set[str]:
    """Return the ids that `join` has linked this person to. A child's page does not show them."""
    with registry.store.read() as connection:
        return {
            note.record.linked_person_record_id
            for note in reading.notes_of(connection, [person.person_record_id])
        }


def _store_report(tx: Transaction, registry: Registry, form: Submission) -> FiledReport:
    limits, code, contact = registry.settings.bots, parse_code(form["code"]) or "", form["contact"]
    if form.kind == "correct":
        is_removal = form["request"] == "removal"
        request: Literal["removal", "correction"] = "removal" if is_removal else "correction"
        reports.submit_request(tx, limits, form.sender, code, request, form["text"], contact)
        return FiledReport(code, reports.require_listed(tx, code).record.person_record_id, "")
    is_description = form.kind == "missing"
    news = News(
        status=STATUSES.get(form.kind) or ("" if form["status"] == OTHER_NEWS else form["status"]),
        text="" if is_description else form["text"],
        location=form["place"],
        author_name=split_name(form["name"])[0] if form.kind == "safe" else form["author"],
        author_phone="" if "@" in contact else contact,
        author_email=contact if "@" in contact else "",
        photo=form.photo,
    )
    if form.kind == "note":
        return reports.add_news(tx, limits, form.sender, code, news)
    description = form["text"] if is_description else ""
    report = Report(form["name"], form["age"], form["town"], description=description, news=news)
    return reports.report_person(tx, limits, form.sender, report)


def _is_age(text: str) -> bool:
    try:
        reports.checked_age(text)
    except reports.Refused:
        return False
    return True
