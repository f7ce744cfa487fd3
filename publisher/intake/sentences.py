"""Read a name, an age and a place from a message, with or without the commas that we asked for."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from publisher.intake.ages import MAX_AGE, age_in, read_age
from publisher.intake.lexicon import PhraseMatch
from publisher.intake.phrases import find, find_all, is_only, leading, without
from publisher.intake.places import is_building
from publisher.intake.text import UNSPACED, has_letters, is_unspaced, words_of

MAX_NAME = 100
MAX_PLACE = 200
MAX_NAME_WORDS = 8
_MAX_CLAUSES = 12

# A full stop after an initial or a title does not end a clause.
_NOT_AFTER_TITLE = "".join(
    rf"(?<!\b{title})"
    for title in (r"\w", "mr", "mrs", "ms", "dr", "dra", "sr", "sra", "mme", "st", "av")
)
CLAUSE_END = re.compile(
    rf"[;!?\n、。،؛؟।]|(?<!\d)[,:]|[,:](?![\d/])| [-–—/] |{_NOT_AFTER_TITLE}\.(?= |$)",
    re.IGNORECASE,
)
_AGE = re.compile(r"\(?(\d{1,3})(?: ?[-–] ?(\d{1,3}))?\)?")
_BIRTH = re.compile(r"(?:\d\d?[-/.]){0,2}((?:19|20)\d\d)(?:[-/.]\d\d?){0,2}")
_EDGES = " .,:;-–—\"'“”«»「」¿¡!?"
# Where a number starts, unless it is inside a word.
_NUMBER_START = re.compile(rf"(?<![^\s{UNSPACED}])[(+]?\d")


class Details(NamedTuple):
    name: str = ""
    age: str = ""
    place: str = ""
    remark: str = ""
    introduced: bool = False  # the sender said explicitly that this is a name

    @property
    def is_only_name(self) -> bool:
        return bool(self.name) and not (self.place or self.remark)

    @property
    def besides_name(self) -> str:
        return ", ".join(filter(None, (self.age, self.place, self.remark)))


def clauses(text: str) -> list[str]:
    """Split `text` into clauses. In a long text, the last one holds all the rest."""
    return [clause.strip() for clause in CLAUSE_END.split(text, _MAX_CLAUSES) if words_of(clause)]


def read_details(text: str, among: Sequence[str], year: int = 0, *, own: bool = False) -> Details:
    """Read what tidy `text` says about a person, in the languages `among`.

    With `own`, that person is the sender.
    """
    parts = clauses(text)
    name, rest, introduced = _take_name(parts, among, own)
    return read_circumstances(rest, among, year)._replace(name=name, introduced=introduced)


def read_circumstances(parts: list[str], among: Sequence[str], year: int = 0) -> Details:
    """Read an age, a place and any remarks from clauses that hold no name."""
    age = ""
    places: list[str] = []
    remarks: list[str] = []
    for part in parts:
        if not age and (age := _age_of(part, among, year)):
            continue
        place = _place_of(part, among)
        if place and not places and len(place) <= MAX_PLACE // 2:
            places.append(place)
        elif places and place == part and not remarks and _continues_place(places, part):
            places.append(part)
        elif not is_filler(part, among):
            remarks.append(part)
    return Details(age=age, place=", ".join(places), remark=", ".join(remarks))


def town_of(place: str) -> str:
    """Return the part of `place` that reads as a town, or "".

    The rest is left out because a street is private, and a school reveals where a child is.
    """
    for part in clauses(place):
        if (
            len(part.split()) <= 3
            and not re.search(r"\d", part)
            and not find("words.buildings", part)
        ):
            return part
    return ""


def is_full_name(name: str) -> bool:
    return len(name.split()) > 1 or (is_unspaced(name) and len(name) > 1)


def is_written_as_name(name: str) -> bool:
    """Return whether the first and last words are capitalised, and the name is not all capitals."""
    words = name.split()
    return bool(words) and words[0][0].isupper() and words[-1][0].isupper() and not name.isupper()


def could_be_name(text: str) -> bool:
    """Return whether `text` has the shape of a name, whatever its words mean."""
    letters = words_of(text).replace(" ", "")
    few = len(text.split()) <= MAX_NAME_WORDS and len(text) <= MAX_NAME
    return (
        few and len(letters) > 1 and not re.search("@|://", text) and not _NUMBER_START.search(text)
    )


def is_filler(text: str, among: Sequence[str]) -> bool:
    """Return whether `text` holds only words that give no details, such as "please" or "my son"."""
    for key in ("greetings", "relatives", "filler"):
        text = without(f"words.{key}", text, among)
    return not words_of(text)


def _take_name(parts: list[str], among: Sequence[str], own: bool) -> tuple[str, list[str], bool]:
    """Return the name, the other clauses, and whether a phrase introduced the name."""
    if own and (taken := _after_phrase("bot.says.introduce", parts, among)):
        return *taken, True
    for at, part in enumerate(parts):
        name, rest = _name_at_start(part, among, followed=at + 1 < len(parts))
        if name:
            return name, [*parts[:at], *rest, *parts[at + 1 :]], False
        can_precede_name = is_filler(part, among) or _age_of(part, among, 0)
        if not can_precede_name or not has_letters(part):
            break
    taken = _after_phrase("bot.command.introduce" if own else "words.named", parts, among)
    return (*taken, not own) if taken else ("", parts, False)


def _after_phrase(key: str, parts: list[str], among: Sequence[str]) -> tuple[str, list[str]] | None:
    for at, part in enumerate(parts):
        for found in find_all(key, part, among):
            name, rest = _name_at_start(part[found.end :], among, followed=False)
            if name:
                return name, [*parts[:at], *clauses(part[: found.start]), *rest, *parts[at + 1 :]]
    return None


def _name_at_start(clause: str, among: Sequence[str], *, followed: bool) -> tuple[str, list[str]]:
    """Return the name that starts a clause, after any "my son", and the rest of it as clauses.

    `followed` says that another clause comes after this one.
    """
    clause, rest = clause.strip(_EDGES), []
    # My, Son and He can be names too. A capital on every word shows that they are.
    title_case = _is_title_case(clause) and not _starts_with_relative(clause, among)
    if is_filler(clause, among):
        return "", []
    if not (title_case and followed) and is_only("words.not_names", clause):
        return "", []
    while not title_case and (found := _lead_in(clause[:40], among)):
        clause = clause[found.end :].strip(_EDGES)
        age = re.match(r"\d{1,2}", clause)
        if age and (unit := leading("words.years", clause[age.end() :], among)):
            rest.append(age[0])
            clause = clause[age.end() + unit.end :].strip(_EDGES)
    cut = _end_of_name(clause, among, title_case=title_case, followed=followed)
    name = _without_last_filler(clause[:cut].strip(_EDGES), among)
    if not could_be_name(name) or (is_building(name, among) and not followed):
        return "", []
    return name, rest + _split_off_age(clause[cut:], among)


def _end_of_name(clause: str, among: Sequence[str], *, title_case: bool, followed: bool) -> int:
    """Return where the name that starts `clause` ends: at the first thing that is not a name."""
    ends = [match.start() for match in _NUMBER_START.finditer(clause)]
    ends += [
        found.start
        for found in find_all("words.aged", clause, among)
        if re.search(r"\d", clause[found.end :])
    ]
    if not title_case:
        words = find_all("words.not_names", clause, among) + find_all("words.at", clause, among)
        cuts = sorted(found.start for found in words if not _is_capitalised(clause, found))
        # "kim in soo, 34": with no capitals to go by, the comma says where the name ends.
        uncased = (clause.islower() or clause.isupper()) and len(clause.split()) <= 3
        if not (followed and uncased and cuts and len(clause[: cuts[0]].split()) == 1):
            ends += cuts
    # In a script without spaces between words, a space does the work of a comma.
    if is_unspaced(clause):
        pieces = re.finditer(r" \S+", clause)
        ends += [piece.start() for piece in pieces if is_building(piece[0], among)]
    return min(ends, default=len(clause))


def _is_title_case(clause: str) -> bool:
    words = clause.split()
    return len(words) > 1 and not clause.isupper() and all(word[0].isupper() for word in words)


def _continues_place(places: list[str], part: str) -> bool:
    """Return whether `part` continues the place, like "Valencia" or "bed 12" but not "red hat"."""
    named = (
        not part.islower()
        or any(map(str.isdigit, part))
        or find("words.buildings", places[-1]) is not None
    )
    return named and len(part.split()) <= 3 and len(", ".join([*places, part])) <= MAX_PLACE // 2


def _lead_in(clause: str, among: Sequence[str]) -> PhraseMatch | None:
    found = (leading(f"words.{key}", clause, among) for key in ("named", "relatives", "filler"))
    return max(filter(None, found), default=None)


def _starts_with_relative(clause: str, among: Sequence[str]) -> bool:
    """Return whether a clause starts like "My Son Pedro". Some phones capitalise every word."""
    first = leading("words.filler", clause, among)
    return bool(first and leading("words.relatives", clause[first.end :], among))


def _is_capitalised(clause: str, word: PhraseMatch) -> bool:
    return word.start > 0 and word.end - word.start > 1 and clause[word.start : word.end].istitle()


def _without_last_filler(name: str, among: Sequence[str]) -> str:
    for found in find_all("words.filler", name, among):
        if (
            found.end == len(name)
            and found.start
            and name[found.start - 1] != "-"
            and not name[found.start].isupper()
        ):
            return name[: found.start].strip(_EDGES)
    return name


def _split_off_age(rest: str, among: Sequence[str]) -> list[str]:
    """Split the text after a name into clauses, so that "34 Valencia" is an age and a place."""
    age = _AGE.match(rest)
    if age is None or re.match(r"[\d/:.-]|\ \d", rest[age.end() :]):
        return clauses(rest)
    units = (
        leading(f"words.{key}", rest[age.end() :], among) for key in ("years", "months", "weeks")
    )
    end = age.end() + next((unit.end for unit in units if unit), 0)
    return [rest[:end], *clauses(rest[end:].lstrip(") "))]


def _age_of(clause: str, among: Sequence[str], year: int) -> str:
    """Return the age if that is all that `clause` gives, and otherwise ""."""
    if numbers := _AGE.fullmatch(clause):
        bounds = sorted({int(number) for number in numbers.groups() if number})
        return read_age("-".join(map(str, bounds))) or ""
    birth = _BIRTH.fullmatch(without("words.born", clause, among).strip())
    if birth and 1 < year - int(birth[1]) <= MAX_AGE:  # a later date is when they were last seen
        return f"{year - int(birth[1]) - 1}-{year - int(birth[1])}"
    age = age_in(clause)
    for key in ("years", "months", "weeks", "aged", "numbers", "filler"):
        clause = without(f"words.{key}", clause)
    return age.years if age and _AGE.fullmatch(words_of(clause) or "0") else ""


def _place_of(clause: str, among: Sequence[str]) -> str:
    """Return the place that a clause gives, such as "Central School" in "I am at Central School".

    Return "" for a clause such as "wearing a red coat", or for a phone number.
    """
    marker = find("words.at", clause, among)
    lead_in = without("words.filler", clause[: marker.start], among) if marker else ""
    if marker and is_only("words.not_names", lead_in):
        clause = clause[marker.end :].strip(_EDGES)
    elif not _is_title_case(clause) and (
        leading("words.not_names", clause, among) or is_filler(clause, among)
    ):
        return ""
    return clause if any(map(str.isalpha, clause)) and not age_in(clause) else ""
