"""Records as they leave the registry.

The feeds get public records. The operator and partners get full ones.
"""

from publisher.addresses import person_path
from publisher.privacy.types import PublicNote, PublicPerson
from publisher.privacy.view import is_unverified
from publisher.records import UNVERIFIED, Note, Person, domain_of
from publisher.store import StoredNote, StoredPerson
from publisher.store.review import recall_date

_ANONYMOUS = "Member of the public"


def placeholder(person: StoredPerson, now: str) -> Person | None:
    """Return the record that tells mirrors that a person is gone.

    Return None if the person is not gone, or if it is not for this registry to say so.
    """
    record = person.record
    if recalled := recall_date(person):
        return Person(record.person_record_id, record.entry_date, recalled, source_date=recalled)
    if not record.has_expired(now):
        return None
    source_date = person.removal_date or record.expiry_date
    return Person(
        record.person_record_id, record.entry_date, record.expiry_date, source_date=source_date
    )


def person_as_pfif(person: PublicPerson, domain: str, site_url: str) -> Person:
    ours = domain_of(person.person_record_id) == domain
    return Person(
        person_record_id=person.person_record_id,
        entry_date=person.entry_date,
        expiry_date=person.expiry_date,
        author_name=_author(person.author_name, person.unverified),
        source_name=person.source_name,
        source_date=person.source_date,
        source_url=person.source_url or (site_url + person_path(person.code) if ours else ""),
        full_name=person.full_name,
        given_name=person.given_name,
        family_name=person.family_name,
        alternate_names=person.alternate_names,
        description=person.description,
        sex=person.sex,
        age=person.age,
        home_neighborhood=person.home_neighborhood,
        home_city=person.home_city,
        home_state=person.home_state,
        home_country=person.home_country,
        photo_url=site_url + person.photo_path if person.photo_path else person.photo_link,
        profile_urls="\n".join(person.profile_urls),
    )


def note_as_pfif(note: PublicNote, site_url: str) -> Note:
    return Note(
        note_record_id=note.note_record_id,
        person_record_id=note.person_record_id,
        linked_person_record_id=note.linked_person_record_id,
        entry_date=note.entry_date,
        author_name=_author(note.author_name, note.unverified),
        source_date=note.source_date,
        author_made_contact=note.author_made_contact,
        status=note.status,
        last_known_location=note.location,
        text=note.text,
        photo_url=site_url + note.photo_path if note.photo_path else note.photo_link,
    )


def full_person(person: StoredPerson, site_url: str) -> Person:
    return person.record._replace(**_exported_fields(person, site_url))


def full_note(note: StoredNote, site_url: str) -> Note:
    return note.record._replace(**_exported_fields(note, site_url))


def _exported_fields(stored: StoredPerson | StoredNote, site_url: str) -> dict[str, str]:
    """Return a full record's `author_name` and `photo_url` as they are exported."""
    author, photo = stored.record.author_name, stored.record.photo_url
    is_our_photo = stored.origin.channel and photo.startswith("photos/")
    return {
        "author_name": _author(author.removesuffix(UNVERIFIED), is_unverified(stored)),
        "photo_url": site_url + photo if is_our_photo else photo,
    }


def _author(name: str, unverified: bool) -> str:
    return (name or _ANONYMOUS) + UNVERIFIED if unverified else name
