"""The route and the sending jobs that Twilio adds to the gateway."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from starlette.routing import Route

from bot.channels.twilio.account import read_account
from bot.channels.twilio.api import TwilioSender
from bot.channels.twilio.webhook import TwilioWebhook
from bot.gateway.services import Services
from bot.gateway.wiring import Wiring, disabled_webhook, send_job

log = logging.getLogger(__name__)


@contextmanager
def connect(services: Services) -> Iterator[Wiring]:
    if not (account := read_account()):
        log.info("SMS and WhatsApp are off: TWILIO_AUTH_TOKEN is not set.")
        yield Wiring([disabled_webhook("/twilio")])
        return
    registry, webhook = services.registry, TwilioWebhook(services, account)
    wiring = Wiring([Route("/twilio", webhook.receive, methods=["POST"])])
    if account.sid and account.number:
        log.info("SMS and WhatsApp are on.")
        for channel in ("sms", "whatsapp"):
            wiring.jobs.append(send_job(registry, TwilioSender(registry, account, channel)))
    else:
        missing = "TWILIO_ACCOUNT_SID and TWILIO_FROM"
        log.warning("Texts are answered, but news waits until %s are set.", missing)
    yield wiring
