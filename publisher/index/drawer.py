"""People filed in memory."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from publisher.names.candidate import Candidate
from publisher.names.filing import dictionary_keys, is_word, lists_of


class Dictionary:
    """How many people have each word, by key. A count is negative where it corrects another dictionary."""

    def __init__(self) -> None:
        self.keys: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def count(self, lists: Iterable[str], change: int) -> None:
        for word in filter(is_word, lists):
            for key in dictionary_keys(word):
                self.keys[key][word] += change


class Drawer:
    """A few people, who may change at any time."""

    def __init__(self) -> None:
        self.people: dict[str, Candidate] = {}
        self.lists: defaultdict[str, set[str]] = defaultdict(set)
        self.dictionary = Dictionary()

    def add(self, person: Candidate) -> None:
        self.remove(person.code)
        self.people[person.code] = person
        lists = lists_of(person.names)
        self.dictionary.count(lists, 1)
        for name in lists:
            self.lists[name].add(person.code)

    def remove(self, code: str) -> None:
        if person := self.people.pop(code, None):
            lists = lists_of(person.names)
            self.dictionary.count(lists, -1)
            for name in lists:
                self.lists[name].remove(code)
