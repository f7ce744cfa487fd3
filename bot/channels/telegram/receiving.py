"""Receive updates by webhook or by polling, and acknowledge each only after it is stored.

The library's own updater and web server acknowledge first, and would lose messages in a crash.
"""

import hmac
import json
import logging
import threading
import time
from collections import defaultdict
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from telegram.error import RetryAfter, TelegramError

from bot.channels.telegram.api import UPDATES, TelegramApi, explain, seconds_to_wait
from bot.channels.telegram.updates import ParsedUpdate, read_update
from bot.gateway.bodies import read_body
from bot.gateway.services import Services
from bot.gateway.wiring import send_job_name
from bot.messages import Address, Reply
from bot.outbox import enqueue, opt_in, opt_out
from publisher.errors import ReuniteError
from publisher.languages import languages, say
from publisher.records.times import DAY
from publisher.store import Transaction
from publisher.store.database import StoreError

log = logging.getLogger(__name__)

MAX_BODY = 2**20
POLL_SECONDS = 25


def handle(services: Services, api: TelegramApi, parsed: ParsedUpdate) -> None:
    """Store a message and queue its reply. If this raises, the update must be delivered again."""
    message = parsed.message
    if parsed.button_id:
        # This only stops the button's spinner, so nothing waits for it.
        api.start(api.bot.answer_callback_query(parsed.button_id))
    if parsed.photo_id:
        photo = api.photo(parsed.photo_id)
        message = replace(message, photo=photo, unreadable=photo is None)
    if parsed.blocked is not None:
        message = replace(message, text="STOP" if parsed.blocked else "START")

    def dispatch(tx: Transaction, reply: Reply) -> bool:
        if parsed.blocked is None:
            return enqueue(tx, message.sender, reply, kind="reply")
        if parsed.blocked:
            opt_out(tx, message.sender)
        else:
            opt_in(tx, message.sender)
        return False

    try:
        services.conversation.answer(message, dispatch)
    except (StoreError, OSError):
        raise
    except Exception:
        # It would fail the same way each time, with everybody else's messages waiting behind it.
        log.exception("A message on telegram was not saved.")
        spoken = message.language.partition("-")[0]
        language = spoken if spoken in languages() else services.registry.settings.languages[0]
        with services.registry.store.write() as tx:
            dispatch(tx, Reply(say(language, "bot.not_saved")))
    services.jobs.wake(send_job_name("telegram"))


class TelegramWebhook:
    def __init__(self, services: Services, api: TelegramApi) -> None:
        self._services = services
        self._api = api

    async def receive(self, request: Request) -> Response:
        given = request.headers.get("x-telegram-bot-api-secret-token", "")
        secret = self._api.account.webhook_secret
        if not given or not hmac.compare_digest(given.encode(), secret.encode()):
            raise HTTPException(403, "The request lacks this gateway's Telegram secret.")
        try:
            data = json.loads(await read_body(request, MAX_BODY))
        except (ValueError, RecursionError):
            raise HTTPException(400, "The update is not JSON.") from None
        if parsed := read_update(data):
            await self._services.admission.run(lambda: handle(self._services, self._api, parsed))
        return Response()


class TelegramPoller:
    def __init__(self, services: Services, api: TelegramApi) -> None:
        self._services = services
        self._api = api
        self._webhook_removed = False
        # Polling with an offset tells Telegram to forget every update before it.
        self._offset: int | None = None
        self._offset_set_at = 0.0
        self._pending_poll: Future[Any] = Future()
        self._stopped = threading.Event()

    def poll(self) -> None:
        try:
            updates = self._fetch_updates()
        except CancelledError:
            return
        except TelegramError as error:
            if isinstance(error, RetryAfter):
                self._stopped.wait(min(seconds_to_wait(error), 300))
            raise ReuniteError(explain(error)) from None
        chats: dict[Address, list[ParsedUpdate]] = defaultdict(list)
        for parsed in filter(None, map(read_update, updates)):
            chats[parsed.message.sender].append(parsed)
        # Handle each chat in order but the chats in parallel, so a slow photo delays nobody else.
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(self._handle_all, chats.values()))
        numbers = [update.get("update_id") for update in updates if isinstance(update, dict)]
        if numbers := [number for number in numbers if isinstance(number, int)]:
            self._offset, self._offset_set_at = max(numbers) + 1, time.time()

    def stop(self) -> None:
        self._stopped.set()
        self._pending_poll.cancel()

    def _fetch_updates(self) -> list[Any]:
        bot = self._api.bot
        # Remove it only once: a webhook that appears later was set on purpose by somebody else.
        if not self._webhook_removed:
            self._api.wait(bot.delete_webhook())
            self._webhook_removed = True
        if time.time() - self._offset_set_at > DAY:
            # After a quiet week the next id is random, and an old offset could discard it.
            self._offset = None
        # Avoid `get_updates`: one malformed update would make its whole batch unreadable for good.
        fields = {"offset": self._offset, "timeout": POLL_SECONDS, "allowed_updates": UPDATES}
        self._pending_poll = self._api.start(
            bot.do_api_request("getUpdates", fields, read_timeout=POLL_SECONDS + 10)
        )
        if self._stopped.is_set():
            self._pending_poll.cancel()
        return list(self._pending_poll.result())

    def _handle_all(self, chat: list[ParsedUpdate]) -> None:
        for parsed in chat:
            handle(self._services, self._api, parsed)
