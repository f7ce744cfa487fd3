"""A blocking wrapper around python-telegram-bot, and the sender that uses it."""

import asyncio
import threading
import warnings
from collections.abc import Coroutine
from concurrent.futures import Future
from contextlib import suppress
from datetime import timedelta
from typing import Any, TypeVar

from telegram import Bot, InlineKeyboardButton, InlineKeyboardMarkup
from telegram.constants import InlineKeyboardButtonLimit, MessageLimit
from telegram.error import (
    BadRequest,
    Conflict,
    Forbidden,
    InvalidToken,
    RetryAfter,
    TelegramError,
    TimedOut,
)
from telegram.request import HTTPXRequest
from telegram.warnings import PTBUserWarning

from bot.channels.media import fetch_photo, same_origin
from bot.channels.telegram.account import TelegramAccount
from bot.conversation import menu
from bot.messages import Choice
from bot.outbox.sending import Failure, Outgoing
from publisher.languages import languages

T = TypeVar("T")

TIMEOUT = 10.0
UPDATES = ("message", "edited_message", "callback_query", "my_chat_member")

# The library's warnings are advice to programmers (to call get_updates, to opt in to timedelta),
# which an operator cannot act on.
warnings.simplefilter("ignore", PTBUserWarning)


class TelegramApi:
    """Runs the asynchronous library on its own event loop. Creating one sends nothing."""

    def __init__(self, account: TelegramAccount) -> None:
        self.account = account
        self._request = HTTPXRequest(
            connection_pool_size=64, read_timeout=TIMEOUT, connect_timeout=TIMEOUT / 2
        )
        self.bot = Bot(
            account.token,
            base_url=f"{account.api_url}/bot",
            base_file_url=f"{account.api_url}/file/bot",
            request=self._request,
            get_updates_request=self._request,
        )
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="telegram", daemon=True)
        self._thread.start()

    def start(self, call: Coroutine[Any, Any, T]) -> Future[T]:
        return asyncio.run_coroutine_threadsafe(call, self._loop)

    def wait(self, call: Coroutine[Any, Any, T]) -> T:
        # Without a timeout, a call made while the loop closes would never end.
        return self.start(call).result(6 * TIMEOUT)

    def close(self) -> None:
        async def finish() -> None:
            others = asyncio.all_tasks() - {asyncio.current_task()}
            for task in others:
                task.cancel()
            await asyncio.gather(*others, return_exceptions=True)
            await self._request.shutdown()

        self.wait(finish())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def photo(self, file_id: str) -> bytes | None:
        for _ in range(2):
            with suppress(TelegramError, TypeError):
                url = self.wait(self.bot.get_file(file_id)).file_path or ""
                return fetch_photo(
                    url, lambda address: same_origin(address, self.account.api_url), None
                )
        return None

    def set_menu(self, default_language: str) -> None:
        # Telegram knows languages by two letters.
        for language in (None, *(code for code in languages() if len(code) == 2)):
            self.wait(
                self.bot.set_my_commands(menu(language or default_language), language_code=language)
            )


class TelegramSender:
    channel = "telegram"
    rate: float = 24  # with a burst, 30 in any second
    gap = 1
    receipts = False
    can_invite = False

    def __init__(self, api: TelegramApi) -> None:
        self._api = api

    def send(self, message: Outgoing) -> Failure | None:
        # Send plain text, so that nothing in a name is read as markup. Turn link previews off,
        # because a preview would outlive the record's deletion.
        call = self._api.bot.send_message(
            message.to.id,
            message.reply.text[: MessageLimit.MAX_TEXT_LENGTH],
            reply_markup=_keyboard(message.reply.choices),
            disable_web_page_preview=True,
        )
        try:
            self._api.wait(call)
        except RetryAfter as error:
            return Failure("throttled", "429", wait=seconds_to_wait(error))
        except Forbidden:
            return Failure("opted_out", "403")
        except BadRequest:
            return Failure("drop", "400")
        except InvalidToken:
            return Failure("retry", "401")
        except TelegramError:
            return Failure("unsure", "no_answer")
        return None


def seconds_to_wait(error: RetryAfter) -> int:
    wait = error.retry_after
    return int(wait.total_seconds() if isinstance(wait, timedelta) else wait)


def explain(error: TelegramError) -> str:
    """Describe an error for the operator. The library's own message may contain the token."""
    if isinstance(error, InvalidToken):
        return "Telegram does not accept TELEGRAM_BOT_TOKEN."
    if isinstance(error, Conflict):
        return "Another program polls with this bot's token, or has set a webhook for it."
    if isinstance(error, RetryAfter):
        return f"Telegram asks for a pause of {seconds_to_wait(error)} seconds."
    if isinstance(error, BadRequest):
        return f"Telegram refused the request: {error.message[:200]}"
    if isinstance(error, TimedOut):
        return "Telegram did not answer in time."
    return "Telegram cannot be reached."


def _keyboard(choices: tuple[Choice, ...]) -> InlineKeyboardMarkup | None:
    # One button too long would make Telegram refuse the whole message.
    fitting = [
        InlineKeyboardButton(choice.label, callback_data=choice.answer)
        for choice in choices
        if choice.label
        and 0 < len(choice.answer.encode()) <= InlineKeyboardButtonLimit.MAX_CALLBACK_DATA
    ]
    return InlineKeyboardMarkup.from_column(fitting) if fitting else None
