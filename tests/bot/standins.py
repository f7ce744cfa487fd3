"""Stand-ins for Twilio's and Telegram's servers, on loopback, for the real libraries to talk to.

They can be told to fail.
"""

import base64
import itertools
import json
import threading
import time
from collections import defaultdict, deque
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from twilio.request_validator import RequestValidator

HANG = "hang"


class Call(NamedTuple):
    path: str
    fields: dict
    authorization: str
    time: float


class StandIn:
    """A fake server whose next answers can be scripted.

    `fail(name, *answers)` scripts the next calls whose path ends in `name`. Each answer is HANG,
    or (status, body[, headers]).
    """

    def __init__(self):
        self.calls = []
        self.files = {}
        self.closed = threading.Event()
        self._faults = defaultdict(deque)
        standin = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                url, body = (
                    urlsplit(self.path),
                    self.rfile.read(int(self.headers.get("Content-Length", 0))),
                )
                fields = dict(parse_qsl(url.query) + parse_qsl(body.decode()))
                answer = standin._take(
                    Call(url.path, fields, self.headers.get("Authorization", ""), time.monotonic())
                )
                if answer == HANG:
                    standin.closed.wait(60)
                    return
                status, content, *headers = answer
                content = content if isinstance(content, bytes) else json.dumps(content).encode()
                with suppress(ConnectionError):
                    self.send_response(status)
                    for header in {"Content-Length": len(content), **dict(*headers)}.items():
                        self.send_header(*header)
                    self.end_headers()
                    self.wfile.write(content)

            do_POST = do_GET

            def log_message(self, *_):
                pass

        class Server(ThreadingHTTPServer):
            request_queue_size = 128

        self._server = Server(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.closed.set()
        self._server.shutdown()
        self._server.server_close()

    def fail(self, name, *answers):
        self._faults[name].extend(answers)

    def calls_to(self, name):
        return [call for call in self.calls if call.path.endswith(name)]

    def _take(self, call):
        self.calls.append(call)
        name = call.path.rpartition("/")[2]
        with suppress(IndexError):
            return self._faults[name].popleft()
        return (200, self.files[name]) if name in self.files else self._answer(name, call)


class Twilio(StandIn):
    SID = "AC" + "0" * 32
    TOKEN = "invented-twilio-token"
    NUMBER = "+12025550100"

    def __init__(self):
        super().__init__()
        self.sent = []
        self.account = {"sid": self.SID, "status": "active", "type": "Full"}
        self.number = {
            "sid": "PN" + "0" * 32,
            "phone_number": self.NUMBER,
            "sms_url": "",
            "sms_method": "POST",
        }
        self._ids = itertools.count(1)
        self.environment = {
            "REUNITE_TWILIO_API_URL": self.url,
            "TWILIO_ACCOUNT_SID": self.SID,
            "TWILIO_AUTH_TOKEN": self.TOKEN,
            "TWILIO_FROM": self.NUMBER,
        }

    @staticmethod
    def error(status, code):
        return status, {
            "code": code,
            "message": "The number +12025550111 was refused.",
            "status": status,
        }

    def text(self, sender, body, **more):
        """The form of a new incoming message."""
        to = f"whatsapp:{self.NUMBER}" if sender.startswith("whatsapp:") else self.NUMBER
        fields = {
            "MessageSid": f"SM{next(self._ids):032x}",
            "AccountSid": self.SID,
            "SmsStatus": "received",
        }
        return (
            fields
            | {"From": sender, "To": to, "Body": body, "NumMedia": "0", "FromCity": ""}
            | more
        )

    def signature(self, url, form):
        return {"X-Twilio-Signature": RequestValidator(self.TOKEN).compute_signature(url, form)}

    def _answer(self, name, call):
        if (
            call.authorization
            != "Basic " + base64.b64encode(f"{self.SID}:{self.TOKEN}".encode()).decode()
        ):
            return self.error(401, 20003)
        if name == "Messages.json":
            self.sent.append(call.fields)
            return 201, {"sid": f"SM{next(self._ids):032x}", "status": "queued"}
        if name == "IncomingPhoneNumbers.json":
            found = [self.number] if call.fields["PhoneNumber"] == self.NUMBER else []
            return 200, {"incoming_phone_numbers": found, "next_page_uri": None}
        if name == f"{self.number['sid']}.json":
            self.number |= {
                "sms_url": call.fields["SmsUrl"],
                "sms_method": call.fields["SmsMethod"],
            }
            return 200, self.number
        return (200, self.account) if name == f"{self.SID}.json" else self.error(404, 20404)


class Telegram(StandIn):
    TOKEN = "4242424242:invented-telegram-token-for-tests-00"
    SECRET = "invented-webhook-secret"

    def __init__(self):
        super().__init__()
        self.sent = []
        self.pending = []  # until a poll with a later offset confirms them, as at Telegram
        self.webhook = {"url": "", "has_custom_certificate": False, "pending_update_count": 0}
        self.long_poll = 0.0
        self._ids = itertools.count(1)
        self._lock = threading.Lock()
        self.polling = {"REUNITE_TELEGRAM_API_URL": self.url, "TELEGRAM_BOT_TOKEN": self.TOKEN}
        self.environment = self.polling | {"TELEGRAM_WEBHOOK_SECRET": self.SECRET}
        self.headers = {"X-Telegram-Bot-Api-Secret-Token": self.SECRET}

    @staticmethod
    def error(status, description="Refused", **parameters):
        return status, {
            "ok": False,
            "error_code": status,
            "description": description,
            "parameters": parameters,
        }

    def update(self, chat, text=None, kind="message", language="", **more):
        user = {"id": chat, "is_bot": False, "first_name": "Someone", "language_code": language}
        number = next(self._ids)
        content = {
            "message_id": number,
            "date": 1_700_000_000,
            "chat": {"id": chat, "type": "private"},
            "from": user,
        }
        return {
            "update_id": number,
            kind: content | ({} if text is None else {"text": text}) | more,
        }

    def press(self, chat, data):
        update = self.update(chat, "An earlier reply")
        message = update.pop("message")
        press = {
            "id": f"press{update['update_id']}",
            "from": message["from"],
            "chat_instance": "1",
            "data": data,
        }
        return update | {"callback_query": press | {"message": message}}

    def membership(self, chat, status):
        bot = {"user": {"id": 1, "is_bot": True, "first_name": "Bot"}, "until_date": 0}
        members = {
            "old_chat_member": bot | {"status": "member"},
            "new_chat_member": bot | {"status": status},
        }
        return self.update(chat, kind="my_chat_member", **members)

    def queue(self, *updates):
        with self._lock:
            self.pending += updates

    def texts_to(self, chat):
        return [message["text"] for message in self.sent if message["chat_id"] == str(chat)]

    def _answer(self, name, call):
        fields, result = call.fields, True
        if f"/bot{self.TOKEN}/" not in call.path:
            return self.error(401, "Unauthorized")
        if name == "getUpdates":
            if self.webhook["url"]:
                return self.error(
                    409, "Conflict: can't use getUpdates method while webhook is active"
                )
            result = self._updates(int(fields.get("offset", 0)))
        elif name == "sendMessage":
            self.sent.append(fields)
            result = {
                "message_id": 1,
                "date": 1,
                "chat": {"id": int(fields["chat_id"]), "type": "private"},
            }
        elif name == "getFile":
            result = {
                "file_id": fields["file_id"],
                "file_unique_id": "u",
                "file_path": f"photos/{fields['file_id']}",
            }
        elif name == "getMe":
            result = {
                "id": 1,
                "is_bot": True,
                "first_name": "Find people",
                "username": "find_people_bot",
            }
        elif name == "getWebhookInfo":
            result = self.webhook
        elif name in ("setWebhook", "deleteWebhook"):
            self.webhook["url"] = fields.get("url", "")
        elif name not in ("setMyCommands", "answerCallbackQuery"):
            return self.error(404, "Not Found")
        return 200, {"ok": True, "result": result}

    def _updates(self, offset):
        with self._lock:
            self.pending = [update for update in self.pending if update["update_id"] >= offset]
        deadline = time.monotonic() + self.long_poll
        while not self.pending and time.monotonic() < deadline and not self.closed.wait(0.01):
            pass
        return self.pending[:100]
