"""`reunite doctor`: check a registry's setup, and say how to fix each problem."""

from collections.abc import Callable, Iterable, Iterator

from bot.channels.providers import PROVIDERS
from bot.desk import accounts
from bot.doctor import addresses, storage
from bot.gateway.logs import describe
from publisher.checks import CheckResult
from publisher.federation import schedule
from publisher.registry import Registry

_CHECKS: dict[str, Callable[[Registry], Iterable[CheckResult]]] = {
    "Store": storage.store,
    "Site": addresses.site,
    "Gateway": addresses.gateway,
    **{provider.name: provider.check for provider in PROVIDERS},
    "Outbox": storage.outbox,
    "Deploy": addresses.deploy,
    "Sources": schedule.checks,
    "Desk": accounts.checks,
}


def examine(registry: Registry) -> Iterator[CheckResult]:
    """Run every check, changing and sending nothing. One that raises becomes a finding."""
    for subject, check in _CHECKS.items():
        try:
            yield from check(registry)
        except Exception as error:
            yield CheckResult(subject, "problem", describe(error))
