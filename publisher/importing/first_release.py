"""Putting right what the first release made of a list, when the same file is imported again.

That release kept ages and illnesses in a name, and took subheadings and a form's reporters for people. It knows its
members by digests of those wrong names, so they are looked for under each way in which it may have read a row.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from sqlalchemy import Connection

from publisher.formats.labels import label, name_key
from publisher.formats.tables.cells import Row
from publisher.importing import chat_lines, rosters
from publisher.importing.entries import Entry
from publisher.importing.rosters import Sighting
from publisher.store import Store, members, reading
from publisher.store.members import Member, NameDigest

_AGE_AT_END = re.compile(r"(?:[(（]|[,-] ?| )\d{1,3} ?[^\W\d]*[)）]?$")


class Misread:
    """The members that the first release enrolled from the lists in one file."""

    def __init__(self, store: Store, entries: Sequence[Entry], other_rows: Sequence[Row]) -> None:
        self._store = store
        self.members: dict[
            str, Member
        ] = {}  # by id. `Listing` takes out those that it knows again.
        self._nobodys: set[str] = set()
        self._numbered: dict[str, str] = {}
        with store.read() as connection:
            if not (misread := members.without_mark(connection, rosters.READING)):
                return
            self._nobodys = self._keys(_no_names(entries, other_rows))
            if any(entry.section.header is chat_lines.HEADER for entry in entries):
                self._numbered = _numbered_names(connection, misread)
            own = self._keys(name for entry in entries for name in self._names_of(entry))
            found = [
                member
                for member in misread
                if member.name_key in own or member.name_key in self._nobodys
            ]
            lines = [
                *(" ".join(row.cells) for row in other_rows),
                *{entry.section.sheet for entry in entries},
            ]
            words = set(label(" ".join([*lines, *{entry.list_name for entry in entries}])).split())
            for list_key in {member.list_key for member in found}:
                on_list = [member for member in found if member.list_key == list_key]
                if self._came_from_file(connection, on_list, words, entries):
                    self.members |= {member.listed_id: member for member in on_list}

    def _keys(self, names: Iterable[str]) -> set[str]:
        return {NameDigest.of(self._store.digest, name).key for name in set(names) if label(name)}

    def _came_from_file(
        self, connection: Connection, found: list[Member], words: set[str], entries: Sequence[Entry]
    ) -> bool:
        """Its title is one of this file's, or it has none, and most of its people are here."""
        list_key = found[0].list_key
        if list_key in {
            rosters.titled_key(self._store, name) for name in {entry.list_name for entry in entries}
        }:
            return True
        if 2 * len(found) <= len(members.on_lists(connection, [list_key])):
            return False
        stored = reading.persons_by_id(
            connection, [member.listed_id for member in found[:100]]
        ).values()
        sources = {label(person.origin.source) for person in stored if person.origin.source}
        return rosters.is_untitled(list_key) or any(
            words >= set(source.split()) for source in sources
        )

    def sightings(self, entry: Entry) -> Iterator[Sighting]:
        """The row as that release may have seen it."""
        for name in self._names_of(entry):
            yield rosters.sighting_of(
                self._store, entry._replace(person=entry.person._replace(full_name=name))
            )

    def nobodies(self) -> list[str]:
        """The ids of the members that are left, and whose names stand in this file where no person's does."""
        return [
            member.listed_id for member in self.members.values() if member.name_key in self._nobodys
        ]

    def _names_of(self, entry: Entry) -> list[str]:
        written = [entry.written_name.partition(" / ")[0]]
        if (
            entry.section.header is chat_lines.HEADER
        ):  # with --map, a line or its first part was the name
            line = entry.row.cells[-1]
            written += [line, line.partition(",")[0]]
        names = [entry.person.full_name, *written, *(_AGE_AT_END.sub("", name) for name in written)]
        return list(
            dict.fromkeys(
                self._numbered.get(name_key(name), name) if self._numbered else name
                for name in names
            )
        )


def _numbered_names(connection: Connection, misread: Sequence[Member]) -> dict[str, str]:
    """The names that were stored with the number of their line, by the key of the rest."""
    stored = reading.persons_by_id(connection, [member.listed_id for member in misread]).values()
    numbered = (re.fullmatch(r"\W*\d+\W+(.+)", person.record.full_name) for person in stored)
    return {name_key(match[1]): match[0] for match in numbered if match}


def _no_names(entries: Sequence[Entry], other_rows: Sequence[Row]) -> Iterator[str]:
    rows = [row.cells for row in other_rows]
    for entry in entries:
        roles = zip(entry.row.cells, entry.section.roles, strict=False)
        rows.append(
            [cell for cell, role in roles if role in ("somebody_else", "") and not cell.isdigit()]
        )
    for cells in rows:
        yield from cells
        yield from map(" ".join, pairwise(cells))
