"""Find signs in free text of a death, a child, an illness, money or a plea for rescue.

The words of every language are tried, whichever one the writer seems to use. A false alarm only
costs a reviewer a minute.
"""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from publisher.intake.lexicon import Lexicon, PhraseMatch, without_overlaps
from publisher.intake.phrases import (
    blanked,
    find,
    find_all,
    is_only,
    is_phrase,
    lexicon,
    phrases_of,
    without,
)
from publisher.intake.text import cache_short_texts, tidy, words_of
from publisher.languages import languages

Concern = Literal["", "death", "money"]

CLAUSE_END = re.compile(r"[,;:!?\n、。،؛।()\[\]|/]|\.(?= |$)| [-–—] ")

_CHILD_WORDS = ("words.child", "words.baby", "words.children")
_SIGNS = (
    "words.death",
    "status.dead",
    "words.found",
    "words.illness",
    "words.money",
    "words.refusal",
    *_CHILD_WORDS,
)
# A sign inside one of these phrases is cancelled: "my phone is dead", "minor injuries",
# "not found".
_EXCEPTIONS = (
    "words.harmless",
    "words.not_child",
    "words.not_found",
    "words.still_sought",
    "status.missing",
)
_DEATH_SYMBOLS = re.compile("[†✝✞✟⚰⚱🪦💀☠🕊🕯🖤]")
_DATE_OR_TIME = re.compile(r"\d+(?:[/:.-]\d+)+ ?(?:[ap]m)?|\d+ ?[ap]m|\b\d{4}\b", re.IGNORECASE)
# An abbreviation that is alone in its clause, apart from a date.
_ABBREVIATION = re.compile(r"(?:^|[,;(] ?)([^\W\d]{4,8})\.(?! ?[^\W\d])")
_SHORTEST_MISSPELT = 8  # a shorter word is too often another word with one letter changed


class Strength(IntEnum):
    NONE = 0
    DOUBTFUL = 1
    PLAIN = 2  # it is said explicitly, and of this person


class Signs(NamedTuple):
    death: Strength = Strength.NONE
    found: Strength = Strength.NONE
    # Doubtful where the child may be somebody else: "with her baby".
    child: Strength = Strength.NONE
    illness: bool = False
    money: bool = False
    refusal: bool = False


NO_SIGNS = Signs()


def may_have_signs(text: str) -> bool:
    """Check quickly whether `text` may have a sign, or an age in words such as "six years old"."""
    if _prefilter().may_match(text):
        return True
    return not text.isascii() and _DEATH_SYMBOLS.search(text) is not None


@cache
def _prefilter() -> Lexicon:
    return lexicon(*_SIGNS, "words.years", "words.months")


def signs_in(text: str) -> Signs:
    return _read_signs(text) if may_have_signs(text) else NO_SIGNS


@cache_short_texts
def signs_in_cell(text: str) -> Signs:
    """Return the signs in a list's cell, including those that count only in a list.

    In a list, a clerk's code, a cross or a word with one wrong letter can also mean a death.
    """
    signs = signs_in(text)
    if not signs.death and _has_death_shorthand(text):
        signs = signs._replace(death=Strength.DOUBTFUL)
    if not signs.child and is_phrase("words.child_titles", text):
        signs = signs._replace(child=Strength.DOUBTFUL)
    clauses = CLAUSE_END.split(text)
    if not signs.refusal and any(is_phrase("words.private", clause) for clause in clauses):
        signs = signs._replace(refusal=True)
    return signs


def sign_words(text: str) -> list[PhraseMatch]:
    """Return the phrases in tidy `text` that are signs, leaving out those that are cancelled."""
    found = lexicon(*_SIGNS, *_EXCEPTIONS).find(text)
    exceptions = [one for one in found if one.key in _EXCEPTIONS]
    return [
        one
        for one in found
        if one.key in _SIGNS and not any(_cancels(other, one) for other in exceptions)
    ]


def _cancels(exception: PhraseMatch, sign: PhraseMatch) -> bool:
    cancelled_by = {"words.harmless": _SIGNS, "words.not_child": _CHILD_WORDS}
    covers = exception.start <= sign.start and sign.end <= exception.end
    return covers and sign.key in cancelled_by.get(exception.key, ("words.found",))


@cache_short_texts
def _read_signs(text: str) -> Signs:
    text = tidy(text)
    found = sign_words(text)
    keys = {one.key for one in found}
    death_words = [one for one in found if one.key in ("words.death", "status.dead")]
    found_alive_words = [
        one for one in found if one.key == "words.found" and not _is_negated(text, one)
    ]
    death = _strength(text, death_words, "status.dead")
    # A death may be corrected later in the same text: "Deceased. Update: is alive".
    corrected = any(one.key == "words.found" for one in without_overlaps(found))
    if (death and corrected) or (not death and _DEATH_SYMBOLS.search(text)):
        death = Strength.DOUBTFUL
    signs = Signs(
        death=death,
        found=_strength(text, found_alive_words),
        child=_child_strength(text, found),
        illness="words.illness" in keys,
        money="words.money" in keys,
        refusal="words.refusal" in keys,
    )
    return signs if any(signs) else NO_SIGNS


