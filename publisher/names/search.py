"""A search from end to end, over any holder of the dictionary and the lists."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from publisher.names.candidate import Candidate, Named, candidate_of
from publisher.names.nicknames import other_names
from publisher.names.planning import fallback_lists, first_lists, variant_lists
from publisher.names.postings import MAX_POSTINGS, code_list, is_word
from publisher.names.query import look_up, phrases_of
from publisher.names.ranking import Match, Ranking
from publisher.records.codes import parse_code


class Files(Protocol):
    def words(self, key: str) -> Mapping[str, int]:
        """The words under a dictionary key, each with the number of bits in its count of people."""

    def people(self, list_name: str) -> tuple[Iterable[Candidate], int]:
        """A list and its full length. Of a word's `MAX_POSTINGS`, only the first `KEPT_POSTINGS` by code."""


@dataclass(frozen=True)
class Answer:
    matches: Sequence[Match] = ()
    usable: bool = True
    """False if the query has too little of a name to search for."""
    truncated_from: int = 0
    """How many people share the query's one word, if they are too many to list."""
    behind: bool = False
    """True while a large import is still being indexed, so that somebody may be missing."""


def search(query: str, files: Files) -> Answer:
    if len(query) <= 40 and (code := parse_code(query)):
        return Answer([Match(person.code, True, 1000) for person in files.people(code_list(code))[0]])
    phrases = phrases_of(query)
    if not phrases:
        return Answer(usable=False)
    terms = [term for phrase in phrases for term in phrase.terms]
    keys = {key for term in terms for key in (*term.keys, term.place_key, term.nickname_key)}
    dictionary = {key: files.words(key) for key in keys}
    for term in terms:
        look_up(term, dictionary, other_names())
    ranking, crowds = Ranking(phrases), []

    def finds_same_name(lists: Iterable[str]) -> bool:
        for name in dict.fromkeys(lists):
            people, length = files.people(name)
            ranking.add(people)
            if length >= MAX_POSTINGS and is_word(name):
                crowds.append(length)
        return ranking.has_same_name()

    if finds_same_name(first_lists(phrases)):
        finds_same_name(variant_lists(phrases))
    else:
        any(map(finds_same_name, fallback_lists(phrases)))
    return Answer(ranking.matches(), truncated_from=crowds[0] if crowds else 0)


def same_name(query: str, person: Named) -> bool:
    """Whether `person` would be a strong match for `query`, with nobody else to compare."""
    phrases = phrases_of(query)
    for phrase in phrases:
        for term in phrase.terms:
            look_up(term, {}, other_names())
            term.place = True
    ranking = Ranking(phrases)
    ranking.add([candidate_of(person)])
    return any(match.strong for match in ranking.matches())
