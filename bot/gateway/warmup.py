"""Warm the search caches at start-up, so that a large registry soon reaches its full rate.

Word lists, letter tables and phonetic keys are computed on first use. Until then a message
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


class _Rollback(Exception):
    pass


def warm_up(services: Services, searcher: Searcher) -> None:
    """Search for listed names, storing nothing. Stop as soon as real messages start to queue."""
    with suppress(ReuniteError):
        with services.registry.view.snapshot() as view:
            if view.head()[0] < _LARGE:
                return
            names = list(
                islice((person.name for _, people in view.pages() for person in people), _NAMES)
            )
        searcher.start_all()
        for name in names:
            if services.admission.in_line > 1 or services.jobs.stopping.is_set():
                return
            message = Incoming(Address("terminal", ""), "warmup", f"FIND {name}")
            with suppress(_Rollback):
                services.conversation.answer(message, _roll_back)


def _roll_back(_tx: Transaction, _reply: Reply) -> bool:
    raise _Rollback
