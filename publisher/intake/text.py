"""Normalize text so that it compares equal whatever its case, accents, punctuation and width."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import TypeVar

from publisher.records.values import storable

# The scripts that put no space between words.
UNSPACED = "\u3005\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003134f"

_IS_UNSPACED = re.compile(f"[{UNSPACED}]")
# Direction marks, zero-width spaces, and Arabic's optional vowel marks and stretching character.
_INVISIBLE = re.compile(
    "[\u00ad\u061c\u0640\u064b-\u0652\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
)
_FOREIGN_DIGIT = re.compile(r"(?![0-9])\d")
_SAME_LETTER = {"ı": "i", "ة": "ه", "ى": "ي", "ँ": "ं", "ʼ": " "}
_MAX_CACHED_LENGTH = 200

T = TypeVar("T")


def cache_short_texts(read: Callable[[str], T]) -> Callable[[str], T]:
    """Cache the results of `read` for short texts: a list says "admitted" thousands of times."""
    cached = lru_cache(maxsize=16384)(read)

    @wraps(read)
    def read_once(text: str) -> T:
        return cached(text) if len(text) <= _MAX_CACHED_LENGTH else read(text)

    return read_once


def tidy(text: str) -> str:
    """Return `text` in the "tidy" form that the rest of this package expects.

    Tidy text has ordinary widths and digits, single spaces and no blank lines.
    """
    text = storable(text)
    if not text.isascii():
        text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text))
        text = _FOREIGN_DIGIT.sub(lambda digit: str(unicodedata.decimal(digit[0])), text)
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def fold(text: str) -> str:
    """Reduce `text` to lower-case letters without accents, digits and spaces.

    Each character becomes exactly one, so a position in the result is the same position in `text`.
    """
    return text.translate(_FOLDING)


def words_of(text: str) -> str:
    """Return the folded words of tidy `text`, joined by single spaces, for comparing it whole."""
    return " ".join(fold(text).split())


@lru_cache(maxsize=16384)
def cell_key(text: str) -> str:
    """Return a key for comparing any short text as a whole. The text need not be tidy.

    Spaces are dropped in scripts that do not use them, as in 氏　名.
    """
    words = words_of(tidy(text))
    return words.replace(" ", "") if is_unspaced(words) else words


def is_unspaced(text: str) -> bool:
    return _IS_UNSPACED.search(text) is not None


def has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


class _Folding(dict[int, str]):
    """A table for `str.translate` that fills as characters are met."""

    def __missing__(self, code: int) -> str:
        lower = chr(code).lower()[0]
        # Strip accents only in these ranges. In other scripts, a mark makes a different letter.
        if lower < "\u0900" or "\u1e00" <= lower < "\u2000":
            lower = unicodedata.normalize("NFD", lower)[0]
        is_emoji_mark = lower in "\ufe0f\u20e3"
        is_part_of_word = unicodedata.category(lower)[0] in "LMN" and not is_emoji_mark
        self[code] = _SAME_LETTER.get(lower, lower) if is_part_of_word else " "
        return self[code]


_FOLDING = _Folding()
