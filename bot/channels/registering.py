"""Telling Twilio and Telegram where the gateway is."""

import re
from contextlib import closing
from typing import Any

from telegram.error import TelegramError
from twilio.base.exceptions import TwilioException, TwilioRestException

from bot.channels.accounts import TelegramAccount, TwilioAccount
from bot.channels.telegram_api import UPDATES, TelegramApi, explain
from bot.channels.twilio_api import rest_client, webhook_url
from publisher.errors import ReuniteError
from publisher.settings import Settings

# By default Twilio tries again only when it cannot connect, and a restart behind a proxy would lose the text.
TWILIO_RETRIES = "#rc=3&rp=ct,rt,5xx"


def telegram_webhook_url(settings: Settings, account: TelegramAccount) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,256}", account.webhook_secret):
        raise ReuniteError("TELEGRAM_WEBHOOK_SECRET may hold only letters, digits, _ and -, and at most 256 of them.")
    if not settings.gateway_url:
        raise ReuniteError("A Telegram webhook needs gateway_url in reunite.toml.")
    return f"{settings.gateway_url.rstrip('/')}/telegram"


def register_telegram(settings: Settings, account: TelegramAccount) -> str:
    """Returns what was done, in words."""
    url = account.webhook_secret and telegram_webhook_url(settings, account)
    with closing(TelegramApi(account)) as api:
        try:
            if url:
                api.wait(api.bot.set_webhook(url, secret_token=account.webhook_secret, allowed_updates=UPDATES))
            else:
                api.wait(api.bot.delete_webhook())
            api.set_menu(settings.languages[0])
        except TelegramError as error:
            raise ReuniteError(explain(error)) from None
    return f"Telegram sends messages to {url}." if url else "Telegram needs no webhook: `reunite serve` polls it."


def register_twilio(settings: Settings, account: TwilioAccount) -> str:
    if not (url := webhook_url(settings)):
        raise ReuniteError("A Twilio webhook needs gateway_url in reunite.toml.")
    if not (account.sid and account.number):
        raise ReuniteError("Registering a Twilio webhook needs TWILIO_ACCOUNT_SID and TWILIO_FROM.")
    try:
        if not (number := twilio_number(account)):
            raise ReuniteError("TWILIO_FROM is not a phone number or short code of this Twilio account.")
        number.update(sms_url=url + TWILIO_RETRIES, sms_method="POST")
    except (TwilioException, OSError, ValueError) as error:
        raise ReuniteError(explain_twilio(error)) from None
    return f"Twilio sends texts to {url}. For WhatsApp, enter {url}{TWILIO_RETRIES} in Twilio's console."


def twilio_number(account: TwilioAccount) -> Any:
    """Twilio's record of the operator's number, or None."""
    client = rest_client(account)
    if account.number.startswith("+"):
        found = client.incoming_phone_numbers.list(phone_number=account.number, limit=20)
        return next((number for number in found if number.phone_number == account.number), None)
    found = client.short_codes.list(short_code=account.number, limit=20)
    return next((code for code in found if code.short_code == account.number), None)


def explain_twilio(error: Exception) -> str:
    if not isinstance(error, TwilioException):
        return "Twilio cannot be reached."
    # A list that fails raises the base class, with the response as its last argument.
    status = error.status if isinstance(error, TwilioRestException) else getattr(error.args[-1], "status_code", 0)
    if status in (401, 403, 404):
        return "Twilio does not accept TWILIO_ACCOUNT_SID with TWILIO_AUTH_TOKEN."
    return f"Twilio answered with HTTP status {status}."
