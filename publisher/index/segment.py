"""A segment: one Whoosh index, written once and never changed. Only this module imports Whoosh.

For `size` people, its documents are:

    0 to size - 1    the people, sorted by code, with the names of their posting lists as terms
    size             all the codes, run together
    size + 1         all the dictionary's keys, sorted
    size + 2 and up  for each key, its words and their counts

The dictionary stands in for Whoosh's fuzzy queries, which are too slow and know nothing of names.
"""

import json
import warnings
import zlib
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from publisher.names.candidate import Candidate, packed, unpacked
from publisher.names.postings import dictionary_keys, is_word, lists_of, place_words

# Whoosh imports its parts late, so this filter must stay in force. A warning from the compiler has
# the file's path as its module, which is why the pattern is open at the start.
warnings.filterwarnings("ignore", module=r"(.*[/\\])?whoosh([./\\]|$)")

from whoosh import columns, fields, index  # noqa: E402
from whoosh.codec.whoosh3 import W3Codec  # noqa: E402
from whoosh.reading import TermNotFound  # noqa: E402

LAYOUT = 1
"""Increase this with any change to what a segment holds, so that older ones are rebuilt."""


class _Terms(fields.ID):  # type: ignore[misc]
    """A field whose value is already a list of terms."""

    def index(self, value: list[str]) -> list[tuple[bytes, int, float, bytes]]:
        return [(term.encode(), 1, 1.0, b"") for term in value]


def write_segment(folder: Path, people: Iterable[Candidate]) -> None:
    folder.mkdir()
    schema = fields.Schema(list=_Terms(), row=fields.COLUMN(columns.VarBytesColumn(False)))
    codec = W3Codec(blocklimit=2048, compression=0)
    writer = index.create_in(str(folder), schema).writer(codec=codec, limitmb=256)
    counts: Counter[str] = Counter()
    ordered = sorted(people, key=lambda person: person.code)
    for person in ordered:
        lists = lists_of(person.names)
        counts.update([*filter(is_word, lists), *place_words(person.places)])
        row = "\t".join((person.code, packed(person.names), packed(person.places), person.age))
        writer.add_document(list=lists, row=row.encode())
    writer.add_document(row="".join(person.code for person in ordered).encode())
    dictionary: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for word, count in counts.items():
        for key in dictionary_keys(word):
            dictionary[key][word] = count
    keys = sorted(dictionary)
    writer.add_document(row=json.dumps(keys).encode())
    for key in keys:
        writer.add_document(row=json.dumps(dictionary[key], separators=(",", ":")).encode())
    writer.commit()


def checksum(folder: Path) -> int:
    """CRC-32 of a segment. Whoosh has no checksums, and would miss people in a damaged file."""
    total = 0
    for path in sorted(folder.iterdir()):
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                total = zlib.crc32(block, total)
    return total


class Segment:
    def __init__(self, folder: Path, size: int) -> None:
        self._size = size
        storage = index.open_dir(str(folder)).storage
        # A mapped file that somebody truncates would kill the process.
        storage.supports_mmap = False
        self._reader = storage.open_index().reader()
        self._rows = self._reader.column_reader("row", translate=False)
        self._codes: bytes = self._rows[size]

    def close(self) -> None:
        self._reader.close()

    def person(self, number: int) -> Candidate:
        code, names, places, age = self._rows[number].decode().split("\t", 3)
        return Candidate(code, unpacked(names), age, unpacked(places))

    def number_of(self, code: str) -> int | None:
        """The document number of the person with this code, by binary search."""

        def code_at(number: int) -> bytes:
            return self._codes[number * width : (number + 1) * width]

        wanted, width = code.encode(), len(self._codes) // self._size
        number = bisect_left(range(self._size), wanted, key=code_at)
        return number if code_at(number) == wanted else None

    def postings(self, list_name: str) -> list[int]:
        """The document numbers in a posting list, which is in the order of the codes."""
        try:
            return list(self._reader.postings("list", list_name.encode()).all_ids())
        except TermNotFound:
            return []

    def words(self, key: str) -> dict[str, int]:
        """The words under a dictionary key, each with its count of people.

        A binary search, because a query asks for some twenty keys and Whoosh's own look-ups would
        take a quarter of its time.
        """
        at = bisect_left(self._keys, key)
        if self._keys[at : at + 1] != [key]:
            return {}
        counts: dict[str, int] = json.loads(self._rows[self._size + 2 + at])
        return counts

    @cached_property
    def _keys(self) -> list[str]:
        return list(json.loads(self._rows[self._size + 1]))
