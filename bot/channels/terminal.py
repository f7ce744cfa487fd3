"""Run the conversation in a terminal, for trying it out and for scripts."""

import secrets
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from bot.conversation import Conversation, notify
from bot.messages import Address, Incoming
from bot.outbox.courier import Courier
from bot.outbox.sending import Outgoing
from publisher.index import SearchIndex
from publisher.registry import Registry


@dataclass
class LocalSender:
    """A sender that passes each message to a function in this process."""

    channel: str
    send: Callable[[Outgoing], None]
    rate: float = 1000
    gap: int = 0
    receipts: bool = False
    can_invite: bool = False


def chat(
    registry: Registry,
    index: SearchIndex,
    who: str,
    lines: Iterable[str],
    show: Callable[[str], None],
) -> None:
    """Answer each line. News and relayed messages for `who` are shown as soon as there are any."""
    conversation = Conversation(registry, index)
    sender = LocalSender("terminal", lambda message: show(message.reply.text))
    courier = Courier(registry, sender, only=who)

    def show_news() -> None:
        notify(registry)
        courier.run()

    show_news()
    for line in lines:
        typed = line.removeprefix("\ufeff").strip()
        message = Incoming(Address("terminal", who), secrets.token_hex(16), typed)
        if text := conversation.answer(message).text:
            show(text)
        show_news()
