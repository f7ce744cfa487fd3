"""Write the static search files: the dictionary and the lists of `publisher.names.postings`.

Both are spread over the files by hash. A list always holds everything that a result shows, and
stays in the same file while the registry stays about the same size. So no file points to another,
and any mix of older and newer files gives a right answer.
"""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple
from zlib import crc32

from publisher.names import tables
from publisher.names.candidate import Candidate, candidate_of, packed
from publisher.names.nicknames import other_names
from publisher.names.postings import (
    KEPT_POSTINGS,
    MAX_POSTINGS,
    NICKNAME_PREFIX,
    PLACE_PREFIX,
    code_list,
    dictionary_keys,
    is_word,
    lists_of,
    place_words,
)
from publisher.names.query import prefix_key
from publisher.names.sounds import phonetic_key
from publisher.names.spelling import fold
from publisher.names.version import rules_version
from publisher.privacy import PublicPerson
from publisher.sitegen.job import Job

# Keys hash to slots, and each kind of file has its own range of slots. A file holds `step`
# consecutive slots. The step is 1 for a large registry, and larger for a small one, which would
# otherwise have thousands of empty files. Nearly every search reads pairs, so they get the most
# slots.
WORDS, LISTS, PAIRS, CODES = range(960), range(960, 1920), range(1920, 4800), range(4800, 5040)
_STEPS = ((200, 240), (2_000, 40), (15_000, 6))  # below this many people, this step
_COLUMNS = 10  # of a row

_SCHEMA = (
    "CREATE TABLE IF NOT EXISTS search_people (id INTEGER PRIMARY KEY, code, row, lists)",
    "CREATE TABLE IF NOT EXISTS search_members (slot, list, code, id)",
    "CREATE TABLE IF NOT EXISTS search_words (word PRIMARY KEY, people) WITHOUT ROWID",
    "CREATE TABLE IF NOT EXISTS search_keys (slot, key, word, PRIMARY KEY (slot, key, "
    "word)) WITHOUT ROWID",
    "CREATE TABLE IF NOT EXISTS search_layout (people, step)",
)
# These are created last, as sorting once is much quicker than keeping millions of rows in order.
_INDEXES = (
    "CREATE INDEX IF NOT EXISTS search_codes ON search_people (code)",
    "CREATE INDEX IF NOT EXISTS search_order ON search_members (slot, list, code, id)",
)
_NEEDS_TABLES = re.compile("[^\0-\x7f\u0300-\u036f]")
_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class _Indexed(NamedTuple):
    code: str
    row: str
    lists: list[str]
    places: list[str]  # words that are only counted


