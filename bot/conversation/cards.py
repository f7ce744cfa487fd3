"""Describe a person in a message. All of it comes from the public view, and none states a death."""

from datetime import datetime

from babel import Locale, UnknownLocaleError
from babel.dates import format_skeleton

from bot.conversation.drafts import Action, Key, Line, Option, UserText, line
from publisher.addresses import person_path
from publisher.intake import screening
from publisher.intake.names import split_name
from publisher.languages import ENGLISH, say
from publisher.privacy import CONTACT_US, PublicNote, PublicPerson
from publisher.records import Status
from publisher.records.times import to_datetime
from publisher.settings import Settings


def status_of(person: PublicPerson) -> str:
    """Return the status to put in a message, with "contact us" in place of a death.

    Even where the site states a death, a text message is no way to learn of one.
    """
    return CONTACT_US if person.status == Status.BELIEVED_DEAD else person.status


def name_of(person: PublicPerson) -> UserText:
    """Return the name without remarks. Lists have names such as "Juan Pérez (fallecido)"."""
    return UserText(split_name(person.name)[0] or "?")


def who(person: PublicPerson) -> UserText:
    town = "" if screening.reason_to_hold(person.home_town) else person.home_town
    return UserText(", ".join(filter(None, (name_of(person), person.age, town))))


def can_be_told(note: PublicNote) -> bool:
    """Return whether a note may go in a message, which it may unless it tells of a death."""
    return (
        note.status != Status.BELIEVED_DEAD
        and screening.reason_to_hold(note.text, note.location) != "death"
    )


def operator_of(settings: Settings) -> str:
    return settings.operator or settings.site_url


def summary(person: PublicPerson, language: str, number: int = 0) -> Line:
    """Describe a person in one line. With `number`, the line is an item of a numbered list."""
    values = {"who": who(person), "status": _status(person, language), "code": person.code}
    if number:
        return Line("bot.result", values | {"n": str(number)}, person.person_record_id)
    return Line("bot.person", values, person.person_record_id)


def card(
    person: PublicPerson, settings: Settings, language: str, note: PublicNote | None = None
) -> list[Line]:
    """Describe a person in as much detail as is worth the cost of a text.

    The card quotes `note` or, by default, the latest note that has text.
    """
    about = person.person_record_id
    lines = [summary(person, language)]
    if status_of(person) == CONTACT_US:
        return [*lines, line("contact_us", about, operator=operator_of(settings))]
    place = person.location_note
    if place and can_be_told(place):
        lines.append(line("place", about, place=UserText(place.location)))
    with_text = (one for one in reversed(person.timeline) if one.text and can_be_told(one))
    note = note or next(with_text, None)
    if note and note.text and can_be_told(note):
        key = "note_unverified" if note.unverified else "note"
        lines.append(line(key, about, optional=True, text=UserText(note.text)))
    if date := max(person.status_date, note.date if note else ""):
        when = _format_time(date, settings, language)
        lines.append(line("updated", about, optional=True, date=when))
    if person.protected:
        lines.append(line("protected", about, optional=True))
    return [*lines, link(person, settings)]


def link(person: PublicPerson, settings: Settings) -> Line:
    url = settings.site_url + person_path(person.code)
    return line("", person.person_record_id, optional=True, link=url)


def button(person: PublicPerson, number: int) -> Option:
    label = line("", person.person_record_id, n=f"{number}.", who=who(person))
    return Option(label, Action("view", person.code), listed=False)


def status_key(status: str) -> Key:
    return Key(f"status.{status or 'none'}")


def _status(person: PublicPerson, language: str) -> str:
    status = say(language, f"bot.{status_key(status_of(person))}")
    note = person.status_note
    alive = (Status.BELIEVED_ALIVE, Status.IS_NOTE_AUTHOR)
    doubtful = note and note.unverified and note.status in alive
    return say(language, "bot.unverified", status=status) if doubtful else status


def _format_time(time: str, settings: Settings, language: str) -> str:
    try:
        moment = to_datetime(time).astimezone(settings.zone)
    except OverflowError:
        return time[:10]
    try:
        locale = Locale.parse(language)
    except UnknownLocaleError:
        locale = Locale.parse(ENGLISH)
    # Without its year, old news would read as fresh.
    if moment.year != datetime.now(settings.zone).year:
        return format_skeleton("yMMMd", moment, moment.tzinfo, locale=locale)
    return f"{format_skeleton('MMMd', moment, moment.tzinfo, locale=locale)} {moment:%H:%M}"
