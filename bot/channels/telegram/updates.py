"""Parse a Telegram update into an incoming message, tolerating malformed ones."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from telegram import Chat, ChatMember, Message, Update, User

from bot.channels.pins import pin
from bot.messages import Address, Incoming
from bot.photos import LONGEST_SIDE

_ADDRESSED_COMMAND = re.compile(r"\A(/\w+)@\w+")


class ParsedUpdate(NamedTuple):
    message: Incoming
    photo_id: str = ""  # the file to fetch for `message.photo`
    button_id: str = ""  # the press to acknowledge
    # Set only if the update says that they blocked the bot (True) or unblocked it (False).
    blocked: bool | None = None


def read_update(data: object) -> ParsedUpdate | None:
    """Parse an update, or return None if it needs no answer.

    Groups, other bots, kinds of update that we do not use and malformed data need none.
    """
    if not isinstance(data, dict) or not isinstance(data.get("update_id"), int):
        return None
    # The library fails in many ways on a part that is malformed, or newer than it is.
    for version in (lambda: data, lambda: _text_only(data)):
        try:
            return _read(Update.de_json(version()))
        except Exception:
            continue
    return None


def _text_only(data: dict[str, Any]) -> dict[str, Any]:
    """Keep only the chat and the text, so that a malformed field does not lose a report."""
    message = data["message"]
    kept = {
        name: message[name] for name in ("text", "caption") if isinstance(message.get(name), str)
    }
    chat = {name: message["chat"][name] for name in ("id", "type")}
    return {
        "update_id": data["update_id"],
        "message": {"message_id": 0, "date": 1, "chat": chat, **kept},
    }


def _read(update: Update) -> ParsedUpdate | None:
    chat, user = update.effective_chat, update.effective_user
    if chat is None or chat.type != Chat.PRIVATE or not isinstance(chat.id, int):
        return None
    if user and user.is_bot:
        return None
    # After a quiet week update ids start again at random, so the id alone could be an old one.
    number = update.effective_message.message_id if update.effective_message else 0
    message = Incoming(
        Address("telegram", str(chat.id)), f"{update.update_id}.{number}", language=_language(user)
    )
    if press := update.callback_query:
        return ParsedUpdate(replace(message, text=_text(press.data)), button_id=str(press.id))
    if membership := update.my_chat_member:
        return ParsedUpdate(message, blocked=membership.new_chat_member.status == ChatMember.BANNED)
    if update.message:
        return _contents(update.message, message)
    # A live location is edited every few seconds, so those edits are ignored.
    if update.edited_message and not update.edited_message.location:
        return _contents(update.edited_message, replace(message, edited=True))
    return None


def _contents(sent: Message, message: Incoming) -> ParsedUpdate:
    photo_id = ""
    if sent.photo:
        sizes = sorted(sent.photo, key=lambda size: size.width * size.height)
        large_enough = (size for size in sizes if max(size.width, size.height) >= LONGEST_SIDE)
        photo_id = next(large_enough, sizes[-1]).file_id
    elif sent.document and (sent.document.mime_type or "").startswith("image/"):
        photo_id = sent.document.file_id
    place = sent.location or (sent.venue.location if sent.venue else None)
    location = pin(place.latitude, place.longitude) if place else ""
    text = _ADDRESSED_COMMAND.sub(r"\1", _text(sent.text or sent.caption))
    unreadable = not (sent.text or photo_id or location)
    message = replace(message, text=text, location=location, unreadable=unreadable)
    return ParsedUpdate(message, str(photo_id))


def _text(value: str | None) -> str:
    # JSON can spell half of a surrogate pair, which nothing can store.
    return (value or "").encode(errors="replace").decode()


def _language(user: User | None) -> str:
    return _text(user.language_code)[:35] if user else ""
