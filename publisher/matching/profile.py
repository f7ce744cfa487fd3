"""What is compared of a person, the values whose rarity matters, and the keys under which likely pairs meet."""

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

# A key that more people share than this says too little to be worth comparing them all.
LOOSE_KEY, TIGHT_KEY = 12, 40

_MAX_READINGS = 4


class Profile(NamedTuple):
    names: tuple[Reading, ...]
    given: Reading  # where the record says which words are the given name
    birth: str  # "1990", "1990-05" or "1990-05-15"
    years: tuple[
        int, ...
    ]  # the first and last year of birth that it allows, and the record's own year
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
    readings = candidate_of(
        _Named("", person.full_name, person.alternate_names, person.family_name)
    ).names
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
    return Profile(
        tuple(map(_without_particles, readings[:_MAX_READINGS])),
        next(iter(fold(person.given_name)), ()) if person.given_name and person.family_name else (),
        birth,
        years,
        person.sex if person.sex in ("female", "male") else "",
        tuple(map(_place, homes)),
        stored.origin.sender or person.author_phone or person.author_email,
    )


def values_of(profile: Profile) -> set[str]:
    """What is counted over the whole registry, to tell a rare agreement from a common one."""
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


def keys_of(profile: Profile) -> dict[str, int]:
    """Each key, and how many people may share it. Every key leaves out some of the name, the year of birth
    or the town, so that no two mistakes keep a pair apart."""
    street, area, postal, town, _ = profile.places
    years = [f"y{year}" for year in set(profile.years[:2])]
    facts = [*years, *([f"t{_place_sound(town)}"] if town else [])]
    both = [f"{year} {facts[-1]}" for year in years if town]
    keys: dict[str, int] = {}
    for name in profile.names:
        for pair in _name_pairs(name):
            keys |= {f"{pair} {fact}": TIGHT_KEY for fact in facts} | {pair: LOOSE_KEY}
        # In the Latin script: a slip in a word's consonants changes its sound, but seldom its first letter.
        if len(name) > 1 and not parts(name[0])[0]:
            first, last = (parts(word)[1] for word in (name[0], name[-1]))
            halves = (f"{first} {last[0]}", f"{last} {first[0]}")
            keys |= {f"{half} {fact}": LOOSE_KEY for half in halves for fact in facts[-1:]}
        if (
            profile.birth
        ):  # it lets a pair through with less of the name, so less of the name must find it
            sounds = {_sound(word) for word in (*name[:3], name[-1])}
            keys |= {f"{sound} {fact}": LOOSE_KEY for sound in sounds for fact in (*facts, *both)}
    if profile.birth and town:
        keys |= dict.fromkeys((f"{years[0]} {town[:4]}<", f"{years[0]} {town[-4:]}>"), LOOSE_KEY)
    if len(profile.birth) == 10:
        keys[profile.birth] = TIGHT_KEY
    if street or area or postal:
        fields = zip("sapt", (street, area, postal, town), strict=True)
        address = [mark + _place_sound(place) for mark, place in fields if place]
        keys |= {f"{a} {b}": LOOSE_KEY for a, b in combinations(address, 2)}
        words = [word for name in profile.names[:1] for word in name[:3]]
        keys |= {
            f"{_sound(word)} {start}": LOOSE_KEY
            for word in words
            for start in (street[:5], postal)
            if start
        }
    return keys


def _name_pairs(name: Reading) -> set[str]:
    words = (*name[:3], name[-1]) if len(name) > 3 else name
    pairs = {" ".join(sorted((_sound(a), _sound(b)))) for a, b in combinations(words, 2)}
    # A nickname has few full forms, while a full name has many nicknames: it is enough to go one way.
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
