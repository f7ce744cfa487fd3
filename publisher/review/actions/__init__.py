"""Define the actions that a reviewer can take.

Each action takes its arguments as text, from a form or from the command line. An action's name must
never change: it is stored in the audit log, and `reunite review log --json` prints it.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from publisher.registry import Registry
from publisher.review import audit
from publisher.review.actions.blocking import block, unblock
from publisher.review.actions.dismissing import close, dismiss
from publisher.review.actions.notes import approve, note, reject, restore, verify
from publisher.review.actions.pairs import link, separate
from publisher.review.actions.persons import (
    CORRECTABLE,
    clear,
    correct,
    enter,
    erase,
    extend,
    hide,
    protect,
    release,
    unhide,
)
from publisher.review.actions.undoing import undo
from publisher.review.actions.work import Unconfirmed, perform

__all__ = ["ACTIONS", "CORRECTABLE", "Unconfirmed", "act", "erase_now"]


class Action(NamedTuple):
    run: Callable[..., None]
    button: str  # what the reviewer presses to confirm it
    done: str  # what the audit log says of it


ACTIONS = {
    action.run.__name__: action
    for action in (
        Action(approve, "Publish the note", "Approved a note"),
        Action(reject, "Reject the note", "Rejected a note"),
        Action(restore, "Restore the note", "Restored a note"),
        Action(verify, "Mark as verified", "Verified"),
        Action(release, "Publish the child's details", "Released the details"),
        Action(protect, "Keep the details private", "Made the details private"),
        Action(clear, "Publish what was withheld", "Cleared a doubt"),
        Action(hide, "Do not publish", "Set do-not-publish"),
        Action(unhide, "Publish again", "Lifted do-not-publish"),
        Action(dismiss, "Leave as it is", "Left as it is"),
        Action(close, "Close the request", "Closed a request"),
        Action(correct, "Save the correction", "Corrected"),
        Action(extend, "Keep it longer", "Extended the expiry"),
        Action(note, "Add the news", "Added news"),
        Action(link, "Link the two records", "Linked as one person"),
        Action(separate, "Separate the records", "Marked as two people"),
        Action(block, "Block and withdraw", "Blocked a sender"),
        Action(unblock, "Unblock the sender", "Unblocked a sender"),
        Action(enter, "List the person", "Listed at the door"),
        Action(erase, "Erase for good", "Erased"),
        Action(undo, "Undo", "Undid"),
    )
}


def act(
    registry: Registry,
    account: int,
    name: str,
    arguments: Mapping[str, str],
    *,
    seen: str = "",
    once: str = "",
) -> audit.AuditEntry:
    """Run the action called `name`, for the web desk or the command line. See `perform`."""
    entry = perform(
        registry,
        account,
        name,
        lambda work: ACTIONS[name].run(work, **arguments),
        seen=seen,
        once=once,
    )
    if name in ("erase", "undo"):
        registry.store.truncate_wal()
    return entry


def erase_now(registry: Registry, code_or_id: str) -> audit.AuditEntry:
    """Erase somebody without asking, because the operator has confirmed or cannot be asked."""
    seen = ""
    while True:
        try:
            return act(registry, audit.COMMAND_LINE, "erase", {"person": code_or_id}, seen=seen)
        except Unconfirmed as question:
            seen = question.seen
