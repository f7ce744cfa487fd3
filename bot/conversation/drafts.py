"""Draft replies, and rendering them in a language and within a channel's limits."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from hashlib import blake2b
from typing import NamedTuple

from bot import sms
from bot.capabilities import Capabilities
from bot.messages import Choice, Reply
from publisher.languages import messages, say

MAX_SEGMENTS = 4

_LEFT_TO_RIGHT = "\u200e"
_SELF_CONTAINED = ("view", "follow", "unfollow", "note", "lang")
# Lengths to which user text is cut when a reply is too long. The first are tried before an optional
# line is dropped, and the last once none is left.
_TEXT_LIMITS = (300, 120, 80)
_LAST_TEXT_LIMITS = (60, 45, 32, 24, 16, 10)


class UserText(str):
    """Text that a user wrote, which may be shortened. Never a code, a link or a number."""

    __slots__ = ()


class Key(str):
    """A value that is the key of another message in the catalogue, and is translated in turn."""

    __slots__ = ()


@dataclass(frozen=True)
class Line:
    """One line of a reply before translation: a catalogue key and the values to fill in."""

    key: str  # "" to show only the values
    values: Mapping[str, str] = field(default_factory=dict)
    about: str = ""  # the id of the person whom it names
    optional: bool = False  # dropped, the last first, if the reply is too long
    hint: bool = False  # says what to type where there are no buttons


def line(
    key: str, about: str = "", *, optional: bool = False, hint: bool = False, **values: str
) -> Line:
    return Line(key and f"bot.{key}", values, about, optional, hint)


class Action(NamedTuple):
    """The command that choosing an option runs, and the text that follows the command."""

    command: str
    rest: str = ""

    @property
    def token(self) -> str:
        return blake2b(repr(tuple(self)).encode(errors="replace"), digest_size=6).hexdigest()


class Option(NamedTuple):
    label: Line
    action: Action
    listed: bool = True  # False where the text has already said what to send


class Dialogue(NamedTuple):
    """The state kept between a sender's messages: what their next one may be answering."""

    asking: str = ""  # "name", "age", "place", "code" or "text"
    command: str = ""  # what the answer is for
    code: str = ""  # the person whom they last wrote about
    kept: str = ""  # what they have said so far, or the search that MORE goes on with
    offset: int = 0
    refused: str = ""  # an answer that did not read as a name; it is accepted if they repeat it
    choices: tuple[Action, ...] = ()
    about: str = ""  # the id of the person whose erasure also erases this state


@dataclass(frozen=True)
class Draft:
    """A reply before it is translated and shortened, and the dialogue state that follows it."""

    lines: Sequence[Line] = ()
    options: Sequence[Option] = ()
    segments: int = 1  # what an SMS in the Latin script may cost
    then: Dialogue | None = field(default_factory=Dialogue)  # None leaves the dialogue as it was
    understood: bool = True


class ReplyPart(NamedTuple):
    """A line of a finished reply or, with an `answer`, a button."""

    about: str
    text: str
    answer: str = ""


def reply_of(pieces: Sequence[ReplyPart]) -> Reply:
    buttons = tuple(Choice(piece.text, piece.answer) for piece in pieces if piece.answer)
    return Reply("\n".join(piece.text for piece in pieces if not piece.answer), buttons)


