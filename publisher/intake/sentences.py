"""Reading a name, an age and a place out of a message, with or without the commas that we asked for."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from publisher.intake.ages import MAX_AGE, age_in, read_age
from publisher.intake.lexicon import PhraseMatch
from publisher.intake.phrases import find, find_all, is_only, leading, without
from publisher.intake.places import is_building
from publisher.intake.text import UNSPACED, is_unspaced, words_of

MAX_NAME = 100
MAX_PLACE = 200
MAX_NAME_WORDS = 8
_MAX_CLAUSES = 12

_TITLE = "".join(
    rf"(?<!\b{title})"
    for title in (r"\w", "mr", "mrs", "ms", "dr", "dra", "sr", "sra", "mme", "st", "av")
)
CLAUSE_END = re.compile(
    rf"[;!?\n、。،؛؟।]|(?<!\d)[,:]|[,:](?![\d/])| [-–—/] |{_TITLE}\.(?= |$)", re.IGNORECASE
)
_AGE = re.compile(r"\(?(\d{1,3})(?: ?[-–] ?(\d{1,3}))?\)?")
_BIRTH = re.compile(r"(?:\d\d?[-/.]){0,2}((?:19|20)\d\d)(?:[-/.]\d\d?){0,2}")
_EDGES = " .,:;-–—\"'“”«»「」¿¡!?"
# Where a number starts, unless it is inside a word.
_FIGURE = re.compile(rf"(?<![^\s{UNSPACED}])[(+]?\d")


class Details(NamedTuple):
    name: str = ""
    age: str = ""
    place: str = ""
    remark: str = ""
    introduced: bool = False  # the sender said in so many words that this is a name

    @property
    def is_only_name(self) -> bool:
        return bool(self.name) and not (self.place or self.remark)

    @property
    def besides_name(self) -> str:
        return ", ".join(filter(None, (self.age, self.place, self.remark)))


def clauses(text: str) -> list[str]:
    """The last holds all the rest of a long text."""
    return [clause.strip() for clause in CLAUSE_END.split(text, _MAX_CLAUSES) if words_of(clause)]


def read_details(text: str, among: Sequence[str], year: int = 0, *, own: bool = False) -> Details:
    """What tidy `text` says of somebody, in the languages `among`. With `own`, that somebody is the sender."""
    parts = clauses(text)
    name, rest, introduced = _take_name(parts, among, own)
    return read_circumstances(rest, among, year)._replace(name=name, introduced=introduced)


def read_circumstances(parts: list[str], among: Sequence[str], year: int = 0) -> Details:
    """An age, a place and whatever else there is, from clauses that hold no name."""
    age = ""
    places: list[str] = []
    remarks: list[str] = []
    for part in parts:
        if not age and (age := _age_of(part, among, year)):
            continue
        place = _place_of(part, among)
        if place and not places and len(place) <= MAX_PLACE // 2:
            places.append(place)
        elif places and place == part and not remarks and _goes_on(places, part):
            places.append(part)
        elif not is_empty_talk(part, among):
            remarks.append(part)
    return Details(age=age, place=", ".join(places), remark=", ".join(remarks))


def town_of(place: str) -> str:
    """The part of `place` that reads as a town. A street is private, and a school tells where a child is."""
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
    """Capitals at the start of the first and last words, and not everywhere."""
    words = name.split()
    return bool(words) and words[0][0].isupper() and words[-1][0].isupper() and not name.isupper()


def could_be_name(text: str) -> bool:
    """By its shape alone."""
    letters = words_of(text).replace(" ", "")
    few = len(text.split()) <= MAX_NAME_WORDS and len(text) <= MAX_NAME
    return few and len(letters) > 1 and not re.search("@|://", text) and not _FIGURE.search(text)


def is_empty_talk(text: str, among: Sequence[str]) -> bool:
    """True for "please", "my son" and the like."""
    for key in ("greetings", "relatives", "filler"):
        text = without(f"words.{key}", text, among)
    return not words_of(text)


def _take_name(parts: list[str], among: Sequence[str], own: bool) -> tuple[str, list[str], bool]:
    """The name, the other clauses, and whether a phrase introduced the name."""
    if own and (taken := _after_phrase("bot.says.introduce", parts, among)):
        return *taken, True
    for at, part in enumerate(parts):
        name, rest = _name_at_start(part, among, followed=at + 1 < len(parts))
        if name:
            return name, [*parts[:at], *rest, *parts[at + 1 :]], False
        if not (is_empty_talk(part, among) or _age_of(part, among, 0)) or not any(
            map(str.isalpha, part)
        ):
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
    """The name that a clause starts with, after any "my son", and the clauses that its remainder makes."""
    clause, rest = clause.strip(_EDGES), []
    # My, Son and He are names too: capitals on every word say so.
    titled = _is_titled(clause) and not _starts_with_relative(clause, among)
    if is_empty_talk(clause, among) or (
        not (titled and followed) and is_only("words.not_names", clause)
    ):
        return "", []
    while not titled and (found := _lead_in(clause[:40], among)):
        clause = clause[found.end :].strip(_EDGES)
        if (age := re.match(r"\d{1,2}", clause)) and (
            unit := leading("words.years", clause[age.end() :], among)
        ):
            rest.append(age[0])
            clause = clause[age.end() + unit.end :].strip(_EDGES)
    ends = [match.start() for match in _FIGURE.finditer(clause)]
    ends += [
        found.start
        for found in find_all("words.aged", clause, among)
        if re.search(r"\d", clause[found.end :])
    ]
    if not titled:
        words = [
            found
            for key in ("not_names", "at")
            for found in find_all(f"words.{key}", clause, among)
        ]
        cuts = sorted(found.start for found in words if not _is_capitalised(clause, found))
        # "kim in soo, 34": with no capitals to go by, the comma says where the name ends.
        uncased = (clause.islower() or clause.isupper()) and len(clause.split()) <= 3
        if not (followed and uncased and cuts and len(clause[: cuts[0]].split()) == 1):
            ends += cuts
    if is_unspaced(
        clause
    ):  # where words have no spaces between them, a space does the work of a comma
        ends += [
            space.start() for space in re.finditer(r" \S+", clause) if is_building(space[0], among)
        ]
    cut = min(ends, default=len(clause))
    name = _without_last_filler(clause[:cut].strip(_EDGES), among)
    if not could_be_name(name) or (is_building(name, among) and not followed):
        return "", []
    return name, rest + _split_off_age(clause[cut:], among)


def _is_titled(clause: str) -> bool:
    words = clause.split()
    return len(words) > 1 and not clause.isupper() and all(word[0].isupper() for word in words)


def _goes_on(places: list[str], part: str) -> bool:
    """Whether `part` is more of the place, as "Valencia" and "bed 12" are, and "red jacket" is not."""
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
    """As in "My Son Pedro", from a phone that gives every word a capital."""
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
    """ "34 Valencia", straight after a name, is an age and a place."""
    age = _AGE.match(rest)
    if age is None or re.match(r"[\d/:.-]|\ \d", rest[age.end() :]):
        return clauses(rest)
    units = (
        leading(f"words.{key}", rest[age.end() :], among) for key in ("years", "months", "weeks")
    )
    end = age.end() + next((unit.end for unit in units if unit), 0)
    return [rest[:end], *clauses(rest[end:].lstrip(") "))]


def _age_of(clause: str, among: Sequence[str], year: int) -> str:
    """The age, if that is all that `clause` gives."""
    if numbers := _AGE.fullmatch(clause):
        return (
            read_age(
                "-".join(map(str, sorted({int(number) for number in numbers.groups() if number})))
            )
            or ""
        )
    birth = _BIRTH.fullmatch(without("words.born", clause, among).strip())
    if birth and 1 < year - int(birth[1]) <= MAX_AGE:  # a later date is when they were last seen
        return f"{year - int(birth[1]) - 1}-{year - int(birth[1])}"
    age = age_in(clause)
    for key in ("years", "months", "weeks", "aged", "numbers", "filler"):
        clause = without(f"words.{key}", clause)
    return age.years if age and _AGE.fullmatch(words_of(clause) or "0") else ""


def _place_of(clause: str, among: Sequence[str]) -> str:
    """ "Central School" from "I am at Central School", and nothing from "wearing a red coat" or a phone number."""
    marker = find("words.at", clause, among)
    if marker and is_only(
        "words.not_names", without("words.filler", clause[: marker.start], among)
    ):
        clause = clause[marker.end :].strip(_EDGES)
    elif not _is_titled(clause) and (
        leading("words.not_names", clause, among) or is_empty_talk(clause, among)
    ):
        return ""
    return clause if any(map(str.isalpha, clause)) and not age_in(clause) else ""
