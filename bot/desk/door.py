"""Who is looking for a person who has just been entered at a shelter's door."""

from typing import NamedTuple

from sqlalchemy import Connection

from bot.conversation import waiting_for
from publisher import matching
from publisher.index import Index
from publisher.privacy.view import Policy, public_person
from publisher.registry import Registry
from publisher.review import effects
from publisher.review.concerns import ALIVE, SOUGHT
from publisher.review.search import find
from publisher.store import Case
from publisher.store.timeline import status_of

_SHOWN = 5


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
        return self.name_followers > 0 or any(
            match.sought and match.strong for match in self.matches
        )


def welcome(registry: Registry, index: Index, connection: Connection, case: Case) -> Welcome:
    record = case.person.record
    found = find(
        registry, index, f"{record.full_name} {record.age} {record.home_city}".strip(), limit=60
    )
    own = {member.person.code for member in (case, *case.same)}
    matches = []
    for other, strong in found.hits:
        other_id = other.person.record.person_record_id
        if other.person.code not in own and not matching.is_rejected(
            connection, record.person_record_id, other_id
        ):
            matches.append(
                Match(other, status_of(other), strong, effects.followers(connection, other_id))
            )
    # A similar name matters only if somebody is looking for it. The same name may be this person, listed twice.
    matches = [match for match in matches if match.strong or match.sought]
    matches.sort(key=lambda match: (not (match.sought and match.strong), not match.sought))
    # Asked of the entry as it would be if it were public: a private person too should learn who is looking.
    unhidden = case._replace(person=case.person._replace(do_not_publish=False))
    listed = public_person(
        unhidden, Policy.of(registry.settings, registry.store.now())._replace(publish_deaths=False)
    )
    waiting = waiting_for(connection, [listed]) if listed else 0
    return Welcome(case, matches[:_SHOWN], len(matches[_SHOWN:]), waiting, found.incomplete)
