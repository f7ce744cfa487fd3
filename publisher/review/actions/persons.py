"""Change a person's record, or how much of it is public."""

import json

from sqlalchemy import Connection, select

from publisher.errors import ReuniteError
from publisher.intake.check_in import read_arrival
from publisher.records.screening import HIDING, Doubt
from publisher.records.times import DAY, later
from publisher.records.values import is_valid
from publisher.review.actions.slots import HIDDEN, NO, RECALLED, SLOTS, YES
from publisher.review.actions.work import Work, whole_number
from publisher.store import Case, Origin, Review, StoredPerson, reading, removal
from publisher.store.originals import add_note, add_person
from publisher.store.schema.conversation import requests
from publisher.store.timeline import doubted_records

# The fields that can be corrected, each with the form that its value must have.
CORRECTABLE = {
    "full_name": "",
    "given_name": "",
    "family_name": "",
    "alternate_names": "",
    "age": "a number or a range, such as 34 or 30-35",
    "date_of_birth": "YYYY-MM-DD, YYYY-MM or YYYY",
    "sex": "female, male or other",
    "home_street": "",
    "home_neighborhood": "",
    "home_city": "",
    "home_state": "",
    "home_country": "two capital letters, such as VE",
    "description": "",
    "photo_url": "",
}
MAX_EXTENSION_DAYS = 3650
# The doubts that hide a whole record are settled by `unhide` instead.
CLEARABLE = tuple(doubt.value for doubt in Doubt if doubt not in HIDING)


def release(work: Work, person: str) -> None:
    """Let a minor's photo, whereabouts and notes show."""
    work.set(work.id_of(person), "released", "", YES)


def protect(work: Work, person: str) -> None:
    work.set(work.id_of(person), "released", "", NO)


def clear(work: Work, person: str, doubt: str) -> None:
    """Dismiss one of intake's doubts about a record, and publish what was withheld for it."""
    if doubt not in CLEARABLE:
        raise ReuniteError(
            f"{doubt[:30]!r} is not a doubt that can be cleared. These are: {', '.join(CLEARABLE)}."
        )
    case = work.open(person)
    if (
        doubt in (Doubt.DEATH, Doubt.FOUND, Doubt.STATUS)
        and doubted_records(case, doubt)
        and not _has_status(case)
    ):
        raise ReuniteError(
            "This record has no status to publish. "
            f"Give it one: review note {case.person.code} --status alive"
        )
    for stored in doubted_records(case, doubt):
        cleared = " ".join(sorted({*stored.screening.cleared, doubt}))
        work.set(case.person.record.person_record_id, "cleared", stored.record.record_id, cleared)
    if work.edits and doubt != Doubt.CHILD:
        work.warnings.append(
            "This publishes what was withheld. Go on only if you have read it, and it is harmless."
        )
    work.detail = doubt


def _has_status(case: Case) -> bool:
    """Return whether there is a status, or anything withheld, that clearing a doubt can publish.

    A list's row that is in doubt is stored without a status.
    """
    if case.person.screening.withheld:
        return True
    return any(note.record.status or note.screening.withheld for note in case.notes)


def hide(work: Work, person: str) -> None:
    """Set do-not-publish on every record confirmed to be this person.

    Our own records are also recalled from mirrors, and open requests for their removal are closed.
    """
    case = work.open(person)
    for member in (case, *case.same):
        person_id = member.person.record.person_record_id
        if member.person.removal:
            continue
        visibility = RECALLED if work.tx.is_original(person_id) else HIDDEN
        work.set(person_id, "visibility", "", visibility)
        asked = select(requests.c.id).filter_by(
            person_record_id=person_id, kind="removal", closed=""
        )
        for number in work.tx.connection.scalars(asked).all():
            work.set(person_id, "closed", str(number), YES)


def unhide(work: Work, person: str) -> None:
    work.set(work.id_of(person), "visibility", "", NO)


def correct(work: Work, person: str, version: str = "", **values: str) -> None:
    """Change fields of an original. `version` is its source_date as the reviewer saw it."""
    record = work.open(person).person.record
    if version and version != record.source_date:
        raise ReuniteError("Somebody changed this record while you were editing it. Open it again.")
    changed = {}
    for field, typed in values.items():
        if field not in CORRECTABLE:
            raise ReuniteError(
                f"{field!r} cannot be corrected. These can: {', '.join(CORRECTABLE)}."
            )
        value = typed.replace("\r\n", "\n").strip()
        if value == getattr(record, field).replace("\r\n", "\n"):
            continue
        if value and not is_valid(field, value):
            raise ReuniteError(f"{field} must be {CORRECTABLE[field]}.")
        if value and field == "photo_url":
            raise ReuniteError(
                "A photo can only be taken off a record here: leave photo_url empty."
            )
        changed[field] = value
    work.set(
        record.person_record_id,
        "fields",
        " ".join(changed),
        json.dumps([*changed.values()], ensure_ascii=False),
    )
    work.detail = ", ".join(changed)


def extend(work: Work, person: str, days: str = "") -> None:
    """Keep an original until `days` from now. By default, keep it as long as a new record."""
    record = work.open(person).person.record
    count = whole_number(days, "The count of days") if days else work.registry.settings.expiry_days
    if count > MAX_EXTENSION_DAYS:
        raise ReuniteError(
            f"A record can be kept for at most {MAX_EXTENSION_DAYS:,} days from now."
        )
    until = later(work.tx.now, count * DAY)
    if until <= record.expiry_date:
        raise ReuniteError(
            f"It is kept until {record.expiry_date[:10]} already, which is as late or later."
        )
    work.set(record.person_record_id, "fields", "expiry_date", json.dumps([until]))


def enter(work: Work, line: str, place: str) -> None:
    """List somebody who has come to a shelter's door."""
    arrival = read_arrival(line, place)
    author = work.registry.settings.title
    person = add_person(
        work.tx, arrival.person._replace(author_name=author), Origin(), arrival.screening
    )
    person_id = person.record.person_record_id
    add_note(
        work.tx,
        arrival.note._replace(person_record_id=person_id, author_name=author),
        Origin(),
        Review.APPROVED,
    )
    if arrival.private:
        SLOTS["visibility"].write(work.tx, person_id, "", HIDDEN)
    work.open(person_id)
    work.record_edit(person_id, "entry", "", NO)


def erase(work: Work, person: str) -> None:
    """Erase somebody for good, even one who has expired or whose import was undone."""
    stored = reading.require_person(work.tx.connection, person)
    work.code = stored.code
    if not stored.removal:
        work.open(person)
    work.warnings.append(
        "This erases the record, its notes and its photos for good. It cannot be undone."
    )
    if not work.tx.is_original(stored.record.person_record_id):
        work.warnings.append("The record comes from another registry, which keeps its own copy.")
    work.warnings += left_by_erasing(work.tx.connection, stored)
    removal.delete_and_bar(work.tx, [stored])


def left_by_erasing(connection: Connection, person: StoredPerson) -> list[str]:
    """Return a warning for each other record that is confirmed to be this person."""
    same = [other.person for other in reading.cases_of(connection, [person])[0].same]
    left = [other.code for other in same if not other.removal]
    return [f"{code} is the same person, and is not erased by this." for code in left]