class Shards:
    def __init__(self, job: Job) -> None:
        self._state, self._output, self._full = job.state, job.output, job.full
        for statement in _SCHEMA:
            self._state.execute(statement)
        layout = self._state.execute("SELECT * FROM search_layout").fetchone()
        self._people: int = layout[0] if layout else 0
        self._step: int = layout[1] if layout else 0
        self._stale: set[int] = set()
        self._word_changes = Counter[str]()  # for each word, people added minus people removed

    def update(self, persons: Iterable[PublicPerson], gone: Iterable[str]) -> None:
        indexed = list(map(_indexed, persons))
        if not self._full:
            for code in gone:
                self._remove(code)
            indexed = [one for one in indexed if not self._is_unchanged(one)]
            for one in indexed:
                self._remove(one.code)
                self._stale.update(map(_slot_of, one.lists))
        self._add(indexed)

    def finish(self) -> None:
        for statement in _INDEXES:
            self._state.execute(statement)
        self._count_words()
        step = next((step for fewer, step in _STEPS if self._people < fewer), 1)
        folder = f"{rules_version()}-{step}"
        layout_changed = step != self._step
        if layout_changed:
            for path in self._output.paths("search"):
                self._output.remove(path)
        stale_slots = range(CODES.stop) if layout_changed else self._stale
        # Write the lists before the dictionary, and last of all the file that names the folder.
        for number in sorted({slot // step for slot in stale_slots}, reverse=True):
            slots = range(number * step, (number + 1) * step)
            content = self._words(slots) if slots.start in WORDS else self._lists(slots)
            self._output.write(f"search/{folder}/{number}.json", _json(content), "search")
        if layout_changed:
            for block, entries in tables.letter_tables().items():
                self._output.write(f"search/{folder}/letters{block}.json", _json(entries), "search")
            slots_of = [[kind.start, len(kind)] for kind in (WORDS, LISTS, PAIRS, CODES)]
            layout = {
                "folder": folder,
                "step": step,
                "slots": slots_of,
                "blocks": list(tables.letter_tables()),
            }
            self._output.write("search/rules.json", _json(layout | tables.rules()), "search")
        self._state.execute("DELETE FROM search_layout")
        self._state.execute("INSERT INTO search_layout VALUES (?, ?)", (self._people, step))

    def _is_unchanged(self, one: _Indexed) -> bool:
        """Return whether the person is indexed with this same row.

        The row holds all that their lists and places are made from.
        """
        query = "SELECT 1 FROM search_people WHERE code = ? AND row = ?"
        return self._state.execute(query, (one.code, one.row)).fetchone() is not None

    def _remove(self, code: str) -> None:
        state = self._state
        found = state.execute("SELECT lists FROM search_people WHERE code = ?", (code,))
        for (indexed,) in found.fetchall():
            members = [
                (_slot_of(name), name, code) for name in indexed.split() if name[0] != PLACE_PREFIX
            ]
            state.execute("DELETE FROM search_people WHERE code = ?", (code,))
            state.executemany(
                "DELETE FROM search_members WHERE slot = ? AND list = ? AND code = ?", members
            )
            self._stale.update(slot for slot, _, _ in members)
            self._word_changes.subtract(filter(is_word, indexed.split()))
            self._people -= 1

    def _add(self, indexed: Sequence[_Indexed]) -> None:
        state = self._state
        (last,) = state.execute("SELECT max(id) FROM search_people").fetchone()
        numbered = list(enumerate(indexed, start=(last or 0) + 1))
        people = [
            (number, one.code, one.row, " ".join(one.lists + one.places))
            for number, one in numbered
        ]
        members = [
            (_slot_of(name), name, one.code, number)
            for number, one in numbered
            for name in one.lists
        ]
        state.executemany("INSERT INTO search_people VALUES (?, ?, ?, ?)", people)
        state.executemany("INSERT INTO search_members VALUES (?, ?, ?, ?)", members)
        self._word_changes.update([name for slot, name, _, _ in members if slot < LISTS.stop])
        self._word_changes.update([word for one in indexed for word in one.places])
        self._people += len(indexed)

    def _count_words(self) -> None:
        state = self._state
        for word, change in sorted(self._word_changes.items()):
            found = state.execute("SELECT people FROM search_words WHERE word = ?", (word,))
            (before,) = found.fetchone() or (0,)
            after = before + change
            if after:
                state.execute("INSERT OR REPLACE INTO search_words VALUES (?, ?)", (word, after))
            else:
                state.execute("DELETE FROM search_words WHERE word = ?", (word,))
            if _frequency(before) != _frequency(after):
                keys = [(_slot_of_key(key), key, word) for key in dictionary_keys(word)]
                self._stale.update(slot for slot, _, _ in keys)
                if not before:
                    state.executemany("INSERT OR IGNORE INTO search_keys VALUES (?, ?, ?)", keys)
                elif not after:
                    state.executemany(
                        "DELETE FROM search_keys WHERE slot = ? AND key = ? AND word = ?", keys
                    )

    def _words(self, slots: range) -> list[str]:
        """Return a dictionary file, which has one line for each key.

        A line is the key and then its words, each with its frequency unless that is 1.
        """
        rows = self._state.execute(
            "SELECT key, word, people FROM search_keys JOIN search_words USING (word)"
            " WHERE slot >= ? AND slot < ? ORDER BY slot, key, word",
            (slots.start, slots.stop),
        )
        lines = []
        for key, words in groupby(rows, itemgetter(0)):
            entries = [
                word if people == 1 else f"{word}:{_frequency(people)}" for _, word, people in words
            ]
            lines.append(" ".join([key, *entries]))
        return lines + [line for slot in slots for line in _nickname_lines().get(slot, ())]

    def _lists(self, slots: range) -> dict[str, object]:
        """Return a file of lists: their names and full lengths, then their rows.

        The rows are stored column by column, which compresses better.
        """
        lists = self._state.execute(
            "SELECT slot, list, count(*) FROM search_members WHERE slot >= ? AND slot < ?"
            " GROUP BY slot, list ORDER BY slot, list",
            (slots.start, slots.stop),
        ).fetchall()
        rows: list[str] = []
        can_truncate = slots.start in LISTS

        def name_if_truncated(entry: tuple[int, str, int]) -> str:
            _, name, length = entry
            return name if can_truncate and length >= MAX_POSTINGS else ""

        # One query for each truncated list, and one for each run of whole lists between them.
        for truncated, group in groupby(lists, name_if_truncated):
            run = list(group)
            first_slot, first_name, _ = run[0]
            limit = KEPT_POSTINGS if truncated else sum(length for _, _, length in run)
            found = self._state.execute(
                "SELECT row FROM search_members JOIN search_people USING (id)"
                " WHERE (slot, list) >= (?, ?) ORDER BY slot, list, search_members.code LIMIT ?",
                (first_slot, first_name, limit),
            )
            rows += map(itemgetter(0), found.fetchall())
        cells = "\t".join(rows).split("\t")
        columns = ["\t".join(cells[column::_COLUMNS]) for column in range(_COLUMNS)] if rows else []
        if slots.start in CODES:  # Each is a list of one, named by its code.
            return {"columns": columns}
        names, lengths = [name for _, name, _ in lists], [length for _, _, length in lists]
        return {"names": " ".join(names), "lengths": lengths, "columns": columns}


def _indexed(person: PublicPerson) -> _Indexed:
    candidate = candidate_of(person)
    lists = [code_list(person.code), *lists_of(candidate.names)]
    return _Indexed(person.code, _row(person, candidate), lists, place_words(candidate.places))


def _frequency(people: int) -> int:
    """Return the bit length of a count.

    The dictionary holds only this, so that it seldom changes when somebody is added.
    """
    return people.bit_length()


def _slot(key: str, kind: range) -> int:
    return kind[crc32(key.encode()) % len(kind)]


@lru_cache(maxsize=1 << 16)
def _slot_of(list_name: str) -> int:
    """Return a list's slot. The spellings of a name share one, so one request gets them all."""
    if is_word(list_name):
        return _slot(phonetic_key(list_name), LISTS)
    return _slot(list_name, CODES if list_name[0] == "#" else PAIRS)


def _slot_of_key(key: str) -> int:
    """Return a dictionary key's slot.

    Places and nicknames share the slot of a key that the browser asks for anyway.
    """
    if key[0] in (NICKNAME_PREFIX, "="):
        return _slot(prefix_key("", key[1:]), WORDS)
    return _slot(key.lstrip(PLACE_PREFIX), WORDS)


def _row(person: PublicPerson, candidate: Candidate) -> str:
    name = _one_line(person.name)
    place = f"{_one_line(person.home_city)}\n{_one_line(person.home_state)}".strip("\n")
    fields = (
        person.code.replace("-", ""),
        name,
        _one_line(person.age),
        place,
        person.status,
        (person.status_date or person.source_date or person.entry_date)[:10],
        _one_line(person.source),
        "1" if person.unverified or (person.status_note and person.status_note.unverified) else "",
        _folded_if_needed(name, packed(candidate.names)),
        _folded_if_needed(place, packed(candidate.places)),
    )
    return "\t".join(fields)


def _one_line(text: str) -> str:
    return " ".join(text[:200].split())


def _folded_if_needed(shown: str, folded: str) -> str:
    """Return the folded form, or "" if the browser can fold `shown` with no letter table."""
    return "" if _folded_without_tables(shown) == folded else folded or "|"


@lru_cache(maxsize=1 << 13)
def _folded_without_tables(text: str) -> str | None:
    if not text.isascii() and _NEEDS_TABLES.search(unicodedata.normalize("NFKD", text)):
        return None
    return packed(reading for line in text.split("\n") for reading in fold(line))


@cache
def _nickname_lines() -> dict[int, list[str]]:
    """Return the dictionary's lines for all known nicknames, by slot.

    Names that nobody in the registry has are included: a name that has nicknames is a real one, and
    not a typo.
    """
    lines: dict[int, list[str]] = {}
    for name, others in other_names().items():
        lines.setdefault(_slot_of_key(f"={name}"), []).append(" ".join([f"={name}", *others]))
    return lines
