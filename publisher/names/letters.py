"""What each character stands for: a mark for its script, then Latin letters.

Text is decomposed (NFKD) first, so accents, Hangul's jamo and kana's voicing marks arrive on their
own. anyascii spells every letter, unless a table here has a spelling closer to how names sound.
"""

import re
import unicodedata
from functools import cache

from anyascii import anyascii

from publisher.names import chinese

LATIN, CYRILLIC, GREEK, ARABIC, HEBREW, DEVANAGARI = "L", "C", "G", "A", "H", "D"
KANA, HANGUL, HAN, VOWELLESS, NUMBER = "K", "N", "Z", "V", "I"
"""`VOWELLESS` is for the other scripts that leave vowels unwritten, such as Thai and Bengali."""
ANY_SCRIPT = "_"
"""Marks a character that goes on with the word before it, whatever that word's script."""

_SCRIPTS = (
    (0x0370, 0x03FF, GREEK),
    (0x0400, 0x052F, CYRILLIC),
    (0x0590, 0x05FF, HEBREW),
    (0x0600, 0x06FF, ARABIC),
    (0x0700, 0x08FF, VOWELLESS),
    (0x0900, 0x097F, DEVANAGARI),
    (0x0980, 0x109F, VOWELLESS),
    (0x1100, 0x11FF, HANGUL),
    (0x1780, 0x17FF, VOWELLESS),
    (0x3040, 0x30FF, KANA),
    (0x3400, 0x9FFF, HAN),
)
_FIRST_HANGUL_VOWEL = 0x1160


def _table(text: str) -> dict[str, str]:
    """Map letters to spellings: "үұ=u" spells both letters as u."""
    groups = [group.split("=") for group in text.split()]
    return {character: spelling for characters, spelling in groups for character in characters}


# Capitals and punctuation are hints for the rules in `spelling`, which remove them.
_SPELLINGS = {
    **_table("ə=a ı=i ß=ss þ=th ð=d ŋ=ng"),
    **_table("х=kh ц=ts щ=sht ъ=U ь= ы=y э=e ю=yu я=ya є=ye"),
    **_table("ғ=g қ=k ң=n ө=o үұ=u ҳһ=h ҷҗ=j ә=a"),
    **_table("β=v η=i υ=Y φ=f χ=ch ξ=x ω=o"),
    **_table("اٱ=a ى=a ة=a ع=E ء= حهھہۀە=H خ=kh ث=th ذ=dh ظ=z ض=d"),
    **_table("ص=s ط=t ق=q غ=gh ج=j چ=ch ژ=zh"),
    **_table("وۆۇ=W يیېےێ=Y ڤ=v گڨڭ=g كک=k"),
    **_table("א=A ב=B ג=g ה=H ו=W ז=z ח=X ט=t י=Y כ=K ך=kh"),
    **_table("ס=s ע=E פ=P ף=f צץ=ts ק=k ש=sh ת=t װ=WW ײ=YY"),
    **_table("अआ=A इई=I उऊ=U एऐऍ=E ओऑ=O औ=AU ऋ=RI"),
    **_table("ा=*A िी=*I ुू=*U ेॅ=*E ै=*AI ोॉ=*O ौ=*AU ृ=*RI"),
    **_table("ंँ=N ः=H ्=* ़=. च=cha छ=chha शष=sha व=va ङञण=na फ=pha"),
    **_table("ー=- っッ=Q ゃャ=Ya ゅュ=Yu ょョ=Yo"),
    **_table("ぁァ=A ぃィ=I ぅゥ=U ぇェ=E ぉォ=O をヲ=o \u3099=: \u309a=."),
    **_table("ᄋ= ᄅ=r ᅴ=eui ᆨᆩᆿ=k ᆮᆺᆻᆽᆾᇀ=t ᆸᇁ=p ᆯ=l ᆼ=ng"),
}
_VOWEL_POINTS = re.compile("[\u0591-\u05c7\u064b-\u065f\u0670\u0640]")


@cache
def letter(character: str) -> str:
    """A character's entry: its script's mark and its spelling, or "" if it has none.

    A Chinese character's spelling is its `chinese.readings`, separated by spaces.
    """
    point = ord(character)
    category = unicodedata.category(character)
    if point > 0xFFFF or not (category[0] in "LM" or category == "Nd"):
        return ""
    if category == "Nd":
        return f"{NUMBER}{unicodedata.decimal(character)}"
    if _VOWEL_POINTS.match(character):
        return ANY_SCRIPT
    script = next((script for first, last, script in _SCRIPTS if first <= point <= last), LATIN)
    if script == HAN:
        readings = chinese.readings(character)
        return HAN + " ".join(readings) if readings else ""
    spelling = _SPELLINGS.get(character)
    if spelling is None:
        spelling = re.sub("[^a-z]", "", anyascii(character).lower())
        if script == DEVANAGARI and spelling and category == "Lo":
            spelling += "a"  # a consonant's inherent vowel
    if script == HANGUL and point < _FIRST_HANGUL_VOWEL:
        # A leading consonant starts a syllable, and each syllable is a word.
        spelling = " " + spelling
    if script == LATIN and not spelling:
        return ANY_SCRIPT
    return script + spelling
