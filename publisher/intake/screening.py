"""What free text says that the registry must act on: a death, a child, an illness, money, a plea for rescue.

Every language's words are tried, whichever the writer seems to use. A false alarm costs a reviewer a minute.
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
from publisher.intake.text import remembered, tidy, words_of
from publisher.languages import languages

Concern = Literal["", "death", "money"]

CLAUSE_END = re.compile(r"[,;:!?\n、。،؛।()\[\]|/]|\.(?= |$)| [-–—] ")

_SIGNS = (
    *("words.death", "status.dead", "words.found", "words.illness", "words.money", "words.refusal"),
    *("words.child", "words.baby", "words.children"),
)
# Where one of these covers a sign, it is none: "my phone is dead", "minor injuries", "not found".
_EXCEPTIONS = (
    "words.harmless",
    "words.not_child",
    "words.not_found",
    "words.still_sought",
    "status.missing",
)
_OF_DEATH = re.compile("[†✝✞✟⚰⚱🪦💀☠🕊🕯🖤]")
_DATE_OR_TIME = re.compile(r"\d+(?:[/:.-]\d+)+ ?(?:[ap]m)?|\d+ ?[ap]m|\b\d{4}\b", re.IGNORECASE)
_ABBREVIATION = re.compile(
    r"(?:^|[,;(] ?)([^\W\d]{4,8})\.(?! ?[^\W\d])"
)  # alone in its clause, but for a date
_SHORTEST_MISSPELT = 8  # a shorter word is too often another word with one letter changed


class Strength(IntEnum):
    NONE = 0
    DOUBTFUL = 1
    PLAIN = 2  # it is said of this person, in so many words


class Signs(NamedTuple):
    death: Strength = Strength.NONE
    found: Strength = Strength.NONE
    child: Strength = (
        Strength.NONE
    )  # doubtful where the child may be somebody else: "with her baby"
    illness: bool = False
    money: bool = False
    refusal: bool = False


NO_SIGNS = Signs()


def may_have_signs(text: str) -> bool:
    """A quick first look, which also finds an age in words: "six years old"."""
    return _first_look().may_match(text) or (
        not text.isascii() and _OF_DEATH.search(text) is not None
    )


@cache
def _first_look() -> Lexicon:
    return lexicon(*_SIGNS, "words.years", "words.months")


def signs_in(text: str) -> Signs:
    return _signs(text) if may_have_signs(text) else NO_SIGNS


@remembered
def signs_in_cell(text: str) -> Signs:
    """Also by what means a death only in a list: a clerk's code, a cross, a word with a letter wrong."""
    signs = signs_in(text)
    if not signs.death and _has_clerks_sign(text):
        signs = signs._replace(death=Strength.DOUBTFUL)
    if not signs.child and is_phrase("words.child_titles", text):
        signs = signs._replace(child=Strength.DOUBTFUL)
    if not signs.refusal and any(
        is_phrase("words.private", clause) for clause in CLAUSE_END.split(text)
    ):
        signs = signs._replace(refusal=True)
    return signs


def sign_words(text: str) -> list[PhraseMatch]:
    """The phrases of tidy `text` that are signs of anything."""
    found = lexicon(*_SIGNS, *_EXCEPTIONS).find(text)
    exceptions = [one for one in found if one.key in _EXCEPTIONS]
    return [
        one
        for one in found
        if one.key in _SIGNS and not any(_excepts(other, one) for other in exceptions)
    ]


def _excepts(exception: PhraseMatch, sign: PhraseMatch) -> bool:
    reaches = {
        "words.harmless": _SIGNS,
        "words.not_child": ("words.child", "words.baby", "words.children"),
    }
    covers = exception.start <= sign.start and sign.end <= exception.end
    return covers and sign.key in reaches.get(exception.key, ("words.found",))


@remembered
def _signs(text: str) -> Signs:
    text = tidy(text)
    found = sign_words(text)
    keys = {one.key for one in found}
    death = _strength(
        text, [one for one in found if one.key in ("words.death", "status.dead")], "status.dead"
    )
    corrected = any(
        one.key == "words.found" for one in without_overlaps(found)
    )  # "Deceased. Update: is alive"
    if (death and corrected) or (not death and _OF_DEATH.search(text)):
        death = Strength.DOUBTFUL
    signs = Signs(
        death=death,
        found=_strength(
            text, [one for one in found if one.key == "words.found" and not _is_denied(text, one)]
        ),
        child=_child(text, found),
        illness="words.illness" in keys,
        money="words.money" in keys,
        refusal="words.refusal" in keys,
    )
    return signs if any(signs) else NO_SIGNS


