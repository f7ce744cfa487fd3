"""How likely two records are to be one person, after Fellegi and Sunter.

Each agreement counts by its rarity, in bits: log2 of how much likelier it is for one person than for two.
Relatives break that model, because they share a name and an address without being one person, so a pair
that could be relatives must also pass `_could_be_relatives`.
"""

from collections.abc import Callable
from functools import lru_cache
from math import log2
from typing import NamedTuple

from rapidfuzz.distance import OSA

from publisher.duplicates.profile import PLACES, Profile, name_value, word_value
from publisher.names.likeness import ALIKE, by_sound, word_of
from publisher.names.nicknames import other_names
from publisher.names.spelling import Reading

THRESHOLD = 0.0  # bits: as likely one person as two

_GENERATION = 14  # years
_NEAR = 2.0  # bits less for a value that is only nearly the same
# What a plain disagreement costs. One person's two records differ in each of these about once in 15 to 30.
_OTHER_WORD, _OTHER_BIRTH, _OTHER_SEX, _OTHER_PLACE = -3.5, -4.5, -6.0, -3.5
# A small registry cannot show how rare a value is. It is taken to be among this many people besides.
_UNSEEN = {"word": 400, "street": 400, "neighbourhood": 50, "postal code": 50, "town": 20, "state": 3}


class Rarity(NamedTuple):
    people: int
    count: Callable[[str], int]

    def bits(self, kind: str, *values: str) -> float:
        others = max(max(map(self.count, values)) - 1, 1)
        return log2((self.people + _UNSEEN[kind]) / others)


class Verdict(NamedTuple):
    bits: float  # the odds that the two are one person, as a power of two
    reasons: tuple[str, ...]


class _Names(NamedTuple):
    bits: float
    shared: int  # words
    exact: bool
    clash: bool  # each has a word that the other lacks
    given_shared: bool


def weigh(a: Profile, b: Profile, rarity: Rarity) -> Verdict | None:
    """None unless the two are more likely than not to be one person."""
    birth_bits, birth = _birth(a, b)
    names = max((_names(a, x, b, y, rarity) for x in a.names for y in b.names), default=None)
    if names is None:
        return None
    other_sex = bool(a.sex and b.sex and a.sex != b.sex)
    if names.clash and not names.given_shared and birth not in _SAME_BIRTH:
        return None  # most pairs end here, before the costlier comparison of places
    place_bits, same_places = _places(a, b, rarity)
    sex_bits = _OTHER_SEX if other_sex else 1.0 if a.sex and b.sex else 0.0
    bits = names.bits + birth_bits + place_bits + sex_bits - log2(rarity.people)
    if bits < THRESHOLD or _could_be_relatives(a, b, names, birth, other_sex, same_places):
        return None
    reasons = [_name_reason(names), birth, *(f"same {kind}" for kind in same_places), "sex differs" * other_sex]
    if a.places[3] and b.places[3] and "town" not in same_places:
        reasons.append("towns differ")
    return Verdict(bits, tuple(filter(None, reasons)))


def _could_be_relatives(a: Profile, b: Profile, names: _Names, birth: str, other_sex: bool, places: list[str]) -> bool:
    # Somebody who reports two people knows that they are two, unless they sent the same report twice.
    one_reporter = bool(a.reporter) and a.reporter == b.reporter
    other_birth = birth in (_OTHER_AGE, _OTHER_GENERATION)
    if names.clash and not names.given_shared:  # brothers, sisters, spouses: only a birth date can say otherwise
        return other_sex or one_reporter or (not names.shared and len(a.birth) + len(b.birth) < 20)
    if other_sex and not names.exact:
        return True
    if other_birth and (one_reporter or other_sex):
        return True
    if birth == _OTHER_GENERATION or (other_birth and names.shared < 2):
        # A namesake parent. But a typed date can be wholly wrong, as an age that somebody judged cannot.
        return len(a.birth) + len(b.birth) < 20 or len({"street", "neighbourhood", "postal code"} & {*places}) < 1
    return False


def _name_reason(names: _Names) -> str:
    if names.clash:
        return "family names differ" if names.given_shared else "names differ: they may be twins"
    return "same name" if names.exact else "similar name" if names.shared > 1 else "one name in common"


