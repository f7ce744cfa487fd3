"""Work out a column's role, which is what it holds, from its header.

A column becomes a public field only if every word of its header is understood.
"""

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
# These are never stored. They are read to report them to the operator, and to tell namesakes apart.
UNSTORED = {
    "national_id": "an identity number",
    "medical": "medical",
    "email": "an e-mail address",
    "somebody_else": "about somebody else",
}
# Yes-or-no columns, and what a yes means in each.
QUESTIONS = {
    "consent": "the person may be published",
    "do_not_publish": "the person is not published",
    "is_dead": "the person has died",
    "is_alive": "the person is alive",
    "is_found": "the person was found",
    "is_missing": "the person is missing",
    "is_child": "the person is a child",
}
# The fields that --map can name. `text` is for remarks that the operator publishes.
FIELDS = (
    "full_name",
    "surname_first",
    "given_name",
    "middle_name",
    "family_name",
    "alternate_names",
    "age",
    "date_of_birth",
    "sex",
    "national_id",
    "phone",
    "last_known_location",
    *HOME,
    "home_country",
    "status",
    "source_date",
    "description",
    "text",
    "remarks",
    "medical",
    "consent",
    "do_not_publish",
    "ignore",
)

# The facts about a person other than a name or a place, in order of precedence.
_FACT_ROLES = (
    "medical",
    "national_id",
    "email",
    "phone",
    "date_of_birth",
    "age",
    "sex",
    "status",
)
# The catalogues have a list "header.<role>" for each of these. If two fit one header, the earlier
# is the safer choice.
_CATALOGUE_ROLES = (
    "private",
    "consent",
    *_FACT_ROLES,
    "status_or_state",
    "remarks",
    "surname_first",
    "full_name",
    "given_name",
    "middle_name",
    "family_name",
    "alternate_names",
    "name",
    "somebody_else",
    "subject",
    "source_date",
    *HOME,
    "home_country",
    "last_known_location",
    "description",
    "row_number",
    "ward",
    "other",
)
_KEYS = (
    *(f"header.{role}" for role in _CATALOGUE_ROLES),
    "header.qualifier",
    "words.facility",
    "status.missing",
)
_NAME_ROLES = (
    "surname_first",
    "full_name",
    "given_name",
    "middle_name",
    "family_name",
    "alternate_names",
    "name",
)
_PLACES = ("last_known_location", *HOME, "home_country")
# Provisional roles, which the other columns or the column's own values settle later. The "subject"
# is the person whom a row is about, as opposed to a reporter or a relative.
_SUBJECTS_NAME, _PERHAPS_NAME, PERHAPS_PLACE = "subjects_name", "perhaps_name", "perhaps_place"
_WHOLE_NAMES = ("full_name", "surname_first", "name", "subject", _SUBJECTS_NAME, _PERHAPS_NAME)
_PERSONAL_ROLES = ("age", "date_of_birth", "sex", "national_id", *HOME, "home_country")
_MAX_HEADER = 250  # a form's question can be a sentence
_ASIDE = re.compile(r"[(\[].*?[)\]]")


@lru_cache(maxsize=4096)
def role_of(header: str) -> str:
    """Return the role that a header gives by itself, or "" if it is not known."""
    if len(header) > _MAX_HEADER:
        return ""
    if header.strip() in ("#", "№"):
        return "row_number"
    header = tidy(header)
    role = (
        _role_of_phrase(header)
        or _role_of_question(header)
        or _role_of_parts(header)
        or _role_of_words(header)
    )
    return "do_not_publish" if role == "private" else role


def is_header(cell: str) -> bool:
    """Return whether every word of a cell is a header's: "Hospital", but not "Hospital Vargas"."""
    if len(cell) > _MAX_HEADER or not role_of(cell):
        return False
    text = _ASIDE.sub(" ", tidy(cell))
    return bool(_role_of_phrase(text)) or not has_letters(blanked(text, lexicon(*_KEYS).find(text)))


def heads_names(header: str) -> bool:
    return role_of(header) in (*NAMES, *_WHOLE_NAMES)


def _role_of_phrase(header: str) -> str:
    return next((role for role in _CATALOGUE_ROLES if is_phrase(f"header.{role}", header)), "")


def _words_in(header: str) -> list[PhraseMatch]:
    """Return the header's meaningful words, each with its role as its key.

    A word that may be a qualifier is taken to be one, and left out.
    """
    found = without_overlaps(lexicon(*_KEYS).find(header))
    qualifiers = {one.span for one in found if one.key == "header.qualifier"}
    meaningful = [one for one in found if one.span not in qualifiers]
    return [one._replace(key=one.key.partition(".")[2]) for one in meaningful]


