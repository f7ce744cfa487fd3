"""Match the words of one name with the words of another.

This is stricter than search, where it is acceptable to offer a relative.
"""

from functools import lru_cache
from string import ascii_lowercase

from rapidfuzz.distance import OSA

from publisher.names.letters import HAN, HANGUL
from publisher.names.nicknames import other_names
from publisher.names.similarity import ALIKE, sound_similarity, word_of
from publisher.names.sounds import sound_keys
from publisher.names.spelling import Reading

# The least `sound_similarity` for words in different scripts, where the vowels are only guesses.
_ALIKE_ACROSS_SCRIPTS = 60


def aligned(ours: Reading, theirs: Reading) -> tuple[Reading, Reading, list[tuple[str, str]]]:
    """Return the two names and the pairs of their words that match.

    Two words of one name are joined if the other name writes them as one.
    """
    if ours[0][0] == theirs[0][0] and ours[0][0] in (HAN, HANGUL):
        # Each block has one written form, and its position matters. A dialect's reading is only
        # for comparing with other scripts.
        written = ours[0][0] == HANGUL or word_of(ours[0]).characters
        same = [(x, y) for x, y in zip(ours, theirs, strict=False) if x == y and written]
        return ours, theirs, same
    pairs = _paired(ours, theirs)
    if len(ours) != len(theirs) and len(pairs) < min(len(ours), len(theirs)):
        free_ours = [word for word in ours if all(word != one for one, _ in pairs)]
        free_theirs = [word for word in theirs if all(word != other for _, other in pairs)]
        if len(ours) > len(theirs) and (joined := _joined(ours, free_ours, free_theirs)):
            return aligned(joined, theirs)
        if len(theirs) > len(ours) and (joined := _joined(theirs, free_theirs, free_ours)):
            return aligned(ours, joined)
    return ours, theirs, pairs


def _paired(ours: Reading, theirs: Reading) -> list[tuple[str, str]]:
    left, pairs, unmatched = list(theirs), [], []
    for word in ours:
        if word in left:
            left.remove(word)
            pairs.append((word, word))
        else:
            unmatched.append(word)
    for word in unmatched:
        features = _features(word)
        for other in left:
            if not features.isdisjoint(_features(other)) and is_variant(word, other):
                left.remove(other)
                pairs.append((word, other))
                break
    return pairs


def _joined(name: Reading, free: list[str], others: list[str]) -> Reading | None:
    """Return `name` with two adjacent `free` words joined, if that gives one of `others`.

    For example, "Min jun" is joined to match "Minjun".
    """
    for at in range(len(name) - 1):
        if name[at] in free and name[at + 1] in free:
            first = word_of(name[at])
            whole = first.script + first.spelling + word_of(name[at + 1]).spelling
            for word in others:
                if abs(len(word) - len(whole)) >= 3 or _first_consonants(word).isdisjoint(
                    _first_consonants(name[at])
                ):
                    continue
                if word == whole or is_variant(whole, word):
                    return (*name[:at], whole, *name[at + 2 :])
    return None


@lru_cache(maxsize=1 << 18)
def is_variant(one: str, other: str) -> bool:
    """Return whether two different words are the same name.

    They may differ by a typo, or one may be an initial, a nickname, another spelling or in another
    script.
    """
    a, b = word_of(one), word_of(other)
    short, long = a.spelling, b.spelling
    if len(short) > len(long):
        short, long = long, short
    if a.script == b.script:
        # Mario and Maria, Luis and Luisa, or Ivanov and Ivanova differ by one letter, but are
        # likely to be relatives.
        gendered = long == short + "a" or (
            short[:-1] == long[:-1] and short[-1] + long[-1] in ("ao", "oa")
        )
        if gendered or a.characters or b.characters:
            return False
        max_typos = len(long) // 3 if len(long) > 3 and not a.script else 0
        if OSA.distance(short, long, score_cutoff=3) <= max_typos:
            return True
        if len(long) > 2 and sorted(short) == sorted(long):
            return True
    if (len(short) == 1 and long.startswith(short)) or long in other_names().get(short, ()):
        return True
    if _first_consonants(one).isdisjoint(_first_consonants(other)):
        return False
    same_consonants = a.script != b.script and not {*sound_keys(one)}.isdisjoint(sound_keys(other))
    return sound_similarity(a, b) >= (_ALIKE_ACROSS_SCRIPTS if same_consonants else ALIKE)


@lru_cache(maxsize=1 << 17)
def _features(word: str) -> frozenset[str]:
    """Return cheap features of a word. Two words that share none are not worth comparing."""
    spelling = word_of(word).spelling
    sounds = (key[:2] for key in sound_keys(word))
    edges = (
        f"{spelling[:2]}<",
        f"{spelling[-2:]}>",
        "".join(sorted(spelling)),
        f"{spelling[0]}{spelling[-1]}=",
    )
    initial = [f"{spelling}{letter}<" for letter in ascii_lowercase] if len(spelling) == 1 else []
    return frozenset((*sounds, *edges, *initial, spelling, *other_names().get(spelling, ())))


@lru_cache(maxsize=1 << 17)
def _first_consonants(word: str) -> frozenset[str]:
    """Return the first consonants that a word may have, which quickly tell most words apart."""
    return frozenset(key[0] for key in sound_keys(word))
