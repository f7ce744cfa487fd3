"""Turn a case into what the public may see of it."""

import re
from typing import Any, NamedTuple, TypeVar

from publisher.privacy.scrub import fewest_digits, safe_url, scrub, secrets_of
from publisher.privacy.types import CONTACT_US, PublicLink, PublicNote, PublicPerson
from publisher.records import UNVERIFIED, Note, Person, Status, domain_of
from publisher.records.ages import age_of, is_minor
from publisher.records.screening import Doubt, Screening
from publisher.records.status import deciding_index, effective_date
from publisher.records.values import is_valid
from publisher.settings import Settings
from publisher.store import Case, Review, StoredNote, StoredPerson
from publisher.store.review import is_recalled
from publisher.store.stored import NOT_SHOWN
from publisher.store.timeline import is_child, notes_of_group

R = TypeVar("R", Person, Note)

_NAMES = ("full_name", "given_name", "family_name")
_ASIDE = re.compile(r"(?<=\S) *(?:[(（\[†]|[-–—] ).*")
_OUR_PHOTO = re.compile(r"photos/[0-9a-f]{24}\.jpg")


class Policy(NamedTuple):
    publish_deaths: bool
    now: str
    domain: str
    digits: int  # the length of the shortest number that is private

    @classmethod
    def of(cls, settings: Settings, now: str) -> "Policy":
        return cls(
            publish_deaths=settings.deaths == "publish",
            now=now,
            domain=settings.domain,
            digits=fewest_digits(settings.country),
        )

    def scrub(self, text: str, secrets: tuple[str, ...] = ()) -> str:
        return text and scrub(text, secrets, self.digits)


def is_listed(person: StoredPerson, now: str) -> bool:
    return not (person.removal or person.do_not_publish or person.record.has_expired(now))


def public_person(case: Case, policy: Policy) -> PublicPerson | None:
    """Return a case's public view, or None if the person is expired, deleted or unpublished."""
    stored = case.person
    if not is_listed(stored, policy.now):
        return None
    record = _without_withheld(stored.record, stored.screening)
    group = [case, *[other for other in case.same if is_listed(other.person, policy.now)]]
    protected = any(
        not member.person.released and is_child(member) for member in (case, *case.same)
    )
    secrets = {
        member.person.record.person_record_id: secrets_of(member.person.record) for member in group
    }

    notes = [
        _public_note(note, policy, protected, secrets[note.record.person_record_id])
        for note in notes_of_group(group)
    ]
    if case.same or case.linked:
        others = (*(member.person for member in case.same), *(other for other, _ in case.linked))
        unpublished = {other.record.person_record_id for other in others if other.do_not_publish}
        notes = [
            note._replace(linked_person_record_id="")
            if note.linked_person_record_id in unpublished
            else note
            for note in notes
        ]
    index = deciding_index([note.status for note in notes])
    status_note = None if index is None else notes[index]
    status = status_note.status if status_note else ""
    status_date = status_note.date if status_note else ""
    shown = [note for note in notes if policy.publish_deaths or note.status != Status.BELIEVED_DEAD]
    if status == Status.BELIEVED_DEAD and not policy.publish_deaths:
        status, status_note, location_note = CONTACT_US, None, None
    else:
        location_note = next((note for note in reversed(shown) if note.location), None)
    # A death that the page does not show must not be guessable from the details either, such as
    # a source named "City morgue".
    hide_details = protected or len(shown) < len(notes)
    source_name = "" if hide_details else policy.scrub(record.source_name)
    details = {} if hide_details else _details(record, policy, secrets[record.person_record_id])

    return PublicPerson(
        person_record_id=record.person_record_id,
        code=stored.code,
        entry_date=record.entry_date,
        source_date=record.source_date,
        expiry_date=record.expiry_date,
        full_name=policy.scrub(record.full_name),
        given_name=policy.scrub(record.given_name),
        family_name=policy.scrub(record.family_name),
        alternate_names=policy.scrub(record.alternate_names),
        age=age_of(record),
        home_city=policy.scrub(record.home_city),
        home_state=policy.scrub(record.home_state),
        home_country=record.home_country if is_valid("home_country", record.home_country) else "",
        source=source_name or domain_of(record.person_record_id),
        channel=stored.origin.channel,
        unverified=is_unverified(stored),
        protected=protected,
        status=status,
        status_date=status_date,
        status_note=status_note,
        location_note=location_note,
        timeline=tuple(filter(_has_content, shown)),
        notes=(
            *[note for note in shown if note.person_record_id == record.person_record_id],
            *[_blank(note) for note in case.notes if _needs_blanking(note, policy)],
        ),
        links=_links(case, group, protected, policy),
        source_name=source_name,
        seq=stored.seq,
        **details,
    )


