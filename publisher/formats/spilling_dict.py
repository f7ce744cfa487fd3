"""A dictionary that lets a reader remember any number of records in bounded memory."""

import marshal
import os
import tempfile
import weakref
from array import array
from itertools import accumulate
from typing import IO, Generic, TypeVar

V = TypeVar("V")

_IN_MEMORY = 50_000
_BUCKETS = 1024  # per spill; a look-up reads only one of them
_SLOTS = 2**24
_SEVERAL_SPILLS = 255


class SpillingDict(Generic[V]):
    """A dictionary of small, plain values that spills into an unnamed temporary file.

    Only the 64-bit hash of a key is kept, so a long key costs no more than a short one. Each spill
    is appended to the file, because merging it in would rewrite the whole file.
    """

    def __init__(self) -> None:
        self._recent: dict[int, V] = {}
        self._disk: IO[bytes] | None = None
        self._spills: list[array[int]] = []  # where each bucket of each spill starts in the file
        # For each slot of hashes, the number of the only spill that has keys in that slot.
        # It is 0 if no spill has any, and _SEVERAL_SPILLS if all must be searched.
        self._spill_at = bytearray()

    def get(self, key: str) -> V | None:
        key_hash = hash(key)
        value = self._recent.get(key_hash)
        if value is None and self._disk and (known := self._spill_at[key_hash % _SLOTS]):
            spills = (
                reversed(self._spills) if known == _SEVERAL_SPILLS else [self._spills[known - 1]]
            )
            bucket = key_hash % _BUCKETS
            for starts in spills:
                start, end = starts[bucket], starts[bucket + 1]
                self._disk.seek(start)
                if (value := marshal.loads(self._disk.read(end - start)).get(key_hash)) is not None:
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
            self._spill_at = bytearray(_SLOTS)
        buckets: list[dict[int, V]] = [{} for _ in range(_BUCKETS)]
        spill_at, mark = self._spill_at, min(len(self._spills) + 1, _SEVERAL_SPILLS)
        for key_hash, value in self._recent.items():
            buckets[key_hash % _BUCKETS][key_hash] = value
            slot = key_hash % _SLOTS
            spill_at[slot] = mark if spill_at[slot] in (0, mark) else _SEVERAL_SPILLS
        packed = [marshal.dumps(bucket) for bucket in buckets]
        file_end = self._disk.seek(0, os.SEEK_END)
        self._spills.append(array("q", accumulate(map(len, packed), initial=file_end)))
        self._disk.writelines(packed)
        self._recent.clear()
