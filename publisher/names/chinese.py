"""How a Chinese character is spelled in pinyin, Wade-Giles and Hong Kong's Cantonese.

The dictionaries take a second to load, so they are imported when a character first needs them.
"""

import os
import re
from collections.abc import Callable
from functools import cache

from publisher.names.rewriting import InOrder, Rule

# Characters that are read differently in a family name than in running text.
_MANDARIN_IN_NAMES = {
    "曾": "zeng", "单": "shan", "区": "ou", "解": "xie", "仇": "qiu", "朴": "piao", "查": "zha",
    "翟": "zhai", "缪": "miao", "覃": "qin", "长": "chang", "沈": "shen", "柏": "bo", "都": "du",
}  # fmt: skip
_CANTONESE_IN_NAMES = {"曾": "zang", "单": "sin", "区": "au", "仇": "sau", "任": "jam", "费": "bei"}

# These rules are not exported, so they may look behind: the browser gets their results.
PINYIN_TO_WADE_GILES = InOrder(
    Rule("^([zc])i$", "tzu", "zi", "tzu"),
    Rule("^si$", "szu", "si", "szu"),
    Rule("^(zh|ch|sh|r)i$", "$1ih", "shi", "shih"),
    Rule("^([gkh])e$", "$1o", "ke", "ko"),
    Rule("^(?![gkh]|sh)(.+)uo$", "$1o", "luo", "lo"),
    Rule("^([gk])ui$", "$1uei", "gui", "kuei"),
    Rule("(i|y)an$", "$1en", "tian", "tien"),
    Rule("ong$", "ung", "song", "sung"),
    Rule("(ie|ue|ye)$", "$1h", "jie", "chieh"),
    Rule("^you$", "yu", "you", "yu"),
    Rule("^er$", "erh", "er", "erh"),
    Rule("^(zh|j|q)", "ch", "zhang", "chang"),
    Rule("^(z|c(?!h))", "ts", "cai", "tsai"),
    Rule("^x", "hs", "xu", "hsu"),
    Rule("^r", "j", "ren", "jen"),
    Rule("^b", "p", "bai", "pai"),
    Rule("^d", "t", "deng", "teng"),
    Rule("^g", "k", "gao", "kao"),
)
JYUTPING_TO_HONG_KONG = InOrder(
    Rule("^[zc](?=eoi|a[mn]g|oi|e$|ang)", "ts", "coi", "tsoi"),
    Rule("^[zc]", "ch", "zau", "chau"),
    Rule("^jyu", "yu", "jyu", "yu"),
    Rule("^j", "y", "jan", "yan"),
    Rule("^b", "p", "bou", "po"),
    Rule("^d", "t", "dang", "tang"),
    Rule("^g", "k", "gam", "kam"),
    Rule("aa", "a", "maa", "ma"),
    Rule("eoi", "ui", "heoi", "hui"),
    Rule("eo", "u", "leon", "lun"),
    Rule("oe", "eu", "loeng", "leung"),
    Rule("(?<=.)yu", "u", "zyu", "chu"),
    Rule("u(?<=[hsy]u)(?=[nt]$)", "ue", "syun", "suen"),
    Rule("ou$", "o", "hou", "ho"),
    Rule("(?<=[kl])ei$", "i", "lei", "li"),
    Rule("^m$", "ng", "m", "ng"),
)


def readings(character: str) -> list[str] | None:
    """The simplified character, then its three spellings; None if no dictionary has it."""
    mandarin, cantonese, simplify = _dictionaries()
    simple = simplify(character)
    if len(simple) != 1 or ord(simple) > 0xFFFF:
        simple = character
    pinyin = _MANDARIN_IN_NAMES.get(simple) or mandarin(simple) or mandarin(character)
    if not pinyin:
        return None
    jyutping = _CANTONESE_IN_NAMES.get(simple) or cantonese(character) or cantonese(simple)
    hong_kong = _respell(jyutping, JYUTPING_TO_HONG_KONG) if jyutping else pinyin
    return [simple, pinyin, _respell(pinyin, PINYIN_TO_WADE_GILES), hong_kong]


@cache
def _respell(syllable: str, table: InOrder) -> str:
    return table.apply(syllable)


@cache
def _dictionaries() -> tuple[Callable[[str], str], Callable[[str], str], Callable[[str], str]]:
    """Functions from a character to its pinyin, its Jyutping and its simplified form."""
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
