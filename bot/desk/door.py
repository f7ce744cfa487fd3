"""Quick entry at a shelter's door: reading one line, and finding who is looking for that person."""

from typing import NamedTuple

from sqlalchemy import Connection

from bot.conversation import waiting_for
from bot.desk import effects
from bot.desk.concerns import ALIVE, SOUGHT
from bot.desk.finding import find
from publisher import duplicates
from publisher.errors import ReuniteError
from publisher.index import Index
from publisher.intake.lines import read_line
from publisher.intake.names import is_name
from publisher.intake.phrases import find_all, without
from publisher.intake.records import screen_message
from publisher.intake.screening import NO_SIGNS, signs_in
from publisher.intake.text import tidy
from publisher.intake.values import read_sex
from publisher.privacy.view import Policy, public_person
from publisher.records import Note, Person, Status
from publisher.records.screening import Screening
from publisher.registry import Registry
from publisher.store import Case
from publisher.store.news import status_of

MAX_LINE = 300

_SHOWN = 5


class Arrival(NamedTuple):
    person: Person
    note: Note
    private: bool
    screening: Screening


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
    """A name, then in any order an age, F or M, a home town, a phone number and "private" in any language."""
    if not place.strip():
        raise ReuniteError("Say where this door is: the shelter's name is what a family needs to know.")
    if len(line) > MAX_LINE or "\n" in line.strip():
        raise ReuniteError(f"One person takes one line of at most {MAX_LINE} characters.")
    # A forgotten comma must not publish somebody who asked us not to.
    line = tidy(line.replace("\t", ","))
    private = bool(find_all("words.private", line)) or signs_in(line).refusal
    name, details = read_line(without("words.refusal", without("words.private", line)))
    if not is_name(name.full_name) or not line[0].isalpha():
        raise ReuniteError("Start with the name, and put a comma after it: Ana Pérez, 34, F, Valencia")
    if signs_in(", ".join(details.rest)).death:
        raise ReuniteError("The door lists people as alive, and this line speaks of a death. Leave those words out.")
    remarks = [part for part in details.rest if signs_in(part) is not NO_SIGNS]
    towns = [part for part in details.rest if part not in remarks]
    # An age read as part of a town would leave a child unprotected.
    if details.unsure or details.date or len(details.ages) > 1 or any(map(str.isdecimal, "".join(towns))):
        raise ReuniteError("Put commas between the parts. An age is one number, such as 34, and at most 125.")
    if len(towns) > 1:
        raise ReuniteError(f"{towns[1]!r} would be a second town. Write the whole name before the first comma.")
    person = Person(
        full_name=name.full_name, age=details.age, sex=read_sex(details.sex, "male"), home_city="".join(towns)
    )
    note = Note(
        status=Status.BELIEVED_ALIVE.value,
        author_made_contact="true",
        last_known_location=place,
        phone_of_found_person=details.phone or details.national_id,  # seven digits and more could be either
    )
    return Arrival(person, note, private, screen_message(person, ", ".join(remarks)))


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
