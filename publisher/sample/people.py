"""Invent names and home towns from Faker's lists, with the skew of a real population.

Faker's measured frequencies are used where it has them, and Zipf's law elsewhere. Its lists hold
only common names, so the long tail of rare ones is made by splicing two of them.
"""

from bisect import bisect
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import import_module
from itertools import accumulate
from random import Random
from typing import Any, Generic, NamedTuple, TypeVar

T = TypeVar("T")


class WeightedChoice(Generic[T]):
    """Draws values at random: by a mapping's weights, or from a sequence by Zipf's law."""

    def __init__(self, values: Mapping[T, float] | Sequence[T]) -> None:
        self._values = list(values)
        if isinstance(values, Mapping):
            weights = list(values.values())
        else:
            Random(0).shuffle(self._values)  # The lists are alphabetical, and rank must not be.
            weights = [1 / (rank + 3) for rank in range(len(values))]
        self._totals = list(accumulate(weights))

    def draw(self, random: Random) -> T:
        # This is what `random.choices` does, but that takes three times as long for one value.
        point = random.random() * self._totals[-1]
        return self._values[bisect(self._totals, point, hi=len(self._values) - 1)]


class Culture(NamedTuple):
    locale: str
    country: str
    pattern: str = "{given} {family}"
    towns: str = "cities"  # the list of Faker's address provider, or a key of `_OWN_TOWNS`
    rare: float = 0.12  # the share of family names that are spliced


_TWO_SURNAMES = "{given} {family} {second}"
# A disaster strikes one region, so one culture is far ahead, and with it a few names.
_CULTURES = WeightedChoice({
    Culture("es_CO", "CO", _TWO_SURNAMES, "municipalities"): 36,
    Culture("es_CL", "CL", _TWO_SURNAMES, "communes"): 8,
    Culture("es_ES", "ES", towns="states"): 8,
    Culture("en_US", "US", towns="states"): 16,
    Culture("en_KE", "KE", towns="en_KE"): 4,
    Culture("en_IN", "IN"): 5,
    Culture("fr_FR", "FR", towns="regions"): 3,
    Culture("de_DE", "DE"): 3,
    Culture("id_ID", "ID"): 4,
    Culture("tr_TR", "TR", towns="tr_TR"): 4,
    Culture("ru_RU", "RU", towns="city_names"): 4,
    Culture("uk_UA", "UA", towns="city_names"): 2,
    Culture("el_GR", "GR"): 2,
    Culture("ar_DZ", "DZ"): 7,
    Culture("he_IL", "IL", towns="he_IL"): 2,
    Culture("ne_NP", "NP"): 4,
    Culture("ko_KR", "KR", "{family}{given}", rare=0): 3,
    Culture("zh_CN", "CN", "{family}{given}", rare=0): 4,
    Culture("zh_TW", "TW", "{family}{given}", rare=0): 2,
    Culture("ja_JP", "JP", "{family} {given}", rare=0): 3,
})  # fmt: skip
_OWN_TOWNS = {
    "en_KE": ("Nairobi", "Mombasa", "Kisumu", "Nakuru", "Eldoret", "Garissa", "Malindi", "Thika"),
    "tr_TR": ("Antakya", "Adıyaman", "Malatya", "Gaziantep", "İskenderun", "Elbistan", "Adana"),
    "he_IL": ("חיפה", "באר שבע", "טבריה", "נתניה", "צפת", "אשדוד", "חולון"),
}


class Identity(NamedTuple):
    full_name: str
    given_name: str
    family_name: str
    alternate_names: str
    sex: str
    home_city: str
    home_country: str


def invent_identity(random: Random) -> Identity:
    culture = _CULTURES.draw(random)
    sex = random.choice(("female", "male"))
    town = _towns(culture).draw(random)
    if culture.locale == "ja_JP":
        family, family_kana, _ = _names("ja_JP", "last_name_pairs").draw(random)
        given, given_kana, _ = _names("ja_JP", f"first_name_{sex}_pairs").draw(random)
        return Identity(
            f"{family} {given}", given, family, f"{family_kana} {given_kana}", sex, town, "JP"
        )
    givens = _names(culture.locale, f"first_names_{sex}", "first_names")
    families = _names(culture.locale, f"last_names_{sex}", "last_names")
    given, family = givens.draw(random), families.draw(random)
    if not culture.rare:
        # These names are made of any two syllables, so few people share one.
        if random.random() < 0.6:
            given = given[0] + givens.draw(random)[-1]
    elif random.random() < 0.2 and " " not in given and (middle := givens.draw(random)) != given:
        given = f"{given} {middle.split()[0]}"
    if random.random() < culture.rare:
        other = families.draw(random).split()[-1]
        family = family[: len(family) // 2 + 1].strip() + other[max(len(other) // 2, 1) :]
    second = families.draw(random) if "second" in culture.pattern and random.random() < 0.7 else ""
    name = culture.pattern.format(given=given, family=family, second=second).strip()
    return Identity(name, given, f"{family} {second}".strip(), "", sex, town, culture.country)


@cache
def _names(locale: str, *lists: str) -> WeightedChoice[Any]:
    provider = import_module(f"faker.providers.person.{locale}").Provider
    return WeightedChoice(
        next(values for name in lists if (values := getattr(provider, name, None)))
    )


@cache
def _towns(culture: Culture) -> WeightedChoice[str]:
    if culture.towns in _OWN_TOWNS:
        return WeightedChoice(_OWN_TOWNS[culture.towns])
    provider = import_module(f"faker.providers.address.{culture.locale}").Provider
    towns = getattr(provider, culture.towns)
    towns = towns.values() if isinstance(towns, Mapping) else towns
    return WeightedChoice([(town if isinstance(town, str) else town[1]).strip() for town in towns])
