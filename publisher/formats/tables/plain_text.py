"""Read Markdown and text pasted from a chat, and tell them apart from CSV."""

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
_CHAT_PREFIX = re.compile(
    rf"(?:\[{_WHEN}\]|{_WHEN}\s[-–])\s(?P<sender>[^:：]{{1,80}}[:：](?:\s|$))?"
)
_APP_NOTE = re.compile(r"<[^<>]{5,60}>$")  # "<Media omitted>", "<This message was edited>"
_DIRECTION = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069]")
_HEADING = re.compile(r"#{1,6}\s+(?=\S)|#{2,6}(?=[^\W\d])")
_BOLD = re.compile(r"(\W{0,8}?)_?(\*{1,3}|__)(?![\s*])([^*]+?)(?<!\s)\2_?([^\w*]{0,8})")
_EMPHASIS = re.compile(
    r"(?<![\w*\\])(\*{1,3}|_{1,2}|`)(?![\s*_])([^*_`]{1,300})(?<![\s\\])\1(?!\w)"
)
_LINK = re.compile(r"\[([^\[\]]{1,300})\]\([^()\s]{1,2000}\)")
_QUOTED_CELL = re.compile(r'(?<=[,;\t])"[^"\n]*+\n[^"]*+"(?=[,;\t\r\n])')
_PIPE = re.compile(r"(?<!\\)\|")
_HEADER_RULE = re.compile(r"\|?+\s*+:?-++:?\s*+(?:\|\s*+:?-++:?\s*+)*+\|?")


def is_document(start: list[str], is_header: IsHeader) -> bool:
    """Return whether these first lines are Markdown or a chat. If in doubt, they are CSV."""
    # The lines inside a quoted cell are no evidence of the file's format.
    sample = _QUOTED_CELL.sub("x", "".join(start))
    lines = [line for line in map(_trimmed, sample.splitlines()) if line]
    content_lines = [line for line in lines if says_something([line])]
    marks = marks_of(content_lines)
    marked = {
        line
        for line, mark in zip(content_lines, marks, strict=True)
        if mark.kind and not _is_a_row(line, mark.rest)
    }
    for index, line in enumerate(lines):
        below = lines[index + 1 :]
        if (prefix := _CHAT_PREFIX.match(line)) and prefix["sender"]:
            return True
        if below and _starts_a_table(line, below[0]):
            return True
        if line not in marked and _is_csv_header(line, below, marked, is_header):
            has_markdown_table = any(map(_starts_a_table, below, below[1:]))
            return has_markdown_table and not any('"' in line for line in below)
    titles = [line for line in content_lines if _HEADING.match(line) or _BOLD.fullmatch(line)]
    rest = [line for line in content_lines if line not in marked and line not in titles]
    mostly_unmarked = len(marked) < len(rest) - 1 if marked else bool(rest)
    if any(map(is_header, rest[:50])) and mostly_unmarked:
        return False  # a single column under its header
    # People put a space after a comma, and programs do not.
    rows = _most_of_one_width(rest, r"[\t|]|[,;](?! )")
    if not any(_BOLD.fullmatch(line) for line in titles):
        spaced_rows = _most_of_one_width(rest, "[,;]")
        if 5 * spaced_rows >= 4 * len(rest):
            rows = max(rows, spaced_rows)
    if marked and (len(marked) > 1 or len(rest) < 3 or titles):
        return len(marked) >= rows
    return bool(titles) and not rows


def read_plain_text(lines: Iterable[str], is_header: IsHeader) -> Iterator[Row]:
    return rows_of(_blocks(_without_chat_prefixes(lines), is_header))


def _trimmed(line: str) -> str:
    return _DIRECTION.sub("", line).strip()


def _is_a_row(line: str, rest: str) -> bool:
    """Return whether an apparent mark only starts the first cell, as in "1-A,Ana Mora,34"."""
    if "\t" in rest or re.match(r"\d+(?:-| (?=\w))\w[^,;]*[,;]\S", line):
        return True
    return "\t" in line and not is_only_a_mark(line.partition("\t")[0])


def _most_of_one_width(lines: list[str], separator: str) -> int:
    """Return the size of the largest group of lines with the same number of separators."""
    widths = Counter(len(re.findall(separator, re.sub('"[^"]*"', "x", line))) for line in lines)
    return max((count for width, count in widths.items() if width), default=0)


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _is_csv_header(line: str, below: list[str], marked: set[str], is_header: IsHeader) -> bool:
    for separator in "\t;,|":
        cells = _split(line, separator) if separator in line else []
        known = sum(map(is_header, cells[:100]))
        if len(cells) < 2 or not known:
            continue
        alike = [other for other in below if len(_split(other, separator)) == len(cells)]
        listed = sum(other in marked for other in below)
        if known > 1:
            if 2 * len(alike) > listed or 2 * listed <= len(below):
                return True
        elif sum(other not in marked for other in alike) > listed:
            return True
    return False


