"""The static search files: the dictionary and the lists of `publisher.names.filing`, spread by hash.

A list always holds everything that a result shows, and never moves while the registry stays about the same
size. So no file points to another, and any mix of older and newer files gives a right answer.
"""

import json
import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import groupby
from operator import itemgetter
from zlib import crc32

from publisher.names import tables
from publisher.names.candidate import Candidate, candidate_of, packed
from publisher.names.edition import edition
from publisher.names.filing import (
    CROWD,
    NICKNAMED,
    PLACE,
    SAMPLE,
    code_list,
    dictionary_keys,
    is_word,
    lists_of,
    place_words,
)
from publisher.names.nicknames import other_names
from publisher.names.query import head_key
from publisher.names.sounds import home
from publisher.names.spelling import fold
from publisher.privacy import PublicPerson
from publisher.sitegen.job import Job

# Keys hash to slots, in a range for each kind of file. A file holds `step` slots in a row: the step is 1
# for a large registry, and larger for a small one, which would otherwise be thousands of empty files.
# Nearly every search reads pairs, so they are cut finest.
WORDS, LISTS, PAIRS, CODES = range(960), range(960, 1920), range(1920, 4800), range(4800, 5040)
_NO_FILE = -1  # for places, whose members are only counted
_STEPS = ((200, 240), (2_000, 40), (15_000, 6))

