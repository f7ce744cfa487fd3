"""The context in which one message is answered, passed to every command."""

from collections.abc import Mapping
from dataclasses import dataclass

from bot.capabilities import Capabilities
from bot.conversation.drafts import Dialogue, Draft, ReplyRenderer, line
from bot.conversation.intents import Intent, take_code
from bot.messages import Address, Incoming
from publisher.index import Results, results_of
from publisher.intake.sentences import Details, read_details
from publisher.names.search import Answer
from publisher.privacy import PublicPerson, Snapshot
from publisher.settings import Settings
from publisher.store import Transaction

PAGE = 5

Searches = Mapping[str, Answer | None]


class SearchNeeded(Exception):
    """Raised to roll the turn back, make a search, and then run the turn again.

    That way no search holds the write lock.
    """

    def __init__(self, query: str) -> None:
        super().__init__()
        self.query = query


class Interrupted(Exception):
    """Raised when a command cannot go on. It carries the reply to send."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft


@dataclass(frozen=True)
class Turn:
    tx: Transaction
    view: Snapshot
    settings: Settings
    incoming: Incoming
    language: str  # of the reply
    among: tuple[str, ...]  # the languages that the message may be in
    dialogue: Dialogue
    searches: Searches

    @property
    def sender(self) -> Address:
        return self.incoming.sender

    @property
    def capabilities(self) -> Capabilities:
        return self.incoming.capabilities

    @property
    def renderer(self) -> ReplyRenderer:
        return ReplyRenderer(self.language, self.capabilities)

    @property
    def year(self) -> int:
        return int(self.tx.now[:4])

    def details(self, text: str, *, own: bool = False) -> Details:
        return read_details(text, self.among, self.year, own=own)

    def answer(self, query: str) -> Answer | None:
        """Return the index's answer, or None if the index failed. May raise `SearchNeeded`."""
        if query not in self.searches:
            raise SearchNeeded(query)
        return self.searches[query]

    def search(self, query: str, offset: int = 0) -> Results | None:
        """Return a page of people plus one more, as they are in this transaction."""
        answer = self.answer(query)
        return results_of(answer, self.view, PAGE + 1, offset) if answer else None

    def person(self, code: str) -> PublicPerson:
        person = self.view.by_code(code) if code else None
        if person is None:
            problem = line("unknown_code", code=code) if code else line("mistyped_code")
            raise Interrupted(Draft([problem], then=None))
        return person

    def subject(self, intent: Intent) -> tuple[PublicPerson, str]:
        """Return the person whose code a command names, and the command's other words.

        If there is no code, this interrupts the command to ask for one.
        """
        code = take_code(intent.rest)
        if code is None:
            then = Dialogue("code", intent.command, kept=intent.rest)
            raise Interrupted(Draft([line("ask_code")], then=then))
        return self.person(code.code), code.rest
