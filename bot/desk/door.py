"""Find out who is looking for a person who has just checked in at a shelter's door."""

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

_MAX_MATCHES = 5


class Match(NamedTuple):
    case: Case
    status: str
    strong: bool
    followers: int

    @property
    def sought(self) -> bool:
        return self.status in SOUGHT or (self.followers > 0 and self.status not in ALIVE)


class CheckInResult(NamedTuple):
    """What the volunteer needs to know while the person still stands in front of them."""

    case: Case
    matches: list[Match]
    more: int  # matches that are not listed
    name_followers: int  # people who are waiting for anybody of this name
    incomplete: bool  # the search index is behind, so matches may be missing

    @property
    def sought(self) -> bool:
        has_sought_match = any(match.sought and match.strong for match in self.matches)
        return self.name_followers > 0 or has_sought_match


def check_in_result(
    registry: Registry, index: Index, connection: Connection, case: Case
) -> CheckInResult:
    """Find the records that may be this person, and count who is waiting for their name."""
    record = case.person.record
    query = f"{record.full_name} {record.age} {record.home_city}".strip()
    found = find(registry, index, query, limit=60)
    own = {member.person.code for member in (case, *case.same)}
    matches = []
    for other, strong in found.hits:
        other_id = other.person.record.person_record_id
        if other.person.code in own:
            continue
        if not matching.is_rejected(connection, record.person_record_id, other_id):
            followers = effects.followers(connection, other_id)
            matches.append(Match(other, status_of(other), strong, followers))
    # A similar name matters only if somebody is looking for it. The same name always does, as it
    # may be this person listed twice.
    matches = [match for match in matches if match.strong or match.sought]
    matches.sort(key=lambda match: (not (match.sought and match.strong), not match.sought))
    # Treat the entry as if it were public: a private person too should learn who is looking.
    unhidden = case._replace(person=case.person._replace(do_not_publish=False))
    policy = Policy.of(registry.settings, registry.store.now())._replace(publish_deaths=False)
    listed = public_person(unhidden, policy)
    waiting = waiting_for(connection, [listed]) if listed else 0
    shown, more = matches[:_MAX_MATCHES], len(matches[_MAX_MATCHES:])
    return CheckInResult(case, shown, more, waiting, found.incomplete)
