"""The index as of now: the shelf, with the changes that it does not have yet laid over it in memory."""

from collections.abc import Mapping

from publisher.index.drawer import Drawer
from publisher.index.shelf import Shelf
from publisher.names.candidate import Candidate
from publisher.names.filing import CROWD, SAMPLE, is_word


class Present:
    """Good until the shelf is reloaded."""

    def __init__(self, shelf: Shelf) -> None:
        self.cursor = shelf.catalogue.cursor
        self._shelf = shelf
        self._drawer = Drawer()
        self._struck: dict[str, set[int]] = {name: set() for name in shelf.volumes}
        for entry in shelf.catalogue.entries:
            for number in entry.struck:
                self._strike(entry.name, number)

    def apply(self, changes: Mapping[str, Candidate | None], cursor: int) -> None:
        for code, person in changes.items():
            if self._with_code(code)[0] == [person]:  # most changes are notes
                continue
            for entry, number in self._shelf.locate(code):
                self._strike(entry.name, number)
            if person:
                self._drawer.add(person)
            else:
                self._drawer.remove(code)
        self.cursor = cursor

    def words(self, key: str) -> dict[str, int]:
        parts = [volume.words(key) for volume in self._shelf.volumes.values()]
        *smaller, counts = sorted([*parts, dict(self._drawer.dictionary.keys.get(key, {}))], key=len)
        for part in smaller:
            for word, count in part.items():
                counts[word] = counts.get(word, 0) + count
        return {word: count.bit_length() for word, count in counts.items() if count}

    def people(self, list_name: str) -> tuple[list[Candidate], int]:
        if list_name.startswith("#"):
            return self._with_code(list_name[1:])
        people = [self._drawer.people[code] for code in self._drawer.lists.get(list_name, ())]
        shelved = [
            (volume, [number for number in volume.numbers(list_name) if number not in self._struck[name]])
            for name, volume in self._shelf.volumes.items()
        ]
        length = len(people) + sum(len(numbers) for _, numbers in shelved)
        most = SAMPLE if is_word(list_name) and length >= CROWD else length
        people += [volume.person(number) for volume, numbers in shelved for number in numbers[:most]]
        return sorted(people, key=lambda person: person.code)[:most], length

    def _with_code(self, code: str) -> tuple[list[Candidate], int]:
        people = [
            self._shelf.volumes[entry.name].person(number)
            for entry, number in self._shelf.locate(code)
            if number not in self._struck[entry.name]
        ]
        people += [self._drawer.people[code]] if code in self._drawer.people else []
        return people, len(people)

    def _strike(self, volume: str, number: int) -> None:
        if number not in self._struck[volume]:
            self._struck[volume].add(number)
            self._drawer.dictionary.count(self._shelf.volumes[volume].person(number), -1)