def _names(a: Profile, ours: Reading, b: Profile, theirs: Reading, rarity: Rarity) -> _Names:
    ours, theirs = _joined(ours, theirs), _joined(theirs, ours)
    alike = sorted(
        (-like, x, y) for x, one in enumerate(ours) for y, other in enumerate(theirs) if (like := _likeness(one, other))
    )
    bits, exact, used_x, used_y = 0.0, len(ours) == len(theirs), set(), set()
    for like, x, y in alike:
        if x not in used_x and y not in used_y:
            used_x.add(x)
            used_y.add(y)
            exact = exact and like == -2
            word_bits = rarity.bits("word", word_value(ours[x]), word_value(theirs[y])) - (like != -2) * _NEAR
            bits += min(word_bits, 3.0) if 1 in (len(ours[x]), len(theirs[y])) else word_bits
    shared = len(used_x)
    clash = shared < min(len(ours), len(theirs))
    if not clash and (namesakes := max(rarity.count(name_value(name)) for name in (ours, theirs))) > 3:
        # Words of one language go together, so a whole name is commoner than its words make it seem.
        bits = min(bits, log2(rarity.people / (namesakes - 3)) + 1)
    given_shared = (
        bool(a.given and b.given)
        and {*a.given} <= {ours[x] for x in used_x}
        and {*b.given} <= {theirs[y] for y in used_y}
    )
    unmatched = min(len(ours), len(theirs)) - shared
    return _Names(bits + unmatched * _OTHER_WORD, shared, exact and not clash, clash, given_shared)


def _joined(name: Reading, other: Reading) -> Reading:
    """`name` with two of its words as one, where `other` writes them so: "Min jun" and "Minjun"."""
    if len(name) > len(other):
        for at in range(len(name) - 1):
            first, second = word_of(name[at]), word_of(name[at + 1])
            whole = first.script + first.spelling + second.spelling
            apart = any(_likeness(word, theirs) == 2 for word in name[at : at + 2] for theirs in other)
            if not apart and any(_likeness(whole, word) for word in other):
                return (*name[:at], whole, *name[at + 2 :])
    return name


@lru_cache(maxsize=1 << 18)
def _likeness(one: str, other: str) -> int:
    """2 for the same word, 1 for another way to write it, 0 for another word."""
    if one == other:
        return 2
    a, b = word_of(one), word_of(other)
    short, long = sorted((a.spelling, b.spelling), key=len)
    if a.script == b.script:
        if a.characters or b.characters:
            return 0
        # Mario and Maria, Luis and Luisa, Ivanov and Ivanova are a slip apart, and of one family.
        if long == short + "a" or (short[:-1] == long[:-1] and {short[-1], long[-1]} == {"a", "o"}):
            return 0
        if OSA.distance(short, long, score_cutoff=3) <= len(long) // 3 - (len(long) == 3):
            return 1
    if (len(short) == 1 and long.startswith(short)) or long in other_names().get(short, ()):
        return 1
    return int(by_sound(a, b) >= (ALIKE if a.script == b.script else ALIKE - 12))


_OTHER_AGE, _OTHER_GENERATION = "ages differ", "born a generation apart: they may be parent and child"
_SAME_BIRTH = ("same birth date", "birth dates one slip apart", "same year of birth")


def _birth(a: Profile, b: Profile) -> tuple[float, str]:
    if not a.years or not b.years:
        return 0.0, ""
    gap = max(a.years[0] - b.years[1], b.years[0] - a.years[1], 0)
    if len(a.birth) == len(b.birth) == 10:
        if a.birth == b.birth:
            return (7.0 if a.birth.endswith("01-01") else 14.5), _SAME_BIRTH[0]  # 1 January stands for "unknown"
        swapped = a.birth[:5] + a.birth[8:] + a.birth[4:7]
        if swapped == b.birth or OSA.distance(a.birth, b.birth) == 1:
            return 5.0, _SAME_BIRTH[1]
    elif not gap:
        width = max(a.years[1] - a.years[0], b.years[1] - b.years[0]) + 1
        return max(log2(80 / width), 0.0), _SAME_BIRTH[2] if a.birth and b.birth else "same age"
    elif gap <= 3 and not (a.birth and b.birth):
        return 2.0 - gap, "close in age"
    return _OTHER_BIRTH, _OTHER_GENERATION if gap >= _GENERATION else _OTHER_AGE


def _places(a: Profile, b: Profile, rarity: Rarity) -> tuple[float, list[str]]:
    agreeing, same, against = [], [], 0.0
    for kind, ours, theirs in zip(PLACES, a.places, b.places, strict=True):
        if ours and theirs:
            if ours == theirs or _near_places(ours, theirs):
                agreeing.append(rarity.bits(kind, f"{kind} {ours}", f"{kind} {theirs}") - (ours != theirs) * _NEAR)
                same.append(kind)
            else:
                against = _OTHER_PLACE if kind == "town" else min(against, _OTHER_PLACE / 2)
    # The parts of an address mostly follow from each other, so all but the strongest count half.
    return max(agreeing, default=0.0) / 2 + sum(agreeing) / 2 + against, same


@lru_cache(maxsize=1 << 16)
def _near_places(one: str, other: str) -> bool:
    if one.isdigit() or other.isdigit():
        return len(one) > 3 and OSA.distance(one, other) == 1
    return OSA.normalized_similarity(one, other) >= 0.7
