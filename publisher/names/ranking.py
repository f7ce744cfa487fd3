"""Score the people that a search has read, and tell strong matches from similar names.

The words of the query are paired off with those of a stored name. The score is their weighted mean
similarity, scaled to `FULL_SCORE`, less penalties. Sets of words are bit masks, as in `Span.mask`.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from publisher.names.candidate import Candidate
from publisher.names.letters import HAN, NUMBER
from publisher.names.postings import Name, name_of
from publisher.names.query import Phrase, Term
from publisher.names.similarity import ALIKE, SAME, word_of
from publisher.names.spelling import Reading

FULL_SCORE = 1000
MIN_SCORE = 520
"""A similar name with a lower score is not worth showing."""
MAX_SCORE_GAP = 250
"""Nor is one that is further than this below the best."""
MAX_AGE = 120
AGE_SLACK = 2
"""An age fits if it is at most this many years off."""

# The weight of a word of the query. Rare words weigh more, and very short ones less.
_MAX_WEIGHT = 24  # less the word's frequency
_WEIGHT_PER_LETTER = 6  # a word weighs at most this for each letter, and once more
_PARTICLE_WEIGHT = 2
_LEFTOVER_DIVISOR = 3  # of the weight of words that are left over beside a complete name

# Similarities, out of `SAME`.
_PLACE_SIMILARITY = 90  # what a word earns by naming where the person lives
_MIN_JOINED_SIMILARITY = 60  # to pair words of which either is several run together
_JOIN_BONUS = 4  # puts such a pair ahead of its parts, unless they fit better
_SYLLABLE_ALIKE = 86  # replaces `ALIKE` between two syllabic names

# Points, out of `FULL_SCORE`.
_MISSING_WORD_PENALTY = 25  # for each stored word that the query lacks
_MAX_MISSING_WORDS = 3  # more cost nothing further
_MISSING_PARTICLE_PENALTY = 2
_ORDER_PENALTY = 30
_SYLLABLE_ORDER_PENALTY = 100
_AGE_BONUS = 60
_AGE_PENALTY_PER_YEAR = 10  # taken from the bonus
_WRONG_AGE_PENALTY = 60
_SYLLABIC_STOP_SCORE = 950  # a syllabic query looks further unless it has found this score

# A family name that is worth showing when nothing else matches.
_RARE_NAME_MIN_SIMILARITY = 96
_RARE_NAME_MAX_FREQUENCY = 3  # at most 7 people
_RARE_NAME_MIN_LETTERS = 5

_POINTS_PER_SIMILARITY = FULL_SCORE // SAME


class Match(NamedTuple):
    code: str
    strong: bool
    score: int


class _Fit(NamedTuple):
    """How one reading of the query fits one stored name."""

    score: int
    same_name: bool
    in_place: bool
    """The query names the place where this person lives."""
    has_extra_words: bool
    """The query has words left over, which may name a place other than this person's."""
    age: int | None
    """The age that the query asks for."""


class _Link(NamedTuple):
    """A span of the query, paired with a span of a stored name."""

    similarity: int
    query_mask: int
    stored_mask: int


