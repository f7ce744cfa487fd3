"""Which of the people read match the query, how well, and whether it is very likely the same name."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from publisher.names.candidate import Candidate
from publisher.names.letters import HAN, NUMBER
from publisher.names.postings import Name, name_of
from publisher.names.query import Phrase
from publisher.names.similarity import ALIKE, word_of
from publisher.names.spelling import Reading

LEAST_SCORE = 520
"""Of 1,000. Anybody below is not worth showing."""
SPREAD = 250
"""Nor is anybody this far below the best."""
MAX_AGE = 120
AGE_SLACK = 2


class Match(NamedTuple):
    code: str
    strong: bool
    score: int


class _Fit(NamedTuple):
    score: int
    same_name: bool
    in_place: bool
    elsewhere: bool
    """The query has words left over, which may name a place other than this person's."""
    age: int | None


class _Link(NamedTuple):
    likeness: int
    asked: int
    stored: int


class _Comparison:
    """One reading of the query against any number of names, remembering each word that it has seen."""

    def __init__(self, phrase: Phrase) -> None:
        self._name, self._terms = phrase.name, phrase.terms
        words = phrase.terms[: len(phrase.name.words)]
        self._weights = [
            2 if self._name.particles >> at & 1 else min(24 - term.size, 6 * len(term.word.spelling) + 6)
            for at, term in enumerate(words)
        ]
        self._numbers = sum(term.span.mask for term in words if term.word.script == NUMBER)
        self._all = [(term, term.span.mask.bit_count() > 1) for term in phrase.terms]
        self._singles = self._all[: len(words)]
        self._names_a_place = any(term.place for term in phrase.terms)
        self._longest = max(len(term.word.spelling) for term in words)
        self._seen: dict[tuple[str, bool], list[tuple[int, int]]] = {}
        self._fits: dict[tuple[Reading, tuple[Reading, ...]], _Fit | None] = {}

    def fit(self, words: Reading, places: tuple[Reading, ...]) -> _Fit | None:
        ours, theirs = self._name.words[0], words[0]
        if ours[0] == theirs[0] == HAN and (ours.isascii() or theirs.isascii()):
            return None  # Chinese is compared with Chinese by its characters, which the first reading has.
        if (words, places) not in self._fits:
            self._fits[words, places] = self._fit(name_of(words), places)
        return self._fits[words, places]

    def _alike(self, text: str, joined: bool) -> list[tuple[int, int]]:
        if (found := self._seen.get((text, joined))) is None:
            found = self._seen[text, joined] = []
            if joined and len(text) > self._longest * 3 // 2 + 3:
                return found
            word = word_of(text)
            for term, several in self._singles if joined else self._all:
                likeness = term.likeness(word, joined=joined or several)
                if likeness >= (60 if joined or several else 1):
                    found.append((likeness, term.span.mask))
        return found

    def _links(self, name: Name, taken: int = 0) -> list[_Link]:
        """Pairs off words, the most alike first. A join goes ahead of its parts unless they fit better."""
        offers = [
            (-likeness - 4 * (asked.bit_count() + span.mask.bit_count() > 2), asked, span.mask, likeness)
            for at, span in enumerate(name.spans)
            for likeness, asked in self._alike(span.text, at >= len(name.words))
        ]
        links, used = [], 0
        for _, asked, stored, likeness in sorted(offers):
            if not (asked & taken or stored & used):
                links.append(_Link(likeness, asked, stored))
                taken |= asked
                used |= stored
        return links

    def _weight(self, mask: int) -> int:
        return sum(weight for at, weight in enumerate(self._weights) if mask >> at & 1)

    def _fit(self, name: Name, places: tuple[Reading, ...]) -> _Fit | None:
        links = self._links(name)
        if not links:
            return None
        everything = (1 << len(self._name.words)) - 1
        sure = sum(link.asked for link in links if link.likeness >= ALIKE)
        placed = self._placed(places, sure) if sure and self._names_a_place else 0
        # One word of several says nothing, unless it is rare. Most names that were read end here.
        if len(links) == 1 and not placed and self._hopeless(links[0], name):
            return None
        links = [link for link in links if not link.asked & placed]
        asked, stored = sum(link.asked for link in links), sum(link.stored for link in links)
        left = everything & ~asked & ~placed & ~self._numbers
        extra = (left & ~self._name.particles).bit_count()
        missing = (~stored & ~name.particles & (1 << len(name.words)) - 1).bit_count()
        earned = sum(link.likeness * self._weight(link.asked) for link in links) + 90 * self._weight(placed)
        # Once the whole stored name is there, further words are more likely a place than a contradiction.
        syllabic = name.syllabic and self._name.syllabic
        whole = not missing and len(links) > 1 and not syllabic
        total = self._weight(asked | placed) + self._weight(left) // (3 if whole else 1)
        shuffled = _shuffled(links)
        score = 10 * earned // total - 25 * min(missing, 3) - (100 if syllabic else 30) * shuffled
        score -= 2 * (~stored & name.particles).bit_count()
        same = self._same_name(name, links, extra, missing) and not (shuffled and name.syllabic)
        if any(self._rare_family_name(link, name) for link in links):
            score = max(score, LEAST_SCORE)
        return _Fit(score, same, placed > 0, extra > 0, self._age(asked))

    def _hopeless(self, link: _Link, name: Name) -> bool:
        most = link.likeness * self._weight(link.asked) * 10 // self._weight(~self._numbers | link.asked)
        return most < LEAST_SCORE and not self._rare_family_name(link, name)

    def _rare_family_name(self, link: _Link, name: Name) -> bool:
        """The one thing that is worth showing alone: a nickname that no list has, or else a relative."""
        term = self._terms[len(self._name.words) - 1]
        both_last = link.asked == term.span.mask and link.stored == 1 << len(name.words) - 1
        return both_last and link.likeness > 95 and term.size < 4 and len(term.word.spelling) > 4

    def _same_name(self, name: Name, links: Sequence[_Link], extra: int, missing: int) -> bool:
        syllabic = name.syllabic and self._name.syllabic
        if any(link.likeness < (86 if syllabic else ALIKE) for link in links):
            return False
        if not extra and not missing:
            return True
        if syllabic or (extra and missing):
            return False
        # Two or more words too many must stand after the name, where a place would.
        asked = sum(link.asked for link in links) | self._name.particles
        if extra > 1 and not asked & 1 << len(links) - 1:
            return False
        return sum(link.stored & ~(name.particles & ~1) > 0 for link in links) > 1

    def _placed(self, places: tuple[Reading, ...], taken: int) -> int:
        """The words of the query, among those not `taken` by the name, that say where the person lives."""
        best = 0
        for place in places:
            links = self._links(name_of(place), taken | self._numbers)
            found = sum(link.asked for link in links if link.likeness >= ALIKE) & ~self._name.particles
            best = found if found.bit_count() > best.bit_count() else best
        return best

    def _age(self, asked: int) -> int | None:
        free = self._numbers & ~asked
        numbers = [int(word[1:]) for at, word in enumerate(self._name.words) if free >> at & 1]
        return next((number for number in numbers if number <= MAX_AGE), None)


