"""All that searching knows of a person: their code, their folded names, their age and where they live."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from publisher.names.spelling import Reading, fold, parts

MAX_LINES = 20


class Named(Protocol):
    @property
    def code(self) -> str: ...
    @property
    def full_name(self) -> str: ...
    @property
    def alternate_names(self) -> str: ...
    @property
    def family_name(self) -> str: ...
    @property
    def age(self) -> str: ...
    @property
    def home_city(self) -> str: ...
    @property
    def home_state(self) -> str: ...


@dataclass(frozen=True, slots=True)
class Candidate:
    code: str
    names: tuple[Reading, ...]
    age: str
    places: tuple[Reading, ...]


def candidate_of(person: Named) -> Candidate:
    lines = [*person.full_name.split("\n"), *re.split("[\n;/、；]", person.alternate_names)]
    folded = [readings for line in [line for line in lines if line][:MAX_LINES] if (readings := fold(line))]
    names = [reading for readings in folded for reading in readings]
    if lone := [readings[0][0] for readings in folded[1:] if len(readings[0]) == 1]:
        names += _completed(lone, (fold(person.family_name) or [names[0][-1:]])[0])
    places = _place(person.home_city) + _place(person.home_state)
    return Candidate(person.code, tuple(dict.fromkeys(names)), person.age, tuple(dict.fromkeys(places)))


def _completed(lone: list[str], family: Reading) -> list[Reading]:
    """A word on a line of its own is a nickname beside the family name, or else half of a reading."""
    script = parts(family[0])[0]
    foreign = tuple(word for word in lone if parts(word)[0] != script)
    nicknamed = [(word, *family) for word in lone if word not in foreign and word not in family]
    return nicknamed + ([foreign[:4]] if len(foreign) > 1 else [])


@lru_cache(maxsize=1 << 13)
def _place(name: str) -> list[Reading]:
    return fold(name)[:1]


def packed(readings: Iterable[Reading]) -> str:
    return "|".join(map(" ".join, readings))


@lru_cache(maxsize=1 << 13)
def unpacked(text: str) -> tuple[Reading, ...]:
    return tuple(tuple(reading.split()) for reading in text.split("|") if reading)
