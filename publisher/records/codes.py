"""A person's code, such as 7K3M-9QXA: seven symbols of Crockford's base 32 and a check symbol.

The check is a polynomial over GF(32), so one wrong symbol, or any two swapped, is never a valid code.
"""

import re
import unicodedata
from collections.abc import Iterator
from hashlib import blake2b
from itertools import count

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"

_SYMBOL_OF_BYTE = (ALPHABET * 8).encode()
_VALUES = {symbol: value for value, symbol in enumerate(ALPHABET)}
# The second group is Cyrillic and the third Greek: a code copied from a poster on those keyboards.
LOOK_ALIKES = str.maketrans(
    "OIL" + "АВСЕНКМОРТХУІ" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "011" + "ABCEHKM0PTXY1" + "ABEZH1KMN0PTYX"
)
SEPARATORS = re.compile(r"[\s\-‐-―−ー_.#\u200e\u200f]")
# A digit that resembles no letter keeps names from reading as codes, and two letters keep numbers from it.
SHAPE = re.compile(r"(?=.*[2-9])(?=.*[A-Z].*[A-Z])[0-9A-HJKMNP-TV-Z]{8}")


def codes_for(record_id: str) -> Iterator[str]:
    """The codes that a person may have, in order: they get the first that is free.

    Codes follow from the id, so a poster's code also works at every Reunite registry that mirrors ours.
    """
    for attempt in count():
        digest = blake2b(f"{attempt} {record_id}".encode(), digest_size=7).digest()
        body = digest.translate(_SYMBOL_OF_BYTE).decode()
        symbols = body + ALPHABET[_remainder(body + "0")]
        if SHAPE.fullmatch(symbols):
            yield f"{symbols[:4]}-{symbols[4:]}"


def parse_code(text: str) -> str | None:
    """The code that `text` spells, whatever its case, hyphens and look-alikes; None if the check fails."""
    symbols = _symbols(text)
    if not SHAPE.fullmatch(symbols) or _remainder(symbols):
        return None
    return f"{symbols[:4]}-{symbols[4:]}"


def looks_like_code(text: str) -> bool:
    """True for a code and for a mistyped one, which deserves "check the code" rather than a name search."""
    return SHAPE.fullmatch(_symbols(text)) is not None


def _symbols(text: str) -> str:
    plain = (
        SEPARATORS.sub("", unicodedata.normalize("NFKC", text[:40])).upper().translate(LOOK_ALIKES)
    )
    return "".join(str(unicodedata.decimal(symbol, symbol)) for symbol in plain)


def _remainder(symbols: str) -> int:
    total = 0
    for symbol in symbols:
        total <<= 1
        if total & 32:
            total ^= 0b100101  # x^5 + x^2 + 1
        total ^= _VALUES[symbol]
    return total
