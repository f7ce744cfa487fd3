"""Undo an entry of the audit log, by writing back the values that its edits replaced."""

from sqlalchemy import select

from publisher.errors import ReuniteError
from publisher.review import audit
from publisher.review.actions.slots import SLOTS
from publisher.review.actions.work import Edit, Work, whole_number
from publisher.store import removal
from publisher.store.schema.desk import edits


def undo(work: Work, entry: str) -> None:
    done = audit.entry(work.tx.connection, whole_number(entry, "An entry of the audit log"))
    if done.undone_by:
        raise ReuniteError(f"Entry {done.id} has been undone already.")
    rows = select(*edits.c[Edit._fields]).filter_by(entry=done.id).order_by(edits.c.position.desc())
    made = [Edit(*row) for row in work.tx.connection.execute(rows)]
    if not made:
        raise ReuniteError(
            f"Entry {done.id} left nothing that can be undone, or its record has been erased."
        )
    current = [edit for edit in made if _is_current(work, done.id, edit)]
    # A block is many separate withdrawals, so it can be undone in part. Undoing half of any other
    # action could be worse than undoing all of it or none.
    if not current or (current != made and done.action != "block"):
        raise ReuniteError(
            f"What entry {done.id} changed has been changed again since. "
            "Undo the later entry first."
        )
    for edit in current:
        work.open(edit.person_record_id)
    for edit in current:
        SLOTS[edit.slot].write(work.tx, edit.person_record_id, edit.key, edit.before)
    if done.action == "enter":
        work.button = "Erase the entry"
        work.warnings.append(
            "This erases the entry for good. If the person is there, enter them again."
        )
    work.code, work.detail, work.undoes = done.code, f"entry {done.id}", done.id


def _is_current(work: Work, entry: int, edit: Edit) -> bool:
    """Return whether nothing has changed this slot since the edit, so that it can be undone."""
    # Comparing values is not enough. A later decision may have reached the same value, as when a
    # blocked sender's person is shown and then hidden again.
    same = select(edits).filter_by(
        person_record_id=edit.person_record_id, slot=edit.slot, key=edit.key
    )
    later_edit = work.tx.connection.execute(same.where(edits.c.entry > entry)).first()
    if later_edit or removal.removed_among(work.tx, [edit.person_record_id]):
        return False
    try:
        return SLOTS[edit.slot].read(work.tx, edit.person_record_id, edit.key) == edit.after
    except ReuniteError:  # its note was taken back by its sender
        return False
