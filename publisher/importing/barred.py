"""Recognize an erased or hidden person whom another list or a partner brings under a new id."""

from collections import defaultdict

from sqlalchemy import Connection

from publisher.formats.labels import name_key
from publisher.records import Person
from publisher.records.ages import age_of
from publisher.records.screening import Doubt
from publisher.store import members
from publisher.store.members import Digest, Member, NameDigest

# A name of this many words is rare enough to match when only one side has an age.
_MIN_DISTINCTIVE_WORDS = 3


class Barred:
    """The people who were erased or hidden here, and must not be published again."""

    def __init__(self, connection: Connection, digest: Digest, now: str) -> None:
        self._digest, self._now = digest, now
        people = members.barred_persons(connection)
        self._ids = {person.record.person_record_id for person in people}
        # Somebody who is hidden only because of such a match bars nobody. Otherwise two namesakes
        # would keep each other hidden.
        people = [person for person in people if Doubt.REMOVED not in person.screening.doubts]
        known = members.by_id(connection, [person.record.person_record_id for person in people])
        known += [
            members.member_of(digest, person.record) for person in people if person.record.full_name
        ]
        self._numbers = {member.marks["id"] for member in known if "id" in member.marks}
        self._by_name: dict[str, list[Member]] = defaultdict(list)
        for member in known:
            self._by_name[member.name_key].append(member)

    def matches(self, person: Person, national_id: str = "") -> bool:
        """Return whether the person matches a barred one, by identity number or name and age."""
        if not self._by_name or not person.full_name or person.person_record_id in self._ids:
            return False
        number = members.id_mark(self._digest, national_id) if national_id else ""
        if number in self._numbers:
            return True
        name = NameDigest.of(self._digest, person.full_name)
        namesakes = self._by_name.get(name.key, ())
        return any(
            self._ages_agree(person, name, member)
            for member in namesakes
            if not (number and "id" in member.marks)
        )

    def _ages_agree(self, person: Person, name: NameDigest, member: Member) -> bool:
        age = age_of(person._replace(source_date=person.source_date or self._now))
        theirs = {member.marks[trait] for trait in ("age", "year") if trait in member.marks}
        if not age and not theirs:
            return True
        if not age or not theirs:
            return len(name_key(person.full_name).split()) >= _MIN_DISTINCTIVE_WORDS
        low, _, high = age.partition("-")
        youngest = int(low)
        oldest = min(int(high or low), youngest + 20)
        ages = range(youngest - 1, oldest + 2)  # a year either way: a birthday may have passed
        return any(
            name.mark(str(value)) in theirs
            for years in ages
            for value in (years, int(self._now[:4]) - years)
        )
