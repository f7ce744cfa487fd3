"""Who has been on which list, and who was erased, in keyed digests that outlast the people themselves."""

from collections.abc import Callable, Iterable, Sequence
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

NO_LIST = ""  # the `list_key` of somebody who came another way, and was erased


class Member(NamedTuple):
    listed_id: str  # their person_record_id
    list_key: str
    name_key: str
    marks: dict[
        str, str
    ]  # a digest of each thing that tells them from a namesake: "age", "id", "sex"...


class NameDigest(NamedTuple):
    """The digest of a name, and the means to make the marks that go with it."""

    key: str
    secret: bytes  # it comes from the name, so the marks tell nothing to somebody who lacks that

    @classmethod
    def of(cls, digest: Digest, full_name: str) -> "NameDigest":
        name = name_key(full_name)
        return cls(digest("name", name), digest("marks", name).encode())

    def mark(self, value: str) -> str:
        return blake2b(value.encode(), digest_size=4, key=self.secret).hexdigest()


def id_mark(digest: Digest, national_id: str) -> str:
    """Unlike the other marks it is the same under any name, so it finds a person on other lists."""
    return digest("national id", national_id)[:12]


def member_of(digest: Digest, person: Person) -> Member:
    """Somebody who is on no list, known by their name and age."""
    name, age = NameDigest.of(digest, person.full_name), age_of(person).partition("-")[0]
    return Member(
        person.person_record_id, NO_LIST, name.key, {"age": name.mark(age)} if age else {}
    )


def on_lists(connection: Connection, list_keys: Iterable[str]) -> list[Member]:
    return sorted(
        map(_member, rows.among(connection, listed.c.list_key, list_keys)),
        key=lambda one: one.listed_id,
    )


def named(connection: Connection, name_keys: Iterable[str]) -> list[Member]:
    """The members of any list who have one of these names."""
    found = map(_member, rows.among(connection, listed.c.name_key, name_keys))
    return [member for member in found if member.list_key != NO_LIST]


def numbered(connection: Connection, id_marks: Iterable[str]) -> list[Member]:
    return list(map(_member, rows.among(connection, listed.c.id_key, id_marks)))


def by_id(connection: Connection, person_ids: Iterable[str]) -> list[Member]:
    return list(map(_member, rows.among(connection, listed.c.listed_id, person_ids)))


def without_mark(connection: Connection, trait: str) -> list[Member]:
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
    """Keep the digests by which an import knows these people again. A list's members have them already."""
    known = {
        member.listed_id
        for member in by_id(tx.connection, [one.record.person_record_id for one in people])
    }
    records = [
        one.record
        for one in people
        if one.record.full_name and one.record.person_record_id not in known
    ]
    save(
        tx,
        [
            member_of(lambda *parts: reading.digest(tx.connection, *parts), record)
            for record in records
        ],
    )


def barred_persons(connection: Connection) -> list[StoredPerson]:
    """Everybody who is erased for good, or not to be published."""
    ids = connection.scalars(select(persons.c.person_record_id).where(text(BARRED)))
    return list(reading.persons_by_id(connection, ids).values())


def _member(row: Sequence[str]) -> Member:
    return Member(row[0], row[1], row[2], dict(mark.split(":") for mark in row[3].split()))
