"""Markdown and lines pasted from a chat, and how they are told from CSV."""

import csv
import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from publisher.formats.items import FormatError
from publisher.formats.tables.blocks import GAP, Block, rows_of
from publisher.formats.tables.cells import IsHeader, Row, says_something
from publisher.formats.tables.marks import is_only_a_mark, mark_of, marks_of

MAX_CHARACTERS = 32 * 2**20

_DATE = r"\d{1,4}[/.-] ?\d{1,2}(?:[/.-] ?\d{1,4})?\.?"
_TIME = r"(?:[上下]午|午[前後])?\d{1,2}[:.]\d\d(?:[:.]\d\d)?(?:\s?(?:[AaPp]\.?\s?[Mm]\.?|[صم]))?"
_WHEN = rf"(?:{_DATE}[,،]?\s(?:à\s)?{_TIME}|{_TIME}[,،]?\s{_DATE})"
_STAMP = re.compile(rf"(?:\[{_WHEN}\]|{_WHEN}\s[-–])\s(?P<sender>[^:：]{{1,80}}[:：](?:\s|$))?")
_FROM_THE_APP = re.compile(r"<[^<>]{5,60}>$")  # "<Media omitted>", "<This message was edited>"
_DIRECTION = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069]")
_HEADING = re.compile(r"#{1,6}\s+(?=\S)|#{2,6}(?=[^\W\d])")
_BOLD = re.compile(r"(\W{0,8}?)_?(\*{1,3}|__)(?![\s*])([^*]+?)(?<!\s)\2_?([^\w*]{0,8})")
_EMPHASIS = re.compile(
    r"(?<![\w*\\])(\*{1,3}|_{1,2}|`)(?![\s*_])([^*_`]{1,300})(?<![\s\\])\1(?!\w)"
)
_LINK = re.compile(r"\[([^\[\]]{1,300})\]\([^()\s]{1,2000}\)")
_QUOTED_CELL = re.compile(r'(?<=[,;\t])"[^"\n]*+\n[^"]*+"(?=[,;\t\r\n])')
_BAR = re.compile(r"(?<!\\)\|")
_UNDER_A_HEADER = re.compile(r"\|?+\s*+:?-++:?\s*+(?:\|\s*+:?-++:?\s*+)*+\|?")


def is_document(start: list[str], is_header: IsHeader) -> bool:
    """Whether a text that starts with these lines is Markdown or a chat. In doubt it is CSV."""
    # The lines inside a quoted cell say nothing of the file.
    lines = [
        line for line in map(_trimmed, _QUOTED_CELL.sub("x", "".join(start)).splitlines()) if line
    ]
    said = [line for line in lines if says_something([line])]
    marks = marks_of(said)
    marked = {
        line
        for line, mark in zip(said, marks, strict=True)
        if mark.kind and not _is_a_row(line, mark.rest)
    }
    for index, line in enumerate(lines):
        below = lines[index + 1 :]
        if (stamp := _STAMP.match(line)) and stamp["sender"]:
            return True
        if below and _starts_a_table(line, below[0]):
            return True
        if line not in marked and _heads_columns(line, below, marked, is_header):
            return any(map(_starts_a_table, below, below[1:])) and not any(
                '"' in line for line in below
            )
    titles = [line for line in said if _HEADING.match(line) or _BOLD.fullmatch(line)]
    rest = [line for line in said if line not in marked and line not in titles]
    if any(map(is_header, rest[:50])) and len(marked) < len(rest) - 1 + (not marked):
        return False  # a bare column under its header
    # People put a space after a comma, and programs do not.
    rows = _most_of_one_width(rest, r"[\t|]|[,;](?! )")
    if not any(_BOLD.fullmatch(line) for line in titles) and 5 * _most_of_one_width(
        rest, "[,;]"
    ) >= 4 * len(rest):
        rows = max(rows, _most_of_one_width(rest, "[,;]"))
    if marked and (len(marked) > 1 or len(rest) < 3 or titles):
        return len(marked) >= rows
    return bool(titles) and not rows


def read_plain_text(lines: Iterable[str], is_header: IsHeader) -> Iterator[Row]:
    return rows_of(_blocks(_messages(lines), is_header))


def _trimmed(line: str) -> str:
    return _DIRECTION.sub("", line).strip()


def _is_a_row(line: str, rest: str) -> bool:
    """Whether what looks like a mark is only the start of a first cell, as in "1-A,Ana Mora,34"."""
    if "\t" in rest or re.match(r"\d+(?:-| (?=\w))\w[^,;]*[,;]\S", line):
        return True
    return "\t" in line and not is_only_a_mark(line.partition("\t")[0])


