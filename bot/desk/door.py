"""Quick entry at a shelter's door: reading one line, and finding who is looking for that person."""

import re
import unicodedata
from typing import NamedTuple

from sqlalchemy import Connection

from bot.conversation import waiting_for
from bot.desk import effects
from bot.desk.concerns import ALIVE, SOUGHT
from bot.desk.finding import find
from publisher import duplicates
from publisher.errors import ReuniteError
from publisher.index import Index
from publisher.privacy.view import Policy, public_person
from publisher.records import Note, Person, Status
from publisher.registry import Registry
from publisher.store import Case
from publisher.store.news import status_of

MAX_LINE = 300
MAX_AGE = 125

_SHOWN = 5
_SEPARATORS = re.compile("[,;\t،、؛]")
_SEXES = {"f": "female", "female": "female", "m": "male", "male": "male"}
_AGE = re.compile(r"(\d{1,3})(?: ?- ?(\d{1,3}))? ?(?:y|yo|yrs?|years?(?: old)?|a[ñn]os?|ans?|歳|岁)?")
_BABY = re.compile(r"(\d{1,2}) ?(months?|mo|meses|mes|mois|weeks?|days?)")
_PHONE = re.compile(r"\+?[\d() -]{7,25}")
_NAME_THEN_AGE = re.compile(r"(\D+) (\d{1,3})")


class Arrival(NamedTuple):
    person: Person
    note: Note
    private: bool


class Match(NamedTuple):
    case: Case
    status: str
    strong: bool
    followers: int

    @property
    def sought(self) -> bool:
        return self.status in SOUGHT or (self.followers > 0 and self.status not in ALIVE)


class Welcome(NamedTuple):
    """What the volunteer needs to know while the person still stands in front of them."""

    case: Case
    matches: list[Match]
    more: int  # matches that are not listed
    name_followers: int  # people who are waiting for anybody of this name
    incomplete: bool

    @property
    def sought(self) -> bool:
        return self.name_followers > 0 or any(match.sought and match.strong for match in self.matches)


def parse(line: str, place: str) -> Arrival:
    """A name, then in any order an age, F or M, a home town, a phone number and the word "private"."""
    if not place.strip():
        raise ReuniteError("Say where this door is: the shelter's name is what a family needs to know.")
    if len(line) > MAX_LINE or "\n" in line.strip():
        raise ReuniteError(f"One person takes one line of at most {MAX_LINE} characters.")
    # A forgotten comma must not publish somebody who asked us not to.
    line = re.sub(r"\bprivate\b", ",private,", line, flags=re.IGNORECASE).strip().rstrip(".!")
    name, *parts = (" ".join(part.split()) for part in _SEPARATORS.split(line.replace("，", ",").replace("；", ";")))
    if both := _NAME_THEN_AGE.fullmatch(name):
        name, parts = both[1], [both[2], *parts]
    if not any(map(str.isalpha, name)) or any(map(str.isdecimal, name)):
        raise ReuniteError("Start with the name, and put a comma after it: Ana Pérez, 34, F, Valencia")
    found: dict[str, str] = {}
    for part in filter(None, parts):
        kind, value = _read(part)
        if kind in found:
            raise ReuniteError(f"{part!r} would be a second {kind}. Write the whole name before the first comma.")
        found[kind] = value
    person = Person(full_name=name, age=found.get("age", ""), sex=found.get("sex", ""), home_city=found.get("town", ""))
    note = Note(
        status=Status.BELIEVED_ALIVE.value,
        author_made_contact="true",
        last_known_location=place,
        phone_of_found_person=found.get("phone", ""),
    )
    return Arrival(person, note, "private" in found)


def welcome(registry: Registry, index: Index, connection: Connection, case: Case) -> Welcome:
    record = case.person.record
    found = find(registry, index, f"{record.full_name} {record.age} {record.home_city}".strip(), limit=60)
    own = {member.person.code for member in (case, *case.same)}
    matches = []
    for other, strong in found.hits:
        other_id = other.person.record.person_record_id
        if other.person.code not in own and not duplicates.is_rejected(connection, record.person_record_id, other_id):
            matches.append(Match(other, status_of(other), strong, effects.followers(connection, other_id)))
    # A similar name matters only if somebody is looking for it. The same name may be this person, listed twice.
    matches = [match for match in matches if match.strong or match.sought]
    matches.sort(key=lambda match: (not (match.sought and match.strong), not match.sought))
    # Asked of the entry as it would be if it were public: a private person too should learn who is looking.
    unhidden = case._replace(person=case.person._replace(do_not_publish=False))
    listed = public_person(unhidden, Policy.of(registry.settings, registry.store.now())._replace(publish_deaths=False))
    waiting = waiting_for(connection, [listed]) if listed else 0
    return Welcome(case, matches[:_SHOWN], len(matches[_SHOWN:]), waiting, found.incomplete)


def _read(part: str) -> tuple[str, str]:
    plain = "".join(str(unicodedata.decimal(symbol, symbol)) for symbol in unicodedata.normalize("NFKC", part)).lower()
    if plain == "private":
        return "private", plain
    if plain in _SEXES:
        return "sex", _SEXES[plain]
    if baby := _BABY.fullmatch(plain):
        return "age", str(int(baby[1]) // 12 if baby[2].startswith("m") else 0)
    if age := _AGE.fullmatch(plain):
        years = [int(number) for number in age.groups() if number]
        if max(years) > MAX_AGE or years != sorted(years):
            raise ReuniteError(f"{part!r} is not an age.")
        return "age", "-".join(map(str, years))
    if _PHONE.fullmatch(plain):
        return "phone", plain
    # An age read as part of a town would leave a child unprotected.
    if plain[0].isdecimal() or plain[-1].isdecimal():
        raise ReuniteError(f"Put commas between the parts of {part!r}. An age is a number alone, such as 34.")
    return "town", part
