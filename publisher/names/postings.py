"""Where a person is filed, so that a search reads a few short lists instead of everybody.

There is a list for each word, for each two words of one name, and for each code. A dictionary leads from
loose keys to the words that are in use. Whoosh and the static shards both hold exactly these.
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
"""A word that this many people share is no use alone, and its list holds only a `KEPT_POSTINGS` of them."""
KEPT_POSTINGS = 50
PLACE_PREFIX, NICKNAME_PREFIX = "@", "*"
"""What starts the dictionary's keys of places, and those of the words that a name may stand for."""

_PARTICLES = (
    "al el ul ad ar as ash az an bin ben ibn bint binti bn bnt abu ould de del della dela delas delos"
    " vander vanden vonder di da das do dos du"
    " des la las le los van von der den ter ten y e i in en san sama kun chan ji"
)
SYLLABLE = "^(?:[b-df-hj-np-tv-z]|[cstkpz]h|ts|tz|hs|sz|ng|jj|kk)?[yw]?[aeiouy]{1,3}(?:ng|ck|rk|[nmkptlghw])?$"

PARTICLES = frozenset(_PARTICLES.split())
_SYLLABLE = re.compile(SYLLABLE)


class Span(NamedTuple):
    """One word of a name, or several written as one."""

    text: str
    mask: int
    """A bit for the place of each word."""
    filed: bool


class Name(NamedTuple):
    words: Reading
    spans: tuple[Span, ...]
    """First each word, then the joins."""
    particles: int
    """A bit for each word that is easily left out."""
    syllabic: bool
    """A name such as Kim Min-jun, in which every syllable and its place count."""


class _Shape(NamedTuple):
    """All that decides how a word is filed. Few differ, so each pattern of them is worked out once."""

    script: str
    block: bool
    """A Chinese character or a Hangul syllable."""
    syllable: bool
    particle: bool
    initial: bool
    article: bool


@lru_cache(maxsize=1 << 17)
def _shape(word: str) -> _Shape:
    script, spelling, _ = parts(word)
    if script in (HAN, HANGUL):
        return _Shape(script, True, True, False, False, False)
    syllable = script == NUMBER or _SYLLABLE.match(word) is not None
    return _Shape(script, False, syllable, spelling in PARTICLES, len(spelling) == 1, spelling == "al")


@lru_cache(maxsize=1 << 12)
def _pattern(shapes: tuple[_Shape, ...]) -> tuple[list[tuple[list[int], int, bool]], int, bool]:
    """The places, mask and filing of each span; the particles; and whether the name is syllabic."""
    count = len(shapes)
    syllabic = all(shape.syllable for shape in shapes)
    particles = sum(shape.particle << at for at, shape in enumerate(shapes))
    if syllabic or count - particles.bit_count() < 2:
        particles = 0
    runs = []
    for at, shape in enumerate(shapes):
        beside_block = any(other.block for other in shapes[max(at - 1, 0) : at] + shapes[at + 1 : at + 2])
        in_join = shape.block and beside_block and count > 2 and (at > 0 or count > 3)
        runs.append(([at], not (particles >> at & 1 or in_join or (shape.initial and count > 2))))
    for at, (a, b) in enumerate(pairwise(shapes)):
        runs.append(([at, at + 1], a.block or a.article or (count > 2 and a.syllable and b.syllable)))
    if count > 1:
        runs.append(([1, 0] if count == 2 else list(range(count)), False))
    spans = [
        (run, sum(1 << at for at in run), filed)
        for run, filed in runs
        if len(run) == 1 or all(shapes[at].script == shapes[run[0]].script != NUMBER for at in run)
    ]
    return spans, particles, syllabic


def _joined(words: Reading, run: list[int]) -> str:
    if len(run) == 1:
        return words[run[0]]
    if words[run[0]][0] > "Z":
        return "".join([words[at] for at in run])
    scripts, spellings, characters = zip(*[parts(words[at]) for at in run], strict=True)
    return "".join((scripts[0], *spellings, *characters))


@lru_cache(maxsize=1 << 15)
def name_of(words: Reading) -> Name:
    spans, particles, syllabic = _pattern(tuple(map(_shape, words)))
    return Name(
        words, tuple([Span(_joined(words, run), mask, filed) for run, mask, filed in spans]), particles, syllabic
    )


def entry(word: str) -> str:
    """A word as the dictionary holds it. Chinese characters go by their spelling alone."""
    return parts(word)[1] if word[0] == HAN else word


def pair_list(one: str, other: str = "") -> str:
    """The list for two words, in either order; or for people who have just the `one`."""
    a, b = phonetic_key(one), other and phonetic_key(other)
    return f"{a}+{b}" if a < b else f"{b}+{a}"


def code_list(code: str) -> str:
    return f"#{code}"


def is_word(list_name: str) -> bool:
    return "+" not in list_name and list_name[0] != "#"


@lru_cache(maxsize=1 << 13)
def place_words(places: tuple[Reading, ...]) -> list[str]:
    """Places have no lists. They are in the dictionary so that a query can tell them from names."""
    return sorted({PLACE_PREFIX + entry(span.text) for place in places for span in name_of(place).spans if span.filed})


@lru_cache(maxsize=1 << 12)
def _filing(shapes: tuple[_Shape, ...]) -> tuple[list[list[int]], list[tuple[int, int]]]:
    """The spans that are filed, and which of them are filed in pairs."""
    spans = [(run, mask) for run, mask, filed in _pattern(shapes)[0] if filed] or [([0], 1)]
    # Of a long name, the pairs that people use: those with its first or last word, and neighbours.
    long = sum(len(run) == 1 for run, _ in spans) > 4
    ends = spans[0][1] | 1 << len(shapes) - 1
    pairs = [
        (one, other)
        for (one, (_, a)), (other, (_, b)) in combinations(enumerate(spans), 2)
        if not a & b and (not long or (a | b) & ends or a << 1 == b)
    ]
    return [run for run, _ in spans], pairs


def lists_of(readings: Iterable[Reading]) -> list[str]:
    """The lists of words and of pairs that a person with these names is in."""
    lists: set[str] = set()
    for words in readings:
        runs, pairs = _filing(tuple(map(_shape, words)))
        entries = [entry(_joined(words, run)) for run in runs]
        lists.update(entries, [pair_list(entries[a], entries[b]) for a, b in pairs])
        if len(entries) == 1:
            lists.add(pair_list(entries[0]))
    return sorted(lists)


@lru_cache(maxsize=1 << 16)
def dictionary_keys(word: str) -> list[str]:
    """Keys by sound, by first letters and by last letters: one slip cannot spoil both ends."""
    if word[0] == PLACE_PREFIX:
        return [PLACE_PREFIX + key for key in sound_keys(word[1:])]
    script, spelling, _ = parts(word)
    sizes = [size for size, fits in ((2, len(spelling) <= 6), (3, len(spelling) >= 4)) if fits]
    ends = [key for size in sizes for key in end_keys(script, spelling, size)]
    others = [NICKNAME_PREFIX + other for other in other_names().get(spelling, ())]
    return sound_keys(word) + ([] if script == NUMBER else ends) + others


def end_keys(script: str, spelling: str, size: int) -> list[str]:
    mark = "" if script == KANA else script  # Kana and romaji are spelled alike, and both run words together.
    return [f"{mark}{spelling[:size]}<", f"{mark}{spelling[-size:]}>"]
