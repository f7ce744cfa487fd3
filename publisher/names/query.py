"""Parse a query into terms, and look each term up in the dictionary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from heapq import nsmallest
from string import ascii_uppercase
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA, Indel

from publisher.names.letters import HAN, HANGUL, KANA, NUMBER
from publisher.names.postings import (
    NICKNAME_PREFIX,
    PLACE_PREFIX,
    Name,
    Span,
    dictionary_word,
    end_keys,
    name_of,
)
from publisher.names.similarity import (
    ALIKE,
    DOUBTFUL,
    NICKNAME,
    RELATED,
    SAME_IN_OTHER_SCRIPT,
    Word,
    sound_similarity,
    typing_similarity,
    word_of,
    worth_comparing,
)
from publisher.names.sounds import sound_keys
from publisher.names.spelling import fold, parts

MAX_WORDS = 10
MAX_NEIGHBOURS = 24
"""How many of the words under one dictionary key are compared with a term in full."""

_MIN_NEIGHBOUR_SIMILARITY = 55
_FREQUENCY_MARGIN = 8  # a term is as frequent as any neighbour this close to its nearest
_CONSONANT_WEIGHT = 3  # in the quick distance, on top of 1 for any letter
_LONG_WORD = 6  # from this many letters, a word is looked up by three at each end, not two

_CONSONANTS_ONLY = str.maketrans("", "", ascii_uppercase + "aeiouy'")


class Neighbour(NamedTuple):
    """A word of the dictionary that resembles a term."""

    similarity: int
    word: str
    frequency: int


@dataclass
class Term:
    """A span of the query. `look_up` fills in the fields that have defaults."""

    span: Span
    word: Word
    last: bool
    """It ends the query, numbers aside, so it may be unfinished."""
    keys: list[str]
    """The dictionary keys to look under."""
    nicknames: Sequence[str] = ()
    known: bool = False
    """Somebody is spelled just so, which makes a typo or an unfinished word less likely."""
    place: bool = False
    """Somebody lives in a place that is called so."""
    frequency: int = 0
    """That of the commonest of its nearest words. The lower it is, the more the term weighs."""
    neighbours: list[Neighbour] = field(default_factory=list)
    """The most similar first."""
    splits: list[tuple[str, str]] = field(default_factory=list)
    """Ways in which it may be two words typed as one, the likeliest first."""

    @property
    def place_key(self) -> str:
        return PLACE_PREFIX + self.keys[0] if self.keys else PLACE_PREFIX

    @property
    def nickname_key(self) -> str:
        return NICKNAME_PREFIX + self.word.spelling

    def neighbours_within(self, margin: int) -> list[Neighbour]:
        """The neighbours whose similarity is within `margin` of the best."""
        best = self.neighbours[0].similarity if self.neighbours else 0
        return [one for one in self.neighbours if one.similarity >= best - margin]

    def similarity(self, stored: Word, *, joined: bool = False) -> int:
        """The best of sound, nickname and typo. `joined`: either is several words run together."""
        word = self.word
        a, b = word.spelling, stored.spelling
        by_sound = 0
        if worth_comparing(word, stored, joined=joined):
            by_sound = sound_similarity(word, stored)
        if by_sound >= SAME_IN_OTHER_SCRIPT:
            return by_sound
        if b in self.nicknames:
            return max(by_sound, NICKNAME)
        if not by_sound and a[0] != b[0] and a[-1] != b[-1]:
            return 0  # A typo spoils one end of a word at most.
        by_typing = typing_similarity(word, stored, last=self.last)
        if self.known or self.nicknames:  # It is a real name, so probably no typo.
            by_typing = min(by_typing, DOUBTFUL)
        best = max(by_sound, by_typing)
        if best > DOUBTFUL and word.script == stored.script and _other_gender(a, b):
            return DOUBTFUL
        return best if best >= RELATED else 0


@dataclass(frozen=True)
class Phrase:
    """One reading of the query, with a term for each span of its name."""

    name: Name
    terms: list[Term]


def _other_gender(a: str, b: str) -> bool:
    """Whether the words differ as Mario and Maria do, or Daniel and Daniela."""
    return (a[-1] == "a") != (b[-1] == "a") and len(a) > 3 and a.rstrip("ao") == b.rstrip("ao")


def phrases_of(query: str) -> list[Phrase]:
    """The readings of a query; none if it has too little of a name to search for."""
    phrases: list[Phrase] = []
    for reading in fold(query):
        name = name_of(reading[:MAX_WORDS])
        if not any(map(_is_searchable, name.words)):
            continue
        last_word = max(at for at, word in enumerate(name.words) if word[0] != NUMBER)
        terms = []
        for span in name.spans:
            keys = _keys(span, first_reading=not phrases)
            terms.append(Term(span, word_of(span.text), span.mask >> last_word == 1, keys))
        phrases.append(Phrase(name, terms))
    return phrases


def _is_searchable(word: str) -> bool:
    script, spelling, _ = parts(word)
    return script in (HAN, HANGUL) or (script != NUMBER and len(spelling) > 1)


def prefix_key(script: str, spelling: str) -> str:
    """The key of a word's first letters, which a query for that word looks under."""
    return end_keys(script, spelling, _end_length(spelling))[0]


def _end_length(spelling: str) -> int:
    return 2 if len(spelling) < _LONG_WORD else 3


