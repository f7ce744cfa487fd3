"""POST /twilio: answer SMS, MMS and WhatsApp messages in TwiML, and take delivery receipts."""

import logging
import re
import secrets
import time
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from urllib.parse import parse_qsl

from starlette.datastructures import MultiDict
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from twilio.request_validator import RequestValidator
from twilio.twiml.messaging_response import MessagingResponse

from bot.capabilities import SMS
from bot.channels.pins import pin
from bot.channels.twilio.account import TwilioAccount
from bot.channels.twilio.api import failure_of, fetch_media, webhook_url
from bot.gateway.admission import Busy
from bot.gateway.bodies import read_body
from bot.gateway.services import Services
from bot.messages import Address, Incoming, Reply
from bot.outbox.figures import tally
from bot.outbox.outcomes import record_receipt
from bot.outbox.recipients import open_window, opt_in, opt_out
from bot.outbox.spending import cost_of, spend
from publisher.languages import say
from publisher.records.values import storable
from publisher.store import Transaction

log = logging.getLogger(__name__)

MAX_BODY = 128 * 1024
_APOLOGIES_AN_HOUR = 3

# Twilio acts on these itself when one is a whole SMS.
_STOP_WORDS = {"STOP", "STOPALL", "UNSUBSCRIBE", "CANCEL", "END", "QUIT", "REVOKE", "OPTOUT"}
_START_WORDS = {"START", "UNSTOP", "YES"}
_TWILIO_SMS = replace(SMS, carrier_confirms_stop=True)


