"""Twilio's REST API: send messages, fetch their photos and interpret error codes."""

from typing import Any

import httpx
from twilio.base.exceptions import TwilioException, TwilioRestException
from twilio.http.http_client import TwilioHttpClient
from twilio.rest import Client

from bot.channels.media import fetch_photo, same_origin
from bot.channels.twilio.account import TWILIO_API, TwilioAccount
from bot.outbox.sending import Failure, FailureKind, Outgoing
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
_FAILURE_KINDS: dict[str, FailureKind] = {
    "21610": "opted_out",
    "63016": "window_closed",
    **dict.fromkeys(("20429", "21611", "30001", "63018"), "throttled"),
    **dict.fromkeys(("14107", "30003", "30008", *FIXES), "retry"),
}


def failure_of(code: str) -> Failure:
    """Classify an error code. Any not listed, such as a landline's, counts as permanent."""
    return Failure(_FAILURE_KINDS.get(code, "drop"), code, wait=30 if code == "14107" else 0)


def webhook_url(settings: Settings) -> str:
    return f"{settings.gateway_url.rstrip('/')}/twilio" if settings.gateway_url else ""


def rest_client(account: TwilioAccount) -> Any:
    client = Client(account.sid, account.token, http_client=TwilioHttpClient(timeout=TIMEOUT))
    if account.api_url != TWILIO_API:
        client.api.base_url = account.api_url
        # If TWILIO_EDGE or TWILIO_REGION had set these, they would rewrite the host.
        client.edge = client.region = None
    return client


def find_number(account: TwilioAccount) -> Any:
    """Return Twilio's record of the operator's number, or None if the account lacks it."""
    client = rest_client(account)
    if account.number.startswith("+"):
        found = client.incoming_phone_numbers.list(phone_number=account.number, limit=20)
        return next((number for number in found if number.phone_number == account.number), None)
    found = client.short_codes.list(short_code=account.number, limit=20)
    return next((code for code in found if code.short_code == account.number), None)


def explain(error: Exception) -> str:
    """Describe a failed API call for the operator, without quoting Twilio's response."""
    if not isinstance(error, TwilioException):
        return "Twilio cannot be reached."
    if isinstance(error, TwilioRestException):
        status = error.status
    else:
        # A failed list call raises the base class, with the response as its last argument.
        status = getattr(error.args[-1], "status_code", 0)
    if status in (401, 403, 404):
        return "Twilio does not accept TWILIO_ACCOUNT_SID with TWILIO_AUTH_TOKEN."
    return f"Twilio answered with HTTP status {status}."


def fetch_media(account: TwilioAccount, url: str) -> bytes | None:
    if url.startswith(f"{TWILIO_API}/"):
        url = account.api_url + url.removeprefix(TWILIO_API)
    is_api_url = url.startswith(f"{account.api_url}/")
    auth = (account.sid, account.token) if is_api_url and account.sid else None

    def is_allowed(address: httpx.URL) -> bool:
        return is_twilio_url(address) or same_origin(address, account.api_url)

    return fetch_photo(url, is_allowed, auth)


def is_twilio_url(url: httpx.URL) -> bool:
    return (
        url.scheme == "https"
        and url.port is None
        and url.host.endswith((".twilio.com", ".twiliocdn.com"))
    )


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
            cause = str(error.code or error.status)
            permanent = error.status < 500 and error.status not in (401, 403, 404, 408, 429)
            if permanent or str(error.code) in _FAILURE_KINDS:
                return failure_of(cause)
            return Failure("throttled" if error.status == 429 else "retry", cause)
        except OSError:  # every error of `requests` is one
            # If the message was sent after all, its receipt may arrive in time to prevent a resend.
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
            receipt = f"{message.id}.{message.attempt}"
            fields["status_callback"] = f"{webhook_url(settings)}?receipt={receipt}"
        return fields | {"body": message.reply.text}
