"""Checks of the credentials and webhooks at Twilio and Telegram."""

import re
from collections.abc import Iterator
from contextlib import closing

from telegram import WebhookInfo
from telegram.error import InvalidToken, TelegramError
from twilio.base.exceptions import TwilioException

from bot.channels.accounts import TelegramAccount, telegram_account, twilio_account
from bot.channels.registering import TWILIO_RETRIES, explain_twilio, telegram_webhook_url, twilio_number
from bot.channels.telegram_api import UPDATES, TelegramApi, explain
from bot.channels.twilio_api import FIXES, rest_client, webhook_url
from publisher.checks import Finding
from publisher.errors import ReuniteError
from publisher.registry import Registry
from publisher.settings import Settings

_REGISTER = "Run `reunite webhooks`."
_NETWORK = "Check this machine's connection and the provider's status page."


def twilio(registry: Registry) -> Iterator[Finding]:
    settings, account = registry.settings, twilio_account()
    if account is None:
        fix = "Set TWILIO_ACCOUNT_SID, TWILIO_AUTH_TOKEN and TWILIO_FROM."
        yield _off("Twilio", "TWILIO_AUTH_TOKEN", fix, advertised=bool(settings.sms_number))
        return
    if not (account.sid and account.number):
        unset = "TWILIO_FROM" if account.sid else "TWILIO_ACCOUNT_SID"
        yield Finding("Twilio", "problem", f"Without {unset}, no follower gets news.", "Set it from Twilio's console.")
        return
    try:
        owner = rest_client(account).api.v2010.accounts(account.sid).fetch()
        number = twilio_number(account)
    except (TwilioException, OSError, ValueError) as error:
        cause = explain_twilio(error)
        fix = "Copy both again from Twilio's console." if "TWILIO_" in cause else _NETWORK
        yield Finding("Twilio", "problem", cause, fix)
        return
    if owner.status != "active":
        yield Finding("Twilio", "problem", f"The account is {owner.status}.", "Check its balance in Twilio's console.")
    elif owner.type == "Trial":
        yield Finding("Twilio", "warning", "The credentials work, for a trial account.", FIXES["21608"])
    else:
        yield Finding("Twilio", "ok", "The credentials work.")
    wanted = webhook_url(settings)
    if number is None:
        yield Finding("Twilio", "problem", "TWILIO_FROM is not a number of this account.", FIXES["21212"])
    elif not wanted:
        yield Finding("Twilio", "problem", "It has nowhere to send texts.", f"Set gateway_url. {_REGISTER}")
    elif getattr(number, "sms_application_sid", None):
        fix = f"Remove the app from the number in Twilio's console. {_REGISTER}"
        yield Finding("Twilio", "problem", "A TwiML app takes this number's texts.", fix)
    elif re.split("[?#]", number.sms_url or "")[0] != wanted or number.sms_method != "POST":
        yield Finding("Twilio", "problem", f"It does not post texts to {wanted}.", _REGISTER)
    elif not number.sms_url.endswith(TWILIO_RETRIES):
        yield Finding("Twilio", "warning", "It may not try again when the gateway is busy.", _REGISTER)
    else:
        yield Finding("Twilio", "ok", f"It posts texts to {wanted}.")


def telegram(registry: Registry) -> Iterator[Finding]:
    settings, account = registry.settings, telegram_account()
    token_fix = "Set TELEGRAM_BOT_TOKEN to the token that @BotFather gives you."
    if account is None:
        yield _off("Telegram", "TELEGRAM_BOT_TOKEN", token_fix, advertised=bool(settings.telegram_bot))
        return
    with closing(TelegramApi(account)) as api:
        try:
            name, webhook = api.wait(api.bot.get_me()).username or "", api.wait(api.bot.get_webhook_info())
        except TelegramError as error:
            yield Finding(
                "Telegram", "problem", explain(error), token_fix if isinstance(error, InvalidToken) else _NETWORK
            )
            return
    yield Finding("Telegram", "ok", f"The token is that of @{name}.")
    if name.lower() != settings.telegram_bot.lower():
        detail = f"The site links to {f'@{settings.telegram_bot}' if settings.telegram_bot else 'no bot'}."
        fix = f'Set telegram_bot = "{name}" in reunite.toml.'
        yield Finding("Telegram", "problem" if settings.telegram_bot else "warning", detail, fix)
    yield _telegram_delivery(settings, account, webhook)


def _telegram_delivery(settings: Settings, account: TelegramAccount, webhook: WebhookInfo) -> Finding:
    waiting = f"{webhook.pending_update_count:,} messages wait at Telegram, which keeps them for a day."
    if not account.webhook_secret:
        if webhook.url:
            fix = f"Set TELEGRAM_WEBHOOK_SECRET to use a webhook, or leave it unset to poll. {_REGISTER}"
            return Finding("Telegram", "problem", "A webhook is set, which prevents polling.", fix)
        if webhook.pending_update_count:
            return Finding("Telegram", "warning", waiting, "Keep `reunite serve` running.")
        return Finding("Telegram", "ok", "`reunite serve` polls it, and no message is waiting.")
    try:
        wanted = telegram_webhook_url(settings, account)
    except ReuniteError as error:
        return Finding("Telegram", "problem", str(error), "Correct that, or unset TELEGRAM_WEBHOOK_SECRET to poll.")
    if webhook.url != wanted or not set(UPDATES) <= set(webhook.allowed_updates or UPDATES):
        return Finding("Telegram", "problem", f"It does not post all messages to {wanted}.", _REGISTER)
    if webhook.pending_update_count and webhook.last_error_message:
        fix = "Keep `reunite serve` running at gateway_url. After a 403, run `reunite webhooks` with the same secret."
        return Finding("Telegram", "problem", f"{waiting} It says: {webhook.last_error_message}.", fix)
    return Finding("Telegram", "ok", f"It posts messages to {wanted}.")


def _off(subject: str, secret: str, fix: str, *, advertised: bool) -> Finding:
    if advertised:
        return Finding(subject, "problem", f"The site tells people to write there, but {secret} is not set.", fix)
    return Finding(subject, "warning", f"It is off: {secret} is not set.", fix)
