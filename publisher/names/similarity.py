"""How alike two words are, from 0 to 100. Whole numbers only, so that a browser gets the same."""

from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA, LCSseq

from publisher.names import letters
from publisher.names.sounds import FEATURES, phonetic_key, sound, sounds
from publisher.names.spelling import parts

SAME = 100
SAME_IN_OTHER_SCRIPT = 99
NICKNAME = 86
ALIKE = 78
"""From here up, two words count as one name."""
DOUBTFUL = 74
"""The most for a word that is probably another name, as Mario is beside Maria."""
RELATED = 40
"""Below this, two words have nothing to do with each other."""

# How much of a surplus of vowels is forgiven, in tenths: in the other word where a script leaves
# vowels unwritten, and in the word itself where a script must add them.
OMITS_VOWELS = {letters.ARABIC: 9, letters.HEBREW: 9, letters.VOWELLESS: 8}
ADDS_VOWELS = {letters.KANA: 7, letters.DEVANAGARI: 6}

_HOMOPHONE = 60  # different Chinese characters with one spelling
_SHORT_FORM = 62  # one word is the start of the other
_INITIAL = 55
_SOUND_OFFSET = 103  # taken from an overlap of 0 to 200, so that the same sound scores 97
_RESPELLING_PENALTY = 2  # for each word that is not taken in its plain sound
_TWO_SCRIPTS_PENALTY = 8  # neither is Latin, so one guess at a sound is compared with another
_MIN_TO_BLEND = 30  # below this, the spelling is not looked at
_MAX_SPELLING_GAP = 20  # the spelling counts as no further than this below the sound
_FEATURES_PER_VOWEL = 3

_FEATURES = str.maketrans(FEATURES)


class Word(NamedTuple):
    script: str
    spelling: str
    characters: str
    features: str
    """Those of its plain sound."""


@lru_cache(maxsize=1 << 17)
def word_of(text: str) -> Word:
    script, spelling, characters = parts(text)
    return Word(script, spelling, characters, sound(spelling).translate(_FEATURES))


@lru_cache(maxsize=1 << 16)
def _pronunciations(script: str, spelling: str) -> list[tuple[str, int, int]]:
    """For each sound that a word may have: its features, its number of vowels and its penalty."""
    found: list[tuple[str, int, int]] = []
    for heard in sounds(script, spelling):
        features = heard.translate(_FEATURES)
        found.append((features, features.count("V"), _RESPELLING_PENALTY if found else 0))
    return found


def worth_comparing(a: Word, b: Word, *, joined: bool) -> bool:
    """A quick test that rules out most pairs of words before `sound_similarity` is needed."""
    min_percent = 32 if joined else 28  # of the two lengths added up, so 50 is identical
    if a.script != b.script:
        min_percent -= 5
    shared = LCSseq.similarity(a.features, b.features)
    return 100 * shared >= min_percent * (len(a.features) + len(b.features))


@lru_cache(maxsize=1 << 16)
def sound_similarity(a: Word, b: Word) -> int:
    """Four parts how alike the words sound, and one part how alike they are spelled."""
    if a.script == b.script == letters.HAN:
        if a.characters and b.characters and a.spelling == b.spelling:
            return SAME if a.characters == b.characters else _HOMOPHONE
        return 0
    if a.spelling == b.spelling:
        return SAME if a.script == b.script else SAME_IN_OTHER_SCRIPT
    if letters.NUMBER in (a.script, b.script):
        return 0
    heard = _best_pronunciation(a, b)
    if a.script and b.script and a.script != b.script:
        heard -= _TWO_SCRIPTS_PENALTY
    if heard < _MIN_TO_BLEND or a.script in OMITS_VOWELS or b.script in OMITS_VOWELS:
        return heard
    shared_letters = LCSseq.similarity(a.spelling, b.spelling)
    written = 2 * SAME * shared_letters // (len(a.spelling) + len(b.spelling))
    blend = (4 * heard + max(written, heard - _MAX_SPELLING_GAP)) // 5
    if phonetic_key(a.spelling) == phonetic_key(b.spelling):
        # Romanisations disagree about vowels far more than about consonants.
        blend += (SAME - blend) // 5
    return blend


def _best_pronunciation(a: Word, b: Word) -> int:
    """The similarity of the nearest two sounds that the words may have."""
    best = 0
    for ours, our_vowels, our_penalty in _pronunciations(a.script, a.spelling):
        for theirs, their_vowels, their_penalty in _pronunciations(b.script, b.spelling):
            tenths = 10 * (len(ours) + len(theirs)) + 1  # both lengths, and never zero
            if a.script != b.script:
                more, fewer = (a, b) if our_vowels > their_vowels else (b, a)
                forgiven = OMITS_VOWELS.get(fewer.script) or ADDS_VOWELS.get(more.script, 0)
                tenths -= _FEATURES_PER_VOWEL * forgiven * abs(our_vowels - their_vowels)
            shared_tenths = 2 * 10 * LCSseq.similarity(ours, theirs)
            overlap = 200 * shared_tenths // tenths
            if overlap - _SOUND_OFFSET > best:
                best = max(best, min(overlap, 200) - _SOUND_OFFSET - our_penalty - their_penalty)
    return best


def typing_similarity(typed: Word, stored: Word, *, last: bool) -> int:
    """The similarity if `typed` has a typo, is `last` and unfinished, is short or is an initial."""
    a, b = typed.spelling, stored.spelling
    if typed.script != stored.script or typed.script in (letters.HAN, letters.NUMBER):
        return 0
    # The more letters agree, the less likely it is chance.
    one_typo = len(a) + len(b) > 5 and OSA.distance(a, b, score_cutoff=1) == 1
    if one_typo:
        return min(66 + 2 * (len(a) + len(b)), 88)
    unfinished = last and len(a) > 1 and b.startswith(a)
    if unfinished:
        return min(62 + 4 * len(a), 82)
    shorter = min(len(a), len(b))
    if shorter > 2 and (a.startswith(b) or b.startswith(a)):
        return _SHORT_FORM
    return _INITIAL if shorter == 1 and a[0] == b[0] else 0