def _strength(text: str, found: Sequence[PhraseMatch], plain_key: str = "words.found") -> Strength:
    """Plain if a clause starts with a plain phrase, and nothing in the text hedges it or names somebody else."""
    if not found:
        return Strength.NONE
    opening = any(
        one.key == plain_key and _starts_clause(text, one) for one in without_overlaps(found)
    )
    rest = blanked(text, found)
    hedged = re.search("[?¿؟]", text) or find("words.hedge", rest) or _names_another(rest)
    return Strength.PLAIN if opening and not hedged else Strength.DOUBTFUL


def _starts_clause(text: str, found: PhraseMatch) -> bool:
    """After nothing but a date, a time, "patient" or "has now been"."""
    before = CLAUSE_END.split(text[: found.start])[-1]
    return len(before) < 40 and is_only(
        "header.subject", without("words.lead_in", re.sub(r"\d", " ", before))
    )


def _names_another(text: str) -> bool:
    return find("words.relatives", text) is not None or find("words.company", text) is not None


def _is_denied(text: str, found: PhraseMatch) -> bool:
    """Of "has not been found" and "aún no la han encontrado"."""
    before = CLAUSE_END.split(text[: found.start])[-1][-40:]
    return any(
        len(words_of(before[one.start : one.end])) > 1 for one in find_all("words.no", before)
    )


def _child(text: str, found: Sequence[PhraseMatch]) -> Strength:
    words = [one for one in found if one.key in ("words.child", "words.baby", "words.children")]
    for word in [one for one in words if one.key != "words.children"]:
        before = CLAUSE_END.split(text[: word.start])[-1][-40:]
        after = CLAUSE_END.split(text[word.end :])[0][:40]
        # Japanese and Turkish put "with" after the child, but in the other languages that is the child's company.
        is_companion = (
            _names_another(before) or find("words.ends_name", before) or _ends_in_company(after)
        )
        if not is_companion and not any(map(str.isdigit, before[-3:])):
            return Strength.PLAIN
    return Strength.DOUBTFUL if words else Strength.NONE


def _ends_in_company(after: str) -> bool:
    return any(
        not words_of(after[found.end :]) or not after.isascii()
        for found in find_all("words.company", after)
    )


def _has_clerks_sign(text: str) -> bool:
    if text.strip() == "+" or "(+)" in text:
        return True
    clauses = CLAUSE_END.split(text) + CLAUSE_END.split(_DATE_OR_TIME.sub("", text))
    if any(
        is_phrase(key, clause)
        for clause in set(clauses)
        for key in ("words.death_codes", "words.late")
    ):
        return True
    if any(words_of(short) in _short_death_words() for short in _ABBREVIATION.findall(text)):
        return True
    long_words = [word for word in words_of(text).split() if len(word) >= _SHORTEST_MISSPELT - 1]
    return any(map(_is_misspelt_death, long_words)) and any(
        map(_is_misspelt_death, words_of(without("words.harmless", tidy(text))).split())
    )


@lru_cache(maxsize=65536)
def _is_misspelt_death(word: str) -> bool:
    rivals = _long_death_words().get(word[:2])
    return bool(rivals and process.extractOne(word, rivals, scorer=OSA.distance, score_cutoff=1))


@cache
def _short_death_words() -> set[str]:
    """The beginnings of the long ones: "fall" and "fallec" of "fallecido"."""
    return {
        word[:size]
        for words in _long_death_words().values()
        for word in words
        for size in range(4, len(word))
    }


@cache
def _long_death_words() -> dict[str, list[str]]:
    """By their first two letters."""
    words: dict[str, list[str]] = {}
    for word in {
        words_of(phrase)
        for language in languages()
        for phrase in phrases_of(language, "status.dead")
    }:
        if len(word) >= _SHORTEST_MISSPELT and " " not in word:
            words.setdefault(word[:2], []).append(word)
    return words


def speaks_of_death(text: str) -> bool:
    return signs_in(text).death != Strength.NONE


def concern(*texts: str) -> Concern:
    """Why a message from the public must wait for a reviewer as a whole."""
    signs = signs_in("\n".join(texts))
    return "death" if signs.death else "money" if signs.money else ""


def is_plea(text: str) -> bool:
    return find("words.rescue", without("words.harmless", tidy(text))) is not None


def denies(text: str) -> bool:
    """Whether `text` says that somebody is not found or not safe, whatever keyword stands before it."""
    text = tidy(text)
    return bool(find("words.not_found", text)) or (
        bool(words_of(text)) and is_only("words.no", text)
    )
