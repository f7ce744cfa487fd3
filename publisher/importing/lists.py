"""From the entries of a list to records that update what its earlier copies gave."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from publisher.formats.items import Item, Notice
from publisher.importing import rosters
from publisher.importing.entries import Entry, heading_of
from publisher.importing.options import Options
from publisher.importing.rosters import Match, Sighting
from publisher.importing.values import ANY_AGE
from publisher.records import Note, Person
from publisher.records.times import later
from publisher.store import Removal, Review, Store, StoredNote, StoredPerson, reading
from publisher.store.rows import chunks


class Listing:
    """The entries of one list, and who each of them is."""

    def __init__(self, store: Store, name: str, entries: Sequence[Entry], file_name: str) -> None:
        self._store = store
        self._notices: list[Notice] = []
        self.source = name or file_name
        sightings = self._once_each([rosters.sighting_of(store, entry) for entry in entries])
        with store.read() as connection:
            self.key = entries[0].row.list_key or (
                rosters.titled_key(store, name)
                if name
                else rosters.untitled_key(store, connection, sightings, file_name)
            )
            self.matches = rosters.match(store, connection, self.key, sightings)
            if not any(match.before for match in self.matches):
                self._notices += _twin_list(connection, self.key, sightings)

    def enrol(self) -> None:
        rosters.enrol(self._store, self.key, self.matches)

    def items(self) -> Iterator[Item]:
        yield from self._notices
        for matches in chunks(self.matches):
            note_ids = [self._store.derive_id("note", "listed", match.person_id) for match in matches]
            ids = [match.person_id for match in matches] + [m.unlike.listed_id for m in matches if m.unlike]
            with self._store.read() as connection:
                people, written = reading.persons_by_id(connection, ids), reading.notes_by_id(connection, note_ids)
            now = self._store.now()
            for match, note_id in zip(matches, note_ids, strict=True):
                yield from _records(match, note_id, people, written.get(note_id), now)

    def _once_each(self, sightings: list[Sighting]) -> list[Sighting]:
        """Rows with one name and one identity number are one person. Without a number, they stay two."""
        kept: dict[object, Sighting] = {}
        alike: dict[object, Sighting] = {}
        for seen in sightings:
            key = (seen.name_key, seen.marks["id"]) if "id" in seen.marks else id(seen)
            telling = tuple(mark for trait, mark in seen.marks.items() if trait not in ("news", "spelling"))
            first = alike.setdefault((seen.name_key, telling), seen)
            if key in kept:
                message = f"{seen.entry.place} has the same name and identity number, and is used instead"
                self._notices.append(Notice(kept[key].entry.place, message))
            elif first is not seen:
                message = "nothing tells this row from an earlier one of the same name; they are kept as two people"
                self._notices.append(Notice(seen.entry.place, message))
            kept[key] = seen
        return list(kept.values())


def listings(store: Store, entries: Sequence[Entry], options: Options, file_name: str) -> list[Listing]:
    """A file may hold several lists, such as a sheet for each hospital."""
    lists = defaultdict(list)
    for entry in entries:
        lists[entry.row.list_key, heading_of(entry.section, options).list_name].append(entry)
    return [Listing(store, name, rows, file_name) for (_, name), rows in lists.items()]


def _twin_list(connection: Connection, key: str, sightings: Sequence[Sighting]) -> Iterator[Notice]:
    for other in rosters.similar_lists(connection, sightings):
        members = rosters.members_of(connection, other)[:100]
        stored = reading.persons_by_id(connection, [member.listed_id for member in members]).values()
        if other != key and (source := next((p.origin.source for p in stored if not p.removal), "")):
            yield Notice(
                "",
                f"most of these names are also on the list {source!r}, and are added again as other people."
                " If it is the same list, undo this import and give it that list's title or --source",
            )
            return


def _records(
    match: Match, note_id: str, people: dict[str, StoredPerson], old_note: StoredNote | None, now: str
) -> Iterator[Item]:
    entry, old = match.sighting.entry, people.get(match.person_id)
    if match.unlike and (namesake := people.get(match.unlike.listed_id)) and not namesake.removal:
        yield Notice(
            entry.place,
            f"{namesake.code} had this name on this list, with another age, sex, birth date or identity number;"
            " added as another person",
        )
    if old and old.removal and old.removal != Removal.WITHDRAWN:
        yield Notice(entry.place, "this person was deleted or has expired here, and stays so")
    person = entry.person._replace(person_record_id=match.person_id)
    yield _with_known_age(person, old.record) if old else person
    note = entry.note._replace(note_record_id=note_id, person_record_id=match.person_id)
    if old_note:
        if not entry.states_status:  # a copy that says nothing is not news
            location = note.last_known_location or old_note.record.last_known_location
            note = note._replace(status=old_note.record.status, last_known_location=location)
        if old_note.review != Review.WITHDRAWN or _says_something(note):
            yield note._replace(source_date=_date_of_update(note, old_note.record, now))
    elif old and old.removal == Removal.WITHDRAWN:
        # Even a blank one: a mirror that missed the withdrawal still has the wrong note.
        yield note._replace(source_date=max(now, old.removal_date))
    elif _says_something(note):
        yield note._replace(source_date=note.source_date or now)


def _says_something(note: Note) -> bool:
    return bool(note.status or note.last_known_location or note.text)


def _with_known_age(person: Person, old: Person) -> Person:
    """A copy of the list without ages must not end a child's protection."""
    if person.date_of_birth or person.age not in ("", ANY_AGE) or not (old.age or old.date_of_birth):
        return person
    return person._replace(age=old.age, date_of_birth=old.date_of_birth)


def _date_of_update(note: Note, old: Note, now: str) -> str:
    """A listed person has one note, which each copy of the list replaces. Mirrors take only a later version."""
    if note.source_date > old.source_date:
        return note.source_date
    if note._replace(source_date="") == old._replace(source_date="", entry_date=""):
        return old.source_date
    just_after = later(old.source_date, 1)
    # An edited remark must not put the list's old "missing" ahead of somebody's newer "found".
    is_news = (note.status, note.last_known_location) != (old.status, old.last_known_location)
    return max(now, just_after) if is_news else just_after
