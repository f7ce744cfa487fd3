"""Names, ages and sexes as lists spell them."""

import html
import re
import unicodedata
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

from babel import Locale

from publisher.formats.labels import finder, label, labels

# For an age that could not be read. It is not valid PFIF, so it is never shown, and it allows an age under 18, so
# the person has a minor's protection.
ANY_AGE = "0 or more"

_BLANKS = labels(
    """n a, na, n d, nd, s d, sd, s n, s i, s c, null, none, nil, nan, unknown, not known, unk, tbd, desconocid{o|a},
    sin {dato|datos|información}, se desconoce, no {sabe|indica|aplica|tiene}, desconhecid{o|a}, ignorad{o|a},
    inconnu{|e}, bilinmiyor, 不明, 不詳"""
)
_NAMELESS = _BLANKS | labels(
    "nn, n n, unidentified, {no |não }identificad{o|a}, sin {identificar|nombre}, non identifié{|e}, 身元不明"
)
_PARTICLES = labels("de, del, la, las, los, da, das, do, dos, di, du, le, van, von, der, den, el, al, bin, san, y")
_SUFFIXES = labels("jr, sr, ii, iii, iv, filho, neto, hijo, md")
_UNSPACED = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")

_YEARS = r"(?:a|anos?|ans?|y|yo|y o|yrs?|years?(?: old)?|yas(?:inda)?|歳|才)"
_PER_YEAR = {
    12: r"m|mo|mos|mths?|months?|mes|meses|mois|ay|aylik|[ヶかカケヵ]月",
    52: r"w|wks?|weeks?|sem|semanas?|semaines?|hafta(?:lik)?|週間?",
    365: r"d|days?|dias?|jours?|gun(?:luk)?|日",
}
_ABOUT = finder(
    "about, approx, around, aged, age, old, aprox, aproximadamente, unos, de edad, de, cerca, environ, 約, 満, 生後"
)
_AGE_WORDS = {
    word: age
    for age, words in {
        "0": "newborn, rn, recién nacid{o|a}, neonat{o|a}, recém nascid{o|a}, nouveau né{|e}, yenidoğan, 新生児",
        "0-2": "baby, infant, bebé, lactante, nourrisson, bebek, 乳児",
        "0-17": """child, minor, boy, girl, teen{|ager}, niñ{o|a}, menor{| de edad}, adolescente, criança, enfant,
            mineur{|e}, çocuk, 子供, 子ども, 幼児, 未成年""",
        "": "adult{|o|a|e}{| mayor}, mayor de edad, elderly, ancian{o|a}, idos{o|a}, yetişkin, 大人, 成人, 高齢者",
    }.items()
    for word in labels(words)
}
_SEXES = {
    word: sex
    for sex, words in {
        "female": """f, female, woman, girl, fem, femenin{o|a}, mujer, hembra, feminino, mulher, femme, féminin, k,
            kadın, kız, 女, 女性""",
        "male": "h, male, man, boy, masc, masculino, hombre, varón, v, homem, homme, masculin, e, erkek, 男, 男性",
        "other": "other, non binary, otro, outro, autre, diğer, その他",
    }.items()
    for word in labels(words)
}


class Name(NamedTuple):
    full_name: str  # one spelling a line
    given_name: str = ""
    family_name: str = ""


def is_blank(text: str) -> bool:
    """Also of "-", "?" and "s/d"."""
    return len(text) < 20 and (not (words := label(text)) or words in _BLANKS)


def is_error(text: str) -> bool:
    """What a spreadsheet shows for a formula that failed: #REF!, #NAME?."""
    return re.fullmatch(r"#\S+[!?]", text) is not None


def plain_number(text: str) -> str:
    """12 for the ways in which a spreadsheet may write it: 12.0, 1.2E+01, １２."""
    text = unicodedata.normalize("NFKC", text)
    if re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?[eE]\+?[01]?[0-9]|[0-9]{1,15}\.0", text) and float(text).is_integer():
        return str(int(float(text)))
    return text


def is_name(text: str) -> bool:
    return any(map(str.isalpha, text)) and label(text) not in _NAMELESS and not is_error(text)


