"""The Telegram bot's account, read from environment variables."""

from dataclasses import dataclass, field

from bot.channels.environment import api_origin, variable

TELEGRAM_API = "https://api.telegram.org"


@dataclass(frozen=True)
class TelegramAccount:
    token: str = field(repr=False)
    webhook_secret: str = field(repr=False)  # "" to poll
    api_url: str


def read_account() -> TelegramAccount | None:
    if not (token := variable("TELEGRAM_BOT_TOKEN")):
        return None
    api_url = api_origin("REUNITE_TELEGRAM_API_URL", TELEGRAM_API)
    return TelegramAccount(token, variable("TELEGRAM_WEBHOOK_SECRET"), api_url)