def _role_of_question(header: str) -> str:
    """Return the role of a header that can hide somebody, or is about a death or another person.

    These roles win whatever else the header says. For any other header, return "".
    """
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
        is_negated = denied and not words_of(header[denied[-1].end : start])
        return "do_not_publish" if is_negated else "consent"
    if _is_about_somebody_else(header, found):
        if "name" in roles:
            return "somebody_else"
        return next((role for role in ("email", "phone") if role in roles), "somebody_else")
    if is_phrase("header.is_alive", header):
        return "is_alive"
    if signs.death and not roles.intersection(_NAME_ROLES):
        statuses = {read_status(part) for part in re.split(r"[/(),]| o[ru]? ", header)} - {None}
        return "status" if len(statuses) > 1 else "is_dead"
    return ""


def _is_about_somebody_else(header: str, found: Sequence[PhraseMatch]) -> bool:
    """Return whether a header is about somebody other than the listed person.

    "Name of your missing relative" is not, because "relative" stands next to "missing".
    """

    def are_adjacent(one: PhraseMatch, other: PhraseMatch) -> bool:
        between = header[min(one.end, other.end) : max(one.start, other.start)]
        return not words_of(between)

    sought = [
        one
        for one in found
        if one.key == "missing" or (one.key == "subject" and " " in header[one.start : one.end])
    ]
    others = [one for one in found if one.key == "somebody_else"]
    return any(not any(are_adjacent(one, other) for one in sought) for other in others)


def _role_of_parts(header: str) -> str:
    """Return the role of a header that has several parts, or "" if it has only one.

    "Hospital / Área" is a place, "Nombre / Name" is a name, and "Notes (medical)" is medical.
    """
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
    roles = [_role_of_phrase(part) or _role_of_words(part) for part in parts]
    if roles[0] in (*_NAME_ROLES, *_WHOLE_NAMES) and not set(roles) & {*_PLACES}:
        names = [role for role in roles if role in _NAME_ROLES]
        return _joined_name_role(names) if names and roles[0] != _SUBJECTS_NAME else roles[0]
    private = [role for role in ("medical", "national_id", "phone", "remarks") if role in roles]
    if private:
        return "status" if "status" in roles else private[0]
    if "last_known_location" in roles and set(roles) <= {"last_known_location", "ward", "name", ""}:
        return "last_known_location"
    if "home_street" in roles and roles[0] != "last_known_location":
        return "home_street"
    return next((role for role in ("age", "status") if role in roles), roles[0])


def _role_of_words(header: str) -> str:
    found = _words_in(header)
    roles = [{"facility": "last_known_location"}.get(one.key, one.key) for one in found]
    understood = not has_letters(blanked(header, lexicon(*_KEYS).find(header)))
    if names := [role for role in roles if role in _NAME_ROLES]:
        return _role_of_name(header, names, roles, understood)
    for role in (*_FACT_ROLES, "remarks"):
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
    allows_unknown_words = kinds <= {"status_or_state", "ward", "other", "home_street"}
    if len(kinds) == 1 and (understood or allows_unknown_words):
        return kinds.pop()
    return "other" if kinds & {"other", "ward", "source_date"} else ""


def _role_of_name(header: str, names: list[str], roles: list[str], understood: bool) -> str:
    """Return the role of a header with a word for "name": a person's, a place's, or unknown."""
    if places := [role for role in roles if role in _PLACES]:
        if understood:
            return places[0]
        return PERHAPS_PLACE if places[0] == "last_known_location" else ""
    if {"ward", "other", "medical"} & {*roles}:
        return "other"
    role = _joined_name_role(names)
    is_of_subject = bool({"subject", "missing"} & {*roles}) or bool(signs_in(header).death)
    if role in ("name", "full_name") and is_of_subject:
        return _SUBJECTS_NAME
    return role if understood or is_of_subject or role != "name" else _PERHAPS_NAME


def _joined_name_role(names: list[str]) -> str:
    """Return one role for several name words, as in "Name (first)" or "Surname and given name"."""
    parts = list(dict.fromkeys(role for role in names if role != "alternate_names")) or names
    if len(parts) == 1:
        return parts[0]
    if parts[0] in ("family_name", "surname_first"):
        return "surname_first"
    if parts[0] == "name" and parts[1] in ("given_name", "middle_name"):
        return parts[1]
    return "full_name"


def column_named(name: str, header: Sequence[str]) -> int | None:
    """Return the index of the column that --map calls `name`, or None.

    Whole headers are tried first, then the lower line of each, then a column's number or letter.
    """
    lower_lines = (cell.rpartition("\n")[2] for cell in header)
    for cells in (header, lower_lines):
        for column, cell in enumerate(cells):
            if cell and (cell == name or label(cell) == label(name) != ""):
                return column
    return position(name)


