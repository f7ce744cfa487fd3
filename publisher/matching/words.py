"""Which words of two names stand for each other. Stricter than search, which may offer a relative."""

from functools import lru_cache
from string import ascii_lowercase

from rapidfuzz.distance import OSA

from publisher.names.letters import HAN, HANGUL
from publisher.names.nicknames import other_names
from publisher.names.similarity import ALIKE, sound_similarity, word_of
from publisher.names.sounds import sound_keys
from publisher.names.spelling import Reading

_ACROSS_SCRIPTS = 60  # of `sound_similarity`, which there compares two guesses at the vowels


def aligned(ours: Reading, theirs: Reading) -> tuple[Reading, Reading, list[tuple[str, str]]]:
    """The two names, with words joined where the other joins them, and the pairs of words that match."""
    if ours[0][0] == theirs[0][0] and ours[0][0] in (HAN, HANGUL):
        # Each block is written one way, and its place counts. A dialect's reading is for other scripts.
        written = ours[0][0] == HANGUL or word_of(ours[0]).characters
        return (
            ours,
            theirs,
            [(x, y) for x, y in zip(ours, theirs, strict=False) if x == y and written],
        )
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
        hints = _hints(word)
        for other in left:
            if not hints.isdisjoint(_hints(other)) and respelt(word, other):
                left.remove(other)
                pairs.append((word, other))
                break
    return pairs


def _joined(name: Reading, free: list[str], others: list[str]) -> Reading | None:
    """`name` with two of its `free` words as one, if that is among `others`: "Min jun" and "Minjun"."""
    for at in range(len(name) - 1):
        if name[at] in free and name[at + 1] in free:
            first = word_of(name[at])
            whole = first.script + first.spelling + word_of(name[at + 1]).spelling
            for word in others:
                alike = abs(len(word) - len(whole)) < 3 and not _starts(word).isdisjoint(
                    _starts(name[at])
                )
                if alike and (word == whole or respelt(whole, word)):
                    return (*name[:at], whole, *name[at + 2 :])
    return None


@lru_cache(maxsize=1 << 18)
def respelt(one: str, other: str) -> bool:
    """Whether two different words are one name: a slip, an initial, a nickname, another spelling or script."""
    a, b = word_of(one), word_of(other)
    short, long = (
        (a.spelling, b.spelling) if len(a.spelling) <= len(b.spelling) else (b.spelling, a.spelling)
    )
    if a.script == b.script:
        # Mario and Maria, Luis and Luisa, Ivanov and Ivanova are a slip apart, and of one family.
        gendered = long == short + "a" or (
            short[:-1] == long[:-1] and short[-1] + long[-1] in ("ao", "oa")
        )
        if gendered or a.characters or b.characters:
            return False
        slips = len(long) // 3 if len(long) > 3 and not a.script else 0
        if OSA.distance(short, long, score_cutoff=3) <= slips or (
            len(long) > 2 and sorted(short) == sorted(long)
        ):
            return True
    if (len(short) == 1 and long.startswith(short)) or long in other_names().get(short, ()):
        return True
    if _starts(one).isdisjoint(_starts(other)):
        return False
    same_consonants = a.script != b.script and not {*sound_keys(one)}.isdisjoint(sound_keys(other))
    return sound_similarity(a, b) >= (_ACROSS_SCRIPTS if same_consonants else ALIKE)


@lru_cache(maxsize=1 << 17)
def _hints(word: str) -> frozenset[str]:
    """Two words that share none of these are not worth a closer look."""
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
def _starts(word: str) -> frozenset[str]:
    """The first consonants that a word may have: a quick way to tell most words apart."""
    return frozenset(key[0] for key in sound_keys(word))
