"""Recognise the numbers and bullets that start the lines of a list."""

import re
from typing import NamedTuple

_EMOJI = "[\u2190-\u21ff\u2300-\u23ff\u25a0-\u27bf\u2900-\u297f\u2b00-\u2bff\U0001f000-\U0001faff]"
# A mark must be followed by text, not by a separator: "1.,Ana Mora" is a row of CSV.
_TEXT = r"\s*+(?=[^,;|=:])"
_NUMBER = re.compile(
    r"(?:[(（\[]\s*(\d{1,5})\s*[)）\]][.-]?"
    r"|(\d{1,5})\s?(?:[.．)）]\s?[-–](?=\D)|\.?[)）、]|[.．\-–—:：](?!\d)\.?|[º°ª][.)-]?(?=\s))"
    r"|(?:#|№\s?|N[º°]\s?)(\d{1,5})[.):-]?(?=\s)"
    r"|((?:\d\ufe0f?\u20e3|🔟)++)[.)-]?"
    r"|[①-⒛❶-➓㉑-㉟]|\(?[a-z]\)(?=\s)|[一二三四五六七八九十]{1,3}、)" + _TEXT
)
_BARE_NUMBER = re.compile(r"(\d{1,5})\s++(?=[^\W\d])")
# Word's own bullets are in Unicode's private use area.
_BULLET = re.compile(
    r"([•·∙‣⁃・※\uf020-\uf0ff]|[-–—](?![-–—\d]|do-)|\*(?=\s)"
    rf"|(?:{_EMOJI}[\ufe0f\u200d]*)++){_TEXT}"
)
_SIGN = re.compile(r"([†‡]|\+(?![\d+])|\*(?![^*]*[^\s*]\*|\*))" + _TEXT)

PAGE_NUMBER = re.compile(
    r"(?i:\b(?:page|p[áa]g(?:ina)?|pg|p|seite|sayfa|halaman|hoja|paj|strona|стр|страница"
    r"|صفحة)\.?:?\s*\d+"
    r"(?:\s*(?:/|of|de|sur|von|di|dari|из|من)\s*\d+)?)"
    r"|^[-–—\[(]?\s*\d{1,4}\s*(?:(?:/|of|de|sur|von)\s*\d{1,4})?\s*[-–—\])]?$"
    r"|第\s*\d+\s*[页頁](?:\W*共\s*\d+\s*[页頁])?|\d+\s*(?:/\s*\d+\s*)?ページ"
)


class Mark(NamedTuple):
    """The number or bullet at the start of a line, and the rest of the line.

    A "bare" number is followed only by a space. A "sign" may be a bullet, or may mean that somebody
    died.
    """

    kind: str  # "number", "bare", "bullet", "sign", or "" for none
    rest: str
    number: int = 0
    symbol: str = ""


def mark_of(line: str) -> Mark:
    if found := _NUMBER.match(line):
        digits = re.sub(r"\D", "", "".join(filter(None, found.groups())).replace("🔟", "10"))
        return Mark("number", line[found.end() :], int(digits[:9] or 0))
    if found := _BARE_NUMBER.match(line):
        return Mark("bare", line[found.end() :], int(found[1]))
    if not line.startswith("* ") and (found := _SIGN.match(line)):
        return Mark("sign", line[found.end() :], symbol=found[1])
    if found := _BULLET.match(line):
        return Mark("bullet", line[found.end() :], symbol=found[1])
    return Mark("", line)


def is_only_a_mark(text: str) -> bool:
    mark = mark_of(f"{text} x")
    return mark.kind in ("number", "bullet") and mark.rest == "x"


def marks_of(lines: list[str]) -> list[Mark]:
    """Return each line's mark.

    A bare number counts only within a rising sequence, so "3 children" is not a third item.
    """
    marks = [mark_of(line) for line in lines]
    numbered = [index for index, mark in enumerate(marks) if mark.kind in ("number", "bare")]
    latest: dict[int, int] = {}  # for each number, its latest position among the numbered lines
    rising = set()
    for place, index in enumerate(numbered):
        number = marks[index].number
        before = latest.get(number - 1)
        if before is None and number - 3 in latest:  # an established sequence may skip a number
            before = latest.get(number - 2)
        if before is not None and place - before <= 2:
            rising |= {index, numbered[before]}
        latest[number] = place
    for index in numbered:
        if (
            marks[index].kind == "bare"
            and index not in rising
            and not (rising and marks[index].number == 1)
        ):
            marks[index] = Mark("", lines[index])
    return marks