class _Scorer:
    """Scores stored names against one reading of the query, caching each word and name."""

    def __init__(self, phrase: Phrase) -> None:
        self._query = phrase.name
        words = phrase.terms[: len(phrase.name.words)]
        self._last_word = words[-1]
        self._weights = [_word_weight(term, phrase.name) for term in words]
        self._numbers = sum(term.span.mask for term in words if term.word.script == NUMBER)
        self._all_terms = [(term, term.span.joined) for term in phrase.terms]
        self._single_terms = self._all_terms[: len(words)]
        self._names_a_place = any(term.place for term in phrase.terms)
        # A stored join that is much longer than any word of the query can match none.
        longest_word = max(len(term.word.spelling) for term in words)
        self._longest_join = longest_word * 3 // 2 + 3
        self._similar: dict[tuple[str, bool], list[tuple[int, int]]] = {}
        self._fits: dict[tuple[Reading, tuple[Reading, ...]], _Fit | None] = {}

    def fit(self, words: Reading, places: tuple[Reading, ...]) -> _Fit | None:
        """None if the name is not worth scoring."""
        ours, theirs = self._query.words[0], words[0]
        if ours[0] == theirs[0] == HAN and (ours.isascii() or theirs.isascii()):
            # Chinese is compared with Chinese by its characters, which only the first reading has.
            return None
        if (words, places) not in self._fits:
            self._fits[words, places] = self._fit(name_of(words), places)
        return self._fits[words, places]

    def _fit(self, name: Name, places: tuple[Reading, ...]) -> _Fit | None:
        query = self._query
        links = self._links(name)
        if not links:
            return None
        alike = _alike_words(links)
        placed = self._place_words(places, alike) if alike and self._names_a_place else 0
        # One word of several says nothing, unless it is rare. Most names that were read end here.
        if len(links) == 1 and not placed and self._is_too_little(links[0], name):
            return None
        links = [link for link in links if not link.query_mask & placed]

        matched = sum(link.query_mask for link in links)
        leftover = query.mask & ~matched & ~placed & ~self._numbers
        unmatched_stored = name.mask & ~sum(link.stored_mask for link in links)
        extra = (leftover & ~query.particles).bit_count()
        missing = (unmatched_stored & ~name.particles).bit_count()
        syllabic = name.syllabic and query.syllabic
        shuffled = _is_shuffled(links)

        earned = sum(link.similarity * self._weight(link.query_mask) for link in links)
        earned += _PLACE_SIMILARITY * self._weight(placed)
        leftover_weight = self._weight(leftover)
        if not missing and len(links) > 1 and not syllabic:
            # Beside the whole stored name, more words are likelier a place than a contradiction.
            leftover_weight //= _LEFTOVER_DIVISOR
        total_weight = self._weight(matched | placed) + leftover_weight

        score = _POINTS_PER_SIMILARITY * earned // total_weight
        score -= _MISSING_WORD_PENALTY * min(missing, _MAX_MISSING_WORDS)
        score -= _MISSING_PARTICLE_PENALTY * (unmatched_stored & name.particles).bit_count()
        if shuffled:
            score -= _SYLLABLE_ORDER_PENALTY if syllabic else _ORDER_PENALTY
        if any(self._is_rare_family_name(link, name) for link in links):
            score = max(score, MIN_SCORE)

        same = self._is_same_name(name, links, extra, missing) and not (shuffled and name.syllabic)
        return _Fit(score, same, placed > 0, extra > 0, self._age(matched))

    def _links(self, name: Name, taken: int = 0) -> list[_Link]:
        """Pair off spans, the most similar first, without the query's words in `taken`."""
        offers = []
        for at, span in enumerate(name.spans):
            joined = at >= len(name.words)
            for similarity, query_mask in self._similar_terms(span.text, joined):
                bonus = _JOIN_BONUS if joined or query_mask.bit_count() > 1 else 0
                offers.append((-similarity - bonus, query_mask, span.mask, similarity))
        links, stored_taken = [], 0
        for _, query_mask, stored_mask, similarity in sorted(offers):
            if not (query_mask & taken or stored_mask & stored_taken):
                links.append(_Link(similarity, query_mask, stored_mask))
                taken |= query_mask
                stored_taken |= stored_mask
        return links

    def _similar_terms(self, text: str, joined: bool) -> list[tuple[int, int]]:
        """The similarity and mask of each term that resembles a stored span."""
        if (found := self._similar.get((text, joined))) is None:
            found = self._similar[text, joined] = []
            if joined and len(text) > self._longest_join:
                return found
            word = word_of(text)
            for term, term_joined in self._single_terms if joined else self._all_terms:
                either_joined = joined or term_joined
                similarity = term.similarity(word, joined=either_joined)
                if similarity >= (_MIN_JOINED_SIMILARITY if either_joined else 1):
                    found.append((similarity, term.span.mask))
        return found

    def _weight(self, mask: int) -> int:
        return sum(weight for at, weight in enumerate(self._weights) if mask >> at & 1)

    def _is_too_little(self, link: _Link, name: Name) -> bool:
        """Whether a name with this link alone is sure to score below `MIN_SCORE`."""
        earned = link.similarity * self._weight(link.query_mask)
        total_weight = self._weight(~self._numbers | link.query_mask)
        best_score = _POINTS_PER_SIMILARITY * earned // total_weight
        return best_score < MIN_SCORE and not self._is_rare_family_name(link, name)

    def _is_rare_family_name(self, link: _Link, name: Name) -> bool:
        """Such a person is worth showing: a relative, or the same under an unknown nickname."""
        term = self._last_word
        return (
            link.query_mask == term.span.mask
            and link.stored_mask == 1 << (len(name.words) - 1)
            and link.similarity >= _RARE_NAME_MIN_SIMILARITY
            and term.frequency <= _RARE_NAME_MAX_FREQUENCY
            and len(term.word.spelling) >= _RARE_NAME_MIN_LETTERS
        )

    def _is_same_name(self, name: Name, links: Sequence[_Link], extra: int, missing: int) -> bool:
        """`extra` counts the words that only the query has; `missing`, those that it lacks."""
        syllabic = name.syllabic and self._query.syllabic
        if any(link.similarity < (_SYLLABLE_ALIKE if syllabic else ALIKE) for link in links):
            return False
        if not extra and not missing:
            return True
        if syllabic or (extra and missing):
            return False
        # Two or more extra words must stand after the name, where a place would.
        matched = sum(link.query_mask for link in links) | self._query.particles
        end_of_name = 1 << (len(links) - 1)
        if extra > 1 and not matched & end_of_name:
            return False
        # At least two words must agree. A particle counts only as the first word, like Ben or Al.
        inner_particles = name.particles & ~1
        return sum(bool(link.stored_mask & ~inner_particles) for link in links) >= 2

    def _place_words(self, places: tuple[Reading, ...], taken: int) -> int:
        """The words of the query, other than those `taken`, that say where the person lives."""
        best = 0
        for place in places:
            links = self._links(name_of(place), taken | self._numbers)
            found = _alike_words(links) & ~self._query.particles
            if found.bit_count() > best.bit_count():
                best = found
        return best

    def _age(self, matched: int) -> int | None:
        """The first number of the query that could be an age and is not part of the name."""
        free = self._numbers & ~matched
        numbers = [int(word[1:]) for at, word in enumerate(self._query.words) if free >> at & 1]
        return next((number for number in numbers if number <= MAX_AGE), None)


