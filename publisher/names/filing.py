"""Where a person is filed, so that a search reads a few short lists instead of everybody.

There is a list for each word, for each two words of one name, and for each code. A dictionary leads from
loose keys to the words that are in use. Whoosh and the static shards both hold exactly these.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

from publisher.names.letters import HAN, HANGUL, NUMBER
from publisher.names.sounds import home, sound_keys
from publisher.names.spelling import Reading, parts

CROWD = 1024
"""A word that this many people share is no use alone, and its list holds only a `SAMPLE` of them."""
SAMPLE = 50

_PARTICLES = (
    "al el ul ad ar as ash az an bin ben ibn bint binti bn bnt abu ould de del della dela di da das do dos du"
    " des la las le los van von der den ter ten y e i in en san sama kun chan ji"
)
SYLLABLE = "^(?:[b-df-hj-np-tv-z]|[cstkpz]h|ts|tz|hs|sz|ng|jj|kk)?[yw]?[aeiouy]{1,3}(?:ng|ck|rk|[nmkptlghw])?$"

PARTICLES = frozenset(_PARTICLES.split())
_SYLLABLE = re.compile(SYLLABLE)


@dataclass(frozen=True, slots=True)
class Span:
    """One word of a name, or several written as one."""

    text: str
    mask: int
    """A bit for the place of each word."""
    filed: bool


@dataclass(frozen=True, slots=True)
class Name:
    words: Reading
    spans: tuple[Span, ...]
    """First each word, then the joins."""
    particles: int
    """A bit for each word that is easily left out."""
    syllabic: bool
    """A name such as Kim Min-jun, in which every syllable and its place count."""


@lru_cache(maxsize=1 << 15)
def name_of(words: Reading) -> Name:
    count = len(words)
    split = [parts(word) for word in words]
    block = [script in (HAN, HANGUL) for script, _, _ in split]
    short = [block[at] or _SYLLABLE.match(word) is not None for at, word in enumerate(words)]
    particle = [not block[at] and split[at][1] in PARTICLES for at in range(count)]
    light = particle if count - sum(particle) > 1 and not all(short) else [False] * count
    spans = []
    for at, word in enumerate(words):
        beside_block = any(block[max(at - 1, 0) : at] + block[at + 1 : at + 2])
        in_join = block[at] and beside_block and count > 2 and (at > 0 or count > 3)
        initial = len(split[at][1]) == 1 and count > 2 and not block[at]
        spans.append(Span(word, 1 << at, not (light[at] or in_join or initial)))
    runs = [[at, at + 1] for at in range(count - 1)]
    if count > 1:
        runs.append([1, 0] if count == 2 else list(range(count)))
    for run in runs:
        first, second = run[:2]
        script = split[first][0]
        if script != NUMBER and all(split[at][0] == script for at in run):
            text = script + "".join([split[at][1] for at in run] + [split[at][2] for at in run])
            syllables = block[first] or (count > 2 and short[first] and short[second])
            filed = len(run) == 2 and first < second and (syllables or split[first][1] == "al")
            spans.append(Span(text, sum(1 << at for at in run), filed))
    return Name(words, tuple(spans), sum(flag << at for at, flag in enumerate(light)), all(short))


def entry(word: str) -> str:
    """A word as the dictionary holds it. Chinese characters go by their spelling alone."""
    return parts(word)[1] if word[0] == HAN else word


def pair_list(one: str, other: str = "") -> str:
    """The list for two words, in either order; or for people who have just the `one`."""
    return "+".join(sorted((home(one), other and home(other))))


def code_list(code: str) -> str:
    return f"#{code}"


def is_word(list_name: str) -> bool:
    return "+" not in list_name and list_name[0] != "#"


def lists_of(readings: Iterable[Reading]) -> list[str]:
    """The lists of words and of pairs that a person with these names is in."""
    lists = set()
    for reading in readings:
        name = name_of(reading)
        filed = [span for span in name.spans if span.filed] or [name.spans[0]]
        lists.update(entry(span.text) for span in filed)
        if len(filed) == 1:
            lists.add(pair_list(filed[0].text))
        # Of a long name, the pairs that people use: those with its first or last word, and neighbours.
        ends = filed[0].mask | 1 << len(reading) - 1
        long = sum(span.filed for span in name.spans[: len(reading)]) > 4
        for a, b in combinations(filed, 2):
            if not a.mask & b.mask and (not long or (a.mask | b.mask) & ends or a.mask << 1 == b.mask):
                lists.add(pair_list(a.text, b.text))
    return sorted(lists)


@lru_cache(maxsize=1 << 16)
def dictionary_keys(word: str) -> list[str]:
    """Keys by sound, by first letters and by last letters: one slip cannot spoil both ends."""
    script, spelling, _ = parts(word)
    sizes = [size for size, fits in ((2, len(spelling) <= 6), (3, len(spelling) >= 4)) if fits]
    ends = [key for size in sizes for key in end_keys(script, spelling, size)]
    return sound_keys(word) + ([] if script == NUMBER else ends)


def end_keys(script: str, spelling: str, size: int) -> list[str]:
    return [f"{script}{spelling[:size]}<", f"{script}{spelling[-size:]}>"]
