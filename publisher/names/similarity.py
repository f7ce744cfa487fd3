"""How alike two words are, from 0 to 100. Whole numbers only, so that a browser gets the same."""

from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA, LCSseq

from publisher.names import letters
from publisher.names.sounds import FEATURES, phonetic_key, sound, sounds
from publisher.names.spelling import parts

SAME = 100
ALIKE = 78
"""From here up two words count as one name."""
DOUBTFUL = 74
RELATED = 40
"""Below this two words have nothing to do with each other."""

# How much of a surplus of vowels is forgiven, in tenths: in the other word where a script leaves vowels
# unwritten, and in the word itself where a script must add them.
OMITS_VOWELS = {letters.ARABIC: 9, letters.HEBREW: 9, letters.VOWELLESS: 8}
ADDS_VOWELS = {letters.KANA: 7, letters.DEVANAGARI: 6}

_FEATURES = str.maketrans(FEATURES)


class Word(NamedTuple):
    script: str
    spelling: str
    characters: str
    features: str


@lru_cache(maxsize=1 << 17)
def word_of(text: str) -> Word:
    script, spelling, characters = parts(text)
    return Word(script, spelling, characters, sound(spelling).translate(_FEATURES))


@lru_cache(maxsize=1 << 16)
def _voicings(script: str, spelling: str) -> list[tuple[str, int]]:
    """The features of each sound that a word may have, and the number of its vowels."""
    voicings = [heard.translate(_FEATURES) for heard in sounds(script, spelling)]
    return [(features, features.count("V")) for features in voicings]


def worth_comparing(a: Word, b: Word, *, joined: bool) -> bool:
    """The quick way to tell that two words have nothing to do with each other, as most have not."""
    least = (32 if joined else 28) - 5 * (a.script != b.script)
    return 100 * LCSseq.similarity(a.features, b.features) >= least * (len(a.features) + len(b.features))


@lru_cache(maxsize=1 << 16)
def sound_similarity(a: Word, b: Word) -> int:
    if a.script == b.script == letters.HAN:
        if a.characters and b.characters and a.spelling == b.spelling:
            return SAME if a.characters == b.characters else 60
        return 0
    if a.spelling == b.spelling:
        return SAME if a.script == b.script else SAME - 1
    if letters.NUMBER in (a.script, b.script):
        return 0
    heard = 0
    for first, (ours, our_vowels) in enumerate(_voicings(a.script, a.spelling)):
        for second, (theirs, their_vowels) in enumerate(_voicings(b.script, b.spelling)):
            length = 10 * (len(ours) + len(theirs)) + 1
            if a.script != b.script:
                more, fewer = (a, b) if our_vowels > their_vowels else (b, a)
                forgiven = OMITS_VOWELS.get(fewer.script) or ADDS_VOWELS.get(more.script, 0)
                length -= 3 * forgiven * abs(our_vowels - their_vowels)
            shared = 4000 * LCSseq.similarity(ours, theirs) // length
            if shared - 103 > heard:
                heard = max(heard, min(shared, 200) - 103 - 2 * (first > 0) - 2 * (second > 0))
    if a.script and b.script and a.script != b.script:
        heard -= 8  # Two guesses at a sound, one on top of the other.
    if heard < 30 or a.script in OMITS_VOWELS or b.script in OMITS_VOWELS:
        return heard
    written = 200 * LCSseq.similarity(a.spelling, b.spelling) // (len(a.spelling) + len(b.spelling))
    blend = (4 * heard + max(written, heard - 20)) // 5
    # Romanisations disagree about vowels far more than about consonants.
    return blend + (SAME - blend) // 5 if phonetic_key(a.spelling) == phonetic_key(b.spelling) else blend


def typing_similarity(typed: Word, stored: Word, *, last: bool) -> int:
    """The likeness if `typed` has one slip, is a short form or an initial, or is `last` and unfinished."""
    a, b = typed.spelling, stored.spelling
    if typed.script != stored.script or typed.script in (letters.HAN, letters.NUMBER):
        return 0
    if len(a) + len(b) > 5 and OSA.distance(a, b, score_cutoff=1) == 1:
        return min(66 + 2 * (len(a) + len(b)), 88)
    if last and len(a) > 1 and b.startswith(a):
        return min(62 + 4 * len(a), 82)
    if min(len(a), len(b)) > 2 and (a.startswith(b) or b.startswith(a)):
        return 62
    return 55 if a[0] == b[0] and 1 in (len(a), len(b)) else 0