def _most_of_one_width(lines: list[str], separator: str) -> int:
    widths = Counter(len(re.findall(separator, re.sub('"[^"]*"', "x", line))) for line in lines)
    return max((count for width, count in widths.items() if width), default=0)


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _heads_columns(line: str, below: list[str], marked: set[str], is_header: IsHeader) -> bool:
    for separator in "\t;,|":
        cells = _split(line, separator) if separator in line else []
        known = sum(map(is_header, cells[:100]))
        if len(cells) < 2 or not known:
            continue
        alike = [other for other in below if len(_split(other, separator)) == len(cells)]
        listed = sum(other in marked for other in below)
        if (
            2 * len(alike) > listed
            if known > 1
            else sum(other not in marked for other in alike) > listed
        ):
            return True
        if known > 1 and 2 * listed <= len(below):
            return True
    return False


def _starts_a_table(line: str, following: str) -> bool:
    return "|" in line and "|" in following and bool(_UNDER_A_HEADER.fullmatch(following.strip()))


def _messages(lines: Iterable[str]) -> Iterator[str]:
    """The lines without the time and the sender that WhatsApp puts before a message."""
    size = 0
    for line in lines:
        size += len(line)
        if size > MAX_CHARACTERS:
            raise FormatError(
                f"has more characters than the limit of {MAX_CHARACTERS:,} for Markdown or a chat"
            )
        line = _DIRECTION.sub("", line).rstrip("\r\n")
        if stamp := _STAMP.match(line):
            # With no sender it is the app that speaks: "Rosa added Luis".
            line = _FROM_THE_APP.sub("", line[stamp.end() :]) if stamp["sender"] else ""
        yield line


def _blocks(lines: Iterator[str], is_header: IsHeader) -> Iterator[Block]:
    separator, width, outer = "", 0, False  # of the table that is being read
    held: Block | None = None  # an item, until it is known whether the next line goes on with it
    indent = 0
    for raw, following in pairwise(chain(lines, [""])):
        line = raw.strip().removeprefix("> ")
        depth = len(raw) - len(raw.lstrip())
        plain = line and not (mark_of(line).kind or _HEADING.match(line) or _BOLD.fullmatch(line))
        if held and plain and depth > indent + 1 and "|" not in line and not line.endswith(":"):
            held = held._replace(cells=[f"{held.cells[0]} {_without_markup(line)}"])
            continue
        if held:
            yield held
            held = None
        if _starts_a_table(line, following):
            separator, outer = "|", line.startswith("|")
            width = len(_barred_cells(line, outer, 0))
            yield GAP
        elif plain and (found := _header_separator(line, is_header)) and found != separator:
            separator, outer = found, line.startswith("|")
            width = len(_barred_cells(line, outer, 0) if found == "|" else _split(line, found))
            yield GAP
        if "|" in line and _UNDER_A_HEADER.fullmatch(line):
            continue
        if (
            separator
            and separator in line
            and not _HEADING.match(line)
            and _goes_on(line, separator)
        ):
            cells = (
                _barred_cells(line, outer, width) if separator == "|" else _split(raw, separator)
            )
            yield Block("cells", cells + [""] * (width - len(cells)))
        elif heading := _HEADING.match(line):
            yield Block("heading", [_without_markup(line[heading.end() :].rstrip("# "))])
        elif plain and re.fullmatch("={3,}", following.strip()):
            yield Block("heading", [_without_markup(line)])
        elif bold := _BOLD.fullmatch(line):
            yield Block(
                "line", [_without_markup(bold[1] + bold[3].strip("_") + bold[4])], bold=True
            )
        elif mark_of(line).kind:
            held, indent = Block("line", [_without_markup(line.replace("\t", " "))]), depth
        else:
            yield GAP if line.startswith("```") else Block("line", [_without_markup(line)])
        if not line and separator != "|":
            separator = ""
    if held:
        yield held


def _goes_on(line: str, separator: str) -> bool:
    return separator == "|" or not (
        mark_of(line).kind in ("number", "bullet") or _BOLD.fullmatch(line)
    )


def _header_separator(line: str, is_header: IsHeader) -> str:
    """The separator, if the line is the header of a table that was pasted in among other lines."""
    for separator in "|\t;,":
        cells = [cell.strip() for cell in line.split(separator, 100) if cell.strip()]
        if len(cells) > 1 and sum(map(is_header, cells)) > max(1, len(cells) // 2):
            return separator
    return ""


def _barred_cells(line: str, outer: bool, width: int) -> list[str]:
    cells = _BAR.split(line)
    if not cells[-1]:
        cells.pop()
    if not cells[0] and (outer or len(cells) != width):
        cells.pop(0)
    return [_without_markup(re.sub(r"<br ?/?>", "\n", cell.strip())) for cell in cells]


def _without_markup(text: str) -> str:
    text = _EMPHASIS.sub(r"\2", _LINK.sub(r"\1", text))
    text = re.sub(r"&#?\w{2,8};", lambda entity: html.unescape(entity[0]), text)
    return re.sub(r"\\([\\|*_#.+`\[\]()-])", r"\1", text)
