"""Searches that nobody asked for, so that a large registry can take its full rate soon after a start.

Word lists, letter tables and the sounds of names are all worked out on first use. Until they are, a message
costs up to twice as much.
"""

from contextlib import suppress
from itertools import islice

from bot.gateway.children import Searcher
from bot.gateway.services import Services
from bot.messages import Address, Incoming, Reply
from publisher.errors import ReuniteError
from publisher.store import Transaction

_LARGE = 50_000  # entries in the change log
_NAMES = 1000


class _Undone(Exception):
    pass


def rehearse(services: Services, searcher: Searcher) -> None:
    """It stores nothing, and ends as soon as real messages have to wait for one another."""
    with suppress(ReuniteError):
        with services.registry.view.snapshot() as view:
            if view.head()[0] < _LARGE:
                return
            names = list(islice((person.name for _, people in view.pages() for person in people), _NAMES))
        searcher.start_all()
        for name in names:
            if services.admission.in_line > 1 or services.jobs.stopping.is_set():
                return
            with suppress(_Undone):
                services.conversation.answer(Incoming(Address("terminal", ""), "rehearsal", f"FIND {name}"), _undo)


def _undo(_tx: Transaction, _reply: Reply) -> bool:
    raise _Undone
