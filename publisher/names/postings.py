"""What is indexed for a person, so that a search reads a few short lists instead of everybody.

There are three kinds of posting list, told apart by their names:

    perez         a word
    BRS+Na        two words of one name, by their phonetic keys
    #7K3M-9QXB    a code

The dictionary maps loose keys to the words that are in use, each with its *frequency*: the bit
length of the number of people who have it. Whoosh and the static shards both hold exactly these.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from publisher.names.letters import HAN, HANGUL, KANA, NUMBER
from publisher.names.nicknames import other_names
from publisher.names.sounds import phonetic_key, sound_keys
from publisher.names.spelling import Reading, parts

MAX_POSTINGS = 1024
"""A word that this many people share is no use alone, so its list is truncated."""
KEPT_POSTINGS = 50
"""A truncated list keeps this many people, the first by code."""
PLACE_PREFIX = "@"
"""Starts the dictionary's keys and words for places."""
NICKNAME_PREFIX = "*"
"""Before a name, makes the key of the words in use that the name may stand for."""

_PARTICLES = """
al el ul ad ar as ash az an bin ben ibn bint binti bn bnt abu ould
de del della dela delas delos di da das do dos du des la las le los y e i in en
vander vanden vonder van von der den ter ten
san sama kun chan ji
"""
PARTICLES = frozenset(_PARTICLES.split())

SYLLABLE = (
    "^(?:[b-df-hj-np-tv-z]|[cstkpz]h|ts|tz|hs|sz|ng|jj|kk)?"  # initial consonant
    "[yw]?[aeiouy]{1,3}"  # glide and vowels
    "(?:ng|ck|rk|[nmkptlghw])?$"  # final consonant
)
"""Matches what may be one syllable of a romanised Chinese or Korean name."""
_SYLLABLE = re.compile(SYLLABLE)
_LONG_NAME = 5  # from this many indexed words, not every pair has a list


class Span(NamedTuple):
    """One word of a name, or a join: several words run together, as Mary Ann is in Maryann."""

    text: str
    mask: int
    """Bit n is set if the span includes word n of the name."""
    indexed: bool
    """It has a posting list. Other spans are only compared in ranking."""

    @property
    def joined(self) -> bool:
        return self.mask.bit_count() > 1


class Name(NamedTuple):
    words: Reading
    spans: tuple[Span, ...]
    """First each word, then the joins."""
    particles: int
    """The mask of the words that are easily left out."""
    syllabic: bool
    """A name such as Kim Min-jun, in which every syllable and its position count."""

    @property
    def mask(self) -> int:
        """The mask of all the words."""
        return (1 << len(self.words)) - 1


class _Shape(NamedTuple):
    """All that decides how a word is indexed. Names have few patterns of shapes, so they cache."""

    script: str
    block: bool = False
    """A Chinese character or a Hangul syllable."""
    syllable: bool = False
    particle: bool = False
    initial: bool = False
    article: bool = False


class _Slice(NamedTuple):
    """A `Span` without its text: the positions of its words instead."""

    positions: list[int]
    mask: int
    indexed: bool


class _Pattern(NamedTuple):
    """A `Name` without its words."""

    slices: list[_Slice]
    particles: int
    syllabic: bool


@lru_cache(maxsize=1 << 17)
def _shape(word: str) -> _Shape:
    script, spelling, _ = parts(word)
    if script in (HAN, HANGUL):
        return _Shape(script, block=True, syllable=True)
    return _Shape(
        script,
        syllable=script == NUMBER or _SYLLABLE.match(word) is not None,
        particle=spelling in PARTICLES,
        initial=len(spelling) == 1,
        article=spelling == "al",
    )


@lru_cache(maxsize=1 << 12)
def _pattern(shapes: tuple[_Shape, ...]) -> _Pattern:
    count = len(shapes)
    syllabic = all(shape.syllable for shape in shapes)
    particles = sum(shape.particle << at for at, shape in enumerate(shapes))
    if syllabic or count - particles.bit_count() < 2:  # Then no word can be spared.
        particles = 0

    slices = []
    for at, shape in enumerate(shapes):
        beside = shapes[max(at - 1, 0) : at] + shapes[at + 1 : at + 2]
        among_blocks = shape.block and any(other.block for other in beside)
        # Of three blocks the first is the family name. The rest are indexed only in joins.
        only_in_joins = among_blocks and (count > 3 or (count == 3 and at > 0))
        spare_initial = shape.initial and count > 2
        indexed = not (particles >> at & 1 or only_in_joins or spare_initial)
        slices.append(_Slice([at], 1 << at, indexed))

    joins = []
    for at, (a, b) in enumerate(pairwise(shapes)):
        two_syllables = count > 2 and a.syllable and b.syllable
        joins.append(([at, at + 1], a.block or a.article or two_syllables))
    if count == 2:
        joins.append(([1, 0], False))
    elif count > 2:
        joins.append((list(range(count)), False))
    for positions, indexed in joins:
        scripts = {shapes[at].script for at in positions}
        if len(scripts) == 1 and NUMBER not in scripts:
            slices.append(_Slice(positions, sum(1 << at for at in positions), indexed))
    return _Pattern(slices, particles, syllabic)