def _shuffled(links: Sequence[_Link]) -> bool:
    """Whether the order differs by more than which end the family name is at."""
    order = [link.stored for link in sorted(links, key=lambda link: link.asked)]
    return len(order) > 2 and sum(order[at - 1] > order[at] for at in range(len(order))) > 1


def _years_off(asked: int | None, age: str) -> int | None:
    bounds = [int(number) for number in re.findall("[0-9]{1,3}", age)]
    if asked is None or not bounds:
        return None
    return max(bounds[0] - asked, asked - bounds[-1], 0)


class Ranking:
    def __init__(self, phrases: Sequence[Phrase]) -> None:
        self._comparisons = [_Comparison(phrase) for phrase in phrases]
        # Names of a few syllables lie so close together that a near match is no reason to stop looking.
        self._enough = 950 if any(phrase.name.syllabic for phrase in phrases) else 0
        self._read: set[str] = set()
        self._found: list[tuple[Candidate, _Fit]] = []

    def add(self, people: Iterable[Candidate]) -> None:
        for person in people:
            if person.code not in self._read:
                self._read.add(person.code)
                fits = [one.fit(name, person.places) for one in self._comparisons for name in person.names]
                best = max(filter(None, fits), key=lambda fit: (fit.same_name, fit.score), default=None)
                if best and (best.same_name or best.score >= LEAST_SCORE):
                    self._found.append((person, best))

    def has_same_name(self) -> bool:
        return any(fit.same_name and fit.score >= self._enough for _, fit in self._found)

    def matches(self) -> list[Match]:
        """Strong matches, then similar names; each by score, and equals by code."""
        place_given = any(fit.same_name and fit.in_place for _, fit in self._found)
        scored = []
        for person, fit in self._found:
            off = _years_off(fit.age, person.age)
            wrong_age = off is not None and off > AGE_SLACK
            wrong_place = place_given and fit.elsewhere and not fit.in_place and bool(person.places)
            score = fit.score + (0 if off is None else -60 if wrong_age else 60 - 10 * off)
            scored.append((fit.same_name, Match(person.code, fit.same_name and not (wrong_age or wrong_place), score)))
        least = max((match.score for _, match in scored), default=0) - SPREAD
        kept = [match for same_name, match in scored if same_name or match.score >= least]
        return sorted(kept, key=lambda match: (not match.strong, -match.score, match.code))