def _starts_a_table(line: str, following: str) -> bool:
    return "|" in line and "|" in following and bool(_HEADER_RULE.fullmatch(following.strip()))


def _without_chat_prefixes(lines: Iterable[str]) -> Iterator[str]:
    """Yield the lines without the time and sender that WhatsApp puts before a message."""
    size = 0
    for line in lines:
        size += len(line)
        if size > MAX_CHARACTERS:
            raise FormatError(
                f"has more characters than the limit of {MAX_CHARACTERS:,} for Markdown or a chat"
            )
        line = _DIRECTION.sub("", line).rstrip("\r\n")
        if prefix := _CHAT_PREFIX.match(line):
            # A line without a sender comes from the app itself: "Rosa added Luis".
            line = _APP_NOTE.sub("", line[prefix.end() :]) if prefix["sender"] else ""
        yield line


def _blocks(lines: Iterator[str], is_header: IsHeader) -> Iterator[Block]:
    separator, width, outer_pipes = "", 0, False  # of the table that is being read
    pending_item: Block | None = None  # kept back in case the next line continues it
    indent = 0
    for raw, following in pairwise(chain(lines, [""])):
        line = raw.strip().removeprefix("> ")
        depth = len(raw) - len(raw.lstrip())
        plain = line and not (mark_of(line).kind or _HEADING.match(line) or _BOLD.fullmatch(line))
        if (
            pending_item
            and plain
            and depth > indent + 1
            and "|" not in line
            and not line.endswith(":")
        ):
            pending_item = pending_item._replace(
                cells=[f"{pending_item.cells[0]} {_without_markup(line)}"]
            )
            continue
        if pending_item:
            yield pending_item
            pending_item = None
        if _starts_a_table(line, following):
            separator, outer_pipes = "|", line.startswith("|")
            width = len(_pipe_cells(line, outer_pipes, 0))
            yield GAP
        elif plain and (found := _header_separator(line, is_header)) and found != separator:
            separator, outer_pipes = found, line.startswith("|")
            width = len(_pipe_cells(line, outer_pipes, 0) if found == "|" else _split(line, found))
            yield GAP
        if "|" in line and _HEADER_RULE.fullmatch(line):
            continue
        if (
            separator
            and separator in line
            and not _HEADING.match(line)
            and _continues_table(line, separator)
        ):
            cells = (
                _pipe_cells(line, outer_pipes, width)
                if separator == "|"
                else _split(raw, separator)
            )
            yield Block("cells", cells + [""] * (width - len(cells)))
        elif heading := _HEADING.match(line):
            yield Block("heading", [_without_markup(line[heading.end() :].rstrip("# "))])
        elif plain and re.fullmatch("={3,}", following.strip()):
            yield Block("heading", [_without_markup(line)])
        elif bold := _BOLD.fullmatch(line):
            text = bold[1] + bold[3].strip("_") + bold[4]
            yield Block("line", [_without_markup(text)], bold=True)
        elif mark_of(line).kind:
            pending_item, indent = Block("line", [_without_markup(line.replace("\t", " "))]), depth
        else:
            yield GAP if line.startswith("```") else Block("line", [_without_markup(line)])
        if not line and separator != "|":
            separator = ""
    if pending_item:
        yield pending_item


def _continues_table(line: str, separator: str) -> bool:
    if separator == "|":
        return True
    return mark_of(line).kind not in ("number", "bullet") and not _BOLD.fullmatch(line)


def _header_separator(line: str, is_header: IsHeader) -> str:
    """Return the separator if the line is the header of a table pasted among other lines."""
    for separator in "|\t;,":
        cells = [cell.strip() for cell in line.split(separator, 100) if cell.strip()]
        if len(cells) > 1 and sum(map(is_header, cells)) > max(1, len(cells) // 2):
            return separator
    return ""


def _pipe_cells(line: str, outer_pipes: bool, width: int) -> list[str]:
    cells = _PIPE.split(line)
    if not cells[-1]:
        cells.pop()
    if not cells[0] and (outer_pipes or len(cells) != width):
        cells.pop(0)
    return [_without_markup(re.sub(r"<br ?/?>", "\n", cell.strip())) for cell in cells]


def _without_markup(text: str) -> str:
    text = _EMPHASIS.sub(r"\2", _LINK.sub(r"\1", text))
    text = re.sub(r"&#?\w{2,8};", lambda entity: html.unescape(entity[0]), text)
    return re.sub(r"\\([\\|*_#.+`\[\]()-])", r"\1", text)
