"""Correct the records that the first release made from a list, when the file is imported again.

That release kept ages and illnesses in a name, and took subheadings and a form's reporters for
people. The list members that it stored have digests of those wrong names, so each row is looked up
under every name that the first release may have read from it.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from sqlalchemy import Connection

from publisher.formats.labels import label, name_key
from publisher.formats.tables.cells import Row
from publisher.importing import chat_lines, rosters
from publisher.importing.entries import Entry
from publisher.importing.rosters import Fingerprint
from publisher.store import Store, members, reading
from publisher.store.members import Member, NameDigest

_AGE_AT_END = re.compile(r"(?:[(（]|[,-] ?| )\d{1,3} ?[^\W\d]*[)）]?$")


class LegacyMembers:
    """The members that the first release enrolled from the lists in one file."""

    def __init__(self, store: Store, entries: Sequence[Entry], other_rows: Sequence[Row]) -> None:
        self._store = store
        # By id. `ListImport` removes those that it matches to a row.
        self.members: dict[str, Member] = {}
        self._non_person_keys: set[str] = set()
        self._numbered: dict[str, str] = {}
        with store.read() as connection:
            if not (legacy := members.without_mark(connection, rosters.READER_VERSION)):
                return
            self._non_person_keys = self._keys(_non_person_texts(entries, other_rows))
            if any(entry.section.header is chat_lines.HEADER for entry in entries):
                self._numbered = _numbered_names(connection, legacy)
            own = self._keys(name for entry in entries for name in self._names_of(entry))
            found = [
                member
                for member in legacy
                if member.name_key in own or member.name_key in self._non_person_keys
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
        """Return whether the list that the members in `found` are on came from this file.

        It did if its key is that of one of this file's titles. Otherwise most of its people must be
        in the file, and it must be untitled or have a source whose words are all in `words`.
        """
        list_key = found[0].list_key
        list_names = {entry.list_name for entry in entries}
        if list_key in {rosters.titled_key(self._store, name) for name in list_names}:
            return True
        if 2 * len(found) <= len(members.on_lists(connection, [list_key])):
            return False
        ids = [member.listed_id for member in found[:100]]
        stored = reading.persons_by_id(connection, ids).values()
        sources = {label(person.origin.source) for person in stored if person.origin.source}
        is_source_in_file = any(words >= set(source.split()) for source in sources)
        return rosters.is_untitled(list_key) or is_source_in_file

    def fingerprints(self, entry: Entry) -> Iterator[Fingerprint]:
        """Yield the row's fingerprint under each name that the first release may have read."""
        for name in self._names_of(entry):
            renamed = entry._replace(person=entry.person._replace(full_name=name))
            yield rosters.fingerprint_of(self._store, renamed)

    def non_person_ids(self) -> list[str]:
        """Return the ids of the unmatched members whose names this file has only as other text.

        Such a name is a subheading, say, or the reporter on a form.
        """
        return [
            member.listed_id
            for member in self.members.values()
            if member.name_key in self._non_person_keys
        ]

    def _names_of(self, entry: Entry) -> list[str]:
        written = [entry.written_name.partition(" / ")[0]]
        if entry.section.header is chat_lines.HEADER:
            # With --map, the name was the whole line or its first part.
            line = entry.row.cells[-1]
            written += [line, line.partition(",")[0]]
        names = [entry.person.full_name, *written, *(_AGE_AT_END.sub("", name) for name in written)]
        if self._numbered:
            names = [self._numbered.get(name_key(name), name) for name in names]
        return list(dict.fromkeys(names))


def _numbered_names(connection: Connection, legacy: Sequence[Member]) -> dict[str, str]:
    """Return the names that were stored with a line number, by the key of the name without it."""
    stored = reading.persons_by_id(connection, [member.listed_id for member in legacy]).values()
    numbered = (re.fullmatch(r"\W*\d+\W+(.+)", person.record.full_name) for person in stored)
    return {name_key(match[1]): match[0] for match in numbered if match}


def _non_person_texts(entries: Sequence[Entry], other_rows: Sequence[Row]) -> Iterator[str]:
    """Yield the other texts in the file that the first release may have mistaken for names."""
    rows = [row.cells for row in other_rows]
    for entry in entries:
        roles = zip(entry.row.cells, entry.section.roles, strict=False)
        rows.append(
            [cell for cell, role in roles if role in ("somebody_else", "") and not cell.isdigit()]
        )
    for cells in rows:
        yield from cells
        yield from map(" ".join, pairwise(cells))
