"""The write transaction: the only way to change a record, always with an entry in the change log.

A record's `seq` is its latest entry. Whatever alters how a record looks in public logs that record
again, so the log alone tells the site, the index and the feeds what to redo.
"""

from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, Table, delete, update

from publisher.errors import ReuniteError
from publisher.records import Status, domain_of
from publisher.records.codes import codes_for
from publisher.records.times import DAY, later
from publisher.store import reading, rows
from publisher.store.schema import changes, log_head
from publisher.store.schema.records import notes, persons
from publisher.store.stored import NOT_SHOWN, StoredNote, StoredPerson

_MOVE_HEAD = update(log_head)


class RegistryClosed(ReuniteError):
    def __init__(self) -> None:
        super().__init__("This registry is closed, and takes no new records.")


class Transaction:
    def __init__(self, connection: Connection, now: str, domain: str, expiry_days: int) -> None:
        self.connection = connection
        self.domain = domain
        self.now = now
        self.default_expiry = later(now, expiry_days * DAY)
        head = rows.matching(connection, log_head)[0]  # which `Store.write` has locked
        self.entry_date: str = max(now, head.entry_date)  # never decreases, even if the clock does
        self.seq: int = head.seq
        self.closed: str = head.closed
        self._first_seq = self.seq + 1
        self._changes: list[tuple[int, str, int]] = []
        self._to_republish: set[str] = set()

    def is_original(self, record_id: str) -> bool:
        return domain_of(record_id) == self.domain

    def put_persons(self, batch: Sequence[StoredPerson]) -> list[StoredPerson]:
        """Store persons. One that has a `seq` replaces that row. One without a code gets one."""
        if self.closed and not all(person.removal for person in batch):
            raise RegistryClosed
        self._drop(persons, [person.seq for person in batch if person.seq])
        without_code = [person.record.person_record_id for person in batch if not person.code]
        codes = self._free_codes(without_code)
        stored = []
        for person in batch:
            person_id = person.record.person_record_id
            record = person.record._replace(entry_date=self.entry_date)
            code = person.code or codes[person_id]
            seq = self._log(person_id, person.seq)
            stored.append(person._replace(record=record, code=code, seq=seq))
        rows.add(self.connection, persons, list(map(_person_row, stored)))
        return stored

    def put_notes(self, batch: Sequence[StoredNote]) -> list[StoredNote]:
        """Store notes. One that has a `seq` replaces that row."""
        if self.closed and batch:
            raise RegistryClosed
        self.drop_notes(reading.notes_at(self.connection, [note.seq for note in batch if note.seq]))
        stored = [self._log_note(note, replaces=0) for note in batch]
        for note in stored:
            self._republish_affected(note)
        self._insert_notes(stored)
        return stored

    def drop_notes(self, batch: Sequence[StoredNote]) -> None:
        self._drop(notes, [note.seq for note in batch])
        for note in batch:
            self._log(note.record.person_record_id, note.seq)
            self._republish_affected(note)
            if note.record.linked_person_record_id:
                self._log(note.record.linked_person_record_id, 0)

    def republish(self, person_ids: Iterable[str]) -> None:
        """Log these persons and their notes again at the commit, as their public view changed."""
        self._to_republish.update(person_ids)

    def finish(self) -> None:
        """Write the change log's new entries and move its head. Only the commit may follow."""
        if self._to_republish and not self.closed:
            self._log_republished()
        if self._changes:
            rows.add(self.connection, changes, self._changes)
            self.connection.execute(
                _MOVE_HEAD, {"seq": self.seq, "entry_date": self.entry_date, "domain": self.domain}
            )
        self._to_republish, self._changes = set(), []

    def _republish_affected(self, note: StoredNote) -> None:
        """Republish the persons whose public view this note alters, beyond the note itself."""
        is_death = note.record.status == Status.BELIEVED_DEAD and note.review not in NOT_SHOWN
        if is_death or note.screening.findings:
            self._to_republish.add(note.record.person_record_id)
        if note.confirms_link:
            self._to_republish.add(note.record.person_record_id)
            self._to_republish.add(note.record.linked_person_record_id)

    def _log_republished(self) -> None:
        """Give new log entries to the persons marked for republishing, and to their notes."""
        found = reading.cases(self.connection, self._to_republish)
        cases = {case.person.seq: case for first in found for case in (first, *first.same)}.values()
        self.put_persons([case.person for case in cases if case.person.seq < self._first_seq])
        # Linking notes are included, because a link to somebody who is not to be published is
        # removed from the note that makes it.
        case_notes = {
            note for case in cases for note in (*case.notes, *(link for _, link in case.linked))
        }
        old = [note for note in case_notes if note.seq < self._first_seq]
        old.sort(key=lambda note: note.arrival)
        self._drop(notes, [note.seq for note in old])
        self._insert_notes([self._log_note(note, replaces=note.seq) for note in old])

    def _log_note(self, note: StoredNote, replaces: int) -> StoredNote:
        """Add a log entry for a note, and return the note with its new `seq` and dates."""
        seq = self._log(note.record.person_record_id, replaces)
        record = note.record._replace(entry_date=self.entry_date)
        received, arrival = note.received or self.entry_date, note.arrival or seq
        return StoredNote(record, note.origin, note.review, received, arrival, note.screening, seq)

    def _log(self, person_id: str, replaces: int) -> int:
        self.seq += 1
        self._changes.append((self.seq, person_id, replaces))
        return self.seq

    def _free_codes(self, person_ids: list[str]) -> dict[str, str]:
        """Return an unused code for each of these persons, by id."""
        waiting = {person_id: codes_for(person_id) for person_id in person_ids}
        owners: dict[str, str] = {}
        while waiting:
            wanted = {person_id: next(codes) for person_id, codes in waiting.items()}
            taken = rows.select_in(self.connection, persons.c.code, wanted.values(), persons.c.code)
            used = {row[0] for row in taken}
            for person_id, code in wanted.items():
                if code not in used and code not in owners:
                    owners[code] = person_id
                    del waiting[person_id]
        return {person_id: code for code, person_id in owners.items()}

    def _insert_notes(self, batch: Sequence[StoredNote]) -> None:
        rows.add(self.connection, notes, list(map(_note_row, batch)))

    def _drop(self, table: Table, seqs: list[int]) -> None:
        for chunk in rows.chunks(seqs):
            self.connection.execute(delete(table).where(table.c.seq.in_(chunk)))


def _person_row(person: StoredPerson) -> tuple[object, ...]:
    """Return a person's values in the order of the table's columns."""
    return (
        *person.record,
        person.code,
        *person.origin,
        person.removal,
        person.removal_date,
        person.do_not_publish,
        person.released,
        person.verified,
        person.screening.as_text(),
        person.seq,
    )


def _note_row(note: StoredNote) -> tuple[object, ...]:
    return (
        *note.record,
        *note.origin,
        note.review,
        note.received,
        note.arrival,
        note.screening.as_text(),
        note.seq,
    )
