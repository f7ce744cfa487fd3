"""Convert between PFIF 1.4 and 1.1-1.3.

They differ in names, in `found`, and in the `other` field (PFIF 1.1, section 4.1).
"""

import re
import textwrap
import unicodedata

from anyascii import anyascii

from publisher.formats.versions import PFIF_1_1, RENAMED, Version
from publisher.records import Note, Person, Status

# A field that an older version has no element for is written into `other` under this prefix, and
# restored from there on reading.
_OTHER_PREFIX = "zesty.ca/"
_FIELD = re.compile(
    r"^((?:[\w.-]+\.\w+/)[\w.-]+|description|automated-pfif-author):[ \t]*(.*(?:\n++[ \t].*)*)\n?",
    re.MULTILINE,
)
_BIRTH = re.compile(r"/(birth_?date|date_of_birth|dob)$", re.IGNORECASE)
_IN_CAPITALS = ("given_name", "family_name", "home_city", "home_neighborhood", "home_street")
_US_STATES = re.compile(
    "A[KLRSZ]|C[AOT]|D[CE]|FL|G[AU]|HI|I[ADLN]|K[SY]|LA|M[ADEINOPST]|N[CDEHJMVY]|O[HKR]|P[AR]|RI"
    "|S[CD]|T[NX]|UT|V[AIT]|W[AIVY]"
)


def read_other(other: str, values: dict[str, str]) -> None:
    """Move the fields found in `other` into `values`. The remaining text is the description."""

    def extract_field(match: re.Match[str]) -> str:
        first, _, rest = match[2].partition("\n")
        name, value = match[1], f"{first}\n{textwrap.dedent(rest)}".strip()
        if name == "description":
            return value + "\n"
        if (
            name.startswith(_OTHER_PREFIX)
            and name.removeprefix(_OTHER_PREFIX) in Person._fields[1:]
        ):
            values[name.removeprefix(_OTHER_PREFIX)] = value
        elif _BIRTH.search(name):  # left in the description, it would be published
            values.setdefault("date_of_birth", value)
        else:
            return match[0]
        return ""

    values["description"] = _FIELD.sub(extract_field, other).strip()


def upgrade_1_1(values: dict[str, str]) -> None:
    """Add to `values` the status and country that PFIF 1.1 only implies."""
    if values.get("author_made_contact") == "true":
        values.setdefault("status", Status.BELIEVED_ALIVE.value)
    state, zip_code = values.get("home_state", ""), values.get("home_postal_code", "")
    if _US_STATES.fullmatch(state) or (not state and re.fullmatch(r"\d{5}", zip_code)):
        values.setdefault("home_country", "US")


def older_person(person: Person, version: Version) -> Person:
    """Convert `person` to a version before 1.4. The text for `other` goes in `description`."""
    older = person
    if "full_name" not in version.person and not (person.given_name and person.family_name):
        name, family = person.full_name.partition("\n")[0], person.family_name
        given, _, last = name.rpartition(" ")
        if family and family in name:
            given, last = " ".join(name.replace(family, "", 1).split()), family
        older = older._replace(
            given_name=given or ("" if family else last),
            family_name=last if given or family else "",
        )
    if version is PFIF_1_1:
        state, zip_code = person.home_state, person.home_postal_code
        older = older._replace(
            **{field: _capitals(getattr(older, field)) for field in _IN_CAPITALS},
            home_state=state.upper() if re.fullmatch("[A-Za-z]{2}", state) else "",
            home_postal_code=zip_code if re.fullmatch("[0-9]+", zip_code) else "",
        )
    supported = {RENAMED.get(element, element) for element in version.person}
    unsupported = {
        _OTHER_PREFIX + field: value
        for field, value, written in zip(Person._fields, person, older, strict=True)
        if value and (field not in supported or not written)
    }
    if (
        unsupported.get(_OTHER_PREFIX + "full_name")
        == f"{older.given_name} {older.family_name}".strip()
    ):
        del unsupported[_OTHER_PREFIX + "full_name"]
    lines = [f"description:\n{_indented(person.description)}"] if person.description else []
    lines += [
        f"{name}:\n{_indented(value)}" if "\n" in value else f"{name}: {value}"
        for name, value in unsupported.items()
    ]
    return older._replace(description="\n".join(lines))


def note_for_1_1(note: Note) -> Note:
    """Set the note's `found` from its status, because PFIF 1.1 has no status.

    Readers take `found` to mean "alive", so it must never be true for the missing or the dead.
    """
    if note.status:
        alive = note.status in (Status.BELIEVED_ALIVE, Status.IS_NOTE_AUTHOR)
        return note._replace(author_made_contact="true" if alive else "false")
    return note


def _indented(text: str) -> str:
    return "\n".join(f"    {line}" for line in text.split("\n"))


def _capitals(text: str) -> str:
    """Return the text in capitals, without Latin or Greek accents.

    Other scripts keep their marks, which are parts of their letters.
    """
    letters = []
    for letter in unicodedata.normalize("NFC", text):
        script = unicodedata.name(letter, "").partition(" ")[0]
        if script == "GREEK":
            letters.append(unicodedata.normalize("NFD", letter)[0])
        elif script != "COMBINING":
            letters.append(anyascii(letter) if script == "LATIN" else letter)
    return "".join(letters).upper()
