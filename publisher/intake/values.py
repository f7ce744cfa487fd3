"""The small values of a cell: nothing, yes or no, a sex, a country, an identity number, a phone number."""

import re
import unicodedata
from collections.abc import Collection
from functools import cache

from babel import Locale, UnknownLocaleError

from publisher.intake.phrases import is_phrase, leading
from publisher.intake.text import cell_key, remembered, tidy
from publisher.languages import languages

_MIN_ID_DIGITS = 4
_TICKS = frozenset("✓✔✅☑√○◯〇●◎†✝")
_CROSSES = frozenset("✗✘❌✖×☐")
_DITTO_MARKS = re.compile(
    r"""["“”„″〃々]{1,2}|'{2}|’{2}|,,|//|\^|↑|-\s?(?:"|//|do)\s?-""", re.IGNORECASE
)
_SEXES = {"words.female": "female", "words.male": "male", "words.other_sex": "other"}


@remembered
def is_blank(text: str) -> bool:
    """Also of "-", "?" and "s/d"."""
    return len(text) < 30 and (not cell_key(text) or is_phrase("words.blank", text))


def is_error(text: str) -> bool:
    """What a spreadsheet shows for a formula that failed: #REF!, #NAME?."""
    return re.fullmatch(r"#\S+[!?]", text) is not None


def is_ditto(text: str, *, in_words: bool = True) -> bool:
    """Whether a cell means the same as the one above it."""
    return len(text) < 30 and (
        bool(_DITTO_MARKS.fullmatch(text)) or (in_words and is_phrase("words.ditto", text))
    )


def plain_number(text: str) -> str:
    """12 for the ways in which a spreadsheet may write it: 12.0, 1.2E+01, １２."""
    text = unicodedata.normalize("NFKC", text)
    if (
        re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?[eE]\+?[01]?[0-9]|[0-9]{1,15}\.0", text)
        and float(text).is_integer()
    ):
        return str(int(float(text)))
    return text


def read_answer(text: str) -> bool | None:
    """True for a yes or a tick, False for a no, and None for anything else. "Yes, on Monday" is a yes."""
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
    return False if leading("words.no", text) and not is_blank(text) and len(text) > 4 else None


def meaning_of_m(header: str, values: Collection[str]) -> str:
    """M is mujer beside H, and masculino beside F. Alone under "Sexo" it could be either, which gives ""."""
    beside = {read_sex(value, "") for value in values if cell_key(value) in ("h", "v", "f")}
    if len(beside) == 1:
        return "female" if beside == {"male"} else "male"
    return "" if beside or cell_key(header).startswith(("sexo", "genero")) or not header else "male"


def read_sex(text: str, m_means: str) -> str:
    if cell_key(text) == "m":
        return m_means
    sexes = [sex for key, sex in _SEXES.items() if is_phrase(key, text)]
    return sexes[0] if len(sexes) == 1 else ""


def read_national_id(text: str) -> str:
    """Its digits, or "" if they are too few or all the same to be anybody's."""
    digits = "".join(re.findall(r"\d", plain_number(text))).lstrip("0")
    return digits if len(digits) >= _MIN_ID_DIGITS and len(set(digits)) > 1 else ""


def read_phone(text: str) -> str:
    found = re.search(r"\+?[(0-9][-()0-9 ]{4,30}[0-9]", text.replace(".", " "))
    return found[0] if found else ""


def read_country(text: str) -> str:
    return _countries().get(cell_key(text), "")


@cache
def locales() -> list[Locale]:
    """Those of the catalogues' languages that Babel knows, English last so that its words prevail."""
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
