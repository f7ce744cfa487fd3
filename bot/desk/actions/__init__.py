"""What a reviewer can do. Each action takes its arguments as text, from a form or from the command line.

An action's name is stored in the audit log, and `reunite review log --json` prints it: it cannot change.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from bot.desk import audit
from bot.desk.actions.blocking import block, unblock
from bot.desk.actions.dismissing import close, dismiss
from bot.desk.actions.notes import approve, note, reject, restore, verify
from bot.desk.actions.pairs import link, separate
from bot.desk.actions.persons import CORRECTABLE, clear, correct, enter, erase, extend, hide, protect, release, unhide
from bot.desk.actions.undoing import undo
from bot.desk.actions.work import Unconfirmed, perform
from publisher.registry import Registry

__all__ = ["ACTIONS", "CORRECTABLE", "Unconfirmed", "act"]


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
    registry: Registry, account: int, name: str, arguments: Mapping[str, str], *, seen: str = "", once: str = ""
) -> audit.Entry:
    """The one way in, for the web desk and the command line alike. See `perform`."""
    entry = perform(registry, account, name, lambda work: ACTIONS[name].run(work, **arguments), seen=seen, once=once)
    if name in ("erase", "undo"):
        registry.store.forget_old_pages()
    return entry