_SCHEMA = (
    "CREATE TABLE IF NOT EXISTS search_people (code PRIMARY KEY, lists, row) WITHOUT ROWID",
    "CREATE TABLE IF NOT EXISTS search_members (slot, list, code)",
    "CREATE TABLE IF NOT EXISTS search_words (word PRIMARY KEY, size) WITHOUT ROWID",
    "CREATE TABLE IF NOT EXISTS search_keys (slot, key, word, PRIMARY KEY (slot, key, word)) WITHOUT ROWID",
    "CREATE TABLE IF NOT EXISTS search_layout (people, step)",
)
_NEEDS_TABLES = re.compile("[^\0-\x7f\u0300-\u036f]")
_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Shards:
    def __init__(self, job: Job) -> None:
        self._state, self._output, self._full = job.state, job.output, job.full
        for statement in _SCHEMA:
            self._state.execute(statement)
        layout: tuple[int, int] = self._state.execute("SELECT * FROM search_layout").fetchone() or (0, 0)
        self._people, self._step = layout
        self._stale: set[int] = set()
        self._recount: set[str] = set()

    def update(self, persons: Iterable[PublicPerson], gone: Iterable[str]) -> None:
        for code in gone:
            self._put(code, [], "")
        for person in persons:
            candidate = candidate_of(person)
            lists = [code_list(person.code), *lists_of(candidate.names), *place_words(candidate.places)]
            self._put(person.code, lists, _row(person, candidate))

    def finish(self) -> None:
        # Made last, as sorting once is much quicker than keeping millions of rows in order.
        self._state.execute("CREATE INDEX IF NOT EXISTS search_order ON search_members (slot, list, code)")
        for word in sorted(self._recount):
            self._count(word)
        step = next((step for fewer, step in _STEPS if self._people < fewer), 1)
        folder, moved = f"{edition()}-{step}", step != self._step
        if moved:
            for path in self._output.paths("search"):
                self._output.remove(path)
        # Lists before the dictionary, and last of all the file that names the folder.
        for number in sorted(
            {slot // step for slot in (range(CODES.stop) if moved else self._stale - {_NO_FILE})}, reverse=True
        ):
            slots = range(number * step, (number + 1) * step)
            content = self._words(slots) if slots.start in WORDS else self._lists(slots)
            self._output.write(f"search/{folder}/{number}.json", _json(content), "search")
        if moved:
            for block, entries in tables.letter_tables().items():
                self._output.write(f"search/{folder}/letters{block}.json", _json(entries), "search")
            slots_of = [[kind.start, len(kind)] for kind in (WORDS, LISTS, PAIRS, CODES)]
            layout = {"folder": folder, "step": step, "slots": slots_of, "blocks": list(tables.letter_tables())}
            self._output.write("search/rules.json", _json(layout | tables.rules()), "search")
        self._state.execute("DELETE FROM search_layout")
        self._state.execute("INSERT INTO search_layout VALUES (?, ?)", (self._people, step))

    def _put(self, code: str, lists: list[str], row: str) -> None:
        state = self._state
        stored = None
        if not self._full:
            stored = state.execute("SELECT lists, row FROM search_people WHERE code = ?", (code,)).fetchone()
        old_lists, old_row = stored or ("", "")
        if row == old_row:
            return
        self._people += bool(row) - bool(old_row)
        old, new = set(old_lists.split()), set(lists)
        if row:
            state.execute("INSERT OR REPLACE INTO search_people VALUES (?, ?, ?)", (code, " ".join(lists), row))
        else:
            state.execute("DELETE FROM search_people WHERE code = ?", (code,))
        if left := [(_slot_of(name), name, code) for name in old - new]:
            state.executemany("DELETE FROM search_members WHERE slot = ? AND list = ? AND code = ?", left)
        joined = [(_slot_of(name), name, code) for name in new - old]
        state.executemany("INSERT INTO search_members VALUES (?, ?, ?)", joined)
        self._recount.update(filter(is_word, old ^ new))
        if not self._full:
            self._stale.update(map(_slot_of, old | new))

    def _count(self, word: str) -> None:
        """The dictionary holds only the size of a count, so that it seldom changes when somebody is added."""
        state = self._state
        counting = "SELECT count(*) FROM search_members WHERE slot = ? AND list = ?"
        size = state.execute(counting, (_slot_of(word), word)).fetchone()[0].bit_length()
        if (size,) == state.execute("SELECT size FROM search_words WHERE word = ?", (word,)).fetchone():
            return
        keys = [(_slot_of_key(key), key, word) for key in dictionary_keys(word)]
        self._stale.update(slot for slot, _, _ in keys)
        if size:
            state.execute("INSERT OR REPLACE INTO search_words VALUES (?, ?)", (word, size))
            state.executemany("INSERT OR IGNORE INTO search_keys VALUES (?, ?, ?)", keys)
        else:
            state.execute("DELETE FROM search_words WHERE word = ?", (word,))
            state.executemany("DELETE FROM search_keys WHERE slot = ? AND key = ? AND word = ?", keys)

    def _words(self, slots: range) -> list[str]:
        """A line for each key: the key, then its words, each with its size unless that is 1."""
        rows = self._state.execute(
            "SELECT key, word, size FROM search_keys JOIN search_words USING (word)"
            " WHERE slot >= ? AND slot < ? ORDER BY slot, key, word",
            (slots.start, slots.stop),
        )
        lines = [
            " ".join([key, *(word if size == 1 else f"{word}:{size}" for _, word, size in words)])
            for key, words in groupby(rows, itemgetter(0))
        ]
        return lines + [line for slot in slots for line in _nickname_lines().get(slot, ())]

    def _lists(self, slots: range) -> dict[str, object]:
        """The lists' names and full lengths, then their rows column by column, which compresses better."""
        members = self._state.execute(
            "SELECT list, row FROM search_members JOIN search_people USING (code)"
            " WHERE slot >= ? AND slot < ? ORDER BY slot, list, search_members.code",
            (slots.start, slots.stop),
        )
        names, lengths, rows = [], [], list[str]()
        for name, group in groupby(members, itemgetter(0)):
            people = [row for _, row in group]
            names.append(name)
            lengths.append(len(people))
            rows += people[:SAMPLE] if len(people) >= CROWD and is_word(name) else people
        columns = ["\t".join(column) for column in zip(*(row.split("\t") for row in rows), strict=True)]
        if slots.start in CODES:  # Each is a list of one, named by its code.
            return {"columns": columns}
        return {"names": " ".join(names), "lengths": lengths, "columns": columns}


def _slot(key: str, kind: range) -> int:
    return kind[crc32(key.encode()) % len(kind)]


@lru_cache(maxsize=1 << 16)
def _slot_of(list_name: str) -> int:
    """The spellings of one name lie together, so that one request brings them all."""
    if list_name[0] == PLACE:
        return _NO_FILE
    if is_word(list_name):
        return _slot(home(list_name), LISTS)
    return _slot(list_name, CODES if list_name[0] == "#" else PAIRS)


def _slot_of_key(key: str) -> int:
    """Places and nicknames lie beside a key that the browser asks for anyway."""
    return _slot(head_key("", key[1:]) if key[0] in (NICKNAMED, "=") else key.lstrip(PLACE), WORDS)


def _row(person: PublicPerson, candidate: Candidate) -> str:
    name, place = _one_line(person.name), f"{_one_line(person.home_city)}\n{_one_line(person.home_state)}".strip("\n")
    fields = (
        person.code.replace("-", ""),
        name,
        _one_line(person.age),
        place,
        person.status,
        (person.status_date or person.source_date or person.entry_date)[:10],
        _one_line(person.source),
        "1" if person.unverified or (person.status_note and person.status_note.unverified) else "",
        _unless_plain(name, packed(candidate.names)),
        _unless_plain(place, packed(candidate.places)),
    )
    return "\t".join(fields)


def _one_line(text: str) -> str:
    return " ".join(text[:200].split())


def _unless_plain(shown: str, folded: str) -> str:
    """The folded form, or "" where the browser gets the same from what is shown, with no letter table."""
    return "" if _folded_without_tables(shown) == folded else folded or "|"


@lru_cache(maxsize=1 << 13)
def _folded_without_tables(text: str) -> str | None:
    if not text.isascii() and _NEEDS_TABLES.search(unicodedata.normalize("NFKD", text)):
        return None
    return packed(reading for line in text.split("\n") for reading in fold(line))


@cache
def _nickname_lines() -> dict[int, list[str]]:
    """All that are known, in use or not: a name that has nicknames is a real one, and no slip."""
    lines: dict[int, list[str]] = {}
    for name, others in other_names().items():
        lines.setdefault(_slot_of_key(f"={name}"), []).append(" ".join([f"={name}", *others]))
    return lines
