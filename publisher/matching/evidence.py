"""How likely two records are to be one person, after Fellegi and Sunter.

Each agreement counts by its rarity, in bits: log2 of how much likelier it is for one person than for two.
Relatives break that model, because they share a name and an address without being one person, so a pair
must also get past `_could_be_relatives`.
"""

from collections.abc import Callable
from enum import StrEnum
from functools import lru_cache
from itertools import product
from math import log2
from typing import NamedTuple

from rapidfuzz.distance import OSA

from publisher.matching.profile import PLACES, Profile, name_value, word_value
from publisher.matching.words import aligned
from publisher.names.letters import HAN
from publisher.names.spelling import Reading

THRESHOLD = 0.5  # bits: somewhat likelier one person than two

_STREET, _TOWN = PLACES.index("street"), PLACES.index("town")
_DOUBTFUL = 1.0  # the most for a pair that may still be relatives, however rare their name
_PARENTS_AGE = range(14, 51)  # at a child's birth
_NEAR = 2.0  # bits less for a value that is only nearly the same
# What a plain disagreement costs: one person's two records differ in each about once in 10 to 60.
_OTHER_WORD, _OTHER_BIRTH, _OTHER_SEX, _OTHER_PLACE = -3.5, -4.5, -6.0, -3.5
# A small registry cannot show how rare a value is. It is taken to be among this many people besides.
_UNSEEN = {
    "word": 400,
    "street": 400,
    "neighbourhood": 50,
    "postal code": 50,
    "town": 20,
    "state": 3,
}


class Rarity(NamedTuple):
    people: int
    count: Callable[[str], int]

    def bits(self, kind: str, one: str, other: str) -> float:
        others = max(self.count(one) - 1, self.count(other) - 1, 1)
        return log2((self.people + _UNSEEN[kind]) / others) - (one != other) * _NEAR


class Verdict(NamedTuple):
    bits: float  # the odds that the two are one person, as a power of two
    reasons: tuple[str, ...]


class Birth(StrEnum):
    UNKNOWN = ""
    SAME_DATE = "same birth date"
    ONE_SLIP = "birth dates one slip apart"
    SAME_YEAR = "same year of birth"
    SAME_AGE = "same age"
    CLOSE = "close in age"
    OTHER = "ages differ"
    GENERATION = "born a generation apart: they may be parent and child"


_ON_PAPER = frozenset({Birth.SAME_DATE, Birth.ONE_SLIP, Birth.SAME_YEAR})
_APART = frozenset({Birth.OTHER, Birth.GENERATION})


class _Names(NamedTuple):
    bits: float
    shared: int  # words
    exact: bool
    clash: bool  # each has a word that the other lacks
    given_shared: bool


def weigh(a: Profile, b: Profile, rarity: Rarity) -> Verdict | None:
    """None unless the two are more likely than not to be one person."""
    birth_bits, birth = _birth(a, b)
    if birth in _APART and not (a.birth and b.birth):
        return None  # a written date can be wholly wrong, but nobody misjudges an age by so much
    may_clash = birth in _ON_PAPER or bool(a.places[_STREET] and b.places[_STREET])
    # Two names in Chinese characters are compared as written: their other readings are only guesses.
    first_only = _in_characters(a) and _in_characters(b)
    readings = [(a.names[0], b.names[0])] if first_only else product(a.names, b.names)
    compared = [names for x, y in readings if (names := _names(a, x, b, y, rarity, may_clash))]
    if not compared:
        return None
    names = max(compared)
    other_sex = bool(a.sex and b.sex and a.sex != b.sex)
    place_bits, same_places = _places(a, b, rarity)
    sex_bits = _OTHER_SEX if other_sex else 1.0 if a.sex and b.sex else 0.0
    bits = names.bits + birth_bits + place_bits + sex_bits - log2(rarity.people)
    if bits < THRESHOLD or _could_be_relatives(a, b, names, birth, other_sex, same_places):
        return None
    if birth == Birth.GENERATION or (names.clash and not names.given_shared):
        bits = min(bits, _DOUBTFUL)
    reasons = [
        _name_reason(names),
        birth.value,
        *(f"same {kind}" for kind in same_places),
        "sex differs" * other_sex,
    ]
    if a.places[_TOWN] and b.places[_TOWN] and "town" not in same_places:
        reasons.append("towns differ")
    return Verdict(bits, tuple(filter(None, reasons)))


def _in_characters(profile: Profile) -> bool:
    return bool(profile.names) and profile.names[0][0].startswith(HAN)


