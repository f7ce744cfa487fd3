"""Remove phone numbers, addresses and identity numbers from free text.

Numbers are recognised by shape, not by any country's numbering plan, because a mistyped number
still leads to somebody. Dates, times, ages, bed numbers and coordinates stay, as a family needs
them.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from urllib.parse import unquote, urlsplit

from publisher.records import Person

REMOVED = "***"

_MIN_DIGITS = 7  # the shortest local phone numbers and national ids in common use

# Quick checks that let most text skip the slow patterns. Every pattern below needs one of the first
# set of characters, and every address one of the second.
_SUSPECT = re.compile(r"[\d@＠﹫/(\[]")
_IN_ADDRESS = re.compile(r"[@＠﹫/(\[]")
_CHAT_HOSTS = (
    r"(?:wa|t|m|telegram|signal|line|zalo)\.me"
    r"|(?:\w+\.)?(?:whatsapp\.com|telegram\.org|twilio(?:cdn)?\.com)"
)
_AT = r"(?:[@＠﹫]|[(\[](?:at|arroba)[)\]])"
_ADDRESS = re.compile(
    rf"""(?<![\w.])(?:https?://)?(?:{_CHAT_HOSTS})/[^\s,;)]*
    | [\w.+'%-]{{1,64}}\ ?{_AT}\ ?[\w-]{{1,63}}(?:(?:[.．]|\ ?[(\[]dot[)\]]\ ?)[\w-]{{1,63}})+
    # a chat handle, or an address without its ending
    | [\w.+'%-]{{0,64}}[@＠﹫][^\W\d][\w.-]{{2,63}}
    """,
    re.IGNORECASE | re.VERBOSE,
)
_LABELLED = re.compile(
    r"""(?<![^\W\d_])
    (t[eé]l(?:f|[eé]fon[oe]?|[eé]phone)?|tlf|phone|cel(?:l|ular)?|mobile|m[oó]vil|whatsapp
    |c\.?i|c[eé]dula|dni|cpf|curp|ssn|nik|id|pas{1,2}[ae]?porte?|documento|тел|هاتف|電話|电话)
    (\W{0,3}(?:(?:no|nro|n[º°]|number|n[uú]mero)\W{0,3})?)
    [a-z]{0,4}-?\d(?:[ .-]?\d){4,}[a-z0-9]*""",
    re.IGNORECASE | re.VERBOSE,
)
_DAY, _MONTH, _YEAR = r"(?:[0-2]?\d|3[01])", r"(?:0?\d|1[0-2])", r"(?:19|20)\d\d"
# Dates, ranges of years, coordinates and times. These are tried first at each position, so that
# what they match is skipped whole. The look-arounds keep a part of a number such as 06.12.34.56.78
# from passing as a date.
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
    | (?<![A-Za-z0-9])(?=[A-Z0-9]{{8,20}}(?![A-Za-z0-9]))  # passports
        (?=[0-9]*[A-Z])(?:[A-Z]*[0-9]){{6}}[A-Z0-9]*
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
    """Return the fewest digits that make a number private in `country`.

    Tonga and Vanuatu, among others, have phone numbers of five digits.
    """
    if not country:
        return _MIN_DIGITS
    from phonenumbers import PhoneMetadata  # slow to import

    plan = PhoneMetadata.metadata_for_region(country)
    kinds = (plan.fixed_line, plan.mobile) if plan else ()
    lengths = [kind.possible_length for kind in kinds if kind and kind.possible_length]
    has_short_numbers = all(max(possible) <= 8 for possible in lengths)
    shortest = [min(possible) for possible in lengths] if has_short_numbers else []
    return max(5, min([_MIN_DIGITS, *shortest]))


def scrub(text: str, secrets: Iterable[str] = (), digits: int = _MIN_DIGITS) -> str:
    """Return `text` without contact details, identity numbers or the record's own `secrets`."""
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
    # Replacing each digit with its ASCII form keeps the positions, and lets the patterns above
    # work for every script.
    plain = text if text.isascii() else _DIGIT.sub(_ascii_digit, text)
    pieces, done = [], 0
    for match in _NUMBER.finditer(plain):
        if not match["harmless"] and (not match["run"] or len(_DIGIT.findall(match[0])) >= digits):
            pieces += [text[done : match.start()], REMOVED]
            done = match.end()
    return "".join(pieces) + text[done:]


def _ascii_digit(digit: re.Match[str]) -> str:
    return str(unicodedata.decimal(digit[0]))


def secrets_of(person: Person) -> tuple[str, ...]:
    """Return the ways in which free text might repeat a person's street and date of birth.

    No pattern could recognise these by their shape. The longest come first.
    """
    if not person.home_street and not person.date_of_birth:
        return ()
    street, birth = person.home_street.lower(), person.date_of_birth
    is_city_or_state = street in (person.home_city.lower(), person.home_state.lower())
    found = [street] if len(person.home_street) >= 4 and not is_city_or_state else []
    if len(birth) == len("YYYY-MM-DD"):
        found.append(birth)
        year, month, day = birth[:4], birth[5:7], birth[8:]
        for m, d in {(month, day), (month.lstrip("0"), day.lstrip("0"))}:
            for mark in "/-.":
                found += [mark.join(parts) for parts in ((d, m, year), (m, d, year), (year, m, d))]
    return tuple(sorted(set(found), key=lambda secret: (-len(secret), secret)))


def safe_url(url: str, private: Iterable[str] = ()) -> str:
    """Return `url` if it is a web address that reveals no way to contact anybody, or else ""."""
    is_web_address = url.lower().startswith(("http://", "https://"))
    if not is_web_address or any(symbol.isspace() for symbol in url):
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
    """Return a pattern for `secret` that never matches in the middle of a Latin word.

    For a street, the pattern also takes in a house number on either side.
    """
    is_date = secret[0].isdigit() and secret[-1].isdigit()
    before = "" if is_date else r"(?:\d{1,5},? )?"
    after = "" if is_date else r"(?:,? (?:#|n[oº°]\.? ?)?\d{1,5}\b)?"
    return re.compile(
        rf"(?<![a-z0-9]){before}{re.escape(secret)}(?![a-z0-9]){after}", re.IGNORECASE
    )
