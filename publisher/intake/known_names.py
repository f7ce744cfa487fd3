"""Tell whether a word is a given name or surname, using Faker's lists. They lack rare names."""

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
    """Load the names of these locales. This takes a moment, so ask only about doubtful words."""
    providers = [import_module(f"faker.providers.person.{locale}").Provider for locale in locales]
    names = {
        name for provider in providers for name in (*provider.first_names, *provider.last_names)
    }
    return frozenset(word for name in names for word in cell_key(name).split())
