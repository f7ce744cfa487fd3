"""What the public may know. An absent value is ""."""

from typing import NamedTuple

# The status of somebody reported dead, if the operator does not publish deaths. It is shown as
# "There is news".
CONTACT_US = "contact_us"


class PublicNote(NamedTuple):
    note_record_id: str
    person_record_id: str
    entry_date: str
    source_date: str
    date: str  # the one to show; "" if the note has none that can be believed
    status: str  # a PFIF status
    source: str  # the domain of its home registry
    channel: str  # "sms", "telegram"...: how a member of the public sent it to us
    unverified: bool
    author_name: str = ""
    author_made_contact: str = ""
    location: str = ""
    text: str = ""
    photo_path: str = ""  # our own copy, relative to the root of the site
    photo_link: str = ""  # somebody else's: link to it, never load it
    linked_person_record_id: str = ""
    seq: int = 0


class PublicLink(NamedTuple):
    code: str
    name: str
    confirmed: bool  # by a reviewer; otherwise only "may be the same person"


class PublicPerson(NamedTuple):
    person_record_id: str
    code: str
    entry_date: str
    source_date: str
    expiry_date: str
    full_name: str  # one name a line
    given_name: str
    family_name: str
    alternate_names: str
    age: str  # "34" or "30-35"
    home_city: str
    home_state: str
    home_country: str
    source: str  # its source_name, or else the domain of its home registry
    channel: str
    unverified: bool
    protected: bool  # a minor whose details no reviewer has released
    status: str  # a PFIF status or CONTACT_US
    status_date: str
    status_note: PublicNote | None  # who said so; None with CONTACT_US
    location_note: PublicNote | None  # the latest note that says where they are
    # Oldest first, with the notes of records confirmed to be the same person.
    timeline: tuple[PublicNote, ...]
    notes: tuple[PublicNote, ...]  # this record's own, as the feeds carry them
    links: tuple[PublicLink, ...]
    author_name: str = ""
    source_name: str = ""
    source_url: str = ""
    description: str = ""
    sex: str = ""
    home_neighborhood: str = ""
    photo_path: str = ""
    photo_link: str = ""
    profile_urls: tuple[str, ...] = ()
    seq: int = 0

    @property
    def name(self) -> str:
        return self.full_name.partition("\n")[0]

    @property
    def home_town(self) -> str:
        return self.home_city or self.home_state
