"""Between PFIF 1.4 and its elders: names, `found`, and the `other` field (PFIF 1.1, section 4.1)."""

import re
import textwrap
import unicodedata

from anyascii import anyascii

from publisher.formats.versions import PFIF_1_1, RENAMED, Version
from publisher.records import Note, Person, Status

# A field that the older version has no element for goes into `other` under this prefix, and comes back.
_CARRIED = "zesty.ca/"
_FIELD = re.compile(
    r"^((?:[\w.-]+\.\w+/)[\w.-]+|description|automated-pfif-author):[ \t]*(.*(?:\n++[ \t].*)*)\n?",
    re.MULTILINE,
)
_BIRTH = re.compile(r"/(birth_?date|date_of_birth|dob)$", re.IGNORECASE)
_IN_CAPITALS = ("given_name", "family_name", "home_city", "home_neighborhood", "home_street")
_US_STATES = re.compile(
    "A[KLRSZ]|C[AOT]|D[CE]|FL|G[AU]|HI|I[ADLN]|K[SY]|LA|M[ADEINOPST]|N[CDEHJMVY]|O[HKR]|P[AR]|RI|S[CD]|T[NX]|UT"
    "|V[AIT]|W[AIVY]"
)


def read_other(other: str, values: dict[str, str]) -> None:
    """Put what `other` holds into `values`. Whatever belongs to no field is the description."""

    def take(match: re.Match[str]) -> str:
        first, _, rest = match[2].partition("\n")
        name, value = match[1], f"{first}\n{textwrap.dedent(rest)}".strip()
        if name == "description":
            return value + "\n"
        if name.startswith(_CARRIED) and name.removeprefix(_CARRIED) in Person._fields[1:]:
            values[name.removeprefix(_CARRIED)] = value
        elif _BIRTH.search(name):  # left in the description, it would be published
            values.setdefault("date_of_birth", value)
        else:
            return match[0]
        return ""

    values["description"] = _FIELD.sub(take, other).strip()


def upgrade_1_1(values: dict[str, str]) -> None:
    """What PFIF 1.1 implies and later versions state."""
    if values.get("author_made_contact") == "true":
        values.setdefault("status", Status.BELIEVED_ALIVE.value)
    state, zip_code = values.get("home_state", ""), values.get("home_postal_code", "")
    if _US_STATES.fullmatch(state) or (not state and re.fullmatch(r"\d{5}", zip_code)):
        values.setdefault("home_country", "US")


def older_person(person: Person, version: Version) -> Person:
    """`person` by the rules of a version before 1.4, with its `other` in `description`."""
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
        older = older._replace(
            **{field: _capitals(getattr(older, field)) for field in _IN_CAPITALS},
            home_state=person.home_state.upper()
            if re.fullmatch("[A-Za-z]{2}", person.home_state)
            else "",
            home_postal_code=person.home_postal_code
            if re.fullmatch("[0-9]+", person.home_postal_code)
            else "",
        )
    held = {RENAMED.get(element, element) for element in version.person}
    lost = {
        _CARRIED + field: value
        for field, value, written in zip(Person._fields, person, older, strict=True)
        if value and (field not in held or not written)
    }
    if lost.get(_CARRIED + "full_name") == f"{older.given_name} {older.family_name}".strip():
        del lost[_CARRIED + "full_name"]
    lines = [f"description:\n{_indented(person.description)}"] if person.description else []
    lines += [
        f"{name}:\n{_indented(value)}" if "\n" in value else f"{name}: {value}"
        for name, value in lost.items()
    ]
    return older._replace(description="\n".join(lines))


def note_for_1_1(note: Note) -> Note:
    """PFIF 1.1 has no status, and `found` reads as "alive": it must never be true of the missing or dead."""
    if note.status:
        alive = note.status in (Status.BELIEVED_ALIVE, Status.IS_NOTE_AUTHOR)
        return note._replace(author_made_contact="true" if alive else "false")
    return note


def _indented(text: str) -> str:
    return "\n".join(f"    {line}" for line in text.split("\n"))


def _capitals(text: str) -> str:
    """In capitals without accents. Other scripts keep their marks, which are parts of their letters."""
    letters = []
    for letter in unicodedata.normalize("NFC", text):
        script = unicodedata.name(letter, "").partition(" ")[0]
        if script == "GREEK":
            letters.append(unicodedata.normalize("NFD", letter)[0])
        elif script != "COMBINING":
            letters.append(anyascii(letter) if script == "LATIN" else letter)
    return "".join(letters).upper()
