"""How a spelling sounds, and the keys under which words that sound alike meet."""

import re
from functools import lru_cache

from publisher.names import letters
from publisher.names.spelling import Rules, parts

# In each set of rules, the first that fits at a place wins. Capitals are sounds with no letter of their own:
# S as in "ship", C "chip", J "azure", X "loch", T "thin", and O the Korean vowel written "eo", "o" or "u".
SOUND_RULES: Rules = (
    ("t?sch|shch|^hs|^x(?=[iu])|sh|sz", "S"), ("ch(?=[lr])|ck|cq", "k"), ("tch|chh|ch|cz", "C"),
    ("dzh|dj|dg(?=e)", "j"), ("zh", "J"), ("ts|tz|c(?=[eiy])", "c"), ("ph", "f"), ("th", "T"), ("kh", "X"),
    ("gh|gu(?=[ei])", "g"), ("bh", "b"), ("dh", "d"), ("jh", "j"), ("x", "ks"), ("[cq]", "k"), ("eui", "I"),
    ("eo", "O"), ("oo|ou|eu", "u"), ("ee|ie$|ih$|y(?![aeiou])", "i"), ("ae|eh$", "e"), ("ah$", "a"), ("oh$", "o"),
    ("'", ""),
)  # fmt: skip

# Other ways to read the same letters. A word has the sound of each, and the nearest counts.
RESPELLINGS: dict[str, tuple[Rules, ...]] = {
    "": (
        # As in English and French, and in pinyin.
        (
            ("g(?=[eiy])", "j"), ("^q(?=[iu])|q(?=i)", "ch"), ("x(?=i)|ch", "sh"), ("th", "s"), ("c(?=[eiy])", "s"),
            ("e?au(?:lt|x|d)?$|e?au|aw(?![aeiou])", "o"), ("o[iy](?=s?$)", "wa"), ("ais$|et$|ez$", "e"), ("ier$", "ie"),
            ("[ae]nd$", "an"), ("ard$", "ar"), ("ges$", "j"), ("gh(?=t|$)", ""), ("ew", "yu"), ("ow(?![aeiou])", "o"),
            ("ph", "v"), ("gn", "ny"),
        ),
        # As in German, the Slavic languages and Turkish, and in romanised Hebrew.
        (
            ("dj", "j"), ("j(?!oo|e[eo]|ae)", "y"), ("t?sch", "sh"), ("ch", "kh"), ("w", "v"), ("ck", "k"),
            ("cz", "ch"), ("^c(?=[ei])", "j"), ("c(?![aoulrk])", "ch"), ("ei", "ai"), ("eu", "oi"), ("h(?=[lmnr])", ""),
            ("rz", "zh"), ("^x", "kh"),
        ),
    ),
    letters.CYRILLIC: ((("kh", "h"), ("sht", "shch"), ("^g", "h"), ("zh", "j"), ("v", "w")),),
    letters.GREEK: (
        (("mp", "b"), ("nt", "d"), ("ng", "g"), ("ch", "h"), ("g(?=[ei])", "y"), ("^z", "j"), ("ts", "ch")),
        (("ch", "kh"), ("v", "w")),
    ),
    letters.ARABIC: ((("j|q", "g"), ("dh", "z"), ("th", "s"), ("w", "v"), ("tsh", "ch"), ("a$", "at")),),
    letters.HEBREW: (
        (("^b", "b"), ("b", "v"), ("p", "f"), ("sh", "sh"), ("kh|h", "kh"), ("^k", "k"), ("k", "kh"), ("v", "w")),
        (("u", "v"), ("sh", "sh"), ("kh|h", "kh"), ("ts", "z")),
    ),
    letters.DEVANAGARI: ((("v", "b"), ("ph", "f"), ("sh", "s"), ("d(?=[aeiou]$)", "r")), (("v", "w"),)),
    letters.KANA: (
        (
            ("a'$", "er"), ("a'", "ar"), ("o'(?!$)", "or"), ("(?:tt|t)o$", "t"), ("d?do$", "d"), ("to(?=r)", "t"),
            ("do(?=r)", "d"), ("zu$", "s"), ("n(?=[bp])", "m"),
        ),
        (("^b", "v"), ("h(?=[aeio])", "kh"), ("v", "w"), ("'", "")),
    ),
    letters.HANGUL: ((("ng", "ng"), ("g", "k"), ("b", "p"), ("d", "t"), ("j", "ch"), ("s(?=i)", "sh"), ("eui", "ui")),),
}  # fmt: skip