def position(name: str) -> int | None:
    """Return the index of a column given by number or letter, such as "3" or "C", or None."""
    if re.fullmatch("[1-9][0-9]{0,2}", name):
        return int(name) - 1
    return ord(name) - ord("A") if re.fullmatch("[A-Z]", name) else None


def roles_of(
    header: Sequence[str], mapping: Mapping[str, str], rows: Sequence[Sequence[str]] = ()
) -> list[str]:
    """Return the role of each column, or "" for one that is not known.

    `rows` are the first few rows under the header.
    """
    mapped = {
        column: field
        for name, field in mapping.items()
        if (column := column_named(name, header)) is not None
    }
    roles = [role_of(cell) for cell in header]
    for column, role in enumerate(roles):
        if role in ("subject", _SUBJECTS_NAME) and not _holds_names(column, rows):
            roles[column] = _question_on_subject(header[column])
    if any(field in ("full_name", "surname_first") for field in mapped.values()):
        roles = ["somebody_else" if role in _WHOLE_NAMES else role for role in roles]
    roles = [mapped.get(column, role) for column, role in enumerate(roles)]
    _choose_subject(header, roles, mapped)
    if "name" in roles:
        # "Nombre" beside "Apellido" is the given name, and "Nom" beside "Prénom" the family name.
        if "given_name" in roles and "family_name" not in roles:
            part = "family_name"
        elif "family_name" in roles and "given_name" not in roles:
            part = "given_name"
        else:
            part = "full_name"
        roles[roles.index("name")] = part
    _mark_repeated_columns(header, roles, mapped)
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
    """Return the role of a column such as "Child" or "Desaparecido" that holds no names."""
    if signs_in(header).child:
        return "is_child"
    return "is_missing" if read_status(header.strip("?¿ ")) == Status.BELIEVED_MISSING else ""


def _choose_subject(header: Sequence[str], roles: list[str], mapped: Mapping[int, str]) -> None:
    """Decide which name columns are the listed person's, and change `roles` to match.

    On a form, "Name of missing person" is the person, and a plain "Name" is whoever filled it in.
    """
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
    if marked and not any(field in NAMES for field in mapped.values()):
        first = marked[0]
        others = [column for column in named if column not in marked]
        # "Nombre del paciente" beside "Apellido" is one person's name, unless there is another
        # "Nombre".
        has_second_name = any(
            roles[column] in ("name", "full_name", "surname_first", "given_name")
            for column in others
        )
        if has_second_name:
            for column in others:
                roles[column] = "somebody_else"
        if roles[first] in ("subject", _SUBJECTS_NAME):
            roles[first] = "name"
    for column, role in enumerate(roles):
        if role == _PERHAPS_NAME:
            is_only_candidate = not named and roles.count(_PERHAPS_NAME) == 1
            has_other_roles = sum(map(bool, roles)) > 1
            roles[column] = "full_name" if is_only_candidate and has_other_roles else ""
        elif role in ("subject", _SUBJECTS_NAME):
            roles[column] = "somebody_else"
    _mark_reporters_columns(header, roles, mapped)


def _has_subject(header: str) -> bool:
    text = tidy(header)
    return (
        find("header.subject", text) is not None
        and not is_phrase("header.subject", text)
        and not _role_of_phrase(text)
    )


def _mark_reporters_columns(
    header: Sequence[str], roles: list[str], mapped: Mapping[int, str]
) -> None:
    """Mark an age or a town between the reporter's name and the person's as somebody else's."""
    own = next((column for column, role in enumerate(roles) if role in (*NAMES, "name")), 0)
    theirs = [
        column
        for column in range(own)
        if roles[column] == "somebody_else" and _is_about_name(header[column])
    ]
    if not theirs:
        return
    for column in range(theirs[0], own):
        if (
            roles[column] in _PERSONAL_ROLES
            and column not in mapped
            and not _has_subject(header[column])
        ):
            roles[column] = "somebody_else"


def _is_about_name(header: str) -> bool:
    text = tidy(header)
    has_name_word = any(one.key in _NAME_ROLES for one in _words_in(text))
    return has_name_word or is_only("header.somebody_else", text)


def _mark_repeated_columns(
    header: Sequence[str], roles: list[str], mapped: Mapping[int, str]
) -> None:
    """Mark a second column of names as somebody else's, such as the next of kin's.

    The same goes for a second column of personal details under the same header.
    """
    seen: set[tuple[str, str]] = set()
    for column, role in enumerate(roles):
        is_whole = role in ("full_name", "surname_first") or (
            role == "given_name" and not re.search(r"\d", header[column])
        )
        key = (role, "" if is_whole else label(header[column]))
        is_personal = is_whole or role in (*NAMES, *_PERSONAL_ROLES)
        if key in seen and column not in mapped and is_personal:
            roles[column] = "somebody_else"
        seen.add(key)
