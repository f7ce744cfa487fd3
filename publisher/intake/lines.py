"""Read one line about one person, from a list in a chat or from a shelter's check-in.

An example is "Ana Pérez, 34, F, Hospital Vargas".
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from publisher.intake.ages import read_age, youngest_of
from publisher.intake.names import Name, read_name
from publisher.intake.phrases import find_all, is_phrase, leading
from publisher.intake.text import has_letters, tidy
from publisher.intake.values import read_sex

_SEPARATOR = re.compile(r"\s[-–—/]+\s|[;|\t\n、،؛()\[\]]|(?<!\d),|,(?!\d{1,3}(?!\d))|,(?=\d+,)")
_DATE = re.compile(
    r"(?<![\d.])(?:\d\d?([-/.])\d\d?\1(?:19|20)?\d\d|(?:19|20)\d\d([-/.])\d\d?\2\d\d?)(?!\.?\d)"
)
_PHONE = re.compile(
    r"(?<![\w.-])[+0]\d[\d ().-]{6,22}\d|(?<![\w.-])\d{3}[ -]\d{3,4}(?:[ -]\d{3,4})?(?![\d.-])"
)
_ID = re.compile(r"(?<![\w.])(?:[A-Za-z]-?)?\d{1,3}(?:[.,]?\d{3}){2,4}(?:-\d\d?)?(?![\d.])")
# "9/F", "F 34", "34F". After a number an M alone could be months: see `read_age_and_sex`.
_AGE_THEN_SEX = re.compile(r"(\d.*?)[ /,-]*([^\W\d]+)\.?")
_SEX_THEN_AGE = re.compile(r"([^\W\d]+)\.?[ /,-]*(\d.*)")
_OLDEST_IN_MONTHS = 24
_EDGES = " .,:;-–—/"
_LABELS = ("header.age", "header.sex", "header.national_id", "header.phone")


@dataclass
class LineDetails:
    """What was written beside a name."""

    ages: list[str] = field(default_factory=list)
    sex: str = ""  # as written, for `read_sex`
    date: str = ""  # as written. It is a birth date if it is not recent.
    national_id: str = ""
    phone: str = ""
    private: bool = False
    rest: list[str] = field(default_factory=list)  # the parts that are none of those, in order
    # True if a number without a unit was taken for an age, though other words were joined to it.
    unsure: bool = False

    @property
    def age(self) -> str:
        return min(self.ages, key=youngest_of, default="")


def read_line(line: str) -> tuple[Name, LineDetails]:
    name = read_name(re.sub("[\t\n]", ";", line), commas_separate=True)
    return name, read_line_details(name.asides)


def read_line_details(asides: Iterable[str]) -> LineDetails:
    details = LineDetails()
    for aside in asides:
        for part in _SEPARATOR.split(_take_numbers(tidy(aside), details)):
            if part := part.strip(_EDGES):
                _read_part(part, details)
    return details


def read_age_and_sex(
    text: str, header: str = "", *, has_sex: bool = False
) -> tuple[str | None, str]:
    """Return the age, as `read_age` gives it, and the sex if one was written with it.

    `has_sex` says that a sex is expected, so the M of "9 M" is not read as months.
    """
    for shape, age_group, sex_group in ((_AGE_THEN_SEX, 1, 2), (_SEX_THEN_AGE, 2, 1)):
        if (both := shape.fullmatch(text)) and read_sex(both[sex_group], "male"):
            written, sex = both[age_group], both[sex_group]
            age = read_age(written, header)
            may_be_unit = (
                shape is _AGE_THEN_SEX
                and "/" not in text
                and not has_sex
                and read_age(text) is not None
            )
            if not age:
                continue
            is_unit = may_be_unit and (sex.islower() or youngest_of(age) <= _OLDEST_IN_MONTHS)
            if not is_unit:
                return age, sex
    return read_age(text, header), ""


def _take_numbers(text: str, details: LineDetails) -> str:
    """Move a date, a phone number and an identity number from `text` into `details`.

    Return the text without them, and without the labels that introduce them.
    """
    for name, shape, keys in (
        ("date", _DATE, ("header.date_of_birth", "words.born")),
        ("phone", _PHONE, ("header.phone",)),
        ("national_id", _ID, ("header.national_id",)),
    ):
        if found := shape.search(text):
            before = text[: found.start()].rstrip(_EDGES)
            labels = (
                one.start for key in keys for one in find_all(key, before) if one.end == len(before)
            )
            setattr(details, name, getattr(details, name) or found[0])
            text = f"{before[: min(labels, default=len(before))]};{text[found.end() :]}"
    return text


def _read_part(part: str, details: LineDetails) -> None:
    if is_phrase("words.private", part):
        details.private = True
    elif read_sex(part, "male") and not details.sex:
        details.sex = part
        details.ages += filter(None, [read_age(part)])  # "girl"
    elif any(is_phrase(key, part) for key in _LABELS):
        return
    elif not _take_age(part, details):
        details.rest.append(part)


def _take_age(part: str, details: LineDetails) -> bool:
    """Move the age that `part` starts with into `details`, and return whether there was one.

    What follows the age is read as another part.
    """
    for head, tail in _head_tail_splits(part):
        if tail and not any(map(str.isdigit, head)):
            continue
        age, sex = read_age_and_sex(head)
        if age is None:
            continue
        is_bare = head.isdecimal()
        if tail and (
            leading("words.ago", tail)
            or _is_duration(age, head, tail)
            or (is_bare and tail[0].islower())
        ):
            return False
        details.ages += [age] if age else []
        details.sex = details.sex or sex
        details.unsure |= is_bare and bool(tail)
        if tail := tail.strip(_EDGES):
            _read_part(tail, details)
        return True
    return False


def _head_tail_splits(part: str) -> Iterator[tuple[str, str]]:
    """Yield each way to split `part` after its first few words, the longest beginning first."""
    words = part.split(" ")
    for count in range(min(len(words), 6), 0, -1):
        tail = " ".join(words[count:])
        if not tail or has_letters(tail):
            yield " ".join(words[:count]), tail


def _is_duration(age: str, head: str, tail: str) -> bool:
    """Return whether `head` is a duration, as in "7 meses de embarazo" or "3 days in hospital".

    Weeks and months are an age only where no word about a duration follows them.
    """
    is_in_years = str(youngest_of(age or "0")) in re.findall(r"\d+", head)
    return not is_in_years and bool(find_all("words.duration", tail))