# A sound is a short run of features. Two words are as alike as the features that they have in common, in
# order, so swapping b for p costs little, losing a vowel more, and swapping b for m most.
FEATURES = {
    "a": "VAa", "e": "VAI", "i": "VIi", "o": "VAU", "u": "VUu", "O": "VAUu", "I": "uVIi", "y": "YIi", "w": "WWUu",
    "b": "BBBPPb", "p": "BBBPPp", "f": "BBBFpW", "v": "BBbWW", "m": "NNNmmm", "n": "NNNnnn",
    "t": "TTTTTt", "d": "TTTTTd", "T": "TTTTts", "l": "LLLLll", "r": "LLLLrr",
    "s": "SSSSss", "z": "SSSSsz", "S": "SSSSsJ", "c": "TSSSsz", "C": "TSSSJJ", "J": "SSSJJz", "j": "SSSJJY",
    "k": "KKKKKk", "g": "KKKKKg", "X": "HHHKK", "h": "HHH",
}  # fmt: skip


def _classes(text: str) -> dict[str, str]:
    return {sound: group[0] for group in text.split() for sound in group[2:]}


VOWELS = _classes("a=ae i=iI u=ouO")
KEY_CLASSES = _classes("B=bpfv T=tdT S=szScCJj K=kgX M=m N=n L=lr")
HOME_CLASSES = _classes("B=bpf W=vw T=tdT S=szSc J=CJj K=kg H=hX M=m N=n L=l R=r")
KEY_LENGTH = 5

_REPEATS = re.compile(r"([^0-9])(?=\1)")


class _OnePass:
    def __init__(self, rules: Rules) -> None:
        # An empty group at the end of each rule tells which one fitted, and leaves `re` free to skip ahead.
        self._pattern = re.compile("|".join(f"(?:{pattern})()" for pattern, _ in rules))
        self._replacements = ["", *(replacement for _, replacement in rules)]

    def __call__(self, text: str) -> str:
        return self._pattern.sub(lambda found: self._replacements[found.lastindex or 0], text)


_PRONOUNCE = _OnePass(SOUND_RULES)
_RESPELL = {script: [_OnePass(rules) for rules in ways] for script, ways in RESPELLINGS.items()}


@lru_cache(maxsize=1 << 17)
def sound(spelling: str) -> str:
    return _REPEATS.sub("", _PRONOUNCE(spelling))


@lru_cache(maxsize=1 << 17)
def sounds(script: str, spelling: str) -> tuple[str, ...]:
    """The plain sound of a word, then any others that it may have."""
    spellings = [spelling, *(respell(spelling) for respell in _RESPELL.get(script, ()))]
    return tuple(dict.fromkeys(map(sound, spellings)))


def _consonants(heard: str, classes: dict[str, str]) -> str:
    return _REPEATS.sub("", "".join([one if one.isdigit() else classes.get(one, "") for one in heard]))


def sound_keys(word: str) -> list[str]:
    """Loose keys for the dictionary, the likeliest first."""
    keys = (_consonants(heard, KEY_CLASSES)[:KEY_LENGTH] or "-" for heard in sounds(*parts(word)[:2]))
    return list(dict.fromkeys(keys))


@lru_cache(maxsize=1 << 17)
def phonetic_key(word: str) -> str:
    """The one key under which a word's people are kept, shared by its commonest respellings."""
    heard = sound(parts(word)[1])
    consonants = _consonants(heard, HOME_CLASSES)
    if len(consonants) > 2:
        return consonants
    return consonants + next((VOWELS[one] for one in heard if one in VOWELS), "a")
