"""The providers' secrets, from the environment. A channel without its secret is off."""

import os
import re
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from publisher.errors import ReuniteError

TWILIO_API = "https://api.twilio.com"
TELEGRAM_API = "https://api.telegram.org"


@dataclass(frozen=True)
class TwilioAccount:
    token: str = field(repr=False)
    sid: str  # without it and `number`, texts are answered but none is started
    number: str
    api_url: str


@dataclass(frozen=True)
class TelegramAccount:
    token: str = field(repr=False)
    webhook_secret: str = field(repr=False)  # "" to poll
    api_url: str


def twilio_account() -> TwilioAccount | None:
    if not (token := _variable("TWILIO_AUTH_TOKEN")):
        return None
    number = re.sub(r"^whatsapp:|[ ()-]", "", _variable("TWILIO_FROM"))
    return TwilioAccount(token, _variable("TWILIO_ACCOUNT_SID"), number, _origin("REUNITE_TWILIO_API_URL", TWILIO_API))


def telegram_account() -> TelegramAccount | None:
    if not (token := _variable("TELEGRAM_BOT_TOKEN")):
        return None
    secret = _variable("TELEGRAM_WEBHOOK_SECRET")
    return TelegramAccount(token, secret, _origin("REUNITE_TELEGRAM_API_URL", TELEGRAM_API))


def _variable(name: str) -> str:
    # A file of variables saved on Windows leaves a carriage return on each.
    return os.environ.get(name, "").strip()


def _origin(name: str, default: str) -> str:
    url = _variable(name).rstrip("/") or default
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.path:
            return url
    except ValueError:
        pass
    raise ReuniteError(f"{name} must be a scheme, a host and perhaps a port, such as http://127.0.0.1:8081.")
