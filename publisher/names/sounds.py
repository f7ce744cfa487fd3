"""How a spelling sounds, and the keys under which words that sound alike meet."""

import re
from functools import lru_cache

from publisher.names import letters
from publisher.names.rewriting import OnePass, Rule
from publisher.names.spelling import parts

# From a spelling to its sound. Capitals are sounds with no letter of their own: S as in "ship",
# C "chip", J "azure", X "loch" and T "thin"; O is the Korean vowel written "eo", "o" or "u", and
# I the one written "eui".
SOUND_RULES = OnePass(
    Rule("t?sch|shch|^hs|^x(?=[iu])|sh|sz", "S", "schmidt", "Smidt"),
    Rule("ch(?=[lr])|ck|cq", "k", "chris", "kris"),
    Rule("tch|chh|ch|cz", "C", "charles", "Carles"),
    Rule("dzh|dj|dg(?=e)", "j", "dzhamal", "jamal"),
    Rule("zh", "J", "zhukov", "Jukov"),
    Rule("ts|tz|c(?=[eiy])", "c", "cecilia", "cecilia"),
    Rule("ph", "f", "philip", "filip"),
    Rule("th", "T", "thomas", "Tomas"),
    Rule("kh", "X", "khalid", "Xalid"),
    Rule("gh|gu(?=[ei])", "g", "guillermo", "gilermo"),
    Rule("bh", "b", "bhatt", "bat"),
    Rule("dh", "d", "dhillon", "dilon"),
    Rule("jh", "j", "jha", "ja"),
    Rule("x", "ks", "alex", "aleks"),
    Rule("[cq]", "k", "carlos", "karlos"),
    Rule("eui", "I", "heui", "hI"),
    Rule("eo", "O", "seo", "sO"),
    Rule("oo|ou|eu", "u", "youssef", "yusef"),
    Rule("ee|ie$|ih$|y(?![aeiou])", "i", "lee", "li"),
    Rule("ae|eh$", "e", "jae", "je"),
    Rule("ah$", "a", "sarah", "sara"),
    Rule("oh$", "o", "noh", "no"),
    Rule("'", "", "fat'hi", "fathi"),
)