def _strength(text: str, found: Sequence[PhraseMatch], plain_key: str = "words.found") -> Strength:
    """Return how strongly the phrases `found` in `text` state their sign.

    The sign is plain if a clause starts with a phrase from the list `plain_key`, and nothing in the
    text hedges it or names somebody else.
    """
    if not found:
        return Strength.NONE
    opening = any(
        one.key == plain_key and _starts_clause(text, one) for one in without_overlaps(found)
    )
    rest = blanked(text, found)
    hedged = re.search("[?¿؟]", text) or find("words.hedge", rest) or _names_another(rest)
    return Strength.PLAIN if opening and not hedged else Strength.DOUBTFUL


def _starts_clause(text: str, found: PhraseMatch) -> bool:
    """Return whether a phrase opens its clause, ignoring a date, a time, "patient" or "has now
    been".
    """
    before = CLAUSE_END.split(text[: found.start])[-1]
    if len(before) >= 40:
        return False
    without_digits = re.sub(r"\d", " ", before)
    return is_only("header.subject", without("words.lead_in", without_digits))


def _names_another(text: str) -> bool:
    return find("words.relatives", text) is not None or find("words.company", text) is not None


def _is_negated(text: str, found: PhraseMatch) -> bool:
    """Return whether a phrase is negated: "has not been found", "aún no la han encontrado"."""
    before = CLAUSE_END.split(text[: found.start])[-1][-40:]
    return any(
        len(words_of(before[one.start : one.end])) > 1 for one in find_all("words.no", before)
    )


def _child_strength(text: str, found: Sequence[PhraseMatch]) -> Strength:
    words = [one for one in found if one.key in _CHILD_WORDS]
    for word in [one for one in words if one.key != "words.children"]:
        before = CLAUSE_END.split(text[: word.start])[-1][-40:]
        after = CLAUSE_END.split(text[word.end :])[0][:40]
        # Japanese and Turkish put "with" after a child who accompanies the person. In the other
        # languages, a "with" after the child introduces the child's own companion.
        is_companion = (
            _names_another(before)
            or find("words.ends_name", before)
            or _ends_with_companion_word(after)
        )
        if not is_companion and not any(map(str.isdigit, before[-3:])):
            return Strength.PLAIN
    return Strength.DOUBTFUL if words else Strength.NONE


def _ends_with_companion_word(after: str) -> bool:
    return any(
        not words_of(after[found.end :]) or not after.isascii()
        for found in find_all("words.company", after)
    )


def _has_death_shorthand(text: str) -> bool:
    if text.strip() == "+" or "(+)" in text:
        return True
    clauses = {*CLAUSE_END.split(text), *CLAUSE_END.split(_DATE_OR_TIME.sub("", text))}
    keys = ("words.death_codes", "words.late")
    if any(is_phrase(key, clause) for clause in clauses for key in keys):
        return True
    if any(words_of(short) in _death_abbreviations() for short in _ABBREVIATION.findall(text)):
        return True
    long_words = [word for word in words_of(text).split() if len(word) >= _SHORTEST_MISSPELT - 1]
    if not any(map(_is_misspelt_death, long_words)):
        return False
    without_harmless = words_of(without("words.harmless", tidy(text)))
    return any(map(_is_misspelt_death, without_harmless.split()))


@lru_cache(maxsize=65536)
def _is_misspelt_death(word: str) -> bool:
    candidates = _long_death_words().get(word[:2])
    return bool(
        candidates and process.extractOne(word, candidates, scorer=OSA.distance, score_cutoff=1)
    )


@cache
def _death_abbreviations() -> set[str]:
    """Return the beginnings of long words for death: "fall" and "fallec" for "fallecido"."""
    return {
        word[:size]
        for words in _long_death_words().values()
        for word in words
        for size in range(4, len(word))
    }


@cache
def _long_death_words() -> dict[str, list[str]]:
    """Return the long words for death, grouped by their first two letters."""
    words: dict[str, list[str]] = {}
    phrases = (phrase for language in languages() for phrase in phrases_of(language, "status.dead"))
    for word in set(map(words_of, phrases)):
        if len(word) >= _SHORTEST_MISSPELT and " " not in word:
            words.setdefault(word[:2], []).append(word)
    return words


def speaks_of_death(text: str) -> bool:
    return signs_in(text).death != Strength.NONE


def reason_to_hold(*texts: str) -> Concern:
    """Return why a whole message from the public must wait for a reviewer, or "" if it need not."""
    signs = signs_in("\n".join(texts))
    if signs.death:
        return "death"
    return "money" if signs.money else ""


def is_plea(text: str) -> bool:
    return find("words.rescue", without("words.harmless", tidy(text))) is not None


def denies(text: str) -> bool:
    """Return whether `text` says that somebody is not found or not safe.

    This holds whatever keyword came before the text.
    """
    text = tidy(text)
    if find("words.not_found", text):
        return True
    return bool(words_of(text)) and is_only("words.no", text)