def _word_weight(term: Term, query: Name) -> int:
    if term.span.mask & query.particles:
        return _PARTICLE_WEIGHT
    by_rarity = _MAX_WEIGHT - term.frequency
    by_length = _WEIGHT_PER_LETTER * (len(term.word.spelling) + 1)
    return min(by_rarity, by_length)


def _alike_words(links: Sequence[_Link]) -> int:
    """The words of the query that are at least `ALIKE` to their partners."""
    return sum(link.query_mask for link in links if link.similarity >= ALIKE)


def _is_shuffled(links: Sequence[_Link]) -> bool:
    """Whether the order differs by more than a rotation, such as putting the family name first."""
    order = [link.stored_mask for link in sorted(links, key=lambda link: link.query_mask)]
    descents = sum(order[at - 1] > order[at] for at in range(len(order)))  # around the circle
    return descents > 1


def _years_off(asked: int | None, age: str) -> int | None:
    """How far `asked` is from a stored age or range of ages; None if either is not given."""
    bounds = [int(number) for number in re.findall("[0-9]{1,3}", age)]
    if asked is None or not bounds:
        return None
    return max(bounds[0] - asked, asked - bounds[-1], 0)


class Ranking:
    """The matches among the people added so far."""

    def __init__(self, phrases: Sequence[Phrase]) -> None:
        self._scorers = [_Scorer(phrase) for phrase in phrases]
        # Names of a few syllables lie so close together that a near match is no reason to stop.
        syllabic = any(phrase.name.syllabic for phrase in phrases)
        self._stop_score = _SYLLABIC_STOP_SCORE if syllabic else 0
        self._seen: set[str] = set()
        self._found: list[tuple[Candidate, _Fit]] = []

    def add(self, people: Iterable[Candidate]) -> None:
        for person in people:
            if person.code in self._seen:
                continue
            self._seen.add(person.code)
            fits = [one.fit(name, person.places) for one in self._scorers for name in person.names]
            best = max(filter(None, fits), key=lambda fit: (fit.same_name, fit.score), default=None)
            if best and (best.same_name or best.score >= MIN_SCORE):
                self._found.append((person, best))

    def has_same_name(self) -> bool:
        return any(fit.same_name and fit.score >= self._stop_score for _, fit in self._found)

    def matches(self) -> list[Match]:
        """Strong matches, then similar names; each by score, and equals by code."""
        # Extra words count as a place only if some namesake lives there.
        place_given = any(fit.same_name and fit.in_place for _, fit in self._found)
        scored = [(fit, _match(person, fit, place_given)) for person, fit in self._found]
        cutoff = max((match.score for _, match in scored), default=0) - MAX_SCORE_GAP
        kept = [match for fit, match in scored if fit.same_name or match.score >= cutoff]
        return sorted(kept, key=lambda match: (not match.strong, -match.score, match.code))


def _match(person: Candidate, fit: _Fit, place_given: bool) -> Match:
    """Adjust a fit for age and place. A namesake who contradicts either is only a similar name."""
    score, strong = fit.score, fit.same_name
    if place_given and fit.has_extra_words and person.places and not fit.in_place:
        strong = False
    if (years := _years_off(fit.age, person.age)) is not None:
        if years > AGE_SLACK:
            score -= _WRONG_AGE_PENALTY
            strong = False
        else:
            score += _AGE_BONUS - _AGE_PENALTY_PER_YEAR * years
    return Match(person.code, strong, score)
