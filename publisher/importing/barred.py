"""Knowing somebody who was erased or hidden here when another list or a partner brings them, under another id."""

from collections import defaultdict

from sqlalchemy import Connection

from publisher.formats.labels import name_key
from publisher.records import Person
from publisher.records.ages import age_of
from publisher.records.screening import Doubt
from publisher.store import members
from publisher.store.members import Digest, Member, NameDigest

_TELLING_WORDS = 3  # a name this long is rare enough to match where one side has no age


class Barred:
    def __init__(self, connection: Connection, digest: Digest, now: str) -> None:
        self._digest, self._now = digest, now
        people = members.barred_persons(connection)
        self._ids = {person.record.person_record_id for person in people}
        # Somebody who is hidden only for such a match bars nobody, or two namesakes would keep each other hidden.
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
        """By identity number, or by name and age."""
        if not self._by_name or not person.full_name or person.person_record_id in self._ids:
            return False
        number = members.id_mark(self._digest, national_id) if national_id else ""
        if number in self._numbers:
            return True
        name = NameDigest.of(self._digest, person.full_name)
        namesakes = self._by_name.get(name.key, ())
        return any(
            self._agree(person, name, member)
            for member in namesakes
            if not (number and "id" in member.marks)
        )

    def _agree(self, person: Person, name: NameDigest, member: Member) -> bool:
        age = age_of(person._replace(source_date=person.source_date or self._now))
        theirs = {member.marks[trait] for trait in ("age", "year") if trait in member.marks}
        if not age or not theirs:
            return not (age or theirs) or len(name_key(person.full_name).split()) >= _TELLING_WORDS
        low, _, high = age.partition("-")
        ages = range(
            int(low) - 1, min(int(high or low), int(low) + 20) + 2
        )  # a birthday may have passed
        return any(
            name.mark(str(value)) in theirs
            for years in ages
            for value in (years, int(self._now[:4]) - years)
        )
