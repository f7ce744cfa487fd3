"""What a search reads: the segments on disk, plus the later changes in an in-memory index."""

from collections.abc import Mapping

from publisher.index.disk import DiskIndex
from publisher.index.memory import MemoryIndex
from publisher.names.candidate import Candidate
from publisher.names.postings import KEPT_POSTINGS, MAX_POSTINGS, is_word


class LiveIndex:
    """An `IndexReader`. It is valid until `disk` is reloaded, and must then be made anew."""

    def __init__(self, disk: DiskIndex) -> None:
        self.cursor = disk.manifest.cursor
        self._disk = disk
        self._memory = MemoryIndex()
        self._deleted: dict[str, set[int]] = {name: set() for name in disk.segments}
        for info in disk.manifest.segments:
            for number in info.deleted:
                self._delete(info.name, number)

    def apply(self, changes: Mapping[str, Candidate | None], cursor: int) -> None:
        """Take in the changes up to `cursor`, in memory only. None means that a person is gone."""
        for code, person in changes.items():
            if self._with_code(code) == [person]:  # Most changes are notes, which are not indexed.
                continue
            for segment_name, number in self._disk.locate(code):
                self._delete(segment_name, number)
            if person:
                self._memory.add(person)
            else:
                self._memory.remove(code)
        self.cursor = cursor

    def words(self, key: str) -> dict[str, int]:
        on_disk = [segment.words(key) for segment in self._disk.segments.values()]
        in_memory = dict(self._memory.dictionary.keys.get(key, {}))
        # Adding the smaller tables into the largest touches the fewest words.
        *smaller, totals = sorted([*on_disk, in_memory], key=len)
        for counts in smaller:
            for word, count in counts.items():
                totals[word] = totals.get(word, 0) + count
        return {word: count.bit_length() for word, count in totals.items() if count}

    def people(self, list_name: str) -> tuple[list[Candidate], int]:
        if list_name.startswith("#"):
            people = self._with_code(list_name[1:])
            return people, len(people)
        people = [self._memory.people[code] for code in self._memory.lists.get(list_name, ())]
        on_disk = []
        for name, segment in self._disk.segments.items():
            deleted = self._deleted[name]
            numbers = [number for number in segment.postings(list_name) if number not in deleted]
            on_disk.append((segment, numbers))
        length = len(people) + sum(len(numbers) for _, numbers in on_disk)
        limit = KEPT_POSTINGS if is_word(list_name) and length >= MAX_POSTINGS else length
        # Each segment is sorted by code, so the first of all are among the first of each.
        for segment, numbers in on_disk:
            people += map(segment.person, numbers[:limit])
        return sorted(people, key=lambda person: person.code)[:limit], length

    def _with_code(self, code: str) -> list[Candidate]:
        people = [
            self._disk.segments[segment_name].person(number)
            for segment_name, number in self._disk.locate(code)
            if number not in self._deleted[segment_name]
        ]
        if code in self._memory.people:
            people.append(self._memory.people[code])
        return people

    def _delete(self, segment_name: str, number: int) -> None:
        """Hide a person of a segment, and subtract their words from the dictionary's counts."""
        if number not in self._deleted[segment_name]:
            self._deleted[segment_name].add(number)
            person = self._disk.segments[segment_name].person(number)
            self._memory.dictionary.count(person, -1)
