"""Turn a list's entries into records that update those from earlier copies of the list."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from publisher.formats.items import Item, Notice
from publisher.importing import other_lists, rosters
from publisher.importing.barred import Barred
from publisher.importing.entries import Entry, only_withheld
from publisher.importing.first_release import LegacyMembers
from publisher.importing.other_rows import may_be_dead
from publisher.importing.rosters import Fingerprint, Match
from publisher.importing.storing import WARNINGS, Screened, load_barred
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


class ListImport:
    """The entries of one list, each matched to a known person or given a new id."""

    def __init__(
        self,
        store: Store,
        name: str,
        entries: Sequence[Entry],
        file_name: str,
        legacy: LegacyMembers,
    ) -> None:
        self._store = store
        self._notices: list[Notice] = []
        self.source = name or file_name
        fingerprints = self._without_duplicates(
            [rosters.fingerprint_of(store, entry) for entry in entries]
        )
        with store.read() as connection:
            if entries[0].row.list_key:
                self.key = entries[0].row.list_key
            elif name:
                self.key = rosters.titled_key(store, name)
            else:
                self.key = rosters.untitled_key(store, connection, fingerprints, file_name)
            settled = _match_legacy_members(fingerprints, legacy)
            self.matches = rosters.match(store, connection, self.key, fingerprints, settled)
            if not any(match.before for match in self.matches):
                self._notices += _warn_of_similar_list(connection, self.key, fingerprints)
        for match in self.matches:
            legacy.members.pop(match.person_id, None)

    def enrol(self) -> None:
        rosters.enrol(self._store, self.key, self.matches)

    def items(self) -> Iterator[Item | Screened]:
        yield from self._notices
        barred = load_barred(self._store)
        for matches in chunks(self.matches):
            note_ids = [
                self._store.derive_id("note", "listed", match.person_id) for match in matches
            ]
            ids = [match.person_id for match in matches]
            namesake_ids = [match.namesake.listed_id for match in matches if match.namesake]
            with self._store.read() as connection:
                people = reading.persons_by_id(connection, [*ids, *namesake_ids])
                notes = reading.notes_by_id(connection, note_ids)
                elsewhere = other_lists.with_same_number(connection, self.key, matches)
            now = self._store.now()
            for match, note_id in zip(matches, note_ids, strict=True):
                others = elsewhere.get(match.person_id, [])
                entry = match.fingerprint.entry
                entry = yield from other_lists.doubt_if_dead_elsewhere(entry, others)
                yield from _person(match, entry, people, barred)
                old, old_note = people.get(match.person_id), notes.get(note_id)
                yield from _note(entry, note_id, match.person_id, old, old_note, now)

    def changes_to_other_lists(self) -> Iterator[tuple[Origin, list[Item | Screened]]]:
        """Yield the changes to people on other lists whom this list may give as dead.

        Each comes with the person's own origin, which they keep.
        """
        deaths = (match for match in self.matches if may_be_dead(match.fingerprint.entry))
        for matches in chunks(deaths):
            with self._store.read() as connection:
                found = other_lists.with_same_number(connection, self.key, matches)
            for match in matches:
                entry = match.fingerprint.entry
                for case in found.get(match.person_id, ()):
                    changes = other_lists.changes_to_doubt_alive(case, entry, self._store.now())
                    if changes:
                        yield case.person.origin, changes

    def _without_duplicates(self, fingerprints: list[Fingerprint]) -> list[Fingerprint]:
        """Keep only the last of the rows that have the same name and identity number.

        Namesakes without a number stay separate people.
        """
        kept: dict[object, Fingerprint] = {}
        alike: dict[object, Fingerprint] = {}
        for row in fingerprints:
            key = (row.name_key, row.marks["id"]) if "id" in row.marks else id(row)
            traits = tuple(
                mark for trait, mark in row.marks.items() if trait not in ("news", "spelling")
            )
            first = alike.setdefault((row.name_key, traits), row)
            if key in kept:
                message = (
                    f"{row.entry.place} has the same name and identity number, and is used instead"
                )
                self._notices.append(Notice(kept[key].entry.place, message))
            elif first is not row:
                message = (
                    "nothing tells this row from an earlier one of the same name; "
                    "they are kept as two people"
                )
                self._notices.append(Notice(row.entry.place, message))
            kept[key] = row
        return list(kept.values())


def list_imports(
    store: Store, entries: Sequence[Entry], file_name: str, legacy: LegacyMembers
) -> list[ListImport]:
    """Split a file's entries into its lists. It may have a sheet for each hospital, say."""
    lists = defaultdict(list)
    for entry in entries:
        lists[entry.row.list_key, entry.list_name].append(entry)
    return [ListImport(store, name, rows, file_name, legacy) for (_, name), rows in lists.items()]


