"""The interface that each provider's package implements."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from bot.channels.environment import variable
from publisher.checks import CheckResult

if TYPE_CHECKING:
    from collections.abc import Iterable
    from contextlib import AbstractContextManager

    from bot.gateway.services import Services
    from bot.gateway.wiring import Wiring
    from bot.outbox import OutboxStats
    from publisher.registry import Registry
    from publisher.settings import Settings

REGISTER_FIX = "Run `reunite webhooks`."
NETWORK_FIX = "Check this machine's connection and the provider's status page."


class Provider(ABC):
    """A service that carries messages on one or more channels.

    Every process that logs loads the providers, to learn which secrets to redact. So a subclass
    imports its library and the rest of its package inside its methods.
    """

    name: str  # as `reunite doctor` shows it
    required_variable: str  # the provider is off while this environment variable is unset
    secret_variables: tuple[str, ...]  # their values are redacted from logs
    silenced_loggers: tuple[str, ...] = ()  # of libraries that would log message text

    @property
    def is_configured(self) -> bool:
        return bool(variable(self.required_variable))

    @abstractmethod
    def connect(self, services: Services) -> AbstractContextManager[Wiring]:
        """Open its routes and background jobs. If it is off, its routes refuse every request.

        This makes no network call, so that a provider's outage cannot stop the gateway starting.
        """

    @abstractmethod
    def register(self, settings: Settings) -> str:
        """Point a configured provider at the gateway, and say what was done or is left to do.

        Raises `ReuniteError` if that fails.
        """

    @abstractmethod
    def check(self, registry: Registry) -> Iterable[CheckResult]:
        """Check the credentials and webhook for `reunite doctor`. Sends and changes nothing."""

    def check_outbox(self, settings: Settings, figures: OutboxStats) -> Iterable[CheckResult]:
        """Explain held or failed messages that the operator can do something about."""
        return ()


def not_configured(subject: str, missing: str, fix: str, *, advertised: bool) -> CheckResult:
    """Report a provider that is off. That is a problem only if the site advertises it."""
    if advertised:
        detail = f"The site tells people to write there, but {missing} is not set."
        return CheckResult(subject, "problem", detail, fix)
    return CheckResult(subject, "warning", f"It is off: {missing} is not set.", fix)
