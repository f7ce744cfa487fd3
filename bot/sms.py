"""Count the segments of an SMS, and convert text to the GSM 03.38 alphabet.

One character outside that alphabet makes every segment of a text less than half as long.
"""

import math
import unicodedata

from anyascii import anyascii

_DOUBLE = frozenset("^{}\\[]~|€\f")  # each takes the room of two characters
_GSM = (
    _DOUBLE
    | frozenset(map(chr, range(32, 127))) - {"`"}
    | set("\n\r¡£¤¥§¿ÄÅÆÇÉÑÖØÜßàäåæèéìñòöøùüΓΔΘΛΞΠΣΦΨΩ")
)


def is_gsm(text: str) -> bool:
    return _GSM.issuperset(text)


def segments(text: str) -> int:
    """Return the most segments that `text` can be billed as.

    The worst case is a toll-free number, which carries one character less in each part.
    """
    if is_gsm(text):
        units = len(text) + sum(map(_DOUBLE.__contains__, text))
        single_limit, part_limit = 160, 152
    else:
        units = len(text.encode("utf-16-le", "replace")) // 2
        single_limit, part_limit = 70, 66
    return min(units, 1) if units <= single_limit else math.ceil(units / part_limit)


def to_gsm(text: str) -> str:
    """Convert `text` to the GSM alphabet.

    Accents that GSM has are kept, other letters take their nearest Latin form, and emoji go.
    """
    return text if is_gsm(text) else "".join(map(_nearest, unicodedata.normalize("NFC", text)))


def _nearest(character: str) -> str:
    # GSM has only some Greek capitals, and a half-converted name would be harder to read.
    if character in _GSM and not "Γ" <= character <= "Ω":
        return character
    if unicodedata.category(character) in ("So", "Sk") and character not in "`°":
        return ""
    return "".join(filter(_GSM.__contains__, anyascii(character).replace("`", "'")))
