"""From the entries of a list to records that update what its earlier copies gave."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from publisher.formats.items import Item, Notice
from publisher.importing import other_lists, rosters
from publisher.importing.barred import Barred
from publisher.importing.entries import Entry, only_withheld
from publisher.importing.first_release import Misread
from publisher.importing.other_rows import may_be_dead
from publisher.importing.rosters import Match, Sighting
from publisher.importing.storing import WARNINGS, Screened, barred_in
from publisher.intake.ages import ANY_AGE
from publisher.intake.records import screen_note
from publisher.records import Note, Person
from publisher.records.screening import Doubt, Screening
from publisher.records.times import later
from publisher.store import (
    Origin,
    Removal,
    Review,
    Store,
    StoredNote,
    StoredPerson,
    members,
    reading,
)
from publisher.store.members import Member
from publisher.store.rows import chunks


class Listing:
    """The entries of one list, and who each of them is."""

    def __init__(
        self, store: Store, name: str, entries: Sequence[Entry], file_name: str, misread: Misread
    ) -> None:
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
            self.matches = rosters.match(
                store, connection, self.key, sightings, _among_misread(sightings, misread)
            )
            if not any(match.before for match in self.matches):
                self._notices += _twin_list(connection, self.key, sightings)
        for match in self.matches:
            misread.members.pop(match.person_id, None)

    def enrol(self) -> None:
        rosters.enrol(self._store, self.key, self.matches)

    def items(self) -> Iterator[Item | Screened]:
        yield from self._notices
        barred = barred_in(self._store)
        for matches in chunks(self.matches):
            note_ids = [
                self._store.derive_id("note", "listed", match.person_id) for match in matches
            ]
            ids = [match.person_id for match in matches] + [
                m.unlike.listed_id for m in matches if m.unlike
            ]
            with self._store.read() as connection:
                people, written = (
                    reading.persons_by_id(connection, ids),
                    reading.notes_by_id(connection, note_ids),
                )
                elsewhere = other_lists.bearers(connection, self.key, matches)
            now = self._store.now()
            for match, note_id in zip(matches, note_ids, strict=True):
                entry = yield from other_lists.informed(
                    match.sighting.entry, elsewhere.get(match.person_id, [])
                )
                yield from _person(match, entry, people, barred)
                yield from _note(
                    entry,
                    note_id,
                    match.person_id,
                    people.get(match.person_id),
                    written.get(note_id),
                    now,
                )

    def elsewhere(self) -> Iterator[tuple[Origin, list[Item | Screened]]]:
        """The changes to other lists' people whom this list may give as dead, with the origin that each keeps."""
        for matches in chunks(match for match in self.matches if may_be_dead(match.sighting.entry)):
            with self._store.read() as connection:
                found = other_lists.bearers(connection, self.key, matches)
            for match in matches:
                for case in found.get(match.person_id, ()):
                    if changes := other_lists.doubted(
                        case, match.sighting.entry, self._store.now()
                    ):
                        yield case.person.origin, changes

    def _once_each(self, sightings: list[Sighting]) -> list[Sighting]:
        """Rows with one name and one identity number are one person. Without a number, they stay two."""
        kept: dict[object, Sighting] = {}
        alike: dict[object, Sighting] = {}
        for seen in sightings:
            key = (seen.name_key, seen.marks["id"]) if "id" in seen.marks else id(seen)
            telling = tuple(
                mark for trait, mark in seen.marks.items() if trait not in ("news", "spelling")
            )
            first = alike.setdefault((seen.name_key, telling), seen)
            if key in kept:
                message = (
                    f"{seen.entry.place} has the same name and identity number, and is used instead"
                )
                self._notices.append(Notice(kept[key].entry.place, message))
            elif first is not seen:
                message = "nothing tells this row from an earlier one of the same name; they are kept as two people"
                self._notices.append(Notice(seen.entry.place, message))
            kept[key] = seen
        return list(kept.values())


def listings(
    store: Store, entries: Sequence[Entry], file_name: str, misread: Misread
) -> list[Listing]:
    """A file may hold several lists, such as a sheet for each hospital."""
    lists = defaultdict(list)
    for entry in entries:
        lists[entry.row.list_key, entry.list_name].append(entry)
    return [Listing(store, name, rows, file_name, misread) for (_, name), rows in lists.items()]


