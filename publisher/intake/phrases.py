"""Load the catalogues' word lists, and find their phrases in a text.

A list is phrases separated by commas. `{a|b}` stands for both spellings, and `*` for any letters at
either end of a word. A phrase that starts with `=` matches only with its accents: without them, the
Turkish for "died" is the same as the Turkish for "all right".
"""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import product

from publisher.intake.lexicon import Lexicon, PhraseMatch, without_overlaps
from publisher.intake.text import cell_key, tidy, words_of
from publisher.languages import languages, own_messages

MAX_CELL = 80  # no phrase in any list is longer than this


@cache
def phrases_of(language: str, key: str) -> tuple[str, ...]:
    """Return the phrases that one language gives for a key, with every `{a|b}` expanded."""
    spellings = (
        "".join(choice)
        for phrase in tidy(own_messages(language).get(key, "")).split(",")
        for choice in product(*(part.split("|") for part in re.split("[{}]", phrase)))
    )
    return tuple(filter(None, (" ".join(spelling.split()) for spelling in spellings)))


@lru_cache(maxsize=512)
def lexicon(*keys: str, among: tuple[str, ...] = ()) -> Lexicon:
    """Return a lexicon of these lists, in the languages `among`, or by default in all languages."""
    return Lexicon(
        (key, phrase)
        for key in keys
        for language in among or languages()
        for phrase in phrases_of(language, key)
    )


def is_phrase(key: str, text: str) -> bool:
    """Return whether the whole of `text` is one phrase of the list, in any language.

    The text need not be tidy.
    """
    spellings = _spellings_by_cell_key(key).get(cell_key(text)) if len(text) <= MAX_CELL else None
    return spellings is not None and ("" in spellings or find(key, tidy(text)) is not None)


@cache
def _spellings_by_cell_key(key: str) -> dict[str, set[str]]:
    """Map the `cell_key` of each phrase in a list to its spellings.

    The spellings include "" if the phrase matches without its accents.
    """
    phrases: dict[str, set[str]] = {}
    for phrase in (phrase for language in languages() for phrase in phrases_of(language, key)):
        if compared := cell_key(phrase):
            phrases.setdefault(compared, set()).add(phrase if phrase[0] == "=" else "")
    return phrases


def find_all(key: str, text: str, among: Iterable[str] = ()) -> list[PhraseMatch]:
    """Find the phrases of list `key` in tidy `text`, in the languages `among` or else in any."""
    return without_overlaps(lexicon(key, among=tuple(sorted(among))).find(text))


def find(key: str, text: str, among: Iterable[str] = ()) -> PhraseMatch | None:
    return next(iter(find_all(key, text, among)), None)


def leading(key: str, text: str, among: Iterable[str] = ()) -> PhraseMatch | None:
    """Return the phrase of the list that `text` starts with, if any."""
    found = find(key, text, among)
    return found if found and not words_of(text[: found.start]) else None


def without(key: str, text: str, among: Iterable[str] = ()) -> str:
    """Return `text` with spaces in place of the list's phrases."""
    return blanked(text, find_all(key, text, among))


def blanked(text: str, found: Iterable[PhraseMatch]) -> str:
    for start, end, _ in found:
        text = text[:start] + " " * (end - start) + text[end:]
    return text


def is_only(key: str, text: str) -> bool:
    """Return whether tidy `text` consists only of the list's phrases."""
    return not words_of(without(key, text))


def search(phrase: str, folded: str, start: int = 0) -> PhraseMatch | None:
    """Return the first match of one folded phrase in folded text, at or after `start`."""
    if not phrase or not all(word in folded for word in phrase.split()):
        return None
    return next(
        (found for found in _single_phrase_lexicon(phrase).find(folded) if found.start >= start),
        None,
    )


@cache
def _single_phrase_lexicon(phrase: str) -> Lexicon:
    return Lexicon([("", phrase)])
