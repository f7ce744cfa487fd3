"""The routes and jobs of whichever providers have their secrets."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from telegram.error import TelegramError

from bot.channels.accounts import TelegramAccount, TwilioAccount, telegram_account, twilio_account
from bot.channels.telegram import TelegramPoller, TelegramWebhook
from bot.channels.telegram_api import TelegramApi, TelegramSender, explain
from bot.channels.twilio import TwilioWebhook
from bot.channels.twilio_api import TwilioSender
from bot.gateway.jobs import Job
from bot.gateway.services import Services
from bot.gateway.wiring import Wiring, sending
from publisher.errors import ReuniteError

log = logging.getLogger(__name__)


@contextmanager
def providers(services: Services) -> Iterator[Wiring]:
    """It calls nobody: a provider that is down shows in its jobs, and never keeps the gateway from starting."""
    twilio, telegram, wiring = twilio_account(), telegram_account(), Wiring()
    if twilio:
        _add_twilio(wiring, services, twilio)
    else:
        log.info("SMS and WhatsApp are off: TWILIO_AUTH_TOKEN is not set.")
        wiring.routes.append(Route("/twilio", _off, methods=["POST"]))
    if not (telegram and telegram.webhook_secret):
        wiring.routes.append(Route("/telegram", _off, methods=["POST"]))
    if telegram:
        with closing(TelegramApi(telegram)) as api:
            _add_telegram(wiring, services, telegram, api)
            yield wiring
    else:
        log.info("Telegram is off: TELEGRAM_BOT_TOKEN is not set.")
        yield wiring


def _add_twilio(wiring: Wiring, services: Services, account: TwilioAccount) -> None:
    registry = services.registry
    wiring.routes.append(Route("/twilio", TwilioWebhook(services, account).receive, methods=["POST"]))
    if account.sid and account.number:
        log.info("SMS and WhatsApp are on.")
        wiring.jobs.append(sending(registry, TwilioSender(registry, account, "sms")))
        wiring.jobs.append(sending(registry, TwilioSender(registry, account, "whatsapp")))
    else:
        log.warning("Texts are answered, but news waits until TWILIO_ACCOUNT_SID and TWILIO_FROM are set.")


def _add_telegram(wiring: Wiring, services: Services, account: TelegramAccount, api: TelegramApi) -> None:
    @cache  # so only until it has worked
    def set_menu(language: str) -> None:
        try:
            api.set_menu(language)
        except TelegramError as error:
            raise ReuniteError(explain(error)) from None

    registry = services.registry
    wiring.jobs.append(sending(registry, TelegramSender(api)))
    wiring.jobs.append(Job("telegram menu", lambda: set_menu(registry.settings.languages[0]), 600, essential=False))
    if account.webhook_secret:
        log.info("Telegram is on, by webhook.")
        wiring.routes.append(Route("/telegram", TelegramWebhook(services, api).receive, methods=["POST"]))
    else:
        log.info("Telegram is on, by polling.")
        poller = TelegramPoller(services, api)
        poll = Job("poll telegram", poller.poll, every=0.1, essential=False, alone=True, interrupt=poller.stop)
        wiring.jobs.append(poll)


async def _off(_: Request) -> Response:
    raise HTTPException(403, "This webhook is off: its secret is not set.")
