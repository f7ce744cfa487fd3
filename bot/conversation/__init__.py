"""One conversation for every channel: `Conversation.answer` replies to a message, and `notify` tells followers."""

from bot.conversation.answering import Conversation, menu
from bot.conversation.follows import stop
from bot.conversation.notifier import notify

__all__ = ["Conversation", "menu", "notify", "stop"]
