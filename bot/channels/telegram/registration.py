"""Set or remove the Telegram bot's webhook, and set its command menu."""

import re
from contextlib import closing

from telegram.error import TelegramError

from bot.channels.telegram.account import TelegramAccount, read_account
from bot.channels.telegram.api import UPDATES, TelegramApi, explain
from publisher.errors import ReuniteError
from publisher.settings import Settings


def webhook_url(settings: Settings, account: TelegramAccount) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,256}", account.webhook_secret):
        raise ReuniteError(
            "TELEGRAM_WEBHOOK_SECRET may hold only letters, digits, _ and -, "
            "and at most 256 of them."
        )
    if not settings.gateway_url:
        raise ReuniteError("A Telegram webhook needs gateway_url in reunite.toml.")
    return f"{settings.gateway_url.rstrip('/')}/telegram"


def register(settings: Settings) -> str:
    if not (account := read_account()):
        raise ReuniteError("Registering a Telegram webhook needs TELEGRAM_BOT_TOKEN.")
    url = account.webhook_secret and webhook_url(settings, account)
    with closing(TelegramApi(account)) as api:
        try:
            if url:
                secret = account.webhook_secret
                api.wait(api.bot.set_webhook(url, secret_token=secret, allowed_updates=UPDATES))
            else:
                api.wait(api.bot.delete_webhook())
            api.set_menu(settings.languages[0])
        except TelegramError as error:
            raise ReuniteError(explain(error)) from None
    if url:
        return f"Telegram sends messages to {url}."
    return "Telegram needs no webhook: `reunite serve` polls it."
