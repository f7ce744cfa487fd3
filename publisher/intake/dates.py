"""Dates as people write them. One text can be two dates, so reading it gives both."""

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


class Written(NamedTuple):
    moment: datetime  # without a zone unless the text gave one
    parts: int = 3  # 1 for a bare year, 2 with its month
    short_year: bool = False

    @property
    def date(self) -> str:
        """As exact as it was written: 1990, 1990-05 or 1990-05-15."""
        return self.moment.date().isoformat()[: 1 + 3 * self.parts]


class Dates(NamedTuple):
    """Reads the dates of one file."""

    this_year: int
    day_first: bool | None

    def read(self, text: str) -> Written | None:
        day_first, month_first = _readings(text, self.this_year)
        return (day_first or month_first) if self.day_first else (month_first or day_first)

    def settled(self, dates: Iterable[tuple[str, str]]) -> "Dates":
        """With the order of day and month that these (place, text) pairs show, unless the operator gave one."""
        if self.day_first is not None:
            return self
        shown, doubt = set(), None
        for place, text in dates:
            day_first, month_first = _readings(text, self.this_year)
            if bool(day_first) != bool(month_first):
                shown.add(bool(day_first))
            elif day_first != month_first:
                doubt = doubt or f"{text!r} in {place}"
        if doubt and len(shown) != 1:
            raise FormatError(
                f"has dates whose day and month are ambiguous, such as {doubt}. Give --day-first or --month-first"
            )
        return self._replace(day_first=shown.pop() if len(shown) == 1 else None)


def _spelling_months() -> list[Locale]:
    """Chinese and Japanese number their months."""
    return [locale for locale in locales() if "月" not in get_month_names(locale=locale)[1]]


@cache
def calendar_words() -> dict[str, int]:
    """The number of each month by its names, and 0 for the days of the week."""
    words: dict[str, int] = {}
    for width in _WIDTHS:
        for locale in _spelling_months():
            words |= dict.fromkeys(
                label(" ".join(get_day_names(width, locale=locale).values())).split(), 0
            )
    for width in _WIDTHS:
        for locale in _spelling_months():
            words |= {
                label(name): month for month, name in get_month_names(width, locale=locale).items()
            }
    return words | {"setiembre": 9}


@lru_cache(maxsize=4096)
def _readings(text: str, this_year: int) -> tuple[Written | None, Written | None]:
    """With the day first, and with the month first."""
    text = unicodedata.normalize("NFKC", text[:80]).lower().strip()
    if re.fullmatch(
        r"\d{5}(\.\d+)?", text
    ):  # a spreadsheet's count of days, in a cell that lost its format
        counted = Written(_EXCEL_EPOCH + timedelta(seconds=round(float(text) * 86400)))
        return counted, counted
    text = _ERA.sub(
        lambda era: str(_ERAS[era[1]] + int(era[2].replace("元", "1"))), text.removesuffix(".0")
    )
    time = _TIME.search(text)
    day = _TIME.sub(" ", text) if time else text
    day = re.sub(
        r"^((?:19|20)\d\d)(\d\d)(\d\d)(?!\d)", r"\1 \2 \3", re.sub(r"\(.\)|[年月日生]", " ", day)
    )
    numbers: list[str] = re.findall(r"\d+", day)
    words = [word for word in re.findall(r"[^\W\d]+", label(day)) if word not in _FILLERS]
    if any(word not in calendar_words() for word in words) or any(
        len(number) > 4 for number in numbers
    ):
        return None, None
    months = [str(month) for word in words if (month := calendar_words()[word])][
        -1:
    ]  # "mar" is a Tuesday too
    if len(numbers) == 3:
        months = []
    if not numbers or len(numbers + months) > 3:
        return None, None
    if len(numbers[0]) == 4 or "年" in text or int(numbers[0]) > 31:
        orders = [[numbers[0], *months, *numbers[1:]]] * 2
    elif len(numbers) == 3:
        orders = [numbers[::-1], [numbers[2], *numbers[:2]]]
    else:
        orders = [[numbers[-1], *months, *numbers[:-1]]] * 2
    return _written(orders[0], time, this_year), _written(orders[1], time, this_year)


def _written(parts: list[str], time: re.Match[str] | None, this_year: int) -> Written | None:
    year, month, day = [*map(int, parts), 1, 1][:3]
    short = len(parts[0]) == 2 and len(parts) == 3
    if short:
        year = this_year - (this_year - year) % 100
    try:
        moment = datetime(year, month, day)  # noqa: DTZ001
        if time:
            hour = int(time[1]) % 12 + 12 * (time[4] == "p") if time[4] else int(time[1])
            offset = timedelta(hours=int(time[7] or 0), minutes=int(time[8] or 0)) * (
                -1 if time[6] == "-" else 1
            )
            zone = timezone(offset) if time[6] else UTC if time[5] else None
            moment = moment.replace(
                hour=hour, minute=int(time[2]), second=int(time[3] or 0), tzinfo=zone
            )
    except ValueError:
        return None
    return Written(moment, len(parts), short) if 1880 < year < 9999 else None
