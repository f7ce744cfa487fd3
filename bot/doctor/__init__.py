"""`reunite doctor`: what stands between a registry and the people who need it, and how to put it right."""

from collections.abc import Callable, Iterable, Iterator

from bot.desk import accounts
from bot.doctor import addresses, holdings, providers
from bot.gateway.logs import describe
from publisher.checks import Finding
from publisher.federation import schedule
from publisher.registry import Registry

_CHECKS: dict[str, Callable[[Registry], Iterable[Finding]]] = {
    "Store": holdings.store,
    "Site": addresses.site,
    "Gateway": addresses.gateway,
    "Twilio": providers.twilio,
    "Telegram": providers.telegram,
    "Outbox": holdings.outbox,
    "Deploy": addresses.deploy,
    "Sources": schedule.checks,
    "Desk": accounts.checks,
}


def examine(registry: Registry) -> Iterator[Finding]:
    """It changes nothing and sends no message. A check that fails is a finding, and the rest still run."""
    for subject, check in _CHECKS.items():
        try:
            yield from check(registry)
        except Exception as error:
            yield Finding(subject, "problem", describe(error))
