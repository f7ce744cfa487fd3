"""Describe each version of the format: its elements in order, and their PFIF 1.4 fields."""

from dataclasses import dataclass

from publisher.records import Note, Person

# Older element names, and the fields that they became.
RENAMED = {
    "first_name": "given_name",
    "last_name": "family_name",
    "home_zip": "home_postal_code",
    "other": "description",
    "found": "author_made_contact",
}


@dataclass(frozen=True, eq=False)
class Version:
    name: str
    namespace: str
    person: tuple[str, ...]
    note: tuple[str, ...]
    person_required: tuple[str, ...]
    note_required: tuple[str, ...] = ("note_record_id", "author_name", "source_date", "text")
    prefix: str = "pfif"  # also the name of the root element and the scheme of an Atom entry's id

    @property
    def title(self) -> str:
        return "EDXL-TEC Registry 1.0" if self.prefix != "pfif" else f"PFIF {self.name}"

    def elements_of(self, kind: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Return all the elements of a "person" or a "note", and the required ones."""
        if kind == "person":
            return self.person, self.person_required
        return self.note, self.note_required


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


_AUTHOR = "author_name author_email author_phone"
_SOURCE = "source_name source_date source_url"
_IDENTITY = (
    "sex date_of_birth age"
    " home_street home_neighborhood home_city home_state home_postal_code home_country"
)
_WHEREABOUTS = "email_of_found_person phone_of_found_person last_known_location text"

PFIF_1_1 = Version(
    "1.1",
    "http://zesty.ca/pfif/1.1",
    _names(
        f"person_record_id entry_date {_AUTHOR} {_SOURCE} first_name last_name"
        " home_city home_state home_neighborhood home_street home_zip photo_url other"
    ),
    _names(f"note_record_id entry_date {_AUTHOR} source_date found {_WHEREABOUTS}"),
    _names("person_record_id first_name last_name"),
)
PFIF_1_2 = Version(
    "1.2",
    "http://zesty.ca/pfif/1.2",
    _names(
        f"person_record_id entry_date {_AUTHOR} {_SOURCE} first_name last_name"
        f" {_IDENTITY} photo_url other"
    ),
    _names(
        f"note_record_id person_record_id linked_person_record_id entry_date {_AUTHOR}"
        f" source_date found status {_WHEREABOUTS}"
    ),
    PFIF_1_1.person_required,
)
PFIF_1_3 = Version(
    "1.3",
    "http://zesty.ca/pfif/1.3",
    _names(
        f"person_record_id entry_date expiry_date {_AUTHOR} {_SOURCE}"
        f" full_name first_name last_name {_IDENTITY} photo_url other"
    ),
    PFIF_1_2.note,
    _names("person_record_id source_date full_name"),
)
PFIF_1_4 = Version(
    "1.4", "http://zesty.ca/pfif/1.4", Person._fields, Note._fields, PFIF_1_3.person_required
)
EDXL_TEC = Version(
    "edxl-tec",
    "http://docs.oasis-open.org/emergency/ns/edxl-tec/registry/v1.0",
    Person._fields,
    Note._fields,
    PFIF_1_3.person_required,
    prefix="edxl-tec-registry",
)

VERSIONS = {version.name: version for version in (PFIF_1_1, PFIF_1_2, PFIF_1_3, PFIF_1_4, EDXL_TEC)}
BY_NAMESPACE = {version.namespace: version for version in VERSIONS.values()}

ATOM = "http://www.w3.org/2005/Atom"
HISTORY = "http://purl.org/syndication/history/1.0"  # RFC 5005
