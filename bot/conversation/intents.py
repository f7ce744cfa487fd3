"""What a message asks for. Keywords and sentences come from the catalogues: `~` in one marks where a name stands."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from publisher.intake.phrases import find_all, is_only, leading, phrases_of, search
from publisher.intake.sentences import (
    CLAUSE_END,
    clauses,
    is_empty_talk,
    is_written_as_name,
    read_details,
)
from publisher.intake.text import fold, words_of
from publisher.languages import languages
from publisher.records.codes import looks_like_code, parse_code

COMMANDS = (
    *(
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
    ),
    *("correct", "remove", "more", "skip", "lang", "help"),
)
SENTENCES = (
    "safe",
    "missing",
    "find",
    "found",
    "introduce",
)  # in the order that decides between two in one message

# SMS providers act on these whole messages themselves, so they can mean nothing else here.
RESERVED = {
    **dict.fromkeys(("stop", "stopall", "unsubscribe", "revoke", "optout"), "stop"),
    **dict.fromkeys(("cancel", "end", "quit", "arret", "arrete"), "cancel"),
    **dict.fromkeys(("start", "unstop"), "start"),
    **dict.fromkeys(("help", "info"), "help"),
}

_ALONE = ("more", "skip", "help")  # with anything after them they are names or talk
_NEEDS_CODE = ("note", "contact", "reply", "block", "correct", "remove")
_NEWS = ("find", "safe", "missing", "found", "note")
_LINKS = {"view": "", "news": "note"}
_CODE = re.compile(r"(?<![A-Za-z0-9])(?=(([^\W_]{4})([ \-‐-―−ー_.]{0,3})[^\W_]{4})(?![A-Za-z0-9]))")
_QUESTION = re.compile(r"[?¿؟]|[吗嗎]")


class Intent(NamedTuple):
    command: str  # "" if there is none
    rest: str
    form: Literal["", "keyword", "sentence", "slash", "link"] = ""
    languages: frozenset[str] = frozenset()  # those that the words used belong to


class Code(NamedTuple):
    code: str  # "" if it is mistyped
    rest: str


class _Opener(NamedTuple):
    command: str
    form: Literal["keyword", "sentence"]
    head: str  # the words before the name, folded
    tail: str = ""
    languages: frozenset[str] = frozenset()


def read_intent(text: str, among: Sequence[str]) -> Intent:
    """`text` is tidy, and `among` are the languages that its sender is likely to use."""
    if link := re.fullmatch(r"/start ([\w-]{1,64})", text, re.IGNORECASE):
        verb, _, code = link[1].partition("_")
        intent = read_intent(f"{_LINKS.get(verb, verb)} {code}".strip(), among)
        return intent._replace(form="link") if intent.command else Intent("start", "")
    if command := RESERVED.get(words_of(text)):
        return Intent(command, "")
    intent = _read(_after_greetings(text), among)
    if not intent.command:
        return Intent("", text, languages=_spoken(text))
    if intent.command in ("safe", "introduce", "found") and _asks(text):
        return intent._replace(command="find")
    return intent._replace(form="slash") if text.startswith("/") else intent


def language_named(text: str) -> str:
    """The language that "es", "Español" or "Spanish" means, or ""."""
    names = {
        language: [language, *phrases_of(language, "words.language")] for language in languages()
    }
    return next(
        (language for language in names if words_of(text) in map(words_of, names[language])), ""
    )


def take_code(text: str) -> Code | None:
    """The code in `text`, or what was meant as one, and the text around it."""
    shaped = [match for match in _CODE.finditer(text) if looks_like_code(match[1])]
    shaped = [
        match for match in shaped if not re.fullmatch(r"[A-Z][a-z]{3} \d{4}", match[1])
    ]  # "Sara 2015"
    for match in shaped:
        # One in 32 pairs such as "room 12B4" passes the check. Further into a text, a code has its hyphen.
        if (code := parse_code(match[1])) and (
            match[3] != " " or not words_of(text[: match.start()])
        ):
            before = re.sub(r"https?://\S*$", "", text[: match.start()])
            return Code(
                code,
                _trimmed(f"{before.rstrip(' (#')} {_trimmed(text[match.end(1) :].lstrip(')'))}"),
            )
    first = shaped[0] if shaped and not words_of(text[: shaped[0].start()]) else None
    if first and (first[3] != " " or first.end(1) == len(text)) and re.search(r"\d", first[1][:-2]):
        return Code("", "")
    return None


def _read(text: str, among: Sequence[str]) -> Intent:
    opening = _opening(text, among)
    if opening and opening.command != "introduce":
        return opening
    if code := take_code(text):
        after = _opening(code.rest, among)
        # "CODE contact her brother" is a note, and "CODE contact" a command.
        if after and after.command in (
            _NEWS if after.rest else (*_NEWS, "follow", "unfollow", *_NEEDS_CODE)
        ):
            return after._replace(rest=f"{code.code} {after.rest}".strip(), form="sentence")
        sentence = next(_sentences(code.rest, among), None)
        if not words_of(code.rest) or _asks(code.rest) or (sentence and sentence.command == "find"):
            return Intent("view", text, "keyword")
        return Intent("note", text, "sentence")
    return next(_sentences(text, among), opening or Intent("", text))


def _opening(text: str, among: Sequence[str]) -> Intent | None:
    """The longest keyword or sentence that `text` starts with."""
    folded = fold(text)
    start = len(folded) - len(folded.lstrip())
    matches = [
        (match.end, opener)
        for opener in _starting_with(folded[start : start + 1])
        if (match := search(opener.head, folded)) and match.start == start
    ]
    for end, opener in sorted(
        matches, key=lambda pair: (-pair[0], pair[1].languages.isdisjoint(among))
    ):
        rest = _trimmed(text[end:])
        if opener.command in _ALONE and words_of(rest):
            continue
        unlikely = opener.languages.isdisjoint(among) or opener.command in (
            "introduce",
            "lang",
            *_NEEDS_CODE,
        )
        if unlikely and _starts_name(text, end):
            continue
        spoken = frozenset().union(
            *(o.languages for at, o in matches if (at, o.command) == (end, opener.command))
        )
        return Intent(opener.command, rest, opener.form, spoken)
    return None


def _starts_name(text: str, end: int) -> bool:
    """Whether the keyword that ends at `end` is rather the start of a name: Ara Malikian, Im Yoon Ah."""
    written = text[:end].istitle() and is_written_as_name(text) and not re.search(r"[,\d]", text)
    return written and is_only("words.also_names", text[:end]) and not language_named(text[end:])


def _spoken(text: str) -> frozenset[str]:
    """The languages that a message without a command seems to be in. A name is in none."""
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


def _sentences(text: str, among: Sequence[str]) -> Iterator[Intent]:
    """What the sentences further into `text` ask for, the one to act on first."""
    folded = fold(text)
    for command in SENTENCES[:-1]:
        for opener in _openers():
            if opener.command == command and opener.form == "sentence":
                rest = _around(opener, text, folded, [*among, *opener.languages])
                if rest is not None:
                    yield Intent(command, rest, "sentence", opener.languages)


def _around(opener: _Opener, text: str, folded: str, among: Sequence[str]) -> str | None:
    """What is left of `text` if it holds this sentence."""
    head = search(opener.head, folded)
    if opener.head and not head:
        return None
    if head and not opener.tail:
        before, after = text[: head.start], text[head.end :]
        if opener.command in ("find", "missing"):
            return _trimmed(after)
        # Good news must start its clause: "no estoy bien" holds "estoy bien".
        lead = CLAUSE_END.split(before)[-1]
        joined = any(is_empty_talk(word, among) for word in lead.split()[-1:])
        return _trimmed(f"{before}, {after}") if joined or not words_of(lead) else None
    tail = search(opener.tail, folded, head.end if head else 0)
    if tail is None:
        return None
    subject = text[head.end if head else 0 : tail.start]
    if head and not words_of(subject):
        return None
    for candidate in (subject, *clauses(subject)[-1:]):
        if is_empty_talk(candidate, among) or read_details(candidate, among).is_only_name:
            return _trimmed(f"{candidate.strip()}, {_trimmed(text[tail.end :])}")
    return None


def _after_greetings(text: str) -> str:
    for _ in range(3):
        if greeting := leading("words.greetings", text[:60]):
            text = _trimmed(text[greeting.end :])
    return text


def _asks(text: str) -> bool:
    """Whether the first clause is a question."""
    end = CLAUSE_END.search(text)
    return _QUESTION.search(text[: end.end()] if end else text) is not None


def _trimmed(text: str) -> str:
    return text.lstrip(" \n,.:;!-–—、。،").rstrip(" \n,")


@lru_cache(maxsize=1024)
def _starting_with(letter: str) -> list[_Opener]:
    return [
        opener
        for opener in _openers()
        if opener.head and opener.head[0] == letter and not opener.tail
    ]


@cache
def _openers() -> list[_Opener]:
    """Longest first, and "~ not found" before "not found"."""
    spoken: dict[_Opener, set[str]] = defaultdict(set)
    for language in languages():
        for command in COMMANDS:
            for phrase in phrases_of(language, f"bot.command.{command}"):
                spoken[_Opener(command, "keyword", words_of(phrase))].add(language)
        for command in SENTENCES:
            for phrase in phrases_of(language, f"bot.says.{command}"):
                head, _, tail = map(words_of, phrase.partition("~"))
                spoken[_Opener(command, "sentence", head, tail)].add(language)
    openers = [opener._replace(languages=frozenset(used)) for opener, used in spoken.items()]
    return sorted(openers, key=lambda opener: (-len(opener.head + opener.tail), not opener.tail))
