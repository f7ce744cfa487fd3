"""A search from end to end: parse the query, read the dictionary and some posting lists, rank."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from publisher.names.candidate import Candidate, Named, candidate_of
from publisher.names.nicknames import other_names
from publisher.names.planning import fallback_lists, first_lists, variant_lists
from publisher.names.postings import MAX_POSTINGS, code_list, is_word
from publisher.names.query import look_up, phrases_of
from publisher.names.ranking import FULL_SCORE, Match, Ranking
from publisher.records.codes import parse_code

_MAX_CODE_LENGTH = 40  # as typed, with any separators


class IndexReader(Protocol):
    """All that a search needs of an index."""

    def words(self, key: str) -> Mapping[str, int]:
        """The words under a dictionary key, each with its frequency (see `postings`)."""

    def people(self, list_name: str) -> tuple[Iterable[Candidate], int]:
        """A posting list, truncated as `MAX_POSTINGS` says, and its full length."""


@dataclass(frozen=True)
class Answer:
    matches: Sequence[Match] = ()
    usable: bool = True
    """False if the query has too little of a name to search for."""
    truncated_from: int = 0
    """How many people share the query's one word, if they are too many to list. Otherwise 0."""
    behind: bool = False
    """True while a large import is still being indexed, so that somebody may be missing."""


def search(query: str, index: IndexReader) -> Answer:
    if len(query) <= _MAX_CODE_LENGTH and (code := parse_code(query)):
        people, _ = index.people(code_list(code))
        return Answer([Match(person.code, strong=True, score=FULL_SCORE) for person in people])
    phrases = phrases_of(query)
    if not phrases:
        return Answer(usable=False)
    terms = [term for phrase in phrases for term in phrase.terms]
    keys = {key for term in terms for key in (*term.keys, term.place_key, term.nickname_key)}
    dictionary = {key: index.words(key) for key in keys}
    for term in terms:
        look_up(term, dictionary, other_names())

    ranking = Ranking(phrases)
    truncated_from = 0

    def read(list_names: Iterable[str]) -> None:
        nonlocal truncated_from
        for list_name in dict.fromkeys(list_names):
            people, length = index.people(list_name)
            ranking.add(people)
            if length >= MAX_POSTINGS and is_word(list_name):
                truncated_from = truncated_from or length

    read(first_lists(phrases))
    if ranking.has_same_name():
        read(variant_lists(phrases))
    else:
        for stage in fallback_lists(phrases):
            read(stage)
            if ranking.has_same_name():
                break
    return Answer(ranking.matches(), truncated_from=truncated_from)


def same_name(query: str, person: Named) -> bool:
    """Whether `person` would be a strong match for `query`, with nobody else to compare."""
    phrases = phrases_of(query)
    for phrase in phrases:
        for term in phrase.terms:
            look_up(term, {}, other_names())
            term.place = True  # Without a dictionary, any word may be a place.
    ranking = Ranking(phrases)
    ranking.add([candidate_of(person)])
    return any(match.strong for match in ranking.matches())
