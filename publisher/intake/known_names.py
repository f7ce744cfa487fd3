"""Whether a word is somebody's given name or surname, by the lists of Faker. A rare name is not in them."""

from functools import cache
from importlib import import_module

from publisher.intake.text import cell_key

_LOCALES = (
    "en_US",
    "en_GB",
    "en_IN",
    "es_ES",
    "es_MX",
    "es_CO",
    "pt_BR",
    "fr_FR",
    "tr_TR",
    "id_ID",
)
_OTHER_SCRIPTS = ("uk_UA", "ar_AA", "hi_IN", "ja_JP", "zh_CN")


def is_known_name(word: str) -> bool:
    return cell_key(word) in _names(_LOCALES if cell_key(word).isascii() else _OTHER_SCRIPTS)


@cache
def _names(locales: tuple[str, ...]) -> frozenset[str]:
    """Loading them takes a moment, so they are asked only about a word that is in doubt."""
    providers = [import_module(f"faker.providers.person.{locale}").Provider for locale in locales]
    names = {
        name for provider in providers for name in (*provider.first_names, *provider.last_names)
    }
    return frozenset(word for name in names for word in cell_key(name).split())
