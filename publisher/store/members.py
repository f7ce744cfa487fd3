"""Who has been on which list, and who was erased, as keyed digests that outlast the records."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from hashlib import blake2b
from typing import NamedTuple

from sqlalchemy import Connection, delete, select, text

from publisher.formats.labels import name_key
from publisher.records import Person
from publisher.records.ages import age_of
from publisher.store import reading, rows
from publisher.store.log import Transaction
from publisher.store.schema.imports import listed
from publisher.store.schema.records import BARRED, persons
from publisher.store.stored import StoredPerson

Digest = Callable[..., str]  # as `Store.digest`

NO_LIST = ""  # the `list_key` of an erased person who did not come on a list


class Member(NamedTuple):
    listed_id: str  # their person_record_id
    list_key: str
    name_key: str
    # A digest of each trait that tells them from a namesake: "age", "id", "sex"...
    marks: dict[str, str]


class NameDigest(NamedTuple):
    """The digest of a name, and the secret that digests the traits of a person with that name."""

    key: str
    secret: bytes  # derived from the name, so the marks reveal nothing to somebody who lacks it

    @classmethod
    def of(cls, digest: Digest, full_name: str) -> "NameDigest":
        name = name_key(full_name)
        return cls(digest("name", name), digest("marks", name).encode())

    def mark(self, value: str) -> str:
        return blake2b(value.encode(), digest_size=4, key=self.secret).hexdigest()


def id_mark(digest: Digest, national_id: str) -> str:
    """Return the digest of an identity number.

    Unlike the other marks it does not depend on the name, so it finds a person on other lists.
    """
    return digest("national id", national_id)[:12]


def member_of(digest: Digest, person: Person) -> Member:
    """Return a Member for somebody who is on no list, identified by their name and age."""
    name = NameDigest.of(digest, person.full_name)
    lowest_age = age_of(person).partition("-")[0]
    marks = {"age": name.mark(lowest_age)} if lowest_age else {}
    return Member(person.person_record_id, NO_LIST, name.key, marks)


def on_lists(connection: Connection, list_keys: Iterable[str]) -> list[Member]:
    found = map(_member, rows.select_in(connection, listed.c.list_key, list_keys))
    return sorted(found, key=lambda member: member.listed_id)


def by_name_key(connection: Connection, name_keys: Iterable[str]) -> list[Member]:
    """Return the members of any list who have one of these names."""
    found = map(_member, rows.select_in(connection, listed.c.name_key, name_keys))
    return [member for member in found if member.list_key != NO_LIST]


def by_id_mark(connection: Connection, id_marks: Iterable[str]) -> list[Member]:
    """Return the members who have one of these identity numbers, given as `id_mark` digests."""
    return list(map(_member, rows.select_in(connection, listed.c.id_key, id_marks)))


def by_id(connection: Connection, person_ids: Iterable[str]) -> list[Member]:
    return list(map(_member, rows.select_in(connection, listed.c.listed_id, person_ids)))


def without_mark(connection: Connection, trait: str) -> list[Member]:
    """Return the members of any list who have no mark for `trait`."""
    query = select(listed).where(
        listed.c.list_key != NO_LIST, ~listed.c.marks.contains(f"{trait}:")
    )
    return list(map(_member, connection.execute(query)))


def save(tx: Transaction, members: Sequence[Member]) -> None:
    values = [
        (
            str(person_id),
            list_key,
            name,
            " ".join(map(":".join, marks.items())),
            marks.get("id", ""),
        )
        for person_id, list_key, name, marks in members
    ]
    tx.connection.execute(delete(listed).where(listed.c.listed_id.in_([row[0] for row in values])))
    rows.add(tx.connection, listed, values)


def remember_erased(tx: Transaction, people: Sequence[StoredPerson]) -> None:
    """Save the digests by which an import recognises these people if they come again.

    The members of a list have such digests already.
    """
    ids = [person.record.person_record_id for person in people]
    known = {member.listed_id for member in by_id(tx.connection, ids)}
    digest = partial(reading.digest, tx.connection)
    members = [
        member_of(digest, person.record)
        for person in people
        if person.record.full_name and person.record.person_record_id not in known
    ]
    save(tx, members)


def barred_persons(connection: Connection) -> list[StoredPerson]:
    """Return everybody who is erased for good, or is not to be published."""
    ids = connection.scalars(select(persons.c.person_record_id).where(text(BARRED)))
    return list(reading.persons_by_id(connection, ids).values())


def _member(row: Sequence[str]) -> Member:
    listed_id, list_key, name, marks, _id_key = row
    return Member(listed_id, list_key, name, dict(mark.split(":") for mark in marks.split()))
