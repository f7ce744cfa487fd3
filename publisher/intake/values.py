"""Read a cell's simple values: blank, yes or no, sex, country, identity number, phone number."""

import re
import unicodedata
from collections.abc import Collection
from functools import cache

from babel import Locale, UnknownLocaleError

from publisher.intake.phrases import is_phrase, leading
from publisher.intake.text import cache_short_texts, cell_key, tidy
from publisher.languages import languages

_MIN_ID_DIGITS = 4
_TICKS = frozenset("✓✔✅☑√○◯〇●◎†✝")
_CROSSES = frozenset("✗✘❌✖×☐")
_DITTO_MARKS = re.compile(
    r"""["“”„″〃々]{1,2}|'{2}|’{2}|,,|//|\^|↑|-\s?(?:"|//|do)\s?-""", re.IGNORECASE
)
_SEXES = {"words.female": "female", "words.male": "male", "words.other_sex": "other"}


@cache_short_texts
def is_blank(text: str) -> bool:
    """Return whether a cell is empty, or holds only a placeholder such as "-", "?" or "s/d"."""
    return len(text) < 30 and (not cell_key(text) or is_phrase("words.blank", text))


def is_error(text: str) -> bool:
    """Return whether `text` is a spreadsheet's formula error, such as #REF! or #NAME?."""
    return re.fullmatch(r"#\S+[!?]", text) is not None


def is_ditto(text: str, *, in_words: bool = True) -> bool:
    """Return whether a cell means "the same as the cell above"."""
    return len(text) < 30 and (
        bool(_DITTO_MARKS.fullmatch(text)) or (in_words and is_phrase("words.ditto", text))
    )


def plain_number(text: str) -> str:
    """Undo a spreadsheet's formatting of a whole number: 12.0, 1.2E+01 and １２ all give 12."""
    text = unicodedata.normalize("NFKC", text)
    if (
        re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?[eE]\+?[01]?[0-9]|[0-9]{1,15}\.0", text)
        and float(text).is_integer()
    ):
        return str(int(float(text)))
    return text


def read_answer(text: str) -> bool | None:
    """Return True for a yes or a tick, False for a no, and None for anything else.

    "Yes, on Monday" counts as a yes.
    """
    if "?" in text or not (text := tidy(text).strip("\ufe0f ")):
        return None
    if text in _TICKS or text == "1":
        return True
    if text in _CROSSES or text == "0":
        return False
    first = re.split(r"[,;(]| - ", text)[0]
    if is_phrase("words.yes", first) or is_phrase("words.ticked", first):
        return True
    if is_phrase("words.no", first) or is_phrase("words.unticked", first):
        return False
    if leading("words.no", text) and not is_blank(text) and len(text) > 4:
        return False
    return None


def meaning_of_m(header: str, values: Collection[str]) -> str:
    """Return the sex that M stands for in a column, or "" if it is ambiguous.

    M is "mujer" in a column that also has H, and "masculino" in one that has F. Alone under "Sexo",
    it could be either.
    """
    beside = {read_sex(value, "") for value in values if cell_key(value) in ("h", "v", "f")}
    if len(beside) == 1:
        return "female" if beside == {"male"} else "male"
    is_ambiguous = beside or not header or cell_key(header).startswith(("sexo", "genero"))
    return "" if is_ambiguous else "male"


def read_sex(text: str, m_means: str) -> str:
    if cell_key(text) == "m":
        return m_means
    sexes = [sex for key, sex in _SEXES.items() if is_phrase(key, text)]
    return sexes[0] if len(sexes) == 1 else ""


def read_national_id(text: str) -> str:
    """Return the digits of an identity number, or "" if they are too few or all the same."""
    digits = "".join(re.findall(r"\d", plain_number(text))).lstrip("0")
    return digits if len(digits) >= _MIN_ID_DIGITS and len(set(digits)) > 1 else ""


def read_phone(text: str) -> str:
    found = re.search(r"\+?[(0-9][-()0-9 ]{4,30}[0-9]", text.replace(".", " "))
    return found[0] if found else ""


def read_country(text: str) -> str:
    return _countries().get(cell_key(text), "")


@cache
def locales() -> list[Locale]:
    """Return Babel's locales for the catalogues' languages. English is last, so it prevails."""
    found = []
    for language in sorted(languages(), key=lambda language: language == "en"):
        try:
            found.append(Locale(language))
        except UnknownLocaleError:
            continue
    return found


@cache
def _countries() -> dict[str, str]:
    territories = [
        (code, name)
        for locale in locales()
        for code, name in locale.territories.items()
        if code.isalpha()
    ]
    return {cell_key(name): code for code, country in territories for name in (country, code)}
