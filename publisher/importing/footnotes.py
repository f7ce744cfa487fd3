"""Apply the news that a file gives outside a person's row.

It may be in a footnote, a legend, a later message, or a sheet that has no column of names.
"""

import re
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import groupby

from publisher.formats.items import Notice
from publisher.formats.labels import label
from publisher.importing import titles
from publisher.importing.entries import Entry
from publisher.importing.headings import is_sentence_without_facility, legend_in
from publisher.importing.other_rows import with_doubt_of_death
from publisher.importing.row_status import DEAD, LIVING, MISSING
from publisher.intake.phrases import find_all, is_phrase
from publisher.intake.screening import sign_words, signs_in_cell
from publisher.intake.text import is_unspaced, tidy
from publisher.intake.values import read_national_id
from publisher.records.screening import Doubt

_MAX_LINE = 2000
# If a line gives one word of a name and more people than this share it, it refers to nobody.
_MAX_NAMESAKES = 3
_MAX_SEARCHES = 200  # how many lines may cause a scan of every row
_ID = re.compile(r"\d(?:[.,-]?\d){4,}")
# For example, "2, 3 y 4".
_NUMBERS = re.compile(r"\W{0,3}\d{1,4}(?:(?:, ?| [^\W\d]{1,3} | ?& ?)\d{1,4})*(?![\d/:.-]\d)")
_MARK = re.compile(r"[*+]\)?$")


def with_footnotes(
    entries: Sequence[Entry], lines: Iterable[str]
) -> Generator[Notice, None, list[Entry]]:
    """Return the entries, with a doubt on each person who a line suggests is dead or found."""
    result = list(entries)
    signs = {line[:_MAX_LINE]: signs_in_cell(line[:_MAX_LINE]) for line in lines}
    news = [line for line, found in signs.items() if found.death or found.found]
    if not news:
        return result
    people = _EntryIndex(entries)
    for line in news:
        evidence = f"Elsewhere in the file: {_excerpt(line)}"
        for index in sorted(people.meant_by(line)):
            entry = result[index]
            if signs[line].death and entry.note.status != DEAD:
                yield Notice(
                    entry.place,
                    "a note in the file may speak of their death, so a reviewer must decide",
                )
                result[index] = with_doubt_of_death(entry, evidence)
            elif entry.note.status == MISSING:
                yield Notice(
                    entry.place,
                    "a note in the file may say that they were found, so a reviewer must decide",
                )
                result[index] = _without_status(entry, Doubt.FOUND, evidence)
    return result


def with_later_messages(
    entries: Sequence[Entry], messages: Iterable[str]
) -> Generator[Notice, None, list[Entry]]:
    """Return the entries, with a doubt on each living person whom a later message is about.

    A chat does not come back to one name in its list without a reason. Unless the message is plain
    good news, it may be bad news in words that are not known: "we lost Mr Stubbs an hour ago".
    """
    result = list(entries)
    unread = [message[:_MAX_LINE] for message in messages if _may_be_bad_news(message[:_MAX_LINE])]
    if not unread:
        return result
    people = _EntryIndex(entries)
    for message in unread:
        for index in sorted(people.named_in(message)):
            entry = result[index]
            if entry.note.status in LIVING:
                yield Notice(
                    entry.place, "a later message is about them, so a reviewer must read it"
                )
                evidence = f"Later in the file: {_excerpt(message)}"
                result[index] = _without_status(entry, Doubt.STATUS, evidence)
    return result


def _may_be_bad_news(message: str) -> bool:
    return is_sentence_without_facility(message) and not signs_in_cell(message).found


def _excerpt(line: str) -> str:
    """Return the start of a line for a reviewer to read, with identity numbers masked."""
    return _ID.sub("***", line[:300])


def _without_status(entry: Entry, doubt: Doubt, evidence: str) -> Entry:
    """Return the entry with a doubt for a reviewer in place of its status."""
    return entry._replace(
        note=entry.note._replace(status=""),
        screening=entry.screening.with_doubt(doubt, remark=evidence),
    )