def _text(words: Reading, positions: list[int]) -> str:
    """The words at `positions`, which are of one script, as one word."""
    if len(positions) == 1:
        return words[positions[0]]
    if words[positions[0]][0] > "Z":  # Latin, which has no mark
        return "".join([words[at] for at in positions])
    scripts, spellings, characters = zip(*[parts(words[at]) for at in positions], strict=True)
    return "".join((scripts[0], *spellings, *characters))


@lru_cache(maxsize=1 << 15)
def name_of(words: Reading) -> Name:
    slices, particles, syllabic = _pattern(tuple(map(_shape, words)))
    spans = [Span(_text(words, positions), mask, indexed) for positions, mask, indexed in slices]
    return Name(words, tuple(spans), particles, syllabic)


def dictionary_word(word: str) -> str:
    """A word as the dictionary holds it. Chinese characters go by their spelling alone."""
    return parts(word)[1] if word[0] == HAN else word


def pair_list(one: str, other: str = "") -> str:
    """The name of the list for two words in either order, or for people who have just the `one`."""
    a, b = phonetic_key(one), other and phonetic_key(other)
    return f"{a}+{b}" if a < b else f"{b}+{a}"


def code_list(code: str) -> str:
    return f"#{code}"


def is_word(list_name: str) -> bool:
    """Whether this names the list of a word, and not that of a pair or a code."""
    return "+" not in list_name and list_name[0] != "#"


@lru_cache(maxsize=1 << 13)
def place_words(places: tuple[Reading, ...]) -> list[str]:
    """Places have no lists. They are in the dictionary so that a query can tell them from names."""
    spans = [span for place in places for span in name_of(place).spans if span.indexed]
    return sorted({PLACE_PREFIX + dictionary_word(span.text) for span in spans})


@lru_cache(maxsize=1 << 12)
def _indexed(shapes: tuple[_Shape, ...]) -> tuple[list[_Slice], list[tuple[int, int]]]:
    """The slices that are indexed, and the pairs of them that are, as places in the first list."""
    slices = [one for one in _pattern(shapes).slices if one.indexed] or [_Slice([0], 1, True)]
    is_long = sum(len(one.positions) == 1 for one in slices) >= _LONG_NAME
    first_and_last = slices[0].mask | 1 << (len(shapes) - 1)
    pairs = []
    for (first, a), (second, b) in combinations(enumerate(slices), 2):
        # Of a long name, people use the pairs with its first or last word, and adjacent words.
        likely = (a.mask | b.mask) & first_and_last or a.mask << 1 == b.mask
        if not a.mask & b.mask and (likely or not is_long):
            pairs.append((first, second))
    return slices, pairs


def lists_of(readings: Iterable[Reading]) -> list[str]:
    """The names of the lists of words and of pairs that a person with these names is in."""
    lists: set[str] = set()
    for reading in readings:
        slices, pairs = _indexed(tuple(map(_shape, reading)))
        words = [dictionary_word(_text(reading, one.positions)) for one in slices]
        lists.update(words, [pair_list(words[a], words[b]) for a, b in pairs])
        if len(words) == 1:
            lists.add(pair_list(words[0]))
    return sorted(lists)


@lru_cache(maxsize=1 << 16)
def dictionary_keys(word: str) -> list[str]:
    """Keys by sound, by first letters and by last letters: one typo cannot spoil both ends."""
    if word[0] == PLACE_PREFIX:
        return [PLACE_PREFIX + key for key in sound_keys(word[1:])]
    script, spelling, _ = parts(word)
    keys = sound_keys(word)
    # A query uses two letters of a short word and three of a long one. A middling word needs both.
    if script != NUMBER and len(spelling) <= 6:
        keys += end_keys(script, spelling, 2)
    if script != NUMBER and len(spelling) >= 4:
        keys += end_keys(script, spelling, 3)
    return keys + [NICKNAME_PREFIX + other for other in other_names().get(spelling, ())]


def end_keys(script: str, spelling: str, length: int) -> list[str]:
    """The keys of a word's first and last letters, such as "per<" and "rez>"."""
    # Kana share the keys of Latin: they are spelled as romaji are, and both run words together.
    mark = "" if script == KANA else script
    return [f"{mark}{spelling[:length]}<", f"{mark}{spelling[-length:]}>"]
