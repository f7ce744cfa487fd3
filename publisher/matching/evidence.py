"""Score how likely two records are to be one person, using the Fellegi-Sunter model.

Each agreement counts by its rarity, in bits: log2 of how much likelier it is for one person than
for two. Relatives break that model, because they share a name and an address without being one
person, so a pair must also get past `_could_be_relatives`.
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
_MAX_DOUBTFUL_BITS = 1.0  # the top score of a pair that may be relatives, however rare their name
_PARENTS_AGE = range(14, 51)  # at a child's birth
_NEAR_MATCH_PENALTY = 2.0  # bits less for a value that is only nearly the same
# The cost of a clear disagreement. Two records of one person differ in each of these about once
# in 10 to 60 cases.
_OTHER_WORD, _OTHER_BIRTH, _OTHER_SEX, _OTHER_PLACE = -3.5, -4.5, -6.0, -3.5
# A small registry cannot show how rare a value is, so this many people are added to its size.
_PRIOR_POPULATION = {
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
        return (
            log2((self.people + _PRIOR_POPULATION[kind]) / others)
            - (one != other) * _NEAR_MATCH_PENALTY
        )


class Verdict(NamedTuple):
    bits: float  # the odds that the two are one person, as a power of two
    reasons: tuple[str, ...]


class Birth(StrEnum):
    UNKNOWN = ""
    SAME_DATE = "same birth date"
    ONE_TYPO = "birth dates one slip apart"
    SAME_YEAR = "same year of birth"
    SAME_AGE = "same age"
    CLOSE = "close in age"
    OTHER = "ages differ"
    GENERATION = "born a generation apart: they may be parent and child"


_WRITTEN_DATES_AGREE = frozenset({Birth.SAME_DATE, Birth.ONE_TYPO, Birth.SAME_YEAR})
_AGES_DIFFER = frozenset({Birth.OTHER, Birth.GENERATION})


class _NameMatch(NamedTuple):
    bits: float
    shared: int  # words
    exact: bool
    clash: bool  # each has a word that the other lacks
    given_shared: bool


def weigh(a: Profile, b: Profile, rarity: Rarity) -> Verdict | None:
    """Score a pair. Return None unless the two are more likely than not to be one person."""
    birth_bits, birth = _compare_births(a, b)
    if birth in _AGES_DIFFER and not (a.birth and b.birth):
        return None  # a written date can be wholly wrong, but nobody misjudges an age by so much
    may_clash = birth in _WRITTEN_DATES_AGREE or bool(a.places[_STREET] and b.places[_STREET])
    # Two names in Chinese characters are compared as written. Their other readings are guesses.
    first_only = _is_in_han_script(a) and _is_in_han_script(b)
    readings = [(a.names[0], b.names[0])] if first_only else product(a.names, b.names)
    compared = [
        names for x, y in readings if (names := _compare_names(a, x, b, y, rarity, may_clash))
    ]
    if not compared:
        return None
    names = max(compared)
    other_sex = bool(a.sex and b.sex and a.sex != b.sex)
    place_bits, same_places = _compare_places(a, b, rarity)
    sex_bits = 0.0
    if a.sex and b.sex:
        sex_bits = _OTHER_SEX if other_sex else 1.0
    bits = names.bits + birth_bits + place_bits + sex_bits - log2(rarity.people)
    if bits < THRESHOLD or _could_be_relatives(a, b, names, birth, other_sex, same_places):
        return None
    if birth == Birth.GENERATION or (names.clash and not names.given_shared):
        bits = min(bits, _MAX_DOUBTFUL_BITS)
    reasons = [
        _name_reason(names),
        birth.value,
        *(f"same {kind}" for kind in same_places),
        "sex differs" if other_sex else "",
    ]
    if a.places[_TOWN] and b.places[_TOWN] and "town" not in same_places:
        reasons.append("towns differ")
    return Verdict(bits, tuple(filter(None, reasons)))


def _is_in_han_script(profile: Profile) -> bool:
    return bool(profile.names) and profile.names[0][0].startswith(HAN)


def _could_be_relatives(
    a: Profile, b: Profile, names: _NameMatch, birth: Birth, other_sex: bool, same: list[str]
) -> bool:
    # Somebody who reports two people knows that they are two, unless they repeated one report.
    one_reporter = bool(a.reporter) and a.reporter == b.reporter
    whole_dates = len(a.birth) == len(b.birth) == 10
    one_address = not {"street", "neighbourhood", "postal code"}.isdisjoint(same)
    if (other_sex or one_reporter) and (names.clash or birth in _AGES_DIFFER):
        return True
    if other_sex and not names.exact:
        return True
    if names.clash and names.given_shared:  # a marriage, or somebody else
        return birth not in _WRITTEN_DATES_AGREE and "street" not in same
    if names.clash:  # brothers, sisters, spouses: only a written birth date can say otherwise
        return birth not in _WRITTEN_DATES_AGREE or not (
            names.shared or (whole_dates and one_address)
        )
    if birth == Birth.GENERATION or (birth == Birth.OTHER and names.shared < 2):
        # This may be a parent with the same name, or a date copied from the wrong row. Everything
        # else that is known must agree.
        bare_years = len(a.birth) == len(b.birth) == 4 and names.shared > 1 and "town" in same
        return not (bare_years or (whole_dates and one_address))
    return False


def _name_reason(names: _NameMatch) -> str:
    if names.clash:
        return "family names differ" if names.given_shared else "names differ: they may be twins"
    if names.exact:
        return "same name"
    return "similar name" if names.shared > 1 else "one name in common"


def _compare_names(
    a: Profile, ours: Reading, b: Profile, theirs: Reading, rarity: Rarity, may_clash: bool
) -> _NameMatch | None:
    ours, theirs, pairs = aligned(ours, theirs)
    unmatched = min(len(ours), len(theirs)) - len(pairs)
    if unmatched and not may_clash:
        return None
    bits = unmatched * _OTHER_WORD
    for one, other in pairs:
        word_bits = rarity.bits("word", word_value(one), word_value(other))
        bits += min(word_bits, 3.0) if 1 in (len(one), len(other)) else word_bits
    if not unmatched:
        namesakes = max(rarity.count(name_value(ours)), rarity.count(name_value(theirs)))
        # Words of one language go together, so a whole name is more common than its words suggest.
        if namesakes > 3:
            bits = min(bits, log2(rarity.people / (namesakes - 3)) + 1)
    exact = sorted(ours) == sorted(theirs)
    return _NameMatch(bits, len(pairs), exact, bool(unmatched), _share_given_name(a, b, pairs))


def _share_given_name(a: Profile, b: Profile, pairs: list[tuple[str, str]]) -> bool:
    """Return whether a given name matches, and at most one side has a given name left over."""
    if not any(one in a.given and other in b.given for one, other in pairs):
        return False
    unmatched_a = {*a.given} - {one for one, _ in pairs}
    unmatched_b = {*b.given} - {other for _, other in pairs}
    return not (unmatched_a and unmatched_b)


def _compare_births(a: Profile, b: Profile) -> tuple[float, Birth]:
    if not a.years or not b.years:
        return 0.0, Birth.UNKNOWN
    a_earliest, a_latest, _ = a.years
    b_earliest, b_latest, _ = b.years
    gap = max(a_earliest - b_latest, b_earliest - a_latest, 0)
    if len(a.birth) == len(b.birth) == 10:
        if a.birth == b.birth:
            # 1 January often stands for "unknown".
            return (7.0 if a.birth.endswith("01-01") else 14.5), Birth.SAME_DATE
        year, month, day = a.birth[:4], a.birth[5:7], a.birth[8:]
        if b.birth == f"{year}-{day}-{month}" or OSA.distance(a.birth, b.birth) == 1:
            return 5.0, Birth.ONE_TYPO
    elif not gap:
        width = max(a_latest - a_earliest, b_latest - b_earliest) + 1
        bits = max(log2(80 / width), 0.0)
        return bits, Birth.SAME_YEAR if a.birth and b.birth else Birth.SAME_AGE
    # The older somebody is, the further out a guess at their age can be.
    elif gap <= 3 + (_age(a) + _age(b)) // 30 and not (a.birth and b.birth):
        return 2.0 - gap, Birth.CLOSE
    return _OTHER_BIRTH, Birth.GENERATION if gap in _PARENTS_AGE else Birth.OTHER


def _age(profile: Profile) -> int:
    _, latest_birth_year, record_year = profile.years
    return max(record_year - latest_birth_year, 0)


def _compare_places(a: Profile, b: Profile, rarity: Rarity) -> tuple[float, list[str]]:
    agreeing, same, differing = [], [], 0
    for kind, ours, theirs in zip(PLACES, a.places, b.places, strict=True):
        if ours and theirs:
            if ours == theirs or _near_places(ours, theirs):
                agreeing.append(rarity.bits(kind, f"{kind} {ours}", f"{kind} {theirs}"))
                same.append(kind)
            else:
                differing += 1
    # The parts of an address mostly follow from each other, so all but the first count half,
    # whether they agree or differ.
    against = _OTHER_PLACE * (differing + 1) / 2 if differing else 0.0
    return (max(agreeing, default=0.0) + sum(agreeing)) / 2 + against, same


@lru_cache(maxsize=1 << 16)
def _near_places(one: str, other: str) -> bool:
    if one.isdigit() or other.isdigit():
        return len(one) > 3 and OSA.distance(one, other) == 1
    return OSA.normalized_similarity(one, other) >= 0.7
