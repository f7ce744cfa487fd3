"""What a column holds, from its header. A public field needs a header of which every word is understood."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from publisher.formats.labels import label
from publisher.intake.lexicon import PhraseMatch, without_overlaps
from publisher.intake.phrases import blanked, find, find_all, is_only, is_phrase, lexicon
from publisher.intake.screening import Strength, signs_in
from publisher.intake.statuses import read_status
from publisher.intake.text import has_letters, tidy, words_of
from publisher.intake.values import is_blank, read_answer
from publisher.records import Status

NAMES = ("full_name", "surname_first", "given_name", "family_name")
HOME = ("home_street", "home_neighborhood", "home_city", "home_state", "home_postal_code")
# Stored, but never public.
PRIVATE = ("date_of_birth", "home_street", "home_postal_code", "phone", "remarks")
# Read so that the operator can be told, and to tell namesakes apart. They are never stored.
UNSTORED = {
    "national_id": "an identity number",
    "medical": "medical",
    "email": "an e-mail address",
    "somebody_else": "about somebody else",
}
# Columns of yes and no, with what a yes says.
QUESTIONS = {
    "consent": "the person may be published",
    "do_not_publish": "the person is not published",
    "is_dead": "the person has died",
    "is_alive": "the person is alive",
    "is_found": "the person was found",
    "is_missing": "the person is missing",
    "is_child": "the person is a child",
}
# What --map can name. `text` is remarks that the operator publishes.
FIELDS = (
    *(
        "full_name",
        "surname_first",
        "given_name",
        "middle_name",
        "family_name",
        "alternate_names",
        "age",
    ),
    *(
        "date_of_birth",
        "sex",
        "national_id",
        "phone",
        "last_known_location",
        *HOME,
        "home_country",
        "status",
    ),
    *(
        "source_date",
        "description",
        "text",
        "remarks",
        "medical",
        "consent",
        "do_not_publish",
        "ignore",
    ),
)

# The catalogues have a list "header.<role>" for each of these. Of two that fit one header, the earlier is safer.
_LISTED = (
    *(
        "private",
        "consent",
        "medical",
        "national_id",
        "email",
        "phone",
        "date_of_birth",
        "age",
        "sex",
        "status",
    ),
    *(
        "status_or_state",
        "remarks",
        "surname_first",
        "full_name",
        "given_name",
        "middle_name",
        "family_name",
    ),
    *("alternate_names", "name", "somebody_else", "subject", "source_date", *HOME, "home_country"),
    *("last_known_location", "description", "row_number", "ward", "other"),
)
_KEYS = (
    *(f"header.{role}" for role in _LISTED),
    "header.qualifier",
    "words.facility",
    "status.missing",
)
_OF_NAMES = (
    "surname_first",
    "full_name",
    "given_name",
    "middle_name",
    "family_name",
    "alternate_names",
    "name",
)
_PLACES = ("last_known_location", *HOME, "home_country")
# Roles that the other columns, or the column's own values, have yet to settle.
_SUBJECTS_NAME, _PERHAPS_NAME, PERHAPS_PLACE = "subjects_name", "perhaps_name", "perhaps_place"
_WHOLE_NAMES = ("full_name", "surname_first", "name", "subject", _SUBJECTS_NAME, _PERHAPS_NAME)
_OF_ONE_PERSON = ("age", "date_of_birth", "sex", "national_id", *HOME, "home_country")
_MAX_HEADER = 250  # a form's question can be a sentence
_ASIDE = re.compile(r"[(\[].*?[)\]]")


@lru_cache(maxsize=4096)
def role_of(header: str) -> str:
    """What a header says by itself, or "" if it is not known."""
    if len(header) > _MAX_HEADER:
        return ""
    if header.strip() in ("#", "№"):
        return "row_number"
    header = tidy(header)
    role = _whole(header) or _of_question(header) or _of_parts(header) or _of_words(header)
    return "do_not_publish" if role == "private" else role


def is_header(cell: str) -> bool:
    """Whether every word of a cell is understood as a header: true of "Hospital", and not of "Hospital Vargas"."""
    if len(cell) > _MAX_HEADER or not role_of(cell):
        return False
    text = _ASIDE.sub(" ", tidy(cell))
    return bool(_whole(text)) or not has_letters(blanked(text, lexicon(*_KEYS).find(text)))


def heads_names(header: str) -> bool:
    return role_of(header) in (*NAMES, *_WHOLE_NAMES)


def _whole(header: str) -> str:
    return next((role for role in _LISTED if is_phrase(f"header.{role}", header)), "")


def _words_in(header: str) -> list[PhraseMatch]:
    """The words that mean something, each with its role as its key. A word that may be a qualifier is taken for one."""
    found = without_overlaps(lexicon(*_KEYS).find(header))
    idle = {one.span for one in found if one.key == "header.qualifier"}
    return [one._replace(key=one.key.partition(".")[2]) for one in found if one.span not in idle]


def _of_question(header: str) -> str:
    """Columns that can hide somebody, or that speak of a death or of another person, whatever else they say."""
    found, signs = _words_in(header), signs_in(header)
    roles = {one.key for one in found}
    if "private" in roles or signs.refusal:
        return "do_not_publish"
    if "consent" in roles:
        start = min(one.start for one in found if one.key == "consent")
        denied = [
            one
            for one in find_all("words.no", _ASIDE.sub("", header[:start]))
            if one.end - one.start > 1
        ]
        return (
            "do_not_publish"
            if denied and not words_of(header[denied[-1].end : start])
            else "consent"
        )
    if _is_of_another(header, found):
        return next(
            (role for role in ("email", "phone") if role in roles and "name" not in roles),
            "somebody_else",
        )
    if is_phrase("header.is_alive", header):
        return "is_alive"
    if signs.death and not roles.intersection(_OF_NAMES):
        statuses = {read_status(part) for part in re.split(r"[/(),]| o[ru]? ", header)} - {None}
        return "status" if len(statuses) > 1 else "is_dead"
    return ""


def _is_of_another(header: str, found: Sequence[PhraseMatch]) -> bool:
    """False for "Name of your missing relative"."""
    sought = [
        one
        for one in found
        if one.key == "missing" or (one.key == "subject" and " " in header[slice(*one.span)])
    ]
    others = [one for one in found if one.key == "somebody_else"]
    return any(
        not any(
            not words_of(header[min(one.end, other.end) : max(one.start, other.start)])
            for one in sought
        )
        for other in others
    )


def _of_parts(header: str) -> str:
    """ "Hospital / Área" is a place, and "Nombre / Name" a name. "Notes (medical)" is medical."""
    asides = " ".join(_ASIDE.findall(header))
    if find("header.medical", asides):
        return "medical"
    parts = [
        part.strip()
        for part in re.split(r"[/\n|]| [-–&] |,", _ASIDE.sub(" ", header))
        if has_letters(part)
    ]
    if not parts or parts == [header]:
        return ""
    roles = [_whole(part) or _of_words(part) for part in parts]
    if roles[0] in (*_OF_NAMES, *_WHOLE_NAMES) and not set(roles) & {*_PLACES}:
        names = [role for role in roles if role in _OF_NAMES]
        return _joined(names) if names and roles[0] != _SUBJECTS_NAME else roles[0]
    if private := [
        role for role in ("medical", "national_id", "phone", "remarks") if role in roles
    ]:
        return "status" if "status" in roles else private[0]
    if "last_known_location" in roles and set(roles) <= {"last_known_location", "ward", "name", ""}:
        return "last_known_location"
    if "home_street" in roles and roles[0] != "last_known_location":
        return "home_street"
    return next((role for role in ("age", "status") if role in roles), roles[0])


def _of_words(header: str) -> str:
    found = _words_in(header)
    roles = [{"facility": "last_known_location"}.get(one.key, one.key) for one in found]
    understood = not has_letters(blanked(header, lexicon(*_KEYS).find(header)))
    if names := [role for role in roles if role in _OF_NAMES]:
        return _of_name(header, names, roles, understood)
    for role in (
        "medical",
        "national_id",
        "email",
        "phone",
        "date_of_birth",
        "age",
        "sex",
        "status",
        "remarks",
    ):
        if role in roles:
            is_birthplace = role == "date_of_birth" and set(roles) & {*_PLACES}
            return "other" if is_birthplace else role
    signs = signs_in(header)
    if signs.found:
        return "is_found"
    if read_status(header.strip("?¿ ")) == Status.BELIEVED_MISSING:
        return "is_missing"
    if signs.child == Strength.PLAIN and not set(roles) - {"subject"}:
        return "is_child"
    kinds = set(roles) - {"subject", "missing"}
    if not kinds:
        return "subject" if roles and understood else ""
    if kinds == {"last_known_location"} or kinds == {"last_known_location", "ward"}:
        return "last_known_location" if understood else PERHAPS_PLACE
    if len(kinds) == 1 and (
        understood or kinds <= {"status_or_state", "ward", "other", "home_street"}
    ):
        return kinds.pop()
    return "other" if kinds & {"other", "ward", "source_date"} else ""


def _of_name(header: str, names: list[str], roles: list[str], understood: bool) -> str:
    """A header with a word for name: of the person, of a place, or of who knows what."""
    if places := [role for role in roles if role in _PLACES]:
        return (
            places[0] if understood else PERHAPS_PLACE if places[0] == "last_known_location" else ""
        )
    if {"ward", "other", "medical"} & {*roles}:
        return "other"
    role = _joined(names)
    is_of_subject = bool({"subject", "missing"} & {*roles}) or bool(signs_in(header).death)
    if role in ("name", "full_name") and is_of_subject:
        return _SUBJECTS_NAME
    return role if understood or is_of_subject or role != "name" else _PERHAPS_NAME


def _joined(names: list[str]) -> str:
    """One role for several words for a name, such as "Name (first)" and "Surname and given name"."""
    parts = list(dict.fromkeys(role for role in names if role != "alternate_names")) or names
    if len(parts) == 1:
        return parts[0]
    if parts[0] in ("family_name", "surname_first"):
        return "surname_first"
    return (
        parts[1]
        if parts[0] == "name" and parts[1] in ("given_name", "middle_name")
        else "full_name"
    )


def column_named(name: str, header: Sequence[str]) -> int | None:
    """The column that --map means: by its header or the lower of its two, or else by its number or letter."""
    for lines in (slice(None), slice(-1, None)):
        for column, cell in enumerate(header):
            cell = "\n".join(cell.split("\n")[lines])
            if cell and (cell == name or label(cell) == label(name) != ""):
                return column
    return position(name)


def position(name: str) -> int | None:
    if re.fullmatch("[1-9][0-9]{0,2}", name):
        return int(name) - 1
    return ord(name) - ord("A") if re.fullmatch("[A-Z]", name) else None


def roles_of(
    header: Sequence[str], mapping: Mapping[str, str], rows: Sequence[Sequence[str]] = ()
) -> list[str]:
    """The role of each column, or "" for one that is not known. `rows` are the first few under the header."""
    chosen = {
        column: field
        for name, field in mapping.items()
        if (column := column_named(name, header)) is not None
    }
    roles = [role_of(cell) for cell in header]
    for column, role in enumerate(roles):
        if role in ("subject", _SUBJECTS_NAME) and not _holds_names(column, rows):
            roles[column] = _question_on_subject(header[column])
    if any(field in ("full_name", "surname_first") for field in chosen.values()):
        roles = ["somebody_else" if role in _WHOLE_NAMES else role for role in roles]
    roles = [chosen.get(column, role) for column, role in enumerate(roles)]
    _choose_subject(header, roles, chosen)
    if "name" in roles:
        # "Nombre" beside "Apellido" is the given name, and "Nom" beside "Prénom" the family name.
        other = "family_name" if "given_name" in roles else "given_name"
        part = "full_name" if ("given_name" in roles) == ("family_name" in roles) else other
        roles[roles.index("name")] = part
    _keep_first(header, roles, chosen)
    return ["somebody_else" if role == "name" else role for role in roles]


def _holds_names(column: int, rows: Sequence[Sequence[str]]) -> bool:
    cells = [row[column] for row in rows if column < len(row) and not is_blank(row[column])]
    names = [
        cell
        for cell in cells
        if has_letters(cell) and read_answer(cell) is None and not read_status(cell)
    ]
    return not rows or 2 * len(names) > len(cells)


def _question_on_subject(header: str) -> str:
    """The role of a column such as "Child" or "Desaparecido" that holds no names."""
    if signs_in(header).child:
        return "is_child"
    return "is_missing" if read_status(header.strip("?¿ ")) == Status.BELIEVED_MISSING else ""


def _choose_subject(header: Sequence[str], roles: list[str], chosen: Mapping[int, str]) -> None:
    """On a form, "Name of missing person" is the person, and a plain "Name" is whoever filled it in."""
    named = [
        column
        for column, role in enumerate(roles)
        if role in (*NAMES, "name", "middle_name", "subject", _SUBJECTS_NAME)
    ]
    marked = [
        column
        for column in named
        if roles[column] in ("subject", _SUBJECTS_NAME) or _has_subject(header[column])
    ]
    # A family's register may name the adult and then a child.
    if any(column not in marked for column in named):
        marked = [column for column in marked if not signs_in(header[column]).child]
    marked.sort(key=lambda column: bool(find("header.somebody_else", tidy(header[column]))))
    if marked and not any(field in NAMES for field in chosen.values()):
        first = marked[0]
        others = [column for column in named if column not in marked]
        # "Nombre del paciente" beside "Apellido" is one person's name, as there is no other "Nombre".
        if any(
            roles[column] in ("name", "full_name", "surname_first", "given_name")
            for column in others
        ):
            for column in others:
                roles[column] = "somebody_else"
        if roles[first] in ("subject", _SUBJECTS_NAME):
            roles[first] = "name"
    for column, role in enumerate(roles):
        if role == _PERHAPS_NAME:
            is_last_hope = (
                not named and roles.count(_PERHAPS_NAME) == 1 and sum(map(bool, roles)) > 1
            )
            roles[column] = "full_name" if is_last_hope else ""
        elif role in ("subject", _SUBJECTS_NAME):
            roles[column] = "somebody_else"
    _disown_reporters_columns(header, roles, chosen)


def _has_subject(header: str) -> bool:
    text = tidy(header)
    return (
        find("header.subject", text) is not None
        and not is_phrase("header.subject", text)
        and not _whole(text)
    )


def _disown_reporters_columns(
    header: Sequence[str], roles: list[str], chosen: Mapping[int, str]
) -> None:
    """An age or a town between the reporter's name and the person's is the reporter's."""
    own = next((column for column, role in enumerate(roles) if role in (*NAMES, "name")), 0)
    theirs = [
        column
        for column in range(own)
        if roles[column] == "somebody_else" and _is_about_name(header[column])
    ]
    for column in range(theirs[0], own) if theirs else ():
        if (
            roles[column] in _OF_ONE_PERSON
            and column not in chosen
            and not _has_subject(header[column])
        ):
            roles[column] = "somebody_else"


def _is_about_name(header: str) -> bool:
    text = tidy(header)
    return any(one.key in _OF_NAMES for one in _words_in(text)) or is_only(
        "header.somebody_else", text
    )


def _keep_first(header: Sequence[str], roles: list[str], chosen: Mapping[int, str]) -> None:
    """A second column of names is somebody else's: the next of kin's, say. So is a second under the same header."""
    seen: set[tuple[str, str]] = set()
    for column, role in enumerate(roles):
        is_whole = role in ("full_name", "surname_first") or (
            role == "given_name" and not re.search(r"\d", header[column])
        )
        mark = role, "" if is_whole else label(header[column])
        if (
            mark in seen
            and column not in chosen
            and (is_whole or role in (*NAMES, *_OF_ONE_PERSON))
        ):
            roles[column] = "somebody_else"
        seen.add(mark)