# For each script, other ways to read the same letters, from one folded spelling to another. A word
# has the sound of each, and the nearest counts.
RESPELLINGS = {
    "": [
        # As in English and French, and in pinyin.
        OnePass(
            Rule("g(?=[eiy])", "j", "george", "jeorje"),
            Rule("^q(?=[iu])|q(?=i)", "ch", "qing", "ching"),
            Rule("x(?=i)|ch", "sh", "michel", "mishel"),
            Rule("th", "s", "elizabeth", "elizabes"),
            Rule("c(?=[eiy])", "s", "cecile", "sesile"),
            Rule("e?au(?:lt|x|d)?$|e?au|aw(?![aeiou])", "o", "renault", "reno"),
            Rule("o[iy](?=s?$)", "wa", "eloy", "elwa"),
            Rule("ais$|et$|ez$", "e", "gervais", "jerve"),
            Rule("ier$", "ie", "olivier", "olivie"),
            Rule("[ae]nd$", "an", "roland", "rolan"),
            Rule("ard$", "ar", "bernard", "bernar"),
            Rule("gh(?=t|$)", "", "wright", "writ"),
            Rule("ew", "yu", "andrew", "andryu"),
            Rule("ow(?![aeiou])", "o", "marlow", "marlo"),
            Rule("ph", "v", "stephen", "steven"),
            Rule("gn", "ny", "agnes", "anyes"),
        ),
        # As in German, the Slavic languages and Turkish, and in romanised Hebrew.
        OnePass(
            Rule("dj", "j", "djamel", "jamel"),
            Rule("j(?!oo|e[eo]|ae)", "y", "jan", "yan"),
            Rule("t?sch", "sh", "schulz", "shulz"),
            Rule("ch", "kh", "bach", "bakh"),
            Rule("w", "v", "walter", "valter"),
            Rule("ck", "k", "beck", "bek"),
            Rule("cz", "ch", "czerny", "cherny"),
            Rule("^c(?=[ei])", "j", "cem", "jem"),
            Rule("c(?![aoulrk])", "ch", "ilic", "ilich"),
            Rule("ei", "ai", "heinz", "hainz"),
            Rule("eu", "oi", "neumann", "noimann"),
            Rule("h(?=[lmnr])", "", "kohl", "kol"),
            Rule("rz", "zh", "andrzej", "andzhey"),
            Rule("^x", "kh", "xavier", "khavier"),
        ),
    ],
    letters.CYRILLIC: [
        OnePass(
            Rule("kh", "h", "mikhail", "mihail"),
            Rule("sht", "shch", "shterbak", "shcherbak"),
            Rule("^g", "h", "grigori", "hrigori"),
            Rule("zh", "j", "zhanna", "janna"),
            Rule("v", "w", "vagner", "wagner"),
        ),
    ],
    letters.GREEK: [
        OnePass(
            Rule("mp", "b", "lampros", "labros"),
            Rule("nt", "d", "antonis", "adonis"),
            Rule("ng", "g", "angelos", "agelos"),
            Rule("ch", "h", "christos", "hristos"),
            Rule("g(?=[ei])", "y", "georgios", "yeoryios"),
            Rule("^z", "j", "zak", "jak"),
            Rule("ts", "ch", "mitsos", "michos"),
        ),
        OnePass(
            Rule("ch", "kh", "michalis", "mikhalis"),
            Rule("v", "w", "valter", "walter"),
        ),
    ],
    letters.ARABIC: [
        OnePass(
            Rule("j|q", "g", "jamal", "gamal"),
            Rule("dh", "z", "nadhir", "nazir"),
            Rule("th", "s", "haitham", "haisam"),
            Rule("w", "v", "walid", "valid"),
            Rule("tsh", "ch", "ritshard", "richard"),
            Rule("a$", "at", "hikma", "hikmat"),
        ),
    ],
    letters.HEBREW: [
        OnePass(
            Rule("^b", "b", "barak", "barakh"),
            Rule("b", "v", "abraham", "avrakham"),
            Rule("p", "f", "sopi", "sofi"),
            Rule("sh", "sh", "moshe", "moshe"),
            Rule("kh|h", "kh", "rahel", "rakhel"),
            Rule("^k", "k", "kohen", "kokhen"),
            Rule("k", "kh", "mikal", "mikhal"),
            Rule("v", "w", "valter", "walter"),
        ),
        OnePass(
            Rule("u", "v", "duid", "dvid"),
            Rule("sh", "sh", "sharon", "sharon"),
            Rule("kh|h", "kh", "haim", "khaim"),
            Rule("ts", "z", "lifshits", "lifshiz"),
        ),
    ],
    letters.DEVANAGARI: [
        OnePass(
            Rule("v", "b", "vinod", "binod"),
            Rule("ph", "f", "pharid", "farid"),
            Rule("sh", "s", "shiva", "siba"),
            Rule("d(?=[aeiou]$)", "r", "aroda", "arora"),
        ),
        OnePass(
            Rule("v", "w", "vasim", "wasim"),
        ),
    ],
    letters.KANA: [
        OnePass(
            Rule("a'$", "er", "pi'ta'", "pi'ter"),
            Rule("a'", "ar", "ma'ku", "marku"),
            Rule("o'(?!$)", "or", "jo'ji", "jorji"),
            Rule("(?:tt|t)o$", "t", "roba'to", "robart"),
            Rule("d?do$", "d", "devido", "devid"),
            Rule("to(?=r)", "t", "patorikku", "patrikku"),
            Rule("do(?=r)", "d", "andore", "andre"),
            Rule("zu$", "s", "jonzu", "jons"),
            Rule("n(?=[bp])", "m", "junpei", "jumpei"),
        ),
        OnePass(
            Rule("^b", "v", "bikutoru", "vikutoru"),
            Rule("h(?=[aeio])", "kh", "mihairu", "mikhairu"),
            Rule("v", "w", "varuta'", "waruta"),
            Rule("'", "", "ri'", "ri"),
        ),
    ],
    letters.HANGUL: [
        OnePass(
            Rule("ng", "ng", "jeong", "cheong"),
            Rule("g", "k", "gang", "kang"),
            Rule("b", "p", "bae", "pae"),
            Rule("d", "t", "do", "to"),
            Rule("j", "ch", "jang", "chang"),
            Rule("s(?=i)", "sh", "sin", "shin"),
            Rule("eui", "ui", "heui", "hui"),
        ),
    ],
}

