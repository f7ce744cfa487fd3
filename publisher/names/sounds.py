"""How a spelling sounds, and the keys under which words that sound alike meet."""

import re
from functools import lru_cache

from publisher.names.spelling import Rules, parts

# The first rule that fits at each place wins. A capital is a sound with no letter of its own, or a spelling
# that languages read differently: C is "ch" (church, loch, chef), G a soft "g", Q pinyin's "q" or a "k".
SOUND_RULES: Rules = (
    ("t?sch|shch|sht(?=[aeiouy])(?=.v)", "S"), ("^hs|^x(?=[iu])|sh|sz", "S"), ("^ch(?=[lr])|ck|cq", "k"),
    ("tch|chh|ch|cz", "C"), ("dzh|dj|dg(?=e)|zh", "J"), ("ts|tz|c(?=[eiy])", "c"), ("q(?=i|u[aen]?$)", "Q"),
    ("ph", "f"), ("th", "T"), ("kh", "X"), ("gh|gu(?=[ei])", "g"), ("bh", "b"), ("dh", "d"), ("jh", "j"),
    ("g(?=e[^ou]|e$|i|y$)", "G"), ("x", "ks"), ("[cq]", "k"), ("eo", "O"), ("oo|ou|eu", "u"), ("ee|ie$", "i"),
    ("ae", "e"), ("y(?![aeiou])", "i"), ("ah$", "a"), ("eh$", "e"), ("ih$", "i"), ("oh$", "o"), ("'", ""),
)  # fmt: skip

# A sound is a short run of features. Two words are as alike as the features that they have in common, in
# order, so swapping b for p costs little, losing a vowel more, and swapping b for m most.
FEATURES = {
    "a": "VAa", "e": "VAI", "i": "VIi", "o": "VAU", "u": "VUu", "O": "VAUu", "y": "YIi", "w": "WWUu",
    "b": "BBBPPb", "p": "BBBPPp", "f": "BBBFpW", "v": "BBbWW", "m": "NNNmmm", "n": "NNNnnn",
    "t": "TTTTTt", "d": "TTTTTd", "T": "TTTTts", "l": "LLLLll", "r": "LLLLrr",
    "s": "SSSSss", "z": "SSSSsz", "S": "SSSSsJ", "c": "TSSSsz", "C": "SSJJHK", "J": "SSSJJz", "j": "SSJJIi",
    "k": "KKKKKk", "g": "KKKKKg", "G": "JKKKKg", "Q": "SJJKKk", "X": "HHHKK", "h": "HHH",
}  # fmt: skip

VOWELS = "aeiouO"


def _classes(text: str) -> dict[str, str]:
    return {sound: group[0] for group in text.split() for sound in group[2:]}


# A word is in the dictionary under its consonants by each of these groupings; other sounds are left out.
KEY_CLASSES = (
    _classes("B=bpfv T=tdT S=szScCJj K=kgGQX M=m N=n L=lr"),
    _classes("B=bpf T=tdT S=szScJGQ K=kg M=m N=n L=lr"),
    _classes("B=bpfvw T=td S=szScJjT K=kgGQXC M=m N=n L=l"),
)
KEY_LENGTH = 5
HOME_CLASSES = _classes("B=bpf W=vw T=tdT S=szSc J=CJj K=kgGQ H=hX M=m N=n L=l R=r")
HOME_VOWELS = _classes("a=ae i=i u=ouO")

_SOUND = re.compile("|".join(f"({pattern})" for pattern, _ in SOUND_RULES))
_REPEATS = re.compile(r"([^0-9])\1+")


@lru_cache(maxsize=1 << 17)
def sound(spelling: str) -> str:
    heard = _SOUND.sub(lambda found: SOUND_RULES[(found.lastindex or 1) - 1][1], spelling)
    return _REPEATS.sub(lambda found: found[1], heard)


def _consonants(heard: str, classes: dict[str, str]) -> str:
    kept = "".join([classes.get(one, one if one <= "9" else "") for one in heard])
    return _REPEATS.sub(lambda found: found[1], kept)


def sound_keys(word: str) -> list[str]:
    """Loose keys, the likeliest first. A word of few consonants is too vague alone and keeps a vowel."""
    heard = sound(parts(word)[1])
    keys = (_consonants(heard, classes)[:KEY_LENGTH] for classes in KEY_CLASSES)
    return list(dict.fromkeys(key or "-" for key in keys))


@lru_cache(maxsize=1 << 17)
def home(word: str) -> str:
    """The one key under which a word's people are kept, shared by its commonest respellings."""
    heard = sound(parts(word)[1])
    consonants = _consonants(heard, HOME_CLASSES)
    if len(consonants) > 2:
        return consonants
    return consonants + next((HOME_VOWELS[one] for one in heard if one in VOWELS), "a")
