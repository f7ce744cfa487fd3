"""People filed in memory."""

from collections import Counter, defaultdict

from publisher.names.candidate import Candidate
from publisher.names.filing import dictionary_keys, is_word, lists_of, place_words


class Dictionary:
    """How many people have each word, by key. A count is negative where it corrects another dictionary."""

    def __init__(self) -> None:
        self.keys: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def count(self, person: Candidate, change: int) -> None:
        for word in [*filter(is_word, lists_of(person.names)), *place_words(person.places)]:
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
        self.dictionary.count(person, 1)
        for name in lists_of(person.names):
            self.lists[name].add(person.code)

    def remove(self, code: str) -> None:
        if person := self.people.pop(code, None):
            self.dictionary.count(person, -1)
            for name in lists_of(person.names):
                self.lists[name].remove(code)