def _among_misread(sightings: Sequence[Sighting], misread: Misread) -> dict[int, Member]:
    """The members of the first release that these rows are, by the `id` of their sightings."""
    found: dict[int, Member] = {}
    ways = {
        id(seen): list(misread.sightings(seen.entry))
        for seen in (sightings if misread.members else ())
    }
    for way in range(max(map(len, ways.values()), default=0)):
        tried = {
            id(former[way]): key
            for key, former in ways.items()
            if key not in found and way < len(former)
        }
        for former, member in rosters.paired(
            [ways[key][way] for key in tried.values()], misread.members.values()
        ).items():
            found[tried[former]] = misread.members.pop(member.listed_id)
    return found


def _twin_list(connection: Connection, key: str, sightings: Sequence[Sighting]) -> Iterator[Notice]:
    for other in rosters.similar_lists(connection, sightings):
        some = members.on_lists(connection, [other])[:100]
        stored = reading.persons_by_id(connection, [member.listed_id for member in some]).values()
        if other != key and (
            source := next((p.origin.source for p in stored if not p.removal), "")
        ):
            yield Notice(
                "",
                f"most of these names are also on the list {source!r}, and are added again as other people."
                " If it is the same list, undo this import and give it that list's title or --source",
            )
            return


def _person(
    match: Match, entry: Entry, people: dict[str, StoredPerson], barred: Barred
) -> Iterator[Notice | Screened]:
    old, screening = people.get(match.person_id), entry.screening
    if match.unlike and (namesake := people.get(match.unlike.listed_id)) and not namesake.removal:
        yield Notice(
            entry.place,
            f"{namesake.code} had this name on this list, with another age, sex, birth date or identity number;"
            " added as another person",
        )
    if old and old.removal and old.removal != Removal.WITHDRAWN:
        yield Notice(entry.place, "this person was deleted or has expired here, and stays so")
    person = entry.person._replace(person_record_id=match.person_id)
    if old:
        person, screening = (
            _with_known_age(person, old.record),
            _with_lasting_doubts(entry, old.screening),
        )
    if barred.matches(person, entry.national_id) and Doubt.REMOVED not in screening.doubts:
        yield Notice(entry.place, WARNINGS[Doubt.REMOVED])
        screening = screening.with_doubt(Doubt.REMOVED)
    yield Screened(person, screening)


def _note(
    entry: Entry,
    note_id: str,
    person_id: str,
    old: StoredPerson | None,
    old_note: StoredNote | None,
    now: str,
) -> Iterator[Notice | Screened]:
    note = entry.note._replace(note_record_id=note_id, person_record_id=person_id)
    if old_note:
        if not entry.states_status:  # a copy that says nothing is not news
            location = note.last_known_location or old_note.record.last_known_location
            note = note._replace(status=old_note.record.status, last_known_location=location)
        if old_note.review == Review.WITHDRAWN and not _says_something(note):
            return
        date = _date_of_update(note, old_note.record, now)
    elif old and old.removal == Removal.WITHDRAWN:
        # Even a blank one: a mirror that missed the withdrawal still has the wrong note.
        date = max(now, old.removal_date)
    elif _says_something(note):
        date = note.source_date or now
    else:
        return
    screening = only_withheld(screen_note(note))
    yield from (
        Notice(entry.place, WARNINGS[doubt]) for doubt in sorted(screening.doubts - {Doubt.DEATH})
    )
    yield Screened(note._replace(source_date=date), screening)


def _with_lasting_doubts(entry: Entry, old: Screening) -> Screening:
    """A copy of the list that says less must not end a child's protection, or a doubt that waits for a reviewer."""
    lasting = {Doubt.REMOVED}
    if not (entry.person.age or entry.person.date_of_birth):
        lasting.add(Doubt.CHILD)
    if not entry.states_status:
        lasting |= {Doubt.DEATH, Doubt.FOUND, Doubt.STATUS}
    screening = entry.screening
    for finding in old.findings:
        if finding.doubt in lasting and not finding.field and finding not in screening.findings:
            screening = screening.with_doubt(Doubt(finding.doubt))
            if finding.doubt != Doubt.REMOVED:  # the earlier remarks hold the reason
                screening = screening._replace(remarks=old.remarks)
    return screening


def _says_something(note: Note) -> bool:
    return bool(note.status or note.last_known_location or note.text)


def _with_known_age(person: Person, old: Person) -> Person:
    """A copy of the list without ages must not end a child's protection."""
    if (
        person.date_of_birth
        or person.age not in ("", ANY_AGE)
        or not (old.age or old.date_of_birth)
    ):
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
