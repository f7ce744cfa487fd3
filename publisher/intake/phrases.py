"""Finding the catalogues' words in what people type, whatever its case, accents, punctuation and width.

A catalogue's list is phrases between commas. `*` stands for any letters, and a phrase that starts with `=`
needs its accents: without them the Turkish for "died" is the Turkish for "all right".
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from publisher.languages import languages, own_messages
from publisher.records.values import storable

UNSPACED = "\u3005\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003134f"  # scripts that put no space between words

_WORD_START = f"(?<![^ 0-9{UNSPACED}])"  # a digit may touch a word, as in "8yrs"
_WORD_END = f"(?![^ {UNSPACED}])"
_IS_UNSPACED = re.compile(f"[{UNSPACED}]")
# Direction marks, zero-width spaces, and the vowel marks and stretching that Arabic may or may not be typed with.
_INVISIBLE = re.compile("[\u00ad\u061c\u0640\u064b-\u0652\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_SAME_LETTER = {"ı": "i", "ة": "ه", "ى": "ي", "ँ": "ं", "ʼ": " "}


class Found(NamedTuple):
    start: int
    end: int


def tidy(text: str) -> str:
    """`text` in the form that everything here expects: ordinary widths and digits, single spaces, no blank lines."""
    text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", storable(text)))
    text = re.sub(r"\d", lambda digit: str(unicodedata.decimal(digit[0])), text)
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def fold(text: str) -> str:
    """Bare lower-case letters and spaces, one for each character, so that a place in it is a place in `text`."""
    return "".join(map(_folded, text))


def words_of(text: str) -> str:
    """`text` for comparing whole."""
    return " ".join(fold(text).split())


def is_unspaced(text: str) -> bool:
    return _IS_UNSPACED.search(text) is not None


def listed(language: str, key: str) -> list[str]:
    """The phrases that one language gives for a key."""
    return [phrase for part in own_messages(language).get(key, "").split(",") if (phrase := tidy(part))]


@cache
def pattern_of(*phrases: str) -> re.Pattern[str]:
    """Finds any of `phrases` as whole words of folded text, the longest first."""
    # Python takes milliseconds to compile each use of UNSPACED, so phrases with the same edges share one.
    groups: dict[tuple[bool, bool], list[str]] = {}
    for phrase in sorted(phrases, key=lambda phrase: (-len(phrase), phrase)):
        pieces = [words_of(piece) for piece in phrase.split("*")]
        letters = "".join(pieces)
        body = "[^ ]*".join(" +".join(map(re.escape, piece.split())) for piece in pieces)
        groups.setdefault((is_unspaced(letters[0]), is_unspaced(letters[-1])), []).append(body)
    alternatives = (
        f"{'' if open_start else _WORD_START}(?:{'|'.join(bodies)}){'' if open_end else _WORD_END}"
        for (open_start, open_end), bodies in groups.items()
    )
    return re.compile("|".join(alternatives) or "(?!)")


def find_all(key: str, text: str, among: Iterable[str] = ()) -> Iterator[Found]:
    """Where tidy `text` has a phrase of the list `key`, in the languages `among` or else in any."""
    pattern, exact = _compiled(key, tuple(sorted(among)) or languages())
    for match in pattern.finditer(fold(text)):
        spellings = exact.get(match[0])
        if spellings is None or text[match.start() : match.end()].lower() in spellings:
            yield Found(*match.span())


def find(key: str, text: str, among: Iterable[str] = ()) -> Found | None:
    return next(find_all(key, text, among), None)


def leading(key: str, text: str, among: Iterable[str] = ()) -> Found | None:
    """The phrase that `text` starts with."""
    found = find(key, text, among)
    return found if found and not words_of(text[: found.start]) else None


def without(key: str, text: str, among: Iterable[str] = ()) -> str:
    """`text` with spaces in place of the list's phrases."""
    for start, end in list(find_all(key, text, among)):
        text = text[:start] + " " * (end - start) + text[end:]
    return text


@cache
def _compiled(key: str, among: tuple[str, ...]) -> tuple[re.Pattern[str], dict[str, set[str]]]:
    phrases = {phrase for language in among for phrase in listed(language, key)}
    loose = {words_of(phrase) for phrase in phrases if phrase[0] != "="}
    exact: dict[str, set[str]] = {}
    for phrase in phrases:
        if words_of(phrase) not in loose:
            exact.setdefault(words_of(phrase), set()).add(phrase[1:].lower())
    return pattern_of(*sorted(phrases)), exact


@lru_cache(maxsize=8192)
def _folded(character: str) -> str:
    lower = character.lower()[0]
    if lower < "\u0900" or "\u1e00" <= lower < "\u2000":  # further on, a mark makes another letter
        lower = unicodedata.normalize("NFD", lower)[0]
    return _SAME_LETTER.get(lower, lower) if unicodedata.category(lower)[0] in "LMN" else " "
