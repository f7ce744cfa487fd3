"""Normalise names and titles by removing case, accents and punctuation.

The store keeps digests of the results, so these functions must never change their output.
"""

import re
import unicodedata
from functools import lru_cache

# Combining accents, and invisible characters.
_ACCENTS = re.compile("[\u0300-\u036f\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-\u00bf\u2010-\u2bff\u3001-\u3004\u3008-\u303f\u30fb]+")
_UNSPACED = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")


@lru_cache(maxsize=4096)
def label(text: str) -> str:
    if not text.isascii():
        unaccented = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
        text = unicodedata.normalize("NFC", unaccented).replace("ı", "i")
    return " ".join(_PUNCTUATION.sub(" ", text.casefold()).split())


def name_key(name: str) -> str:
    """Return a key that is the same for a name in any case, spacing or word order."""
    words = label(name.partition("\n")[0]).split()
    return "".join(words) if _UNSPACED.search(name) else " ".join(sorted(words))
