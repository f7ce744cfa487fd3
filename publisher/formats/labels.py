"""Names and titles without case, accents or punctuation. The store keeps digests of these, so they cannot change."""

import re
import unicodedata
from functools import lru_cache

_ACCENTS = re.compile(
    "[\u0300-\u036f\u200b-\u200f\u202a-\u202e\u2060\ufeff]"
)  # with the marks that cannot be seen
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-\u00bf\u2010-\u2bff\u3001-\u3004\u3008-\u303f\u30fb]+")
_UNSPACED = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")


@lru_cache(maxsize=4096)
def label(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize(
            "NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
        ).replace("ı", "i")
    return " ".join(_PUNCTUATION.sub(" ", text.casefold()).split())


def name_key(name: str) -> str:
    """The same for one name in any case, spacing and order of words."""
    words = label(name.partition("\n")[0]).split()
    return "".join(words) if _UNSPACED.search(name) else " ".join(sorted(words))
