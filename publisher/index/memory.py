"""An in-memory index, for a small number of people who may change at any time."""

from collections import Counter, defaultdict

from publisher.names.candidate import Candidate
from publisher.names.postings import dictionary_keys, is_word, lists_of, place_words


class Dictionary:
    """For each dictionary key, its words and how many people have each.

    A count is negative where it cancels people who are deleted from a segment.
    """

    def __init__(self) -> None:
        self.keys: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def count(self, person: Candidate, change: int) -> None:
        """Add `change`, 1 or -1, to the count of each word of the person's names and places."""
        for word in [*filter(is_word, lists_of(person.names)), *place_words(person.places)]:
            for key in dictionary_keys(word):
                self.keys[key][word] += change


class MemoryIndex:
    """People by code, the codes in each posting list, and the dictionary."""

    def __init__(self) -> None:
        self.people: dict[str, Candidate] = {}
        self.lists: defaultdict[str, set[str]] = defaultdict(set)
        self.dictionary = Dictionary()

    def add(self, person: Candidate) -> None:
        """Index a person, replacing whoever has the same code."""
        self.remove(person.code)
        self.people[person.code] = person
        self.dictionary.count(person, 1)
        for list_name in lists_of(person.names):
            self.lists[list_name].add(person.code)

    def remove(self, code: str) -> None:
        if person := self.people.pop(code, None):
            self.dictionary.count(person, -1)
            for list_name in lists_of(person.names):
                self.lists[list_name].remove(code)
