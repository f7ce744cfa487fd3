"""How a Chinese character is spelled in pinyin, Wade-Giles and Hong Kong's Cantonese.

The dictionaries take a second to load, so they are imported on the first character that needs them.
"""

import os
import re
from collections.abc import Callable
from functools import cache

# Characters that are read differently in a family name than in running text.
_MANDARIN_IN_NAMES = {
    "曾": "zeng", "单": "shan", "区": "ou", "解": "xie", "仇": "qiu", "朴": "piao", "查": "zha",
    "翟": "zhai", "缪": "miao", "覃": "qin", "长": "chang", "沈": "shen", "柏": "bo", "都": "du",
}  # fmt: skip
_CANTONESE_IN_NAMES = {"曾": "zang", "单": "sin", "区": "au", "仇": "sau", "任": "jam", "费": "bei"}

_PINYIN_TO_WADE_GILES = (
    (r"^([zc])i$", "tzu"), (r"^si$", "szu"), (r"^(zh|ch|sh|r)i$", r"\1ih"), (r"^([gkh])e$", r"\1o"),
    (r"^(?![gkh]|sh)(.+)uo$", r"\1o"), (r"^([gk])ui$", r"\1uei"), (r"(i|y)an$", r"\1en"),
    (r"ong$", "ung"), (r"(ie|ue|ye)$", r"\1h"), (r"^you$", "yu"), (r"^er$", "erh"),
    (r"^(zh|j|q)", "ch"), (r"^(z|c(?!h))", "ts"), (r"^x", "hs"), (r"^r", "j"),
    (r"^b", "p"), (r"^d", "t"), (r"^g", "k"),
)  # fmt: skip
_JYUTPING_TO_HONG_KONG = (
    (r"^[zc](?=eoi|a[mn]g|oi|e$|ang)", "ts"), (r"^[zc]", "ch"), (r"^jyu", "yu"), (r"^j", "y"),
    (r"^b", "p"), (r"^d", "t"), (r"^g", "k"), (r"aa", "a"), (r"eoi", "ui"), (r"eo", "u"), (r"oe", "eu"),
    (r"(?<=.)yu", "u"), (r"u(?<=[hsy]u)(?=[nt]$)", "ue"), (r"ou$", "o"), (r"(?<=[kl])ei$", "i"),
    (r"^m$", "ng"),
)  # fmt: skip


def readings(character: str) -> list[str] | None:
    """The simplified form of `character`, then its three spellings; None if no dictionary has it."""
    mandarin, cantonese, simplify = _dictionaries()
    simple = simplify(character)
    if len(simple) != 1 or ord(simple) > 0xFFFF:
        simple = character
    pinyin = _MANDARIN_IN_NAMES.get(simple) or mandarin(simple) or mandarin(character)
    if not pinyin:
        return None
    jyutping = _CANTONESE_IN_NAMES.get(simple) or cantonese(character) or cantonese(simple)
    hong_kong = _respell(jyutping, _JYUTPING_TO_HONG_KONG) if jyutping else pinyin
    return [simple, pinyin, _respell(pinyin, _PINYIN_TO_WADE_GILES), hong_kong]


@cache
def _respell(syllable: str, rules: tuple[tuple[str, str], ...]) -> str:
    for pattern, replacement in rules:
        syllable = re.sub(pattern, replacement, syllable)
    return syllable


@cache
def _dictionaries() -> tuple[Callable[[str], str], Callable[[str], str], Callable[[str], str]]:
    os.environ.setdefault("PYPINYIN_NO_PHRASES", "1")  # Names are read one character at a time.
    import ToJyutping
    from anyascii import anyascii
    from opencc import OpenCC
    from pypinyin.pinyin_dict import pinyin_dict

    from_japanese, to_simplified = OpenCC("jp2t"), OpenCC("t2s")

    def mandarin(character: str) -> str:
        return anyascii(pinyin_dict.get(ord(character), "").partition(",")[0])

    def cantonese(character: str) -> str:
        return re.sub(r"\d.*", "", ToJyutping.get_jyutping_list(character)[0][1] or "")

    def simplify(character: str) -> str:
        return str(to_simplified.convert(from_japanese.convert(character)))

    return mandarin, cantonese, simplify
