"""Read dates as people write them. A text such as 03/04/2020 has two readings, and gets both."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from babel import Locale
from babel.dates import get_day_names, get_month_names

from publisher.formats.items import FormatError
from publisher.formats.labels import label
from publisher.intake.values import locales

_WIDTHS: tuple[Literal["abbreviated", "wide"], ...] = ("abbreviated", "wide")
_FILLERS = frozenset(
    {"de", "del", "of", "at", "a", "las", "le", "st", "nd", "rd", "th", "er", "o", "t", "h", "hrs"}
)
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERAS |= dict(zip("mtshr", _ERAS.values(), strict=True))
_ERA = re.compile(rf"^({'|'.join(_ERAS)})\.? ?(\d\d?|元)(?=[年./-])")
_TIME = re.compile(
    r"(?<!\d)(\d\d?)[:h時](\d\d)分?(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\b\.?)? ?(z|utc|gmt)?"
    r"(?:([+-])(\d\d):?(\d\d)?$)?"
)
_EXCEL_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001


class ParsedDate(NamedTuple):
    moment: datetime  # without a zone unless the text gave one
    parts: int = 3  # 1 for a bare year, 2 with its month
    short_year: bool = False

    @property
    def date(self) -> str:
        """The date, as precise as it was written: 1990, 1990-05 or 1990-05-15."""
        return self.moment.date().isoformat()[: 1 + 3 * self.parts]


class Dates(NamedTuple):
    """Reads the dates of one file."""

    this_year: int
    day_first: bool | None

    def read(self, text: str) -> ParsedDate | None:
        day_first, month_first = _readings(text, self.this_year)
        return (day_first or month_first) if self.day_first else (month_first or day_first)

    def settled(self, dates: Iterable[tuple[str, str]]) -> "Dates":
        """Return a reader that uses the order of day and month that these (place, text) pairs show.

        An order that the operator gave is kept.
        """
        if self.day_first is not None:
            return self
        orders_seen, ambiguous = set(), None
        for place, text in dates:
            day_first, month_first = _readings(text, self.this_year)
            if bool(day_first) != bool(month_first):
                orders_seen.add(bool(day_first))
            elif day_first != month_first:
                ambiguous = ambiguous or f"{text!r} in {place}"
        if ambiguous and len(orders_seen) != 1:
            raise FormatError(
                f"has dates whose day and month are ambiguous, such as {ambiguous}. "
                "Give --day-first or --month-first"
            )
        return self._replace(day_first=orders_seen.pop() if len(orders_seen) == 1 else None)


def _locales_with_month_names() -> list[Locale]:
    """Return the locales whose months have names. Chinese and Japanese number theirs."""
    return [locale for locale in locales() if "月" not in get_month_names(locale=locale)[1]]


@cache
def calendar_words() -> dict[str, int]:
    """Map each month's names to its number, and the names of the days of the week to 0."""
    words: dict[str, int] = {}
    for width in _WIDTHS:
        for locale in _locales_with_month_names():
            day_names = " ".join(get_day_names(width, locale=locale).values())
            words |= dict.fromkeys(label(day_names).split(), 0)
    for width in _WIDTHS:
        for locale in _locales_with_month_names():
            month_names = get_month_names(width, locale=locale)
            words |= {label(name): month for month, name in month_names.items()}
    return words | {"setiembre": 9}


@lru_cache(maxsize=4096)
def _readings(text: str, this_year: int) -> tuple[ParsedDate | None, ParsedDate | None]:
    """Return the date read with the day first, and the date read with the month first."""
    text = unicodedata.normalize("NFKC", text[:80]).lower().strip()
    # A spreadsheet's count of days, in a cell that lost its date format.
    if re.fullmatch(r"\d{5}(\.\d+)?", text):
        counted = ParsedDate(_EXCEL_EPOCH + timedelta(seconds=round(float(text) * 86400)))
        return counted, counted
    text = _ERA.sub(_western_year, text.removesuffix(".0"))
    time = _TIME.search(text)
    day = _TIME.sub(" ", text) if time else text
    day = re.sub(r"\(.\)|[年月日生]", " ", day)
    day = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)(?!\d)", r"\1 \2 \3", day)  # 19900515
    numbers: list[str] = re.findall(r"\d+", day)
    words = [word for word in re.findall(r"[^\W\d]+", label(day)) if word not in _FILLERS]
    has_unknown_word = any(word not in calendar_words() for word in words)
    if has_unknown_word or any(len(number) > 4 for number in numbers):
        return None, None
    named_months = [str(month) for word in words if (month := calendar_words()[word])]
    months = named_months[-1:]  # only the last, because "mar" is also short for Tuesday
    if len(numbers) == 3:
        months = []
    if not numbers or len(numbers + months) > 3:
        return None, None
    # Each reading is in the order year, month, day.
    if len(numbers[0]) == 4 or "年" in text or int(numbers[0]) > 31:
        day_first = month_first = [numbers[0], *months, *numbers[1:]]
    elif len(numbers) == 3:
        first, second, year = numbers
        day_first, month_first = [year, second, first], [year, first, second]
    else:
        day_first = month_first = [numbers[-1], *months, *numbers[:-1]]
    return _build_date(day_first, time, this_year), _build_date(month_first, time, this_year)


def _western_year(era: re.Match[str]) -> str:
    """Convert a year of a Japanese era, whose first year is written 元."""
    return str(_ERAS[era[1]] + int(era[2].replace("元", "1")))


def _build_date(parts: list[str], time: re.Match[str] | None, this_year: int) -> ParsedDate | None:
    year, month, day = [*map(int, parts), 1, 1][:3]
    short = len(parts[0]) == 2 and len(parts) == 3
    if short:
        year = this_year - (this_year - year) % 100
    try:
        moment = datetime(year, month, day)  # noqa: DTZ001
        if time:
            moment = _with_time(moment, time)
    except ValueError:
        return None
    return ParsedDate(moment, len(parts), short) if 1880 < year < 9999 else None


def _with_time(day: datetime, time: re.Match[str]) -> datetime:
    """Return `day` at the time, and in the zone, that a match of `_TIME` gives."""
    hours, minutes, seconds, am_or_pm, utc, sign, offset_hours, offset_minutes = time.groups()
    hour = int(hours)
    if am_or_pm:
        hour = hour % 12 + (12 if am_or_pm == "p" else 0)
    zone = UTC if utc else None
    if sign:
        offset = timedelta(hours=int(offset_hours), minutes=int(offset_minutes or 0))
        zone = timezone(-offset if sign == "-" else offset)
    return day.replace(hour=hour, minute=int(minutes), second=int(seconds or 0), tzinfo=zone)
