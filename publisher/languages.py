"""The message catalogues: one gettext file per language in templates/locale/.

Messages are keyed by short names. English is a catalogue like the others, and is the fallback for
any message that one of them lacks.
"""

from functools import cache

from babel.messages.pofile import read_po

from publisher.resources import TEMPLATES

ENGLISH = "en"

_LOCALE = TEMPLATES / "locale"


@cache
def languages() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _LOCALE.glob("*.po")))


@cache
def own_messages(language: str) -> dict[str, str]:
    """Return the messages in a language's own catalogue, without the English fallback."""
    if language not in languages():
        return {}
    with (_LOCALE / f"{language}.po").open("rb") as file:
        return {
            str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string
        }


@cache
def messages(language: str) -> dict[str, str]:
    return own_messages(ENGLISH) | own_messages(language)


def say(language: str, key: str, /, **values: object) -> str:
    """Return a message with its {placeholders} filled in."""
    return messages(language)[key].format_map(values)
