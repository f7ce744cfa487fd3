"""Headers, status words and titles, as they are compared: without case, accents or punctuation."""

import re
import unicodedata
from functools import lru_cache
from itertools import product

_ACCENTS = re.compile("[\u0300-\u036f\u200b-\u200f\u202a-\u202e\u2060\ufeff]")  # with the marks that cannot be seen
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-\u00bf\u2010-\u2bff\u3001-\u3004\u3008-\u303f\u30fb]+")


@lru_cache(maxsize=4096)
def label(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text))).replace("ı", "i")
    return " ".join(_PUNCTUATION.sub(" ", text.casefold()).split())


def labels(phrases: str) -> frozenset[str]:
    """The labels in a comma-separated list, where "herid{o|a}" stands for both of its spellings."""
    return frozenset(
        label("".join(spelling))
        for phrase in phrases.split(",")
        for spelling in product(*(part.split("|") for part in re.split("[{}]", phrase)))
    ) - {""}


def finder(phrases: str) -> re.Pattern[str]:
    """Finds any of the `labels` inside a label: as whole words, in the scripts that have spaces."""
    words = sorted(labels(phrases), key=lambda word: (-len(word), word))
    return re.compile("|".join(rf"\b{word}\b" if word.isascii() else word for word in words))
