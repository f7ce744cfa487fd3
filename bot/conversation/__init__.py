"""The conversation, which every channel shares.

`Conversation.answer` replies to a message, and `notify` sends news to followers.
"""

from bot.conversation.answering import Conversation, menu
from bot.conversation.follows import stop
from bot.conversation.notifier import news_text, notify, waiting_for

__all__ = ["Conversation", "menu", "news_text", "notify", "stop", "waiting_for"]