def _match_legacy_members(
    fingerprints: Sequence[Fingerprint], legacy: LegacyMembers
) -> dict[int, Member]:
    """Return the first release's members that match these rows, by the `id` of each fingerprint."""
    found: dict[int, Member] = {}
    if not legacy.members:
        return found
    variants = {id(row): list(legacy.fingerprints(row.entry)) for row in fingerprints}
    # Try every row's first variant, then the second of the rows that are left, and so on.
    for attempt in range(max(map(len, variants.values()), default=0)):
        tried = {
            key: of_row[attempt]
            for key, of_row in variants.items()
            if key not in found and attempt < len(of_row)
        }
        row_keys = {id(variant): key for key, variant in tried.items()}
        pairs = rosters.pair_by_name(list(tried.values()), legacy.members.values())
        for variant_id, member in pairs.items():
            found[row_keys[variant_id]] = legacy.members.pop(member.listed_id)
    return found


def _warn_of_similar_list(
    connection: Connection, key: str, fingerprints: Sequence[Fingerprint]
) -> Iterator[Notice]:
    for other in rosters.similar_lists(connection, fingerprints):
        some = members.on_lists(connection, [other])[:100]
        stored = reading.persons_by_id(connection, [member.listed_id for member in some]).values()
        source = next((person.origin.source for person in stored if not person.removal), "")
        if other != key and source:
            yield Notice(
                "",
                f"most of these names are also on the list {source!r}, "
                "and are added again as other people. If it is the same list, "
                "undo this import and give it that list's title or --source",
            )
            return


def _person(
    match: Match, entry: Entry, people: dict[str, StoredPerson], barred: Barred
) -> Iterator[Notice | Screened]:
    old, screening = people.get(match.person_id), entry.screening
    if (
        match.namesake
        and (namesake := people.get(match.namesake.listed_id))
        and not namesake.removal
    ):
        yield Notice(
            entry.place,
            f"{namesake.code} had this name on this list, "
            "with another age, sex, birth date or identity number; added as another person",
        )
    if old and old.removal and old.removal != Removal.WITHDRAWN:
        yield Notice(entry.place, "this person was deleted or has expired here, and stays so")
    person = entry.person._replace(person_record_id=match.person_id)
    if old:
        person = _with_known_age(person, old.record)
        screening = _with_lasting_doubts(entry, old.screening)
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
        # Write even a blank note: a mirror that missed the withdrawal still has the wrong one.
        date = max(now, old.removal_date)
    elif _says_something(note):
        date = note.source_date or now
    else:
        return
    screening = only_withheld(screen_note(note))
    for doubt in sorted(screening.doubts - {Doubt.DEATH}):
        yield Notice(entry.place, WARNINGS[doubt])
    yield Screened(note._replace(source_date=date), screening)


def _with_lasting_doubts(entry: Entry, old: Screening) -> Screening:
    """Return the entry's screening, with the earlier doubts that this copy does not settle.

    A copy of the list that says less must not end a child's protection, or a doubt that waits for a
    reviewer.
    """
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
    """Keep the stored age if this copy has none, so that a child stays protected."""
    has_age = person.date_of_birth or person.age not in ("", ANY_AGE)
    had_age = old.age or old.date_of_birth
    if has_age or not had_age:
        return person
    return person._replace(age=old.age, date_of_birth=old.date_of_birth)


def _date_of_update(note: Note, old: Note, now: str) -> str:
    """Return the source date for a note that replaces `old`.

    A listed person has one note, which each copy of the list replaces. Mirrors accept only a
    version with a later date.
    """
    if note.source_date > old.source_date:
        return note.source_date
    if note._replace(source_date="") == old._replace(source_date="", entry_date=""):
        return old.source_date
    just_after = later(old.source_date, 1)
    # An edited remark must not put the list's old "missing" ahead of somebody's newer "found".
    is_news = (note.status, note.last_known_location) != (old.status, old.last_known_location)
    return max(now, just_after) if is_news else just_after
