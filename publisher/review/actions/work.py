"""One action from start to end: its edits, what the public would see of them, and its entry in the audit log."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import insert

from publisher.errors import ReuniteError
from publisher.privacy import PublicPerson
from publisher.records import Note
from publisher.registry import Registry
from publisher.review import audit, sorting
from publisher.review.actions.slots import SLOTS
from publisher.review.effects import Effect, effect_on
from publisher.store import Case, Origin, Review, StoredNote, StoredPerson, Transaction, reading
from publisher.store.originals import add_note, listed_person
from publisher.store.review import find_note
from publisher.store.schema.desk import edits


class Edit(NamedTuple):
    person_record_id: str
    slot: str
    key: str
    before: str
    after: str


class Work:
    """What an action is given: a transaction, and the means to change things so that they can be undone."""

    def __init__(self, registry: Registry, tx: Transaction) -> None:
        self.registry = registry
        self.tx = tx
        self.edits: list[Edit] = []
        self.warnings: list[str] = []  # any of these makes the reviewer confirm
        self.code = ""  # the record that the audit log names
        self.detail = ""  # more for the audit log: fixed words, codes and counts only
        self.button = (
            ""  # what to confirm with, where the action's usual words would say too little
        )
        self.otherwise: tuple[str, str] | None = (
            None  # a button for another way to do it, and the argument it sets
        )
        self.undoes = 0
        self.before: dict[str, PublicPerson | None] = {}
        self._opened: set[str] = set()
        self._stored: dict[
            str, StoredPerson
        ] = {}  # as first seen, to name somebody whom the action erases

    def open(self, code_or_id: str) -> Case:
        """A case that is about to change. The first that an action opens is the one that it is about."""
        case = reading.cases_of(self.tx.connection, [listed_person(self.tx, code_or_id)])[0]
        self.code = self.code or case.person.code
        members = [member.person for member in (case, *case.same)]
        self._opened.update(person.record.person_record_id for person in members)
        # A note that names another record can come to confirm the link, and so change that record too.
        people = {
            person.record.person_record_id: person
            for person in (*members, *(end for end, _ in case.linked))
        }
        if new := [person_id for person_id in people if person_id not in self.before]:
            self._stored |= {person_id: people[person_id] for person_id in new}
            public = self.registry.view.within(self.tx.connection).by_ids(new)
            self.before |= {person_id: public.get(person_id) for person_id in new}
        return case

    def id_of(self, code_or_id: str) -> str:
        return self.open(code_or_id).person.record.person_record_id

    def open_note(self, note_id: str) -> StoredNote:
        note = find_note(self.tx, note_id)
        self.open(note.record.person_record_id)
        return note

    def set(self, person_id: str, slot: str, key: str, value: str) -> None:
        if person_id not in self._opened:
            self.open(person_id)
        before = SLOTS[slot].read(self.tx, person_id, key)
        if before != value:
            SLOTS[slot].write(self.tx, person_id, key, value)
            self.made(person_id, slot, key, before)

    def write(self, note: Note) -> None:
        """Add a verified note in the registry's name: a volunteer's own is never published."""
        signed = note._replace(author_name=self.registry.settings.title)
        note_id = add_note(self.tx, signed, Origin(), Review.APPROVED).record.note_record_id
        self.made(note.person_record_id, "review", note_id, Review.WITHDRAWN.value)

    def made(self, person_id: str, slot: str, key: str, before: str) -> None:
        """Note a change that is already in the store. Its undo writes `before`."""
        self.edits.append(
            Edit(person_id, slot, key, before, SLOTS[slot].read(self.tx, person_id, key))
        )

    def effects(self) -> list[Effect]:
        after = self.registry.view.within(self.tx.connection).by_ids(self.before)
        return [
            effect_on(
                self.registry.settings,
                self.tx.connection,
                self._stored[person_id],
                before,
                after.get(person_id),
            )
            for person_id, before in self.before.items()
            if person_id in self._opened or _news(before) != _news(after.get(person_id))
        ]


def _news(person: PublicPerson | None) -> tuple[str, bool, int] | None:
    return (person.status, person.protected, len(person.timeline)) if person else None


@dataclass
class Unconfirmed(Exception):
    """Nothing was changed. To go ahead, show all this to the reviewer and perform the action again with `seen`."""

    warnings: list[str]
    effects: list[Effect]
    seen: str
    button: str
    otherwise: tuple[str, str] | None


def perform(
    registry: Registry,
    account: int,
    name: str,
    action: Callable[[Work], None],
    *,
    seen: str = "",
    once: str = "",
) -> audit.AuditEntry:
    """Do all of an action or none of it. Sent again with the same `once`, it is not done again.

    What is hard to take back is first tried and rolled back, raising `Unconfirmed`. So the reviewer sees what the
    public view itself makes of it, and is asked again if the record has changed while they were reading.
    """
    with registry.store.write() as tx:
        if once and (earlier := audit.sent_before(tx.connection, once)):
            return earlier
        work = Work(registry, tx)
        action(work)
        if not (work.edits or work.undoes or work.warnings):
            raise ReuniteError(
                "That is already so, and nothing was changed. Another volunteer may have just done it."
            )
        effects = work.effects()
        warnings = [
            *work.warnings,
            *dict.fromkeys(warning for effect in effects for warning in effect.warnings),
        ]
        outcome = [warnings, [(effect.code, effect.status) for effect in effects]]
        if warnings and seen != (digest := sha256(json.dumps(outcome).encode()).hexdigest()[:16]):
            raise Unconfirmed(warnings, effects, digest, work.button, work.otherwise)
        number = audit.record(tx, account, "action", name, work.code, work.detail, once)
        if work.undoes:
            audit.mark_undone(tx, work.undoes, number)
        elif work.edits:
            rows = [
                {"entry": number, "position": at, **edit._asdict()}
                for at, edit in enumerate(work.edits)
            ]
            tx.connection.execute(insert(edits), rows)
        sorting.sort_now(tx, work.before.keys())
        return audit.entry(tx.connection, number)


def whole_number(text: str, what: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) <= 15):
        raise ReuniteError(f"{what} must be a whole number, not {text[:30]!r}.")
    return int(text)