@dataclass(frozen=True)
class ReplyRenderer:
    """Translates a draft and shortens it until it fits a channel."""

    language: str
    capabilities: Capabilities

    def render(self, draft: Draft) -> list[ReplyPart]:
        """Return the longest form of `draft` that fits its segment budget, or else MAX_SEGMENTS."""
        buttons = [
            ReplyPart(option.label.about, self._text(option.label, 40), _button_text(option.action))
            for option in draft.options
            if self.capabilities.buttons
        ]
        for segments in (draft.segments, MAX_SEGMENTS):
            for pieces in self._shorter_forms(draft):
                if self._within_budget(pieces, segments):
                    return pieces + buttons
        # This is reached only if the operator's own contact line is too long.
        while not self._within_budget(pieces, MAX_SEGMENTS):
            at = max(range(len(pieces)), key=lambda at: len(pieces[at].text))
            longest = pieces[at]
            pieces[at] = longest._replace(text=_truncate(longest.text, len(longest.text) - 8))
        return pieces + buttons

    def fits(self, draft: Draft, cap: int | None = None) -> bool:
        """Return whether all lines fit the budget, with user text cut to `cap` characters."""
        cap = cap or self.capabilities.max_characters
        return self._within_budget(self._pieces(draft, draft.lines, cap), draft.segments)

    def _shorter_forms(self, draft: Draft) -> Iterator[list[ReplyPart]]:
        """Yield ever shorter forms of `draft`, by cutting user text and dropping optional lines."""
        lines = list(draft.lines)
        yield self._pieces(draft, lines, self.capabilities.max_characters)
        while True:
            yield from (self._pieces(draft, lines, cap) for cap in _TEXT_LIMITS)
            droppable = [at for at, one in enumerate(lines) if one.optional]
            if not droppable:
                break
            del lines[droppable[-1]]
        yield from (self._pieces(draft, lines, cap) for cap in _LAST_TEXT_LIMITS)

    def _pieces(self, draft: Draft, lines: Sequence[Line], cap: int) -> list[ReplyPart]:
        typed = not self.capabilities.buttons
        pieces = [
            ReplyPart(one.about, self._text(one, cap)) for one in lines if typed or not one.hint
        ]
        numbered = [
            f"{number} {self._text(option.label, cap)}"
            for number, option in enumerate(draft.options, 1)
            if option.listed and typed
        ]
        if numbered:
            pieces.append(
                ReplyPart("", self._text(line("choose", options=", ".join(numbered)), cap))
            )
        return pieces

    def _text(self, one: Line, cap: int) -> str:
        values = {name: self._value(name, value, cap) for name, value in one.values.items()}
        text = say(self.language, one.key, **values) if one.key else " ".join(values.values())
        return self._transliterate(text)

    def _value(self, name: str, value: str, cap: int) -> str:
        if isinstance(value, Key):
            return say(self.language, f"bot.{value}")
        if isinstance(value, UserText):
            # On one line, so that nobody's words can pass for a line of ours.
            return _truncate(" ".join(self._transliterate(value).split()), cap)
        # Among right-to-left words, the halves of 7234-KQXA would change places.
        mirrored = name in ("code", "number") and _script(self.language) in ("ARABIC", "HEBREW")
        return _LEFT_TO_RIGHT + value if mirrored else value

    def _transliterate(self, text: str) -> str:
        gsm = self.capabilities.segmented and _script(self.language) == "LATIN"
        return sms.to_gsm(text) if gsm else text

    def _within_budget(self, pieces: Sequence[ReplyPart], segments: int) -> bool:
        text = reply_of(pieces).text
        if not self.capabilities.segmented:
            return len(text) <= self.capabilities.max_characters
        # Other scripts get 70 characters to a segment, not 160.
        allowed = segments if _script(self.language) == "LATIN" else 2 * segments
        return sms.segments(text) <= min(allowed, MAX_SEGMENTS)


def preview(draft: Draft, language: str) -> str:
    """Return the text of `draft` for a reviewer: not shortened for SMS, and with no hints."""
    return reply_of(ReplyRenderer(language, Capabilities(buttons=True)).render(draft)).text


def _button_text(action: Action) -> str:
    """Return the text that a button sends.

    Where possible it is a full command, which keeps working after the dialogue expires.
    """
    is_code_or_language = re.fullmatch(r"[0-9A-Z]{4}-[0-9A-Z]{4}|[a-z]{2,3}", action.rest)
    whole = action.command in _SELF_CONTAINED and is_code_or_language
    if action.command in ("find", "safe", "missing") and not action.rest:
        return f"/{action.command}"
    if not whole:
        return f"/choose {action.token}"
    return action.rest if action.command == "view" else f"/{action.command} {action.rest}"


def _truncate(text: str, cap: int) -> str:
    """Shorten `text` to at most `cap` characters. A link or a code is kept whole or left out."""
    if len(text) <= cap:
        return text
    end = max(cap - 3, 0)
    for match in re.finditer(r"[!-~]+", text):
        is_split = match.start() < end < match.end()
        if is_split and (match.start() > end // 2 or re.search(r"[\d/]", match[0])):
            end = match.start()
    return text[:end].rstrip(" ,") + "..."


@cache
def _script(language: str) -> str:
    """Return the Unicode name of a language's main script, such as "LATIN" or "ARABIC"."""
    names = [
        unicodedata.name(letter, "?").split()[0]
        for letter in messages(language)["bot.help"]
        if letter.isalpha()
    ]
    return max(set(names), key=names.count)
