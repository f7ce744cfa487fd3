"""The Twilio account, read from environment variables."""

import re
from dataclasses import dataclass, field

from bot.channels.environment import api_origin, variable

TWILIO_API = "https://api.twilio.com"


@dataclass(frozen=True)
class TwilioAccount:
    token: str = field(repr=False)
    sid: str  # without it and `number`, we can reply to texts but cannot send news
    number: str
    api_url: str


def read_account() -> TwilioAccount | None:
    if not (token := variable("TWILIO_AUTH_TOKEN")):
        return None
    number = re.sub(r"^whatsapp:|[ ()-]", "", variable("TWILIO_FROM"))
    api_url = api_origin("REUNITE_TWILIO_API_URL", TWILIO_API)
    return TwilioAccount(token, variable("TWILIO_ACCOUNT_SID"), number, api_url)