# A sound is a short run of features. Two words are as alike as the features that they have in
# common, in order. So swapping b for p costs little, losing a vowel more, and b for m most.
FEATURES = {
    "a": "VAa", "e": "VAI", "i": "VIi", "o": "VAU", "u": "VUu", "O": "VAUu", "I": "uVIi",
    "y": "YIi", "w": "WWUu",
    "b": "BBBPPb", "p": "BBBPPp", "f": "BBBFpW", "v": "BBbWW", "m": "NNNmmm", "n": "NNNnnn",
    "t": "TTTTTt", "d": "TTTTTd", "T": "TTTTts", "l": "LLLLll", "r": "LLLLrr",
    "s": "SSSSss", "z": "SSSSsz", "S": "SSSSsJ", "c": "TSSSsz",
    "C": "TSSSJJ", "J": "SSSJJz", "j": "SSSJJY",
    "k": "KKKKKk", "g": "KKKKKg", "X": "HHHKK", "h": "HHH",
}  # fmt: skip


def _classes(text: str) -> dict[str, str]:
    """Map sounds to classes: "B=bp" puts b and p in class B."""
    return {sound: group[0] for group in text.split() for sound in group[2:]}


VOWELS = _classes("a=ae i=iI u=ouO")
SOUND_KEY_CLASSES = _classes("B=bpfv T=tdT S=szScCJj K=kgX M=m N=n L=lr")
PHONETIC_KEY_CLASSES = _classes("B=bpf W=vw T=tdT S=szSc J=CJj K=kg H=hX M=m N=n L=l R=r")
SOUND_KEY_LENGTH = 5

_REPEATS = re.compile(r"([^0-9])(?=\1)")


@lru_cache(maxsize=1 << 17)
def sound(spelling: str) -> str:
    """The plain sound of a spelling, with doubled sounds made single."""
    return _REPEATS.sub("", SOUND_RULES.apply(spelling))


@lru_cache(maxsize=1 << 17)
def sounds(script: str, spelling: str) -> tuple[str, ...]:
    """The plain sound of a word, then any others that it may have."""
    spellings = [spelling, *(table.apply(spelling) for table in RESPELLINGS.get(script, ()))]
    return tuple(dict.fromkeys(map(sound, spellings)))


def _consonants(heard: str, classes: dict[str, str]) -> str:
    """The classes of the consonants, without repeats. Digits stay as they are."""
    classified = [one if one.isdigit() else classes.get(one, "") for one in heard]
    return _REPEATS.sub("", "".join(classified))


def sound_keys(word: str) -> list[str]:
    """Loose keys for the dictionary, one for each sound of the word, the likeliest first."""
    script, spelling, _ = parts(word)
    keys = [_consonants(heard, SOUND_KEY_CLASSES) for heard in sounds(script, spelling)]
    return list(dict.fromkeys(key[:SOUND_KEY_LENGTH] or "-" for key in keys))


@lru_cache(maxsize=1 << 17)
def phonetic_key(word: str) -> str:
    """A word's one key, finer than its `sound_keys` but shared by its commonest respellings.

    It names the lists of pairs and chooses the shard of a word's list. It is the classes of the
    consonants, and the first vowel too if they are fewer than three.
    """
    heard = sound(parts(word)[1])
    consonants = _consonants(heard, PHONETIC_KEY_CLASSES)
    if len(consonants) > 2:
        return consonants
    return consonants + next((VOWELS[one] for one in heard if one in VOWELS), "a")
