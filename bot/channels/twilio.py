"""POST /twilio: SMS, MMS and WhatsApp messages, answered in TwiML, and the receipts of those that we sent."""

import logging
import re
import secrets
import threading
import time
from collections import Counter
from collections.abc import Mapping
from urllib.parse import parse_qsl

from starlette.datastructures import MultiDict
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from twilio.request_validator import RequestValidator
from twilio.twiml.messaging_response import MessagingResponse

from bot.channels.accounts import TwilioAccount
from bot.channels.pins import pin
from bot.channels.twilio_api import failure_of, fetch_media, webhook_url
from bot.gateway.admission import Admission
from bot.gateway.bodies import read_body
from bot.gateway.services import Services
from bot.messages import Address, Incoming
from bot.outbox.figures import tally
from bot.outbox.outcomes import record_receipt
from bot.outbox.recipients import open_window, opt_in, opt_out
from bot.outbox.spending import affordable, cost_of, first_answer, spend
from publisher.errors import ReuniteError
from publisher.languages import say
from publisher.records.values import storable

log = logging.getLogger(__name__)

MAX_BODY = 128 * 1024
_APOLOGIES_AN_HOUR = 3

# Twilio acts on these itself when one is a whole SMS.
_STOP_WORDS = {"STOP", "STOPALL", "UNSUBSCRIBE", "CANCEL", "END", "QUIT", "REVOKE", "OPTOUT"}
_START_WORDS = {"START", "UNSTOP", "YES"}


class TwilioWebhook:
    def __init__(self, services: Services, account: TwilioAccount, admission: Admission) -> None:
        self._services = services
        self._account = account
        self._admission = admission
        self._validator = RequestValidator(account.token)
        self._apologies: tuple[int, Counter[Address]] = (0, Counter())
        self._apologising = threading.Lock()

    async def receive(self, request: Request) -> Response:
        form = await self._signed_form(request)
        twiml = MessagingResponse()
        if "receipt" in request.query_params:
            await self._admission.run(lambda: self._take_receipt(request.query_params["receipt"], form))
        elif text := await self._admission.run(lambda: self._take_message(form)):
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
        log.warning("Twilio: refused a wrong signature. If real texts go unanswered, run `reunite doctor`.")
        raise refusal

    def _take_receipt(self, receipt: str, form: Mapping[str, str]) -> None:
        ours, status = re.fullmatch(r"([0-9]{1,18})\.([0-9]{1,9})", receipt), form.get("MessageStatus")
        if ours and status in ("delivered", "read", "failed", "undelivered"):
            code = form.get("ErrorCode", "")
            failure = failure_of(code if re.fullmatch("[0-9]{5}", code) else "30008")  # Twilio's "unknown error"
            with self._services.registry.store.write() as tx:
                record_receipt(tx, int(ours[1]), int(ours[2]), None if status in ("delivered", "read") else failure)

    def _take_message(self, form: Mapping[str, str]) -> str:
        # Somebody else's status callback, pointed here by mistake, would otherwise be answered as an empty text.
        is_report = form.get("MessageStatus", "received") not in ("received", "receiving")
        if is_report or not form.get("From") or form["From"] == form.get("To"):
            return ""
        message = self._incoming(form)
        try:
            text = self._services.conversation.answer(message).text
        except Exception:
            # Twilio does not deliver a message again later, so only its sender can.
            log.exception("A message on %s was not saved.", message.sender.channel)
            return self._apology(message.sender)
        self._services.heard()
        try:
            return self._account_for(message, _consent(form, message.sender), "" if form.get("OptOutType") else text)
        except ReuniteError:
            log.exception("A reply went out without being counted.")
            return text

    def _incoming(self, form: Mapping[str, str]) -> Incoming:
        kind, _, number = form["From"].rpartition(":")
        sender = Address("whatsapp" if kind == "whatsapp" else "sms", storable(number))
        attached = [index for index in range(10) if f"MediaUrl{index}" in form]
        pictures = [index for index in attached if _is_photo(form.get(f"MediaContentType{index}", ""), sender)]
        photo = fetch_media(self._account, form[f"MediaUrl{pictures[0]}"]) if pictures else None
        return Incoming(
            sender,
            form.get("MessageSid") or form.get("SmsSid") or secrets.token_hex(16),
            form.get("OptOutType") or form.get("Body", ""),  # the operator may have added words of their own
            photo=photo,
            location=pin(form.get("Latitude"), form.get("Longitude")),
            unreadable=bool(attached) and photo is None,
        )

    def _account_for(self, message: Incoming, consent: str, text: str) -> str:
        """Note what the message allows us to send, and pay for its reply. Returns the reply, or "" past the cap."""
        registry, sender = self._services.registry, message.sender
        cost, cap = cost_of(sender.channel, text) if text else 0, registry.settings.delivery.daily_segments
        with registry.store.write() as tx:
            if not first_answer(tx, registry.store.digest(*sender, message.message_id)):
                return text if affordable(tx, cost, cap) else ""
            if sender.channel == "whatsapp":
                open_window(tx, sender)
            if consent in ("STOP", "START"):
                (opt_out if consent == "STOP" else opt_in)(tx, sender)
            paid = spend(tx, sender.channel, cost, cap)
            if text:
                tally(tx, sender.channel, "sent" if paid else "capped")
        return text if paid else ""

    def _apology(self, sender: Address) -> str:
        """The limits that stop a loop with another bot are in the store, which has just failed: count in memory."""
        with self._apologising:
            hour = int(time.monotonic() // 3600)
            if self._apologies[0] != hour:
                self._apologies = (hour, Counter())
            self._apologies[1][sender] += 1
            if self._apologies[1][sender] > _APOLOGIES_AN_HOUR:
                raise HTTPException(503, "The message was not saved.")
        return say(self._services.registry.settings.languages[0], "bot.not_saved")


def _consent(form: Mapping[str, str], sender: Address) -> str:
    """What Twilio took the message for: "STOP", "START", "HELP" or ""."""
    word = form.get("Body", "").strip().upper() if sender.channel == "sms" else ""
    return form.get("OptOutType") or ("STOP" if word in _STOP_WORDS else "START" if word in _START_WORDS else "")


def _is_photo(content_type: str, sender: Address) -> bool:
    is_sticker = sender.channel == "whatsapp" and content_type == "image/webp"
    return content_type.startswith("image/") and not is_sticker
