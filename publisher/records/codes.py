"""A person's code, such as 7K3M-9QXA: seven symbols of Crockford's base 32 and a check symbol.

The check is a polynomial over GF(32), so a code with one wrong symbol, or with any two swapped, is
never valid.
"""

import re
import unicodedata
from collections.abc import Iterator
from hashlib import blake2b
from itertools import count

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"

_SYMBOL_OF_BYTE = (ALPHABET * 8).encode()
_VALUES = {symbol: value for value, symbol in enumerate(ALPHABET)}
# The second group is Cyrillic and the third Greek, for a code that was copied from a poster on one
# of those keyboards.
LOOK_ALIKES = str.maketrans(
    "OIL" + "АВСЕНКМОРТХУІ" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "011" + "ABCEHKM0PTXY1" + "ABEZH1KMN0PTYX"
)
SEPARATORS = re.compile(r"[\s\-‐-―−ー_.#\u200e\u200f]")
# A code has a digit that resembles no letter, so that no name reads as a code. It also has two
# letters, so that no number does.
SHAPE = re.compile(r"(?=.*[2-9])(?=.*[A-Z].*[A-Z])[0-9A-HJKMNP-TV-Z]{8}")


def codes_for(record_id: str) -> Iterator[str]:
    """Yield the codes that a person may have, in order. They get the first that is free.

    Codes are derived from the id, so a poster's code also works at every Reunite registry that
    mirrors ours.
    """
    for attempt in count():
        digest = blake2b(f"{attempt} {record_id}".encode(), digest_size=7).digest()
        body = digest.translate(_SYMBOL_OF_BYTE).decode()
        symbols = body + ALPHABET[_remainder(body + "0")]
        if SHAPE.fullmatch(symbols):
            yield f"{symbols[:4]}-{symbols[4:]}"


def parse_code(text: str) -> str | None:
    """Return the code that `text` spells, or None if it fails the check.

    Case, hyphens and look-alike characters make no difference.
    """
    symbols = _symbols(text)
    if not SHAPE.fullmatch(symbols) or _remainder(symbols):
        return None
    return f"{symbols[:4]}-{symbols[4:]}"


def looks_like_code(text: str) -> bool:
    """Return whether `text` is a code or a mistyped one.

    A mistyped code should be answered with "check the code" rather than with a name search.
    """
    return SHAPE.fullmatch(_symbols(text)) is not None


def _symbols(text: str) -> str:
    normalized = unicodedata.normalize("NFKC", text[:40])
    plain = SEPARATORS.sub("", normalized).upper().translate(LOOK_ALIKES)
    return "".join(str(unicodedata.decimal(symbol, symbol)) for symbol in plain)


def _remainder(symbols: str) -> int:
    total = 0
    for symbol in symbols:
        total <<= 1
        if total & 32:
            total ^= 0b100101  # x^5 + x^2 + 1
        total ^= _VALUES[symbol]
    return total