class _EntryIndex:
    """Finds the entries that a line refers to: by mark, code, ward, number or name."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._by_id: dict[str, set[int]] = defaultdict(set)
        self._by_word: dict[str, set[int]] = defaultdict(set)
        self._by_number: dict[str, set[int]] = defaultdict(set)
        self._words = [set(label(entry.person.full_name).split()) for entry in entries]
        self._marked = {
            index for index, entry in enumerate(entries) if _MARK.search(entry.written_name)
        }
        names = (entry.person.full_name.replace(" ", "") for entry in entries)
        self._unspaced = {index: name for index, name in enumerate(names) if is_unspaced(name)}
        self._searches = 0
        self._entries = entries
        tables = groupby(
            enumerate(entries), lambda pair: (pair[1].section.sheet, pair[1].section.header)
        )
        for _, rows in tables:
            for position, (index, entry) in enumerate(rows, 1):
                roles = entry.section.roles
                if "row_number" in roles:
                    number = entry.row.cell(roles.index("row_number"))
                else:
                    number = str(position)
                self._by_number[number.rstrip(".")].add(index)
                self._by_id[entry.national_id].add(index)
                for word in self._words[index]:
                    self._by_word[word].add(index)

    def meant_by(self, line: str) -> set[int]:
        found = set(self._marked) if line.lstrip("( ").startswith(("*", "+")) else set()
        if codes := {code for code, meaning in legend_in(line) if signs_in_cell(meaning).death}:
            return found | self._with_cell(codes, ("", "other", "remarks", "status"))
        found |= self._with_cell(set(_numbers_after(tidy(line), "header.ward")), ("ward",))
        for number in filter(None, map(read_national_id, _ID.findall(line))):
            found |= self._by_id.get(number, set())
        for number in _numbers_after(tidy(line), "header.subject", "header.row_number"):
            found |= self._by_number.get(number, set())
        return found | self.named_in(line)

    def _with_cell(self, values: set[str], roles: tuple[str, ...]) -> set[int]:
        """Return the indexes of the entries with one of `values` in a column of these `roles`."""
        self._searches += bool(values)
        if not values or self._searches >= _MAX_SEARCHES:
            return set()
        return {
            index
            for index, entry in enumerate(self._entries)
            for cell, role in zip(entry.row.cells, entry.section.roles, strict=False)
            if role in roles and cell.upper() in values
        }

    def named_in(self, line: str) -> set[int]:
        """Return the indexes of the entries that a line names.

        A whole name is tried first, then two of its words, then one capitalized word that few
        people have.
        """
        if self._unspaced and self._searches < _MAX_SEARCHES:
            self._searches += 1
            unspaced_line = "".join(line.split())
            found = {index for index, name in self._unspaced.items() if name in unspaced_line}
            if found:
                return found
        line_words = set(label(line).split())
        words = {word for word in line_words if word in self._by_word and len(word) > 1}
        words = {
            word
            for word in words
            if not is_phrase("words.particles", word) and not sign_words(word)
        }
        candidates = set().union(*(self._by_word[word] for word in words))
        if whole := {index for index in candidates if self._words[index] <= line_words}:
            return whole
        if partly := {index for index in candidates if len(self._words[index] & words) > 1}:
            return partly
        if line.isupper() or line.istitle():  # a heading, whose capitals mark no name
            return set()
        capitalized = words & {label(word) for word in line.split() if word.istitle()}
        groups = [self._by_word[word] for word in capitalized]
        return set().union(*(group for group in groups if len(group) <= _MAX_NAMESAKES))


def _numbers_after(line: str, *keys: str) -> Iterator[str]:
    """Yield the numbers that follow one of the catalogue's words under `keys`, or a "#".

    "patients 2 and 4 died" gives 2 and 4, and "patients: 24, deaths: 2" gives nothing.
    """
    if titles.is_total(line):
        return
    ends = [found.end for key in keys for found in find_all(key, line)]
    for end in (*ends, *(mark.end() for mark in re.finditer("[#№]", line))):
        if (numbers := _NUMBERS.match(line, end)) and ":" not in numbers[0]:
            yield from re.findall(r"\d+", numbers[0])