def spaced(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def without_markup(name: str) -> str:
    """A name pasted from a web page, or from a chat that writes *bold*."""
    return html.unescape(re.sub(r"</?[a-z]{1,6}>", "", name)).strip("*_ \u00a0")


def whole_name(text: str, *, surname_first: bool) -> Name:
    spellings = [_one_name(spelling, surname_first) for spelling in spaced(text).split(" / ")]
    return spellings[0]._replace(full_name="\n".join(name.full_name for name in spellings))


def joined_name(given: str, family: str) -> Name:
    given, family = spaced(given), spaced(family)
    words, surname = given.split(), label(family).split()
    # Whoever fills in the first column often writes the whole name there.
    if len(words) > len(surname) > 0 and label(" ".join(words[-len(surname) :])).split() == surname:
        given = " ".join(words[: -len(surname)])
    order = (family, given) if _UNSPACED.search(family) else (given, family)
    return Name(" ".join(filter(None, order)), given, family)


def _one_name(text: str, surname_first: bool) -> Name:
    family, _, given = (part.strip() for part in text.partition(","))
    if is_name(family) and is_name(given) and not re.search(r"[,\d]", given) and label(given) not in _SUFFIXES:
        return joined_name(given, family)
    if not surname_first or _UNSPACED.search(text):
        return Name(text)
    units: list[str] = []  # "de la Cruz" is one
    for word in text.split():
        if units and label(units[-1].rpartition(" ")[2]) in _PARTICLES:
            units[-1] += f" {word}"
        else:
            units.append(word)
    capitals = next((index for index, unit in enumerate(units) if not unit.isupper()), 0)  # DUPONT Jean Marie
    cut = capitals or {2: 1, 4: 2}.get(len(units), 0)
    # Of three words, the middle one could belong to either part. Search takes names in any order.
    return joined_name(" ".join(units[cut:]), " ".join(units[:cut])) if cut else Name(text)


def name_key(name: str) -> str:
    """The same for one name in any case, spacing and order of words."""
    words = label(name.partition("\n")[0]).split()
    return "".join(words) if _UNSPACED.search(name) else " ".join(sorted(words))


def without_age(name: str) -> tuple[str, str]:
    """The name and the age in "Ana Ruiz (8 años)"."""
    found = re.search(r"(?:[(（]|[,-] ?| (?=\d+ ?[^\W\d]))(\d{1,3} ?[^\W\d]*)[)）]?$", name[-40:])
    if found and read_age(found[1]) and not (found[1].isdigit() and found[0][0] == "-"):
        return name.removesuffix(found[0]).rstrip(" ,-"), found[1]
    return name, ""


def read_age(text: str, header: str = "") -> str | None:
    """A PFIF age, "" if the text says that there is none to give, or None if it cannot be read."""
    text = plain_number(text[:60])
    text = re.sub(r"\d+", lambda digits: str(int(digits[0])), re.sub(r"(?<=\d)[.,]\d\d?(?!\d)", "", text))
    if re.match(r"\s*[-−]\d", text):
        return None
    if under := re.fullmatch(r"< ?([1-9]\d?)\D*", text):
        return "0" if under[1] == "1" else f"0-{int(under[1]) - 1}"
    if (known := _AGE_WORDS.get(label(text))) is not None:
        return known
    words = " ".join(_ABOUT.sub("", label(text)).split())
    if words.isdecimal():  # the unit may stand in the header: "Edad (meses)"
        unit = "".join(re.findall(r"\((\w+)\)", header))
        words += f" {label(unit)}" if re.fullmatch("|".join(_PER_YEAR.values()), label(unit)) else ""
    for per_year, units in _PER_YEAR.items():
        if found := re.fullmatch(rf"(\d{{1,3}}) ?(?:{units})(?: (?:y )?\d+ ?(?:{_PER_YEAR[365]}))?", words):
            return str(int(found[1]) // per_year)
    if found := re.fullmatch(rf"(\d+) ?(?:{_YEARS}(?: ?(?:y |e |et |and )?\d+ ?(?:{_PER_YEAR[12]}))?)?", words):
        return found[1] if int(found[1]) <= 125 else None
    if found := re.fullmatch(r"([1-9]0) ?(?:s|代)", words):
        return f"{found[1]}-{int(found[1]) + 9}"
    found = re.fullmatch(rf"(\d+) (?:a |to )?(\d+) ?{_YEARS}?", words)
    return f"{found[1]}-{found[2]}" if found and int(found[1]) < int(found[2]) <= 125 else None


def meaning_of_m(header: str, values: Collection[str]) -> str:
    """M is mujer beside H, and masculino beside F. Alone under "Sexo" it could be either, which gives ""."""
    words = set(map(label, values))
    beside = {_SEXES[word] for word in words & {"h", "v", "f"}}
    if len(beside) == 1:
        return "female" if beside == {"male"} else "male"
    return "" if beside or label(header).startswith(("sexo", "genero")) or not header else "male"


def read_sex(text: str, m_means: str) -> str:
    return m_means if label(text) == "m" else _SEXES.get(label(text), "")


def read_country(text: str) -> str:
    return _countries().get(label(text), "")


@cache
def _countries() -> dict[str, str]:
    return {
        label(name): code
        for language in ("ja", "tr", "fr", "pt", "es", "en")
        for code, country in Locale(language).territories.items()
        for name in (country, code)
        if code.isalpha()
    }
