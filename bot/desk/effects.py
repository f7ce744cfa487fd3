"""What a change means for the public and for followers, in the very words that they will read."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from bot.conversation import cards
from bot.conversation.drafts import Draft, Voice, line, reply_of
from bot.conversation.follows import marks_of
from publisher.languages import ENGLISH, say
from publisher.privacy import CONTACT_US, PublicPerson
from publisher.records.ages import age_of
from publisher.settings import Settings
from publisher.store import StoredPerson
from publisher.store.schema.conversation import follows


class Effect(NamedTuple):
    code: str
    name: str
    facts: str  # enough to tell namesakes apart
    status: str | None  # in public, afterwards; None if nothing of them is public
    before: str
    after: str
    appearing: list[str]  # words and photos that become public
    leaving: list[str]  # and those that cease to be
    telling: str  # who is told
    message: str  # what they get
    warnings: list[str]


def effect_on(
    settings: Settings,
    connection: Connection,
    stored: StoredPerson,
    before: PublicPerson | None,
    after: PublicPerson | None,
) -> Effect:
    record = stored.record
    count = followers(connection, record.person_record_id)
    message = _message(settings, before, after) if count and after else ""
    if message:
        telling = f"{count:,} following. Within seconds they are sent this, each in their own language:"
    elif after is None:
        telling = "They are sent nothing."
    elif count:
        telling = f"{count:,} following. They are sent nothing."
    else:
        telling = "Nobody follows this record, so nobody is sent a message."
    old, new = dict.fromkeys(_published(before)), dict.fromkeys(_published(after))
    return Effect(
        code=stored.code,
        name=record.full_name.partition("\n")[0],
        facts=", ".join(filter(None, (age_of(record), record.home_city))),
        status=after.status if after else None,
        before=public_words(settings, before),
        after=public_words(settings, after),
        appearing=[text for text in new if text not in old],
        leaving=[text for text in old if text not in new] if after else [],
        telling=telling,
        message=message,
        warnings=list(_warnings(settings, before, after)),
    )


def public_words(settings: Settings, person: PublicPerson | None) -> str:
    if person is None:
        return "Nothing. This person is not on the site."
    status = say(ENGLISH, f"site.status_{person.status or 'none'}", operator=settings.operator or settings.domain)
    return f"{status} (unverified)" if person.status_note and person.status_note.unverified else status


def followers(connection: Connection, person_id: str) -> int:
    following = follows.c.person_record_id == person_id, ~follows.c.muted
    return connection.scalar(select(func.count()).select_from(follows).where(*following)) or 0


def _is_death(person: PublicPerson | None) -> bool:
    return person is not None and cards.status_of(person) == CONTACT_US


def _warnings(settings: Settings, before: PublicPerson | None, after: PublicPerson | None) -> Iterator[str]:
    if after is None:
        return
    if before is None:
        yield "Somebody who is hidden now will be on the public site."
    if _is_death(after) and not _is_death(before):
        if after.status == CONTACT_US:
            yield "The page will say that there is news. A family will fear a death: be ready for their call."
        else:
            yield "The public page will say that this person is believed dead. Has the family been told?"
        if not settings.operator:
            yield "reunite.toml names no operator, so the family is given nobody to call. Have that set first."
    if _is_death(before) and not _is_death(after):
        yield "This takes back a report of a death. Those who were told of it may need a call."
    if before and before.protected and not after.protected:
        yield "A child's photo, whereabouts and notes will be public, and so will any that come later."


def _published(person: PublicPerson | None) -> Iterator[str]:
    if person is None:
        return
    if person.description:
        yield person.description
    if person.photo_path or person.photo_link:
        yield "Their photo."
    for note in person.timeline:
        if note.location:
            yield f"Place: {note.location}"
        if note.text:
            yield note.text
        if note.photo_path or note.photo_link:
            yield f"A photo sent on {note.date[:10] or 'an unknown date'}."


def _message(settings: Settings, before: PublicPerson | None, after: PublicPerson) -> str:
    """As the notifier words it for a follower who knew `before`."""
    if before is None or marks_of(after) == marks_of(before) or (_is_death(before) and _is_death(after)):
        return ""
    known = {note.note_record_id for note in before.timeline}
    fresh = [note for note in after.timeline if note.note_record_id not in known and cards.can_be_told(note)]
    if not (fresh or before.status != after.status or before.links != after.links):
        return ""
    note = next((note for note in reversed(fresh) if note.text), None)
    lines = [line("news"), *cards.card(after, settings, ENGLISH, note)]
    return reply_of(Voice(ENGLISH, "telegram").render(Draft(lines))).text
