"""The message catalogues: one gettext file a language in templates/locale/, keyed by short names.

English is a catalogue like the others, and stands in for any message that one of them lacks.
"""

from functools import cache

from babel.messages.pofile import read_po

from publisher.resources import TEMPLATES

ENGLISH = "en"

_LOCALE = TEMPLATES / "locale"


@cache
def languages() -> tuple[str, ...]:
    return tuple(sorted({path.stem for path in _LOCALE.rglob("*.po")}))


@cache
def own_messages(language: str) -> dict[str, str]:
    """What a language's catalogue says itself."""
    found: dict[str, str] = {}
    for path in sorted(_LOCALE.rglob(f"{language}.po")):
        with path.open("rb") as file:
            found |= {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}
    return found


@cache
def messages(language: str) -> dict[str, str]:
    return own_messages(ENGLISH) | (own_messages(language) if language in languages() else {})


def say(language: str, key: str, /, **values: object) -> str:
    """A message with its {placeholders} filled in."""
    return messages(language)[key].format_map(values)
