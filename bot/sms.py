"""What a text costs. One character outside GSM 03.38 makes every segment of it less than half as long."""

import math
import unicodedata

from anyascii import anyascii

_DOUBLE = frozenset("^{}\\[]~|€\f")
_GSM = (
    _DOUBLE
    | frozenset(map(chr, range(32, 127))) - {"`"}
    | set("\n\r¡£¤¥§¿ÄÅÆÇÉÑÖØÜßàäåæèéìñòöøùüΓΔΘΛΞΠΣΦΨΩ")
)


def is_gsm(text: str) -> bool:
    return _GSM.issuperset(text)


def segments(text: str) -> int:
    """How many segments `text` is billed as, at worst: toll-free numbers carry one character less in each part."""
    if is_gsm(text):
        units, alone, part = len(text) + sum(map(_DOUBLE.__contains__, text)), 160, 152
    else:
        units, alone, part = len(text.encode("utf-16-le", "replace")) // 2, 70, 66
    return min(units, 1) if units <= alone else math.ceil(units / part)


def to_gsm(text: str) -> str:
    """`text` with the accents that GSM has, other letters in their nearest Latin form, and no pictures."""
    return text if is_gsm(text) else "".join(map(_nearest, unicodedata.normalize("NFC", text)))


def _nearest(character: str) -> str:
    if (
        character in _GSM and not "Γ" <= character <= "Ω"
    ):  # half a Greek name would be harder to read than none
        return character
    if unicodedata.category(character) in ("So", "Sk") and character not in "`°":
        return ""
    return "".join(filter(_GSM.__contains__, anyascii(character).replace("`", "'")))
