"""Text as it is compared: whatever its case, accents, punctuation and width."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import TypeVar

from publisher.records.values import storable

UNSPACED = "\u3005\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003134f"  # scripts that put no space between words

_IS_UNSPACED = re.compile(f"[{UNSPACED}]")
# Direction marks, zero-width spaces, and the vowel marks and stretching that Arabic may or may not be typed with.
_INVISIBLE = re.compile(
    "[\u00ad\u061c\u0640\u064b-\u0652\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
)
_FOREIGN_DIGIT = re.compile(r"(?![0-9])\d")
_SAME_LETTER = {"ı": "i", "ة": "ه", "ى": "ي", "ँ": "ं", "ʼ": " "}
_LONGEST_REMEMBERED = 200

T = TypeVar("T")


def remembered(read: Callable[[str], T]) -> Callable[[str], T]:
    """Keep what `read` makes of short texts: a list says "admitted" thousands of times."""
    cached = lru_cache(maxsize=16384)(read)

    @wraps(read)
    def read_once(text: str) -> T:
        return cached(text) if len(text) <= _LONGEST_REMEMBERED else read(text)

    return read_once


def tidy(text: str) -> str:
    """`text` in the form that everything here expects: ordinary widths and digits, single spaces, no blank lines."""
    text = storable(text)
    if not text.isascii():
        text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text))
        text = _FOREIGN_DIGIT.sub(lambda digit: str(unicodedata.decimal(digit[0])), text)
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def fold(text: str) -> str:
    """Bare lower-case letters and spaces, one for each character, so that a place in it is a place in `text`."""
    return text.translate(_FOLDING)


def words_of(text: str) -> str:
    """Tidy `text` for comparing whole."""
    return " ".join(fold(text).split())


@lru_cache(maxsize=16384)
def cell_key(text: str) -> str:
    """Any short text for comparing whole. Spaces mean nothing in the scripts that have none: 氏　名."""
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
        if (
            lower < "\u0900" or "\u1e00" <= lower < "\u2000"
        ):  # further on, a mark makes another letter
            lower = unicodedata.normalize("NFD", lower)[0]
        is_emoji_mark = lower in "\ufe0f\u20e3"
        is_part_of_word = unicodedata.category(lower)[0] in "LMN" and not is_emoji_mark
        self[code] = _SAME_LETTER.get(lower, lower) if is_part_of_word else " "
        return self[code]


_FOLDING = _Folding()
