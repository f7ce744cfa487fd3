"""Seeded private values, each used once, and the search for them in whatever the public can get."""

import hashlib
import html
import itertools
import random
import re
import unicodedata
from urllib.parse import unquote

import phonenumbers
from phonenumbers import PhoneNumberFormat

COUNTRIES = "VE US MX BR HT GB FR DE TR UA RU SY EG IR NG KE IN BD NP TH ID PH CN JP AU".split()  # noqa: SIM905
ZEROS = "0٠۰०০๐０"  # ASCII, Arabic, Persian, Devanagari, Bengali, Thai, full width
STYLES = (
    lambda number: phonenumbers.format_number(number, PhoneNumberFormat.INTERNATIONAL),
    lambda number: phonenumbers.format_number(number, PhoneNumberFormat.NATIONAL),
    lambda number: phonenumbers.format_number(number, PhoneNumberFormat.E164),
    lambda number: phonenumbers.format_number(number, PhoneNumberFormat.RFC3966),
    lambda number: phonenumbers.format_number(number, PhoneNumberFormat.NATIONAL).replace(" ", "."),
    lambda number: f"00{number.country_code}/{number.national_number}",
    lambda number: " ".join(str(number.national_number)),
    lambda number: f"https://wa.me/{number.country_code}{number.national_number}",
)
_HEXADECIMAL = re.compile(
    r"(?=\d*[a-f])[0-9a-f]{16,}"
)  # ids, in which any digits can meet by chance
_BETWEEN_DIGITS = re.compile(r"(?<=\d)[\s()./-]{1,3}(?=\d)")


class Canaries:
    def __init__(self, seed):
        self.planted = {}  # what to look for: where it was put
        self._chance = random.Random(seed)
        # The three lengths share no factor, so every country comes to meet every style and script.
        self._phones = zip(*map(itertools.cycle, (COUNTRIES, STYLES, ZEROS)), strict=True)

    def word(self, place):
        word = "q" + "".join(self._chance.choices("bcdfgklmnprstvz", k=9))
        self.planted[word] = place
        return word.title()

    def email(self, place):
        at = self._chance.choice(["@", "@", " @ ", "(at)", "＠"]) if "text" in place else "@"
        return f"{self.word(place).lower()}{at}mail.example.org"

    def digits(self, place, count=8):
        digits = str(self._chance.randrange(10 ** (count - 1), 10**count))
        self.planted[digits[-7:]] = place
        return digits

    def sender(self, place):
        number = f"+1202{self.digits(place, 7)}"
        for algorithm, form in itertools.product(("md5", "sha1", "sha256"), (number, number[1:])):
            self.planted[hashlib.new(algorithm, form.encode()).hexdigest()[:12]] = (
                f"{place}, hashed"
            )
        return number

    def phone(self, place):
        country, style, zero = next(self._phones)
        number = phonenumbers.example_number_for_type(country, phonenumbers.PhoneNumberType.MOBILE)
        number.national_number = int(str(number.national_number)[:-7] + self.digits("", 7))
        text = style(number).translate({ord("0") + digit: ord(zero) + digit for digit in range(10)})
        self.planted[str(number.national_number)[-7:]] = f"{place}: {text}"
        return text

    def text(self, place):
        return f"call {self.phone(place)} or write to {self.email(f'{place} text')}"

    def found_in(self, content):
        """Where each of those in `content` was planted."""
        text = content.decode(errors="replace") if isinstance(content, bytes) else content
        text = re.sub(
            r"\\u([0-9a-f]{4})",
            lambda escape: chr(int(escape[1], 16)),
            unquote(html.unescape(text)),
        )
        text = re.sub(r"[^\D0-9]", lambda digit: str(unicodedata.decimal(digit[0])), text.lower())
        joined = _BETWEEN_DIGITS.sub("", _HEXADECIMAL.sub("x", text))
        return {
            place
            for mark, place in self.planted.items()
            if mark in (joined if mark.isdigit() else text)
        }
