"""Reduce a person to a profile of the values that are compared.

A profile gives the values whose rarity is counted, and the blocking keys. Two people are compared
only if they share a key.
"""

import re
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from publisher.names.candidate import candidate_of
from publisher.names.nicknames import other_names
from publisher.names.postings import PARTICLES
from publisher.names.sounds import sound_keys
from publisher.names.spelling import Reading, fold, parts
from publisher.records.values import is_valid
from publisher.store import StoredPerson

PLACES = ("street", "neighbourhood", "postal code", "town", "state")

# A key that more people share than its limit says too little to be worth comparing them all.
LOOSE_KEY_LIMIT, TIGHT_KEY_LIMIT = 12, 40

_MAX_READINGS = 4


class Profile(NamedTuple):
    names: tuple[Reading, ...]
    given: Reading  # where the record says which words are the given name
    birth: str  # "1990", "1990-05" or "1990-05-15"
    # The earliest and latest possible year of birth, and the year of the record. Empty if unknown.
    years: tuple[int, ...]
    sex: str
    places: tuple[str, ...]  # as in PLACES
    reporter: str


class _Named(NamedTuple):
    code: str
    full_name: str
    alternate_names: str
    family_name: str
    age: str = ""
    home_city: str = ""
    home_state: str = ""


def profile_of(stored: StoredPerson) -> Profile:
    person = stored.record
    named = _Named("", person.full_name, person.alternate_names, person.family_name)
    readings = candidate_of(named).names
    birth = person.date_of_birth if is_valid("date_of_birth", person.date_of_birth) else ""
    year = int(min(person.source_date or person.entry_date, person.entry_date)[:4])
    years: tuple[int, ...] = (int(birth[:4]), int(birth[:4]), year) if birth else ()
    if not birth and is_valid("age", person.age):
        ages = [int(age[:4]) for age in person.age.split("-")]
        years = (year - max(ages) - 1, year - min(ages), year)
    homes = (
        person.home_street,
        person.home_neighborhood,
        person.home_postal_code,
        person.home_city,
        person.home_state,
    )
    has_name_parts = person.given_name and person.family_name
    return Profile(
        names=tuple(map(_without_particles, readings[:_MAX_READINGS])),
        given=next(iter(fold(person.given_name)), ()) if has_name_parts else (),
        birth=birth,
        years=years,
        sex=person.sex if person.sex in ("female", "male") else "",
        places=tuple(map(_place, homes)),
        reporter=stored.origin.sender or person.author_phone or person.author_email,
    )


def counted_values(profile: Profile) -> set[str]:
    """Return the values to count across the registry, to tell rare agreements from common ones."""
    words = {word_value(word) for name in profile.names for word in name}
    places = {
        f"{kind} {place}" for kind, place in zip(PLACES, profile.places, strict=True) if place
    }
    return words | places | {name_value(name) for name in profile.names}


@lru_cache(maxsize=1 << 17)
def word_value(word: str) -> str:
    return f"word {parts(word)[1]}"


def name_value(name: Reading) -> str:
    return "name " + " ".join(sorted(map(_sound, name)))


def blocking_keys(profile: Profile) -> dict[str, int]:
    """Return each blocking key of a profile, with how many people may share it.

    Every key leaves out some of the name, the year of birth or the town, so that no two mistakes
    keep a pair apart.
    """
    street, area, postal, town, _ = profile.places
    years = [f"y{year}" for year in set(profile.years[:2])]
    facts = [*years, *([f"t{_place_sound(town)}"] if town else [])]
    both = [f"{year} {facts[-1]}" for year in years if town]
    keys: dict[str, int] = {}
    for name in profile.names:
        for pair in _name_pairs(name):
            keys |= {f"{pair} {fact}": TIGHT_KEY_LIMIT for fact in facts} | {pair: LOOSE_KEY_LIMIT}
        # In the Latin script, a typo in a word's consonants changes its sound, but seldom its
        # first letter.
        if len(name) > 1 and not parts(name[0])[0]:
            first, last = (parts(word)[1] for word in (name[0], name[-1]))
            halves = (f"{first} {last[0]}", f"{last} {first[0]}")
            keys |= {f"{half} {fact}": LOOSE_KEY_LIMIT for half in halves for fact in facts[-1:]}
        # A birth date lets a pair match on less of the name, so less of the name must find it.
        if profile.birth:
            sounds = {_sound(word) for word in (*name[:3], name[-1])}
            keys |= {
                f"{sound} {fact}": LOOSE_KEY_LIMIT for sound in sounds for fact in (*facts, *both)
            }
    if profile.birth and town:
        keys |= dict.fromkeys(
            (f"{years[0]} {town[:4]}<", f"{years[0]} {town[-4:]}>"), LOOSE_KEY_LIMIT
        )
    if len(profile.birth) == 10:
        keys[profile.birth] = TIGHT_KEY_LIMIT
    if street or area or postal:
        fields = zip("sapt", (street, area, postal, town), strict=True)
        address = [mark + _place_sound(place) for mark, place in fields if place]
        keys |= {f"{a} {b}": LOOSE_KEY_LIMIT for a, b in combinations(address, 2)}
        words = [word for name in profile.names[:1] for word in name[:3]]
        keys |= {
            f"{_sound(word)} {start}": LOOSE_KEY_LIMIT
            for word in words
            for start in (street[:5], postal)
            if start
        }
    return keys


def _name_pairs(name: Reading) -> set[str]:
    words = (*name[:3], name[-1]) if len(name) > 3 else name
    pairs = {" ".join(sorted((_sound(a), _sound(b)))) for a, b in combinations(words, 2)}
    # A nickname has few full forms, while a full name has many nicknames. It is enough to expand
    # the nickname.
    formal = [other for other in other_names().get(name[0], ()) if len(other) >= len(name[0])][:3]
    pairs |= {
        " ".join(sorted((_sound(other), _sound(last))))
        for other in formal
        for last in name[1:2] + name[1:][-1:]
    }
    return pairs | {"".join(map(_sound, name))}  # however it is split into words


@lru_cache(maxsize=1 << 17)
def _sound(word: str) -> str:
    return sound_keys(word)[0]


@lru_cache(maxsize=1 << 14)
def _place(text: str) -> str:
    return "".join(parts(word)[1] for reading in fold(text)[:1] for word in reading) if text else ""


@lru_cache(maxsize=1 << 14)
def _place_sound(place: str) -> str:
    letters = re.sub(r"[^a-z]", "", place)
    return _sound(letters) if len(letters) > 2 else place


def _without_particles(name: Reading) -> Reading:
    kept = tuple(word for word in name if parts(word)[1] not in PARTICLES)
    return kept if len(kept) > 1 else name
