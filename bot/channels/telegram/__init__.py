"""A Telegram bot, by webhook or by polling."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bot.channels.base import Provider

if TYPE_CHECKING:
    from collections.abc import Iterable
    from contextlib import AbstractContextManager

    from bot.gateway.services import Services
    from bot.gateway.wiring import Wiring
    from publisher.checks import CheckResult
    from publisher.registry import Registry
    from publisher.settings import Settings


class Telegram(Provider):
    name = "Telegram"
    required_variable = "TELEGRAM_BOT_TOKEN"
    secret_variables = ("TELEGRAM_BOT_TOKEN", "TELEGRAM_WEBHOOK_SECRET")
    silenced_loggers = ("telegram",)

    def connect(self, services: Services) -> AbstractContextManager[Wiring]:
        from bot.channels.telegram.wiring import connect

        return connect(services)

    def register(self, settings: Settings) -> str:
        from bot.channels.telegram.registration import register

        return register(settings)

    def check(self, registry: Registry) -> Iterable[CheckResult]:
        from bot.channels.telegram.checks import check_account

        return check_account(registry)