def _could_be_relatives(
    a: Profile, b: Profile, names: _Names, birth: Birth, other_sex: bool, same: list[str]
) -> bool:
    # Somebody who reports two people knows that they are two, unless they sent the same report twice.
    one_reporter = bool(a.reporter) and a.reporter == b.reporter
    whole_dates = len(a.birth) == len(b.birth) == 10
    one_address = not {"street", "neighbourhood", "postal code"}.isdisjoint(same)
    if (other_sex or one_reporter) and (names.clash or birth in _APART):
        return True
    if other_sex and not names.exact:
        return True
    if names.clash and names.given_shared:  # a marriage, or somebody else
        return birth not in _ON_PAPER and "street" not in same
    if names.clash:  # brothers, sisters, spouses: only a written birth date can say otherwise
        return birth not in _ON_PAPER or not (names.shared or (whole_dates and one_address))
    if birth == Birth.GENERATION or (birth == Birth.OTHER and names.shared < 2):
        # A namesake parent, or a date copied from the wrong row: all else that is known must agree.
        bare_years = len(a.birth) == len(b.birth) == 4 and names.shared > 1 and "town" in same
        return not (bare_years or (whole_dates and one_address))
    return False


def _name_reason(names: _Names) -> str:
    if names.clash:
        return "family names differ" if names.given_shared else "names differ: they may be twins"
    return (
        "same name" if names.exact else "similar name" if names.shared > 1 else "one name in common"
    )


def _names(
    a: Profile, ours: Reading, b: Profile, theirs: Reading, rarity: Rarity, may_clash: bool
) -> _Names | None:
    ours, theirs, pairs = aligned(ours, theirs)
    unmatched = min(len(ours), len(theirs)) - len(pairs)
    if unmatched and not may_clash:
        return None
    bits = unmatched * _OTHER_WORD
    for one, other in pairs:
        word_bits = rarity.bits("word", word_value(one), word_value(other))
        bits += min(word_bits, 3.0) if 1 in (len(one), len(other)) else word_bits
    if (
        not unmatched
        and (namesakes := max(rarity.count(name_value(ours)), rarity.count(name_value(theirs)))) > 3
    ):
        # Words of one language go together, so a whole name is commoner than its words make it seem.
        bits = min(bits, log2(rarity.people / (namesakes - 3)) + 1)
    given_shared = any(one in a.given and other in b.given for one, other in pairs) and not (
        {*a.given} - {one for one, _ in pairs} and {*b.given} - {other for _, other in pairs}
    )
    return _Names(bits, len(pairs), sorted(ours) == sorted(theirs), bool(unmatched), given_shared)


def _birth(a: Profile, b: Profile) -> tuple[float, Birth]:
    if not a.years or not b.years:
        return 0.0, Birth.UNKNOWN
    gap = max(a.years[0] - b.years[1], b.years[0] - a.years[1], 0)
    if len(a.birth) == len(b.birth) == 10:
        if a.birth == b.birth:
            return (
                7.0 if a.birth.endswith("01-01") else 14.5
            ), Birth.SAME_DATE  # 1 January stands for "unknown"
        swapped = a.birth[:5] + a.birth[8:] + a.birth[4:7]
        if swapped == b.birth or OSA.distance(a.birth, b.birth) == 1:
            return 5.0, Birth.ONE_SLIP
    elif not gap:
        width = max(a.years[1] - a.years[0], b.years[1] - b.years[0]) + 1
        return max(
            log2(80 / width), 0.0
        ), Birth.SAME_YEAR if a.birth and b.birth else Birth.SAME_AGE
    elif gap <= 3 + (_age(a) + _age(b)) // 30 and not (a.birth and b.birth):
        return 2.0 - gap, Birth.CLOSE
    return _OTHER_BIRTH, Birth.GENERATION if gap in _PARENTS_AGE else Birth.OTHER


def _age(profile: Profile) -> int:
    """The older somebody is, the further out a guess at their age can be."""
    return max(profile.years[2] - profile.years[1], 0)


def _places(a: Profile, b: Profile, rarity: Rarity) -> tuple[float, list[str]]:
    agreeing, same, differing = [], [], 0
    for kind, ours, theirs in zip(PLACES, a.places, b.places, strict=True):
        if ours and theirs:
            if ours == theirs or _near_places(ours, theirs):
                agreeing.append(rarity.bits(kind, f"{kind} {ours}", f"{kind} {theirs}"))
                same.append(kind)
            else:
                differing += 1
    # The parts of an address mostly follow from each other, so all but the first count half, either way.
    against = _OTHER_PLACE * (differing + 1) / 2 if differing else 0.0
    return (max(agreeing, default=0.0) + sum(agreeing)) / 2 + against, same


@lru_cache(maxsize=1 << 16)
def _near_places(one: str, other: str) -> bool:
    if one.isdigit() or other.isdigit():
        return len(one) > 3 and OSA.distance(one, other) == 1
    return OSA.normalized_similarity(one, other) >= 0.7