class TwilioWebhook:
    def __init__(self, services: Services, account: TwilioAccount) -> None:
        self._services = services
        self._account = account
        self._validator = RequestValidator(account.token)
        # What `_apology` has sent and spent in the current hour.
        self._hour = 0
        self._apologies = Counter[Address]()
        self._spent = 0

    async def receive(self, request: Request) -> Response:
        form = await self._signed_form(request)
        twiml = MessagingResponse()
        if "receipt" in request.query_params:
            await self._services.admission.run(
                lambda: self._record_receipt(request.query_params["receipt"], form)
            )
        elif _is_message(form) and (text := await self._answer(form)):
            twiml.message(storable(text))
        return Response(str(twiml), media_type="text/xml")

    async def _signed_form(self, request: Request) -> Mapping[str, str]:
        refusal = HTTPException(403, "The request is not signed by Twilio for this gateway's URL.")
        if not (signature := request.headers.get("x-twilio-signature")):
            raise refusal
        body = (await read_body(request, MAX_BODY)).decode(errors="replace")
        url = webhook_url(self._services.registry.settings) or str(request.url.replace(query=""))
        if request.url.query:
            url += f"?{request.url.query}"
        try:
            form = MultiDict(parse_qsl(body, keep_blank_values=True, max_num_fields=500))
            if self._validator.validate(url, form, signature):
                return form
        except ValueError:
            pass
        log.warning(
            "Twilio: refused a wrong signature. If real texts go unanswered, run `reunite doctor`."
        )
        raise refusal

    def _record_receipt(self, receipt: str, form: Mapping[str, str]) -> None:
        """Record a delivery receipt. `receipt` is "<message id>.<attempt>", as we sent it."""
        match = re.fullmatch(r"([0-9]{1,18})\.([0-9]{1,9})", receipt)
        status = form.get("MessageStatus")
        if not match or status not in ("delivered", "read", "failed", "undelivered"):
            return
        message_id, attempt = map(int, match.groups())
        code = form.get("ErrorCode", "")
        if not re.fullmatch("[0-9]{5}", code):
            code = "30008"  # Twilio's "unknown error"
        failure = None if status in ("delivered", "read") else failure_of(code)
        with self._services.registry.store.write() as tx:
            record_receipt(tx, message_id, attempt, failure)

    async def _answer(self, form: Mapping[str, str]) -> str:
        sender, conversation = _sender(form), self._services.conversation
        dispatch = partial(self._record_and_charge, form, sender)
        try:
            return await self._services.admission.run(
                lambda: conversation.answer(self._incoming(form), dispatch).text
            )
        except Busy:
            return self._apology(sender)
        except Exception:
            log.exception("A message on %s was not saved.", sender.channel)
            return self._apology(sender)

    def _incoming(self, form: Mapping[str, str]) -> Incoming:
        sender = _sender(form)
        attached = [index for index in range(10) if f"MediaUrl{index}" in form]
        pictures = [
            index
            for index in attached
            if _is_photo(form.get(f"MediaContentType{index}", ""), sender)
        ]
        photo = fetch_media(self._account, form[f"MediaUrl{pictures[0]}"]) if pictures else None
        # OptOutType comes first, because the operator may have added opt-out words at Twilio.
        text = form.get("OptOutType") or form.get("Body", "")
        return Incoming(
            sender,
            form.get("MessageSid") or form.get("SmsSid") or secrets.token_hex(16),
            text,
            photo=photo,
            location=pin(form.get("Latitude"), form.get("Longitude")),
            unreadable=bool(attached) and photo is None,
            provider_capabilities=_TWILIO_SMS if sender.channel == "sms" else None,
        )

    def _record_and_charge(
        self,
        form: Mapping[str, str],
        sender: Address,
        tx: Transaction,
        reply: Reply,
    ) -> bool:
        """Record consent and the service window, and charge for the reply.

        Returns False if the reply must not be sent.
        """
        if sender.channel == "whatsapp":
            open_window(tx, sender)
        consent = _consent(form, sender)
        if consent == "STOP":
            opt_out(tx, sender)
        elif consent == "START":
            opt_in(tx, sender)
        # Twilio has already answered a message that has an OptOutType.
        if form.get("OptOutType") or not reply.text:
            return False
        cap = self._services.registry.settings.delivery.daily_segments
        paid = spend(tx, sender.channel, cost_of(sender.channel, reply.text), cap)
        tally(tx, sender.channel, "sent" if paid else "capped")
        return paid

    def _apology(self, sender: Address) -> str:
        """Ask the sender to send an unsaved message again, since Twilio will not redeliver it.

        The store has just failed or is too busy, and it holds the spending cap and the limits that
        stop a loop with another bot. So apologies are limited in memory: a few an hour to each
        sender, and in all an hour's share of the cap.
        """
        settings, hour = self._services.registry.settings, int(time.monotonic() // 3600)
        if self._hour != hour:
            self._hour, self._apologies, self._spent = hour, Counter(), 0
        if (
            self._apologies[sender] >= _APOLOGIES_AN_HOUR
            or self._spent > settings.delivery.daily_segments / 24
        ):
            raise HTTPException(503, "The message was not saved.")
        text = say(settings.languages[0], "bot.not_saved")
        self._apologies[sender] += 1
        self._spent += cost_of(sender.channel, text)
        return text


def _is_message(form: Mapping[str, str]) -> bool:
    """Return whether the form is an incoming message.

    Somebody else's status callback, pointed here by mistake, must not be answered as an empty text.
    """
    is_report = form.get("MessageStatus", "received") not in ("received", "receiving")
    return not is_report and form.get("From", "") not in ("", form.get("To"))


def _sender(form: Mapping[str, str]) -> Address:
    kind, _, number = form["From"].rpartition(":")
    return Address("whatsapp" if kind == "whatsapp" else "sms", storable(number))


def _consent(form: Mapping[str, str], sender: Address) -> str:
    """Return what Twilio took the message for: "STOP", "START", "HELP" or ""."""
    if opt_out_type := form.get("OptOutType"):
        return opt_out_type
    word = form.get("Body", "").strip().upper() if sender.channel == "sms" else ""
    if word in _STOP_WORDS:
        return "STOP"
    return "START" if word in _START_WORDS else ""


def _is_photo(content_type: str, sender: Address) -> bool:
    is_sticker = sender.channel == "whatsapp" and content_type == "image/webp"
    return content_type.startswith("image/") and not is_sticker
