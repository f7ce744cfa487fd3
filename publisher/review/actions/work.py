"""Run one action from start to end: make its edits, work out their public effects, and log it."""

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
    """The context that an action runs in: a transaction, and methods that make undoable changes."""

    def __init__(self, registry: Registry, tx: Transaction) -> None:
        self.registry = registry
        self.tx = tx
        self.edits: list[Edit] = []
        self.warnings: list[str] = []  # any of these makes the reviewer confirm
        self.code = ""  # the record that the audit log names
        self.detail = ""  # more for the audit log: fixed words, codes and counts only
        # The label of the confirmation button, where the action's usual one would say too little.
        self.button = ""
        # The label of a button for another way to do the action, and the argument that it sets.
        self.otherwise: tuple[str, str] | None = None
        self.undoes = 0  # the audit entry that this action undoes, if any
        self.before: dict[str, PublicPerson | None] = {}  # public views from before the action
        self._opened: set[str] = set()
        # Each person as first seen, so that we can still name somebody whom the action erases.
        self._stored: dict[str, StoredPerson] = {}

    def open(self, code_or_id: str) -> Case:
        """Load a case that is about to change, and remember how it looks in public now.

        The first case that an action opens is the one that the audit log names.
        """
        case = reading.cases_of(self.tx.connection, [listed_person(self.tx, code_or_id)])[0]
        self.code = self.code or case.person.code
        members = [member.person for member in (case, *case.same)]
        self._opened.update(person.record.person_record_id for person in members)
        # A note that names another record may come to confirm the link, which changes that record.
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
            self.record_edit(person_id, slot, key, before)

    def write(self, note: Note) -> None:
        """Add a verified note in the registry's name. A volunteer's name is never published."""
        signed = note._replace(author_name=self.registry.settings.title)
        note_id = add_note(self.tx, signed, Origin(), Review.APPROVED).record.note_record_id
        self.record_edit(note.person_record_id, "review", note_id, Review.WITHDRAWN.value)

    def record_edit(self, person_id: str, slot: str, key: str, before: str) -> None:
        """Record a change that is already in the store. Undoing it writes `before` back."""
        after = SLOTS[slot].read(self.tx, person_id, key)
        self.edits.append(Edit(person_id, slot, key, before, after))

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
            if person_id in self._opened
            or _public_summary(before) != _public_summary(after.get(person_id))
        ]


def _public_summary(person: PublicPerson | None) -> tuple[str, bool, int] | None:
    return (person.status, person.protected, len(person.timeline)) if person else None


@dataclass
class Unconfirmed(Exception):
    """Raised, with nothing changed, when an action needs the reviewer's confirmation.

    To go ahead, show these fields to the reviewer and perform the action again with `seen`.
    """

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
    """Do all of an action or none of it. A repeat with the same `once` token is not done again.

    An action that is hard to take back is first tried and rolled back, raising `Unconfirmed`. The
    reviewer therefore sees what the real public view makes of it, and is asked again if the record
    changed while they were reading.
    """
    with registry.store.write() as tx:
        if once and (earlier := audit.sent_before(tx.connection, once)):
            return earlier
        work = Work(registry, tx)
        action(work)
        if not (work.edits or work.undoes or work.warnings):
            raise ReuniteError(
                "That is already so, and nothing was changed. "
                "Another volunteer may have just done it."
            )
        effects = work.effects()
        warnings = [
            *work.warnings,
            *dict.fromkeys(warning for effect in effects for warning in effect.warnings),
        ]
        outcome = [warnings, [(effect.code, effect.status) for effect in effects]]
        digest = sha256(json.dumps(outcome).encode()).hexdigest()[:16]
        if warnings and seen != digest:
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