def _keys(span: Span, *, first_reading: bool) -> list[str]:
    """The dictionary keys to look under. Each may be a download, so unlikely spans get fewer."""
    script, spelling, _ = parts(span.text)
    keys = sound_keys(span.text)
    if not span.indexed:
        return keys[:1] if span.joined else []
    if not first_reading or script in (HAN, NUMBER):
        return keys[:2]
    length = _end_length(spelling)
    keys += end_keys(script, spelling, length)
    if len(spelling) == 2 * length:  # Swapping the two middle letters spoils both ends.
        swapped_start = spelling[: length - 1] + spelling[length]
        keys.append(end_keys(script, swapped_start, length)[0])
    if 2 < len(spelling) < _LONG_WORD:  # It may be the start of a long word.
        keys.append(end_keys(script, spelling, 3)[0])
    return keys


def look_up(
    term: Term,
    dictionary: Mapping[str, Mapping[str, int]],
    nicknames: Mapping[str, Sequence[str]],
) -> None:
    """Fill in the term from `dictionary`, which maps its keys to words and their frequencies."""
    joined = not term.span.indexed
    frequencies: dict[str, int] = {}
    for key in term.keys:
        words = dictionary.get(key, {})
        shortlist = _shortlist_by_ends if key[-1] in "<>" else _shortlist_by_sound
        frequencies.update((word, words[word]) for word in shortlist(term, words))
    term.place = _is_place(term, dictionary)  # before `known`, which would discount a typo
    term.known = dictionary_word(term.span.text) in frequencies
    if term.span.indexed and not term.word.script:  # Nicknames are in Latin letters.
        term.nicknames = nicknames.get(term.word.spelling, ())
        frequencies.update(dictionary.get(term.nickname_key, {}))

    floor = ALIKE if joined else _MIN_NEIGHBOUR_SIMILARITY
    neighbours = []
    for word, frequency in frequencies.items():
        if (similarity := term.similarity(word_of(word), joined=joined)) >= floor:
            neighbours.append(Neighbour(similarity, word, frequency))
    term.neighbours = sorted(neighbours, key=lambda one: (-one.similarity, one.word))
    nearest = term.neighbours_within(_FREQUENCY_MARGIN)
    term.frequency = max((one.frequency for one in nearest), default=0)
    if not term.known and term.span.indexed:
        term.splits = _splits(term, frequencies)


def _is_place(term: Term, dictionary: Mapping[str, Mapping[str, int]]) -> bool:
    places = {word.removeprefix(PLACE_PREFIX): 0 for word in dictionary.get(term.place_key, ())}
    shortlist = map(word_of, _shortlist_by_sound(term, places))
    return any(term.similarity(place, joined=not term.span.indexed) >= ALIKE for place in shortlist)


def _shortlist_by_sound(term: Term, words: Mapping[str, int]) -> list[str]:
    """Of the many words under a sound key, those that look most like the term or are common."""
    limit = MAX_NEIGHBOURS * (2 if term.word.script else 1)
    if len(words) <= limit:
        return list(words)
    typed, distance = dictionary_word(term.span.text), Indel.distance
    # For speed, all the words lose their vowels in one call, and each result is measured once.
    ours, *theirs = " ".join([typed, *words]).translate(_CONSONANTS_ONLY).split(" ")
    consonant_costs = {one: _CONSONANT_WEIGHT * distance(ours, one) for one in set(theirs)}
    costs = [
        consonant_costs[consonants] + distance(typed, word) - frequency
        for consonants, (word, frequency) in zip(theirs, words.items(), strict=True)
    ]
    cutoff = sorted(costs)[limit - 1]
    ranked = sorted((cost, word) for cost, word in zip(costs, words, strict=True) if cost <= cutoff)
    return [word for _, word in ranked[:limit]] + ([typed] if typed in words else [])


def _shortlist_by_ends(term: Term, words: Mapping[str, int]) -> list[str]:
    """Of the words that share an end with the term: typos, halves and the commonest completions."""
    typed, text = term.word.spelling, term.span.text
    within_one_edit = process.extract_iter(text, list(words), scorer=OSA.distance, score_cutoff=1)
    typos = [word for word, _, _ in within_one_edit]
    cuts = [half for cut in range(1, len(typed)) for half in (typed[:cut], typed[cut:])]
    marks = _marks_of_halves(term)
    halves = [mark + half for half in cuts for mark in marks if mark + half in words]
    longer = [(-words[word], len(word), word) for word in words if word.startswith(text)]
    completions = [word for _, _, word in nsmallest(MAX_NEIGHBOURS, longer)]
    return typos + halves + completions


def _marks_of_halves(term: Term) -> tuple[str, ...]:
    """The scripts in which half of the term may be stored: its own, kana or Latin."""
    return term.word.script, KANA, ""


def _splits(term: Term, in_use: Mapping[str, int]) -> list[tuple[str, str]]:
    """The cuts of the term that leave a word in use; first those that account for most letters."""
    typed, marks = term.word.spelling, _marks_of_halves(term)
    splits = []
    for cut in range(2, len(typed) - 1):
        halves = typed[:cut], typed[cut:]
        found = [half for half in halves if any(mark + half in in_use for mark in marks)]
        if found:
            splits.append((-sum(map(len, found)), halves))
    return [halves for _, halves in sorted(splits)]
