"""The route and the background jobs that Telegram adds to the gateway."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache

from starlette.routing import Route
from telegram.error import TelegramError

from bot.channels.telegram.account import read_account
from bot.channels.telegram.api import TelegramApi, TelegramSender, explain
from bot.channels.telegram.receiving import TelegramPoller, TelegramWebhook
from bot.gateway.jobs import Job
from bot.gateway.services import Services
from bot.gateway.wiring import Wiring, disabled_webhook, send_job
from publisher.errors import ReuniteError
from publisher.registry import Registry

log = logging.getLogger(__name__)


@contextmanager
def connect(services: Services) -> Iterator[Wiring]:
    if not (account := read_account()):
        log.info("Telegram is off: TELEGRAM_BOT_TOKEN is not set.")
        yield Wiring([disabled_webhook("/telegram")])
        return
    with closing(TelegramApi(account)) as api:
        registry = services.registry
        jobs = [send_job(registry, TelegramSender(api)), _menu_job(registry, api)]
        if account.webhook_secret:
            log.info("Telegram is on, by webhook.")
            webhook = TelegramWebhook(services, api)
            yield Wiring([Route("/telegram", webhook.receive, methods=["POST"])], jobs)
        else:
            log.info("Telegram is on, by polling.")
            yield Wiring([disabled_webhook("/telegram")], [*jobs, _poll_job(services, api)])


def _menu_job(registry: Registry, api: TelegramApi) -> Job:
    @cache  # a failure is not cached, so this is retried until it succeeds once
    def set_menu(language: str) -> None:
        try:
            api.set_menu(language)
        except TelegramError as error:
            raise ReuniteError(explain(error)) from None

    return Job(
        "telegram menu",
        lambda: set_menu(registry.settings.languages[0]),
        every=600,
        essential=False,
    )


def _poll_job(services: Services, api: TelegramApi) -> Job:
    poller = TelegramPoller(services, api)
    return Job(
        "poll telegram",
        poller.poll,
        every=0.1,
        essential=False,
        alone=True,
        interrupt=poller.stop,
    )
