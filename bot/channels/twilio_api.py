"""Calls to Twilio: sending SMS and WhatsApp messages, fetching their photos, and what its errors mean."""

from typing import Any

import httpx
from twilio.base.exceptions import TwilioRestException
from twilio.http.http_client import TwilioHttpClient
from twilio.rest import Client

from bot.channels.accounts import TWILIO_API, TwilioAccount
from bot.channels.media import fetch_photo, same_origin
from bot.outbox.sending import Failure, Fate, Outgoing
from publisher.registry import Registry
from publisher.settings import Settings

TIMEOUT = 10.0

# Errors that only the operator can put right. Their messages are kept and tried again meanwhile.
FIXES = {
    "20003": "Check TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN, and that the account has funds.",
    "20404": "Check TWILIO_ACCOUNT_SID.",
    "21212": "Set TWILIO_FROM to a number of this account, with its country code.",
    "21606": "Set TWILIO_FROM to a number of this account that can send SMS.",
    "21659": "Set TWILIO_FROM to a number of this account.",
    "21408": "Allow the recipients' country in Twilio's Messaging Geo Permissions.",
    "21608": "A trial account writes only to verified numbers. Upgrade it.",
    "30002": "Twilio has suspended the account. Ask its support.",
    "30032": "Have Twilio verify the toll-free number.",
    "30034": "Register the number for A2P 10DLC with Twilio.",
    "63007": "Set delivery.whatsapp_from to this account's WhatsApp sender.",
}
_FATES: dict[str, Fate] = {
    "21610": "opted_out",
    "63016": "window_closed",
    **dict.fromkeys(("20429", "21611", "30001", "63018"), "throttled"),
    **dict.fromkeys(("14107", "30003", "30008", *FIXES), "retry"),
}


def failure_of(code: str) -> Failure:
    """Any error not known to pass, such as an invalid number, a landline or a carrier's filter, is for good."""
    return Failure(_FATES.get(code, "drop"), code, wait=30 if code == "14107" else 0)


def webhook_url(settings: Settings) -> str:
    return f"{settings.gateway_url.rstrip('/')}/twilio" if settings.gateway_url else ""


def rest_client(account: TwilioAccount) -> Any:
    client = Client(account.sid, account.token, http_client=TwilioHttpClient(timeout=TIMEOUT))
    if account.api_url != TWILIO_API:
        client.api.base_url = account.api_url
        client.edge = client.region = None  # from TWILIO_EDGE and TWILIO_REGION, they would rewrite the host
    return client


def fetch_media(account: TwilioAccount, url: str) -> bytes | None:
    if url.startswith(f"{TWILIO_API}/"):
        url = account.api_url + url.removeprefix(TWILIO_API)
    auth = (account.sid, account.token) if url.startswith(f"{account.api_url}/") and account.sid else None
    return fetch_photo(url, lambda address: is_twilios(address) or same_origin(address, account.api_url), auth)


def is_twilios(url: httpx.URL) -> bool:
    return url.scheme == "https" and url.port is None and url.host.endswith((".twilio.com", ".twiliocdn.com"))


class TwilioSender:
    gap = 0

    def __init__(self, registry: Registry, account: TwilioAccount, channel: str) -> None:
        self.channel = channel
        self._registry = registry
        self._account = account
        self._messages = rest_client(account).messages

    @property
    def rate(self) -> float:
        return 80 if self.channel == "whatsapp" else self._registry.settings.delivery.sms_rate

    @property
    def receipts(self) -> bool:
        return bool(self._registry.settings.gateway_url)

    @property
    def can_invite(self) -> bool:
        return bool(self._registry.settings.delivery.whatsapp_template)

    def send(self, message: Outgoing) -> Failure | None:
        try:
            self._messages.create(**self._fields(message))
        except TwilioRestException as error:
            if str(error.code) in _FATES or (error.status < 500 and error.status not in (401, 403, 404, 408, 429)):
                return failure_of(str(error.code or error.status))
            return Failure("throttled" if error.status == 429 else "retry", str(error.code or error.status))
        except OSError:  # as all of the errors of `requests` are
            # If it did go, its receipt may come in time to save a second one.
            return Failure("unsure", "no_answer", wait=10)
        return None

    def _fields(self, message: Outgoing) -> dict[str, str]:
        settings = self._registry.settings
        fields = {"to": message.to.id, "from_": self._account.number}
        if self.channel == "whatsapp":
            fields["from_"] = settings.delivery.whatsapp_from or self._account.number
            fields = {name: f"whatsapp:{number}" for name, number in fields.items()}
        if message.invitation:
            return fields | {"content_sid": settings.delivery.whatsapp_template}
        if self.receipts:
            fields["status_callback"] = f"{webhook_url(settings)}?receipt={message.id}.{message.attempt}"
        return fields | {"body": message.reply.text}
