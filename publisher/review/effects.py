"""Describe what a reviewer's action changes for the public, in the words the site will show."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from publisher.languages import ENGLISH, say
from publisher.privacy import CONTACT_US, PublicPerson
from publisher.records import Status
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
    followers: int
    public_before: PublicPerson | None
    public_after: PublicPerson | None
    warnings: list[str]


def effect_on(
    settings: Settings,
    connection: Connection,
    stored: StoredPerson,
    before: PublicPerson | None,
    after: PublicPerson | None,
) -> Effect:
    record = stored.record
    old, new = dict.fromkeys(_public_texts(before)), dict.fromkeys(_public_texts(after))
    return Effect(
        code=stored.code,
        name=record.full_name.partition("\n")[0],
        facts=", ".join(filter(None, (age_of(record), record.home_city))),
        status=after.status if after else None,
        before=public_words(settings, before),
        after=public_words(settings, after),
        appearing=[text for text in new if text not in old],
        leaving=[text for text in old if text not in new] if after else [],
        followers=followers(connection, record.person_record_id),
        public_before=before,
        public_after=after,
        warnings=list(_warnings(settings, before, after)),
    )


def public_words(settings: Settings, person: PublicPerson | None) -> str:
    if person is None:
        return "Nothing. This person is not on the site."
    status = say(
        ENGLISH,
        f"site.status_{person.status or 'none'}",
        operator=settings.operator or settings.domain,
    )
    if person.status_note and person.status_note.unverified:
        return f"{status} (unverified)"
    return status


def followers(connection: Connection, person_id: str) -> int:
    following = follows.c.person_record_id == person_id, ~follows.c.muted
    return connection.scalar(select(func.count()).select_from(follows).where(*following)) or 0


def is_death(person: PublicPerson | None) -> bool:
    return person is not None and person.status in (CONTACT_US, Status.BELIEVED_DEAD)


def _warnings(
    settings: Settings, before: PublicPerson | None, after: PublicPerson | None
) -> Iterator[str]:
    if after is None:
        return
    if before is None:
        yield "Somebody who is hidden now will be on the public site."
    if is_death(after) and not is_death(before):
        if after.status == CONTACT_US:
            yield (
                "The page will say that there is news. "
                "A family will fear a death: be ready for their call."
            )
        else:
            yield (
                "The public page will say that this person is believed dead. "
                "Has the family been told?"
            )
        if not settings.operator:
            yield (
                "reunite.toml names no operator, so the family is given nobody to call. "
                "Have that set first."
            )
    if is_death(before) and not is_death(after):
        yield "This takes back a report of a death. Those who were told of it may need a call."
    if before and before.protected and not after.protected:
        yield (
            "A child's photo, whereabouts and notes will be public, "
            "and so will any that come later."
        )


def _public_texts(person: PublicPerson | None) -> Iterator[str]:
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
