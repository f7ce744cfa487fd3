"""One conversation for every channel: `Conversation.answer` replies to a message, and `notify` tells followers."""

from bot.conversation.answering import Conversation, menu
from bot.conversation.follows import stop
from bot.conversation.notifier import news_text, notify, waiting_for

__all__ = ["Conversation", "menu", "news_text", "notify", "stop", "waiting_for"]
