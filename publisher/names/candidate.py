"""All that the search knows of a person: their code, folded names, age and home places."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from publisher.names.spelling import Reading, fold, parts

MAX_LINES = 20


class Named(Protocol):
    """The fields of a person that are searched."""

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
    lines = [line for line in lines if line][:MAX_LINES]
    folded = [readings for line in lines if (readings := fold(line))]
    names = [reading for readings in folded for reading in readings]
    if single_words := [readings[0][0] for readings in folded[1:] if len(readings[0]) == 1]:
        family_readings = fold(person.family_name)
        family_name = family_readings[0] if family_readings else names[0][-1:]
        names += _full_names(single_words, family_name)
    places = _place(person.home_city) + _place(person.home_state)
    return Candidate(
        code=person.code,
        names=tuple(dict.fromkeys(names)),
        age=person.age,
        places=tuple(dict.fromkeys(places)),
    )


def _full_names(single_words: list[str], family_name: Reading) -> list[Reading]:
    """Make names of the words that stand on lines of their own.

    In the family name's script, such a word is a nickname: "Chispa" gives "Chispa Pérez". Words in
    another script are the parts of one name, as "たろう" and "やまだ" are beside "山田 太郎".
    """
    script = parts(family_name[0])[0]
    other_script = tuple(word for word in single_words if parts(word)[0] != script)
    nicknames = [word for word in single_words if word not in other_script + family_name]
    names = [(nickname, *family_name) for nickname in nicknames]
    if len(other_script) > 1:
        names.append(other_script[:4])
    return names


@lru_cache(maxsize=1 << 13)
def _place(name: str) -> list[Reading]:
    return fold(name)[:1]


def packed(readings: Iterable[Reading]) -> str:
    """Readings as one string, for storing. `unpacked` is the inverse."""
    return "|".join(map(" ".join, readings))


@lru_cache(maxsize=1 << 13)
def unpacked(text: str) -> tuple[Reading, ...]:
    return tuple(tuple(reading.split()) for reading in text.split("|") if reading)
