"""The list of providers. The gateway, `doctor` and the commands know them only through it."""

from bot.channels.base import Provider
from bot.channels.telegram import Telegram
from bot.channels.twilio import Twilio

# If several that are configured can send on the same channel, the first one does.
PROVIDERS: tuple[Provider, ...] = (Twilio(), Telegram())
