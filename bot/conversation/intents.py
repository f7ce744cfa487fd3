"""Work out which command a message asks for.

Keywords and sentences come from the catalogues, where `~` marks the place of a name.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from publisher.intake.phrases import find_all, is_only, leading, phrases_of, search
from publisher.intake.sentences import (
    CLAUSE_END,
    clauses,
    is_filler,
    is_written_as_name,
    read_details,
)
from publisher.intake.text import fold, words_of
from publisher.languages import languages
from publisher.records.codes import looks_like_code, parse_code

COMMANDS = (
    "find",
    "safe",
    "introduce",
    "missing",
    "found",
    "note",
    "follow",
    "unfollow",
    "contact",
    "reply",
    "block",
    "correct",
    "remove",
    "more",
    "skip",
    "lang",
    "help",
)
# The commands that a sentence can express. If a message holds two, the earlier one here wins.
SENTENCES = ("safe", "missing", "find", "found", "introduce")

# SMS providers act on these whole messages themselves, so they can mean nothing else here.
RESERVED = {
    **dict.fromkeys(("stop", "stopall", "unsubscribe", "revoke", "optout"), "stop"),
    **dict.fromkeys(("cancel", "end", "quit", "arret", "arrete"), "cancel"),
    **dict.fromkeys(("start", "unstop"), "start"),
    **dict.fromkeys(("help", "info"), "help"),
}

_NO_ARGUMENTS = ("more", "skip", "help")  # with anything after them they are names or talk
_NEEDS_CODE = ("note", "contact", "reply", "block", "correct", "remove")
_NEWS = ("find", "safe", "missing", "found", "note")
_LINKS = {"view": "", "news": "note"}
# Group 1 is the whole code, group 2 its first half, and group 3 what separates the halves.
_CODE = re.compile(r"(?<![A-Za-z0-9])(?=(([^\W_]{4})([ \-‐-―−ー_.]{0,3})[^\W_]{4})(?![A-Za-z0-9]))")
_QUESTION = re.compile(r"[?¿؟]|[吗嗎]")


class Intent(NamedTuple):
    command: str  # "" if there is none
    rest: str  # the message without the command's own words
    form: Literal["", "keyword", "sentence", "slash", "link"] = ""
    languages: frozenset[str] = frozenset()  # those that the words used belong to


class Code(NamedTuple):
    code: str  # "" if it is mistyped
    rest: str


class _Trigger(NamedTuple):
    """A keyword or sentence from the catalogues that signals a command."""

    command: str
    form: Literal["keyword", "sentence"]
    head: str  # the words before the name, folded
    tail: str = ""  # the words after the name
    languages: frozenset[str] = frozenset()


def read_intent(text: str, among: Sequence[str]) -> Intent:
    """Read the command in a tidied `text`. `among` are the languages its sender may well use."""
    if link := re.fullmatch(r"/start ([\w-]{1,64})", text, re.IGNORECASE):
        verb, _, code = link[1].partition("_")
        intent = read_intent(f"{_LINKS.get(verb, verb)} {code}".strip(), among)
        return intent._replace(form="link") if intent.command else Intent("start", "")
    if command := RESERVED.get(words_of(text)):
        return Intent(command, "")
    intent = _read(_after_greetings(text), among)
    if not intent.command:
        return Intent("", text, languages=_guess_languages(text))
    if intent.command in ("safe", "introduce", "found") and _is_question(text):
        return intent._replace(command="find")
    return intent._replace(form="slash") if text.startswith("/") else intent


def language_named(text: str) -> str:
    """Return the code of the language that "es", "Español" or "Spanish" names, or ""."""
    for language in languages():
        names = [language, *phrases_of(language, "words.language")]
        if words_of(text) in map(words_of, names):
            return language
    return ""


def take_code(text: str) -> Code | None:
    """Return the code in `text`, even a mistyped one, with the text around it. None if no code."""
    candidates = [match for match in _CODE.finditer(text) if looks_like_code(match[1])]
    # A name and a year, such as "Sara 2015", is not a code.
    candidates = [
        match for match in candidates if not re.fullmatch(r"[A-Z][a-z]{3} \d{4}", match[1])
    ]
    for match in candidates:
        code, before, separator = parse_code(match[1]), text[: match.start()], match[3]
        # One in 32 pairs such as "room 12B4" passes the check. So a code may have a space for its
        # hyphen only at the start of the text.
        if code and (separator != " " or not words_of(before)):
            before = re.sub(r"https?://\S*$", "", before).rstrip(" (#")
            after = _trimmed(text[match.end(1) :].lstrip(")"))
            return Code(code, _trimmed(f"{before} {after}"))
    # A mistyped code is recognised only at the start of the text.
    if candidates and not words_of(text[: candidates[0].start()]):
        first = candidates[0]
        candidate, separator = first[1], first[3]
        ends_text = first.end(1) == len(text)
        if (separator != " " or ends_text) and re.search(r"\d", candidate[:-2]):
            return Code("", "")
    return None


def _read(text: str, among: Sequence[str]) -> Intent:
    opening = _leading_intent(text, among)
    if opening and opening.command != "introduce":
        return opening
    if code := take_code(text):
        after = _leading_intent(code.rest, among)
        # "CODE contact her brother" is a note, and "CODE contact" a command.
        if after:
            allowed = _NEWS if after.rest else (*_NEWS, "follow", "unfollow", *_NEEDS_CODE)
            if after.command in allowed:
                return after._replace(rest=f"{code.code} {after.rest}".strip(), form="sentence")
        sentence = next(_sentence_intents(code.rest, among), None)
        is_search = sentence and sentence.command == "find"
        if not words_of(code.rest) or _is_question(code.rest) or is_search:
            return Intent("view", text, "keyword")
        return Intent("note", text, "sentence")
    return next(_sentence_intents(text, among), opening or Intent("", text))


def _leading_intent(text: str, among: Sequence[str]) -> Intent | None:
    """Return the intent of the longest keyword or sentence that `text` starts with."""
    folded = fold(text)
    start = len(folded) - len(folded.lstrip())
    matches = [
        (match.end, trigger)
        for trigger in _starting_with(folded[start : start + 1])
        if (match := search(trigger.head, folded)) and match.start == start
    ]
    # Try the longest first and, among equals, those in a language that the sender may use.
    matches.sort(key=lambda pair: (-pair[0], pair[1].languages.isdisjoint(among)))
    for end, trigger in matches:
        rest = _trimmed(text[end:])
        if trigger.command in _NO_ARGUMENTS and words_of(rest):
            continue
        is_foreign = trigger.languages.isdisjoint(among)
        unlikely = is_foreign or trigger.command in ("introduce", "lang", *_NEEDS_CODE)
        if unlikely and _starts_name(text, end):
            continue
        spoken = frozenset().union(
            *(o.languages for at, o in matches if (at, o.command) == (end, trigger.command))
        )
        return Intent(trigger.command, rest, trigger.form, spoken)
    return None


def _starts_name(text: str, end: int) -> bool:
    """Return whether the keyword ending at `end` really starts a name: Ara Malikian, Im Yoon Ah."""
    written = text[:end].istitle() and is_written_as_name(text) and not re.search(r"[,\d]", text)
    return written and is_only("words.also_names", text[:end]) and not language_named(text[end:])


def _guess_languages(text: str) -> frozenset[str]:
    """Guess the languages of a message that has no command. A name alone gives none."""
    weights = {"greetings": 2, "rescue": 2, "not_names": 1}
    scores = {
        language: sum(
            weight
            for key, weight in weights.items()
            for found in find_all(f"words.{key}", text[:200], [language])
            if found.start == 0 or not text[found.start : found.end].istitle()
        )
        for language in languages()
    }
    best = max(2, *scores.values())
    return frozenset(language for language, score in scores.items() if score == best)


def _sentence_intents(text: str, among: Sequence[str]) -> Iterator[Intent]:
    """Yield the intents of the sentences anywhere in `text`, the one to act on first."""
    folded = fold(text)
    for command in SENTENCES[:-1]:
        for trigger in _triggers():
            if trigger.command == command and trigger.form == "sentence":
                rest = _text_around(trigger, text, folded, [*among, *trigger.languages])
                if rest is not None:
                    yield Intent(command, rest, "sentence", trigger.languages)


def _text_around(trigger: _Trigger, text: str, folded: str, among: Sequence[str]) -> str | None:
    """Return the rest of `text` if it holds the sentence `trigger`, and otherwise None."""
    head = search(trigger.head, folded)
    if trigger.head and not head:
        return None
    if head and not trigger.tail:
        before, after = text[: head.start], text[head.end :]
        if trigger.command in ("find", "missing"):
            return _trimmed(after)
        # Good news must start its clause: "no estoy bien" holds "estoy bien".
        lead = CLAUSE_END.split(before)[-1]
        joined = any(is_filler(word, among) for word in lead.split()[-1:])
        return _trimmed(f"{before}, {after}") if joined or not words_of(lead) else None
    tail = search(trigger.tail, folded, head.end if head else 0)
    if tail is None:
        return None
    subject = text[head.end if head else 0 : tail.start]
    if head and not words_of(subject):
        return None
    for candidate in (subject, *clauses(subject)[-1:]):
        if is_filler(candidate, among) or read_details(candidate, among).is_only_name:
            return _trimmed(f"{candidate.strip()}, {_trimmed(text[tail.end :])}")
    return None


def _after_greetings(text: str) -> str:
    for _ in range(3):
        if greeting := leading("words.greetings", text[:60]):
            text = _trimmed(text[greeting.end :])
    return text


def _is_question(text: str) -> bool:
    """Return whether the first clause is a question."""
    end = CLAUSE_END.search(text)
    return _QUESTION.search(text[: end.end()] if end else text) is not None


def _trimmed(text: str) -> str:
    return text.lstrip(" \n,.:;!-–—、。،").rstrip(" \n,")


@lru_cache(maxsize=1024)
def _starting_with(letter: str) -> list[_Trigger]:
    return [
        trigger
        for trigger in _triggers()
        if trigger.head and trigger.head[0] == letter and not trigger.tail
    ]


@cache
def _triggers() -> list[_Trigger]:
    """Return every keyword and sentence: longest first, and "~ not found" before "not found"."""
    spoken: dict[_Trigger, set[str]] = defaultdict(set)
    for language in languages():
        for command in COMMANDS:
            for phrase in phrases_of(language, f"bot.command.{command}"):
                spoken[_Trigger(command, "keyword", words_of(phrase))].add(language)
        for command in SENTENCES:
            for phrase in phrases_of(language, f"bot.says.{command}"):
                head, _, tail = map(words_of, phrase.partition("~"))
                spoken[_Trigger(command, "sentence", head, tail)].add(language)
    triggers = [trigger._replace(languages=frozenset(used)) for trigger, used in spoken.items()]
    return sorted(triggers, key=lambda one: (-len(one.head + one.tail), not one.tail))
