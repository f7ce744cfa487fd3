"""Taking phone numbers, addresses and identity numbers out of free text.

It goes by shape, not by any country's numbering plan: a mistyped number still leads to somebody. Dates,
times, ages, bed numbers and coordinates are what a family needs, and stay.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from urllib.parse import unquote, urlsplit

from publisher.records import Person

REMOVED = "***"

_MIN_DIGITS = 7  # the shortest local phone numbers and national ids in common use

_SUSPECT = re.compile(r"[\d@＠﹫/(\[]")  # every shape below has one of these
_IN_ADDRESS = re.compile(
    r"[@＠﹫/(\[]"
)  # and every address one of these: looking for an address is slow
_CHAT_HOSTS = r"(?:wa|t|m|telegram|signal|line|zalo)\.me|(?:\w+\.)?(?:whatsapp\.com|telegram\.org|twilio(?:cdn)?\.com)"
_AT = r"(?:[@＠﹫]|[(\[](?:at|arroba)[)\]])"
_ADDRESS = re.compile(
    rf"""(?<![\w.])(?:https?://)?(?:{_CHAT_HOSTS})/[^\s,;)]*
    | [\w.+'%-]{{1,64}}\ ?{_AT}\ ?[\w-]{{1,63}}(?:(?:[.．]|\ ?[(\[]dot[)\]]\ ?)[\w-]{{1,63}})+
    | [\w.+'%-]{{0,64}}[@＠﹫][^\W\d][\w.-]{{2,63}}  # a chat handle, or an address without its ending
    """,
    re.IGNORECASE | re.VERBOSE,
)
_LABELLED = re.compile(
    r"""(?<![^\W\d_])(t[eé]l(?:f|[eé]fon[oe]?|[eé]phone)?|tlf|phone|cel(?:l|ular)?|mobile|m[oó]vil|whatsapp
    |c\.?i|c[eé]dula|dni|cpf|curp|ssn|nik|id|pas{1,2}[ae]?porte?|documento|тел|هاتف|電話|电话)
    (\W{0,3}(?:(?:no|nro|n[º°]|number|n[uú]mero)\W{0,3})?)
    [a-z]{0,4}-?\d(?:[ .-]?\d){4,}[a-z0-9]*""",
    re.IGNORECASE | re.VERBOSE,
)
_DAY, _MONTH, _YEAR = r"(?:[0-2]?\d|3[01])", r"(?:0?\d|1[0-2])", r"(?:19|20)\d\d"
# Tried first at each place, so that what they match is passed over whole. The look-arounds keep a part of
# a number such as 06.12.34.56.78 from passing as a date.
_HARMLESS = rf"""(?<![\d+])(?<!\d[-./])(?:
      {_YEAR}[-./]{_MONTH}[-./]{_DAY}
    | (?:{_DAY}[-./]{_MONTH}|{_MONTH}[-./]{_DAY})[-./](?:{_YEAR}|\d\d(?!\ \d\d\ \d))
    | (?<![\d)]\ ){_YEAR}\ ?[-–]\ ?{_YEAR}
    | -?\d{{1,2}}\.\d{{3,16}}(?:,\ ?-?|\ -)\d{{1,3}}\.\d{{3,16}}
    | \d{{1,2}}\.\d{{5,16}}\ \d{{1,3}}\.\d{{5,16}}
    | [0-2]?\d:[0-5]\d(?::[0-5]\d)?
    )(?!\d|[-./]\d(?!\d?:))"""
_GAP = r"[ \n\t\u00a0\u2000-\u200f\u202a-\u202f\u2060-\u2069\u3000()（）./_*·•．\-‐-―−－ー]"
_NUMBER = re.compile(
    rf"""(?P<harmless>{_HARMLESS})
    | (?<![A-Za-z0-9])(?=[A-Z0-9]{{8,20}}(?![A-Za-z0-9]))(?=[0-9]*[A-Z])(?:[A-Z]*[0-9]){{6}}[A-Z0-9]*  # passports
    | (?P<run>(?:(?<![A-Za-z])[VEJ]-)?(?:[+＋]\d(?:{_GAP}{{0,3}}\d){{9}}|[+＋]?[(（]?\d)
        (?:{_GAP}{{1,3}}(?!{_HARMLESS})\d|\d)*)
    """,
    re.VERBOSE,
)
_GROUPED = re.compile(r"(?<![\d,])\d{1,3}(?:,\d{3}){2,3}(?!\d)")
_DIGIT = re.compile(r"\d")
_NUMBER_IN_URL = re.compile(
    r"(?:\+|\b(?:phone|tel|to|number|dni|ci|cedula)[=:/]\W?)\d[\d -]{5}", re.IGNORECASE
)


@cache
def fewest_digits(country: str) -> int:
    """How many digits make a number private. Tonga and Vanuatu, among others, have phone numbers of five."""
    if not country:
        return _MIN_DIGITS
    from phonenumbers import PhoneMetadata  # slow to import

    plan = PhoneMetadata.metadata_for_region(country)
    kinds = (plan.fixed_line, plan.mobile) if plan else ()
    longest = [max(kind.possible_length) for kind in kinds if kind and kind.possible_length]
    small = [
        min(kind.possible_length)
        for kind in kinds
        if kind and kind.possible_length and max(longest) <= 8
    ]
    return max(5, min([_MIN_DIGITS, *small]))


def scrub(text: str, secrets: Iterable[str] = (), digits: int = _MIN_DIGITS) -> str:
    """`text` without contact details and identity numbers, and without any of the record's own `secrets`."""
    if not text:
        return text
    for secret in secrets:
        if secret in text.lower():
            text = _secret_pattern(secret).sub(REMOVED, text)
    if not _SUSPECT.search(text):
        return text
    if _IN_ADDRESS.search(text):
        text = _ADDRESS.sub(REMOVED, text)
    if len(_DIGIT.findall(text)) < 5:
        return text
    text = _GROUPED.sub(REMOVED, _LABELLED.sub(rf"\1\2{REMOVED}", text))
    # Matching on ASCII digits, one for one, lets the shapes above serve every script.
    plain = (
        text
        if text.isascii()
        else _DIGIT.sub(lambda digit: str(unicodedata.decimal(digit[0])), text)
    )
    pieces, done = [], 0
    for match in _NUMBER.finditer(plain):
        if not match["harmless"] and (not match["run"] or len(_DIGIT.findall(match[0])) >= digits):
            pieces += [text[done : match.start()], REMOVED]
            done = match.end()
    return "".join(pieces) + text[done:]


def secrets_of(person: Person) -> tuple[str, ...]:
    """A person's private values that have no telling shape, as free text might repeat them."""
    if not person.home_street and not person.date_of_birth:
        return ()
    found = [person.home_street.lower()] if len(person.home_street) >= 4 else []
    if person.home_street.lower() in (person.home_city.lower(), person.home_state.lower()):
        found = []
    if len(person.date_of_birth) == 10:
        found.append(person.date_of_birth)
        year, month, day = (
            person.date_of_birth[:4],
            person.date_of_birth[5:7],
            person.date_of_birth[8:],
        )
        for m, d in {(month, day), (month.lstrip("0"), day.lstrip("0"))}:
            for mark in "/-.":
                found += [mark.join(parts) for parts in ((d, m, year), (m, d, year), (year, m, d))]
    return tuple(sorted(set(found), key=lambda secret: (-len(secret), secret)))


def safe_url(url: str, private: Iterable[str] = ()) -> str:
    """`url` if it is a web address that gives away no way to reach anybody, else ""."""
    if not url.lower().startswith(("http://", "https://")) or any(
        symbol.isspace() for symbol in url
    ):
        return ""
    try:
        parts = urlsplit(url)
    except ValueError:
        return ""
    plain = unquote(url)
    digits = "".join(_DIGIT.findall(plain))
    numbers = ["".join(_DIGIT.findall(value))[-8:] for value in private]
    gives_away = (
        re.fullmatch(_CHAT_HOSTS, parts.hostname or "")
        or re.search(r"\w@\w", plain)
        or _NUMBER_IN_URL.search(plain)
        or any(len(number) >= _MIN_DIGITS and number in digits for number in numbers)
    )
    return "" if gives_away or not parts.hostname else url


@lru_cache(maxsize=64)
def _secret_pattern(secret: str) -> re.Pattern[str]:
    # With the house number on either side of a street, and never from the middle of a Latin word.
    number = "" if secret[0].isdigit() and secret[-1].isdigit() else r"(?:\d{1,5},? )?"
    after = number and r"(?:,? (?:#|n[oº°]\.? ?)?\d{1,5}\b)?"
    return re.compile(
        rf"(?<![a-z0-9]){number}{re.escape(secret)}(?![a-z0-9]){after}", re.IGNORECASE
    )
