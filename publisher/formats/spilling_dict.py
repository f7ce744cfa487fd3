"""What a reader remembers of the records that it has passed, in the same memory however many there are."""

import marshal
import os
import tempfile
import weakref
from array import array
from itertools import accumulate
from typing import IO, Generic, TypeVar

V = TypeVar("V")

_IN_MEMORY = 50_000
_BUCKETS = 1024  # in each spill. A look-up reads one of them.
_PLACES = 2**24
_ANY_SPILL = 255


class SpillingDict(Generic[V]):
    """A dictionary of small, plain values that spills into a nameless temporary file.

    Only the 64-bit hash of a key is kept, so a long key costs no more than a short one. Each spill goes after
    the last: merging it in would rewrite the whole file.
    """

    def __init__(self) -> None:
        self._recent: dict[int, V] = {}
        self._disk: IO[bytes] | None = None
        self._spills: list[array[int]] = []  # where each bucket of each spill starts in the file
        self._spill_at = (
            bytearray()
        )  # for a range of hashes, the number of the one spill that has any; 0 if none has

    def get(self, key: str) -> V | None:
        number = hash(key)
        value = self._recent.get(number)
        if value is None and self._disk and (known := self._spill_at[number % _PLACES]):
            for starts in (
                reversed(self._spills) if known == _ANY_SPILL else [self._spills[known - 1]]
            ):
                start, end = starts[number % _BUCKETS : number % _BUCKETS + 2]
                self._disk.seek(start)
                if (value := marshal.loads(self._disk.read(end - start)).get(number)) is not None:
                    break
        return value

    def put(self, key: str, value: V) -> None:
        self._recent[hash(key)] = value
        if len(self._recent) >= _IN_MEMORY:
            self._spill()

    def _spill(self) -> None:
        if self._disk is None:
            self._disk = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._disk.close)
            self._spill_at = bytearray(_PLACES)
        buckets: list[dict[int, V]] = [{} for _ in range(_BUCKETS)]
        spill_at, mark = self._spill_at, min(len(self._spills) + 1, _ANY_SPILL)
        for number, value in self._recent.items():
            buckets[number % _BUCKETS][number] = value
            spill_at[number % _PLACES] = (
                mark if spill_at[number % _PLACES] in (0, mark) else _ANY_SPILL
            )
        packed = [marshal.dumps(bucket) for bucket in buckets]
        self._spills.append(
            array("q", accumulate(map(len, packed), initial=self._disk.seek(0, os.SEEK_END)))
        )
        self._disk.writelines(packed)
        self._recent.clear()
