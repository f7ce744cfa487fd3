"""Answer an incoming message, in one transaction and at most once."""

import logging
from collections import Counter
from collections.abc import Callable

from bot.conversation import memory
from bot.conversation.cards import operator_of
from bot.conversation.drafts import Draft, ReplyPart, ReplyRenderer, line, reply_of
from bot.conversation.intents import Intent, read_intent
from bot.conversation.routing import respond
from bot.conversation.turn import Searches, SearchNeeded, Turn
from bot.messages import Incoming, Reply
from publisher.index import Index
from publisher.intake.reports import MAX_TEXT
from publisher.intake.senders import Sender, current_sender, is_limited, read_sender, save_sender
from publisher.intake.text import tidy
from publisher.languages import ENGLISH, languages, say
from publisher.names.search import Answer
from publisher.registry import Registry
from publisher.settings import Settings
from publisher.store import Transaction

MENU = (
    "find",
    "safe",
    "missing",
    "note",
    "found",
    "follow",
    "unfollow",
    "contact",
    "remove",
    "lang",
    "help",
    "stop",
)

# Another bot answers whatever we say. We fall silent after this many messages in a row that meant
# nothing, and after this many hours' worth of any messages without an hour's pause.
MAX_PUZZLED = 8
MAX_STREAK_HOURS = 5

Dispatch = Callable[[Transaction, Reply], bool]
"""A channel's own part of a message's transaction, such as paying for the reply.

False withholds the reply.
"""

_MAX_REMEMBERED = 100_000
_log = logging.getLogger(__name__)


def menu(language: str) -> list[tuple[str, str]]:
    """Commands and their descriptions, for a channel that lists them."""
    return [(command, say(language, f"bot.menu.{command}")) for command in MENU]


class Conversation:
    """Safe to share between threads, and to run in several processes: all its state is in the
    store.
    """

    def __init__(self, registry: Registry, index: Index) -> None:
        self._registry = registry
        self._index = index
        self._told_closed: Counter[str] = Counter()

    def answer(self, incoming: Incoming, dispatch: Dispatch = lambda tx, reply: True) -> Reply:
        """Act on a message, and commit. A message that is delivered again gets the same reply."""
        store = self._registry.store
        key = store.digest("message", *incoming.sender, incoming.message_id)
        with store.read() as connection:
            if (reply := memory.read_reply(connection, key)) is not None:
                return reply
            sender = read_sender(connection, incoming.sender)
        text = tidy(incoming.text[: MAX_TEXT + 1])
        settings = self._registry.settings
        likely = _likely_languages(sender, incoming, settings)
        intent = read_intent(text[:MAX_TEXT], likely)
        searches: dict[str, Answer | None] = {}
        # A turn that needs a search is rolled back and taken again, so no search holds the lock.
        while True:
            try:
                with store.write() as tx:
                    if (reply := memory.read_reply(tx.connection, key)) is not None:
                        return reply  # another copy got here first
                    if tx.closed:
                        reply = self._closed(sender, incoming, intent)
                        return reply if dispatch(tx, reply) else Reply("")
                    pieces = self._take_turn(tx, incoming, intent, text, searches)
                    if not dispatch(tx, reply_of(pieces)):
                        pieces = []
                    memory.save_reply(tx, key, pieces)
                    return reply_of(pieces)
            except SearchNeeded as needed:
                searches[needed.query] = self._search(needed.query)

    def _take_turn(
        self, tx: Transaction, incoming: Incoming, intent: Intent, text: str, searches: Searches
    ) -> list[ReplyPart]:
        settings, address = self._registry.settings, incoming.sender
        sender = current_sender(tx, address)
        dialogue = memory.read_dialogue(tx, sender.digest)
        likely = _likely_languages(sender, incoming, settings)
        language = _language(sender, incoming, intent, likely, answering=bool(dialogue.asking))
        sender = sender._replace(
            language=language, messages=sender.messages + 1, streak=sender.streak + 1
        )
        save_sender(tx, sender)
        limit = settings.bots.messages_per_hour
        excess = 0  # messages past either of the sender's limits
        if is_limited(address):
            excess = max(sender.messages - limit, sender.streak - limit * MAX_STREAK_HOURS)
        if (sender.blocked or excess > 0) and intent.command not in ("stop", "cancel"):
            warning = [line("refused.too_many")] if excess == 1 and not sender.blocked else []
            return ReplyRenderer(language, incoming.capabilities).render(Draft(warning))

        among = tuple(dict.fromkeys((language, *likely)))
        turn = Turn(
            tx,
            self._registry.view.within(tx.connection),
            settings,
            incoming,
            language,
            among,
            dialogue,
            searches,
        )
        draft = respond(turn, intent, text)
        if draft.then is not None:
            choices = tuple(option.action for option in draft.options)
            memory.save_dialogue(tx, sender.digest, draft.then._replace(choices=choices))
        sender = current_sender(tx, address)
        if sender.puzzled or not draft.understood:
            sender = sender._replace(puzzled=0 if draft.understood else sender.puzzled + 1)
            save_sender(tx, sender)
        if sender.blocked or excess > 0 or (sender.puzzled > MAX_PUZZLED and is_limited(address)):
            return []
        return ReplyRenderer(sender.language, incoming.capabilities).render(draft)

    def _closed(self, sender: Sender, incoming: Incoming, intent: Intent) -> Reply:
        """Say that the registry is closed. It stores nothing, so these replies are counted here."""
        if len(self._told_closed) > _MAX_REMEMBERED:
            self._told_closed.clear()
        self._told_closed[sender.digest] += 1
        if self._told_closed[sender.digest] > MAX_PUZZLED and is_limited(incoming.sender):
            return Reply("")
        settings = self._registry.settings
        language = _language(
            sender, incoming, intent, _likely_languages(sender, incoming, settings), answering=False
        )
        draft = Draft([line("closed", operator=operator_of(settings))], segments=2)
        return reply_of(ReplyRenderer(language, incoming.capabilities).render(draft))

    def _search(self, query: str) -> Answer | None:
        try:
            return self._index.answer(query)
        except Exception as error:  # a broken index must not cost anybody their report
            _log.error("The search index failed with %s.", type(error).__name__)
            return None


def _hint(incoming: Incoming) -> str:
    language = incoming.language.lower().replace("_", "-").partition("-")[0]
    return language if language in languages() else ""


def _likely_languages(sender: Sender, incoming: Incoming, settings: Settings) -> tuple[str, ...]:
    """Return the languages that the sender may be writing in, the likeliest first."""
    known = (sender.language, _hint(incoming), *settings.languages, ENGLISH)
    return tuple(dict.fromkeys(language for language in known if language in languages()))


def _language(
    sender: Sender, incoming: Incoming, intent: Intent, likely: tuple[str, ...], *, answering: bool
) -> str:
    """Choose the language of the reply, by the message's words where they can tell."""
    is_answer = answering and intent.form != "keyword"  # its words are a name or a place
    if sender.language_chosen or is_answer or not intent.languages:
        return likely[0]
    # Menus and links are in English, whatever the sender speaks.
    if ENGLISH in intent.languages and (intent.form in ("slash", "link") or _hint(incoming)):
        return likely[0]
    spoken = [language for language in likely if language in intent.languages]
    return spoken[0] if spoken else min(intent.languages)
