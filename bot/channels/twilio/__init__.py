"""SMS and WhatsApp through Twilio."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bot.channels.base import Provider

if TYPE_CHECKING:
    from collections.abc import Iterable
    from contextlib import AbstractContextManager

    from bot.gateway.services import Services
    from bot.gateway.wiring import Wiring
    from bot.outbox import OutboxStats
    from publisher.checks import CheckResult
    from publisher.registry import Registry
    from publisher.settings import Settings


class Twilio(Provider):
    name = "Twilio"
    required_variable = "TWILIO_AUTH_TOKEN"
    secret_variables = ("TWILIO_AUTH_TOKEN",)

    def connect(self, services: Services) -> AbstractContextManager[Wiring]:
        from bot.channels.twilio.wiring import connect

        return connect(services)

    def register(self, settings: Settings) -> str:
        from bot.channels.twilio.registration import register

        return register(settings)

    def check(self, registry: Registry) -> Iterable[CheckResult]:
        from bot.channels.twilio.checks import check_account

        return check_account(registry)

    def check_outbox(self, settings: Settings, figures: OutboxStats) -> Iterable[CheckResult]:
        from bot.channels.twilio.checks import check_outbox

        return check_outbox(settings, figures)