def _without_withheld(record: R, screening: Screening) -> R:
    """Return the record with its withheld fields blanked.

    A withheld name loses only its aside: "Ana Ruiz (deceased)" becomes "Ana Ruiz".
    """
    if not screening.findings:
        return record
    kept = {
        field: _ASIDE.sub("", getattr(record, field)) if field in _NAMES else ""
        for field in screening.withheld
    }
    return record._replace(**kept)


def _details(record: Person, policy: Policy, secrets: tuple[str, ...]) -> dict[str, Any]:
    """Return the fields that are left out for a protected child or an unpublished death."""
    private = (record.author_phone,)
    photo_path, photo_link = _photo(record.photo_url, private)
    return {
        "author_name": policy.scrub(record.author_name.removesuffix(UNVERIFIED)),
        "source_url": record.source_url and safe_url(record.source_url, private),
        "description": policy.scrub(record.description, secrets),
        "sex": record.sex if is_valid("sex", record.sex) else "",
        "home_neighborhood": policy.scrub(record.home_neighborhood, secrets),
        "photo_path": photo_path,
        "photo_link": photo_link,
        "profile_urls": tuple(
            [url for url in record.profile_urls.split() if safe_url(url, private)]
        ),
    }


def is_unverified(stored: StoredPerson | StoredNote) -> bool:
    if isinstance(stored, StoredPerson):
        checked = stored.verified
    else:
        checked = stored.review == Review.APPROVED
    if checked:
        return False
    return bool(stored.origin.channel) or stored.record.author_name.endswith(UNVERIFIED)


def _public_note(
    stored: StoredNote, policy: Policy, protected: bool, secrets: tuple[str, ...]
) -> PublicNote:
    record = _without_withheld(stored.record, stored.screening)
    common_fields = (
        record.note_record_id,
        record.person_record_id,
        record.entry_date,
        record.source_date,
        effective_date(record.source_date, stored.received),
        record.status,
        domain_of(record.note_record_id),
        stored.origin.channel,
        is_unverified(stored),
    )
    if protected:  # even the author tells where a child is: "Nurse, Central School"
        return PublicNote(*common_fields, seq=stored.seq)
    photo_path, photo_link = _photo(
        record.photo_url, (record.author_phone, record.phone_of_found_person)
    )
    return PublicNote(
        *common_fields,
        author_name=policy.scrub(record.author_name.removesuffix(UNVERIFIED)),
        author_made_contact=record.author_made_contact,
        location=policy.scrub(record.last_known_location, secrets),
        text=policy.scrub(record.text, secrets),
        photo_path=photo_path,
        photo_link=photo_link,
        linked_person_record_id=record.linked_person_record_id,
        seq=stored.seq,
    )


def _needs_blanking(note: StoredNote, policy: Policy) -> bool:
    """Return whether mirrors may hold a version of a note that is no longer public.

    For example, their copy says "alive", and the note now reports a death that is not published.
    """
    is_unpublished_death = note.record.status == Status.BELIEVED_DEAD and not policy.publish_deaths
    if note.screening.was_public and is_unpublished_death:
        return True
    return bool(note.review) and is_recalled(note, policy.domain)


def _blank(stored: StoredNote) -> PublicNote:
    """Return a blank version of a note, to replace mirrors' copies. PFIF cannot delete a note."""
    record = stored.record
    return PublicNote(
        note_record_id=record.note_record_id,
        person_record_id=record.person_record_id,
        entry_date=record.entry_date,
        source_date=record.source_date,
        date="",
        status="",
        source="",
        channel="",
        unverified=False,
        seq=stored.seq,
    )


def _has_content(note: PublicNote) -> bool:
    return bool(note.status or note.text or note.location or note.photo_path or note.photo_link)


def _photo(url: str, private: tuple[str, ...]) -> tuple[str, str]:
    """Return `(photo_path, photo_link)`: a path for our own copy, or a link to somebody else's."""
    if not url:
        return "", ""
    return (url, "") if _OUR_PHOTO.fullmatch(url) else ("", safe_url(url, private))


def _links(
    case: Case, group: list[Case], protected: bool, policy: Policy
) -> tuple[PublicLink, ...]:
    if not case.same and not case.linked:
        return ()
    people = {member.person.code: (member.person, True) for member in group[1:]}
    for other, note in case.linked:
        # An unconfirmed duplicate with no age is not protected, so its page could say where the
        # child is.
        is_other_child = is_minor(other.record) or Doubt.CHILD in other.screening.doubts
        leads_to_child = protected != (is_other_child and not other.released)
        if note.review not in NOT_SHOWN and is_listed(other, policy.now) and not leads_to_child:
            people.setdefault(other.code, (other, False))
    return tuple(
        PublicLink(code, policy.scrub(_first_name_line(other)), confirmed)
        for code, (other, confirmed) in sorted(people.items())
    )


def _first_name_line(person: StoredPerson) -> str:
    return _without_withheld(person.record, person.screening).full_name.partition("\n")[0]
