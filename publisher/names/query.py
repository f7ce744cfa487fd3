"""What a query asks for, and what the dictionary knows of each of its words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import nsmallest
from string import ascii_uppercase

from rapidfuzz import process
from rapidfuzz.distance import OSA, Indel

from publisher.names.letters import HAN, HANGUL, KANA, NUMBER
from publisher.names.postings import NICKNAME_PREFIX, PLACE_PREFIX, Name, Span, end_keys, entry, name_of
from publisher.names.similarity import (
    ALIKE,
    DOUBTFUL,
    RELATED,
    SAME,
    Word,
    sound_similarity,
    typing_similarity,
    word_of,
    worth_comparing,
)
from publisher.names.sounds import sound_keys
from publisher.names.spelling import fold, parts

MAX_WORDS = 10
MAX_NEIGHBOURS = 24
NICKNAME = 86

_CONSONANTS_ONLY = str.maketrans("", "", ascii_uppercase + "aeiouy'")


@dataclass
class Term:
    """A span of the query, with what the dictionary knows of it."""

    span: Span
    word: Word
    last: bool
    keys: list[str]
    nicknames: Sequence[str] = ()
    known: bool = False
    """Somebody is spelled just so, which makes a slip or an unfinished word less likely."""
    place: bool = False
    """Somebody lives in a place that is called so."""
    size: int = 0
    """The number of bits in the count of people with this word: the fewer, the more it weighs."""
    neighbours: list[tuple[int, str, int]] = field(default_factory=list)
    """Likeness, word and size of the dictionary's nearest words, best first."""
    halves: list[tuple[int, str, str]] = field(default_factory=list)

    @property
    def place_key(self) -> str:
        return PLACE_PREFIX + self.keys[0] if self.keys else PLACE_PREFIX

    @property
    def nickname_key(self) -> str:
        return NICKNAME_PREFIX + self.word.spelling

    def likeness(self, stored: Word, *, joined: bool = False) -> int:
        """`joined` says that one of the two is several words written as one."""
        word = self.word
        heard = sound_similarity(word, stored) if worth_comparing(word, stored, joined=joined) else 0
        if heard >= SAME - 1:
            return heard
        if stored.spelling in self.nicknames:
            return max(heard, NICKNAME)
        # A slip spoils one end of a word at most.
        if not heard and word.spelling[0] != stored.spelling[0] and word.spelling[-1] != stored.spelling[-1]:
            return 0
        typed = typing_similarity(word, stored, last=self.last)
        best = max(heard, min(typed, DOUBTFUL) if self.known or self.nicknames else typed)
        if best > DOUBTFUL and word.script == stored.script and _other_gender(word.spelling, stored.spelling):
            return DOUBTFUL
        return best if best >= RELATED else 0


@dataclass(frozen=True)
class Phrase:
    """One reading of the query."""

    name: Name
    terms: list[Term]


def _other_gender(a: str, b: str) -> bool:
    """Mario and Maria, Daniel and Daniela."""
    return (a[-1] == "a") != (b[-1] == "a") and len(a) > 3 and a.rstrip("ao") == b.rstrip("ao")


def phrases_of(query: str) -> list[Phrase]:
    """The readings of a query; none if it has too little of a name to search for."""
    phrases: list[Phrase] = []
    for reading in fold(query):
        name = name_of(reading[:MAX_WORDS])
        if not any(_enough(*parts(word)) for word in name.words):
            continue
        end = max(at for at, word in enumerate(name.words) if word[0] != NUMBER)
        terms = [
            Term(span, word_of(span.text), span.mask >> end == 1, _keys(span, first=not phrases)) for span in name.spans
        ]
        phrases.append(Phrase(name, terms))
    return phrases


def _enough(script: str, spelling: str, _characters: str) -> bool:
    return script in (HAN, HANGUL) or (script != NUMBER and len(spelling) > 1)


def prefix_key(script: str, spelling: str) -> str:
    return end_keys(script, spelling, 2 if len(spelling) < 6 else 3)[0]


def _keys(span: Span, *, first: bool) -> list[str]:
    script, spelling, _ = parts(span.text)
    keys = sound_keys(span.text)
    if not span.filed:
        return keys[:1] if span.mask.bit_count() > 1 else []
    if not first or script in (HAN, NUMBER):
        return keys[:2]
    size = 2 if len(spelling) < 6 else 3
    keys += end_keys(script, spelling, size)
    if len(spelling) == 2 * size:  # Swapping the two middle letters spoils both ends.
        keys.append(end_keys(script, spelling[: size - 1] + spelling[size], size)[0])
    if 2 < len(spelling) < 6:  # It may be the start of a long word.
        keys.append(end_keys(script, spelling, 3)[0])
    return keys


def look_up(term: Term, dictionary: Mapping[str, Mapping[str, int]], nicknames: Mapping[str, Sequence[str]]) -> None:
    """Fill in what `dictionary`, which maps the term's keys to words and their sizes, knows of it."""
    typed = term.word.spelling
    sizes: dict[str, int] = {}
    for key in term.keys:
        words = dictionary.get(key, {})
        sizes.update((word, words[word]) for word in (_near if key[-1] in "<>" else _nearest)(term, words))
    places = _nearest(term, {word[1:]: 0 for word in dictionary.get(term.place_key, ())})
    term.place = any(term.likeness(word_of(place), joined=not term.span.filed) >= ALIKE for place in places)
    term.known = entry(term.span.text) in sizes
    if term.span.filed and not term.word.script:
        term.nicknames = nicknames.get(typed, ())
        sizes.update(dictionary.get(term.nickname_key, {}))
    scored = [(term.likeness(word_of(word), joined=not term.span.filed), word, size) for word, size in sizes.items()]
    floor = 55 if term.span.filed else ALIKE
    term.neighbours = sorted((one for one in scored if one[0] >= floor), key=lambda one: (-one[0], one[1]))
    best = term.neighbours[0][0] if term.neighbours else 0
    term.size = max((size for likeness, _, size in term.neighbours if likeness >= best - 8), default=0)
    if not term.known and term.span.filed:
        term.halves = sorted(_halves(term, sizes))


def _nearest(term: Term, words: Mapping[str, int]) -> list[str]:
    """Of the many words that may share a sound key, those that look most like the term or are common."""
    most = MAX_NEIGHBOURS * (2 if term.word.script else 1)
    if len(words) <= most:
        return list(words)
    typed, distance = entry(term.span.text), Indel.distance
    bare, *bare_words = " ".join([typed, *words]).translate(_CONSONANTS_ONLY).split(" ")
    far = {consonants: 3 * distance(bare, consonants) for consonants in set(bare_words)}
    costs = [far[one] + distance(typed, word) - words[word] for one, word in zip(bare_words, words, strict=True)]
    dearest = sorted(costs)[most - 1]
    ranked = sorted((cost, word) for cost, word in zip(costs, words, strict=True) if cost <= dearest)
    return [word for _, word in ranked[:most]] + ([typed] if typed in words else [])


def _near(term: Term, words: Mapping[str, int]) -> list[str]:
    """Of the words that share an end with the term: its slips, its halves and its commonest completions."""
    script, typed, text = term.word.script, term.word.spelling, term.span.text
    slips = [word for word, _, _ in process.extract_iter(text, list(words), scorer=OSA.distance, score_cutoff=1)]
    cuts = [half for cut in range(1, len(typed)) for half in (typed[:cut], typed[cut:])]
    halves = [mark + half for half in cuts for mark in (script, KANA, "")]
    longer = [(-size, len(word), word) for word, size in words.items() if word.startswith(text)]
    return (
        slips + [half for half in halves if half in words] + [word for _, _, word in nsmallest(MAX_NEIGHBOURS, longer)]
    )


def _halves(term: Term, sizes: Mapping[str, int]) -> Iterator[tuple[int, str, str]]:
    """Ways in which the term may be two words typed as one, the likeliest first."""
    script, typed = term.word.script, term.word.spelling
    for cut in range(2, len(typed) - 1):
        head, tail = typed[:cut], typed[cut:]
        found = [half for half in (head, tail) if any(mark + half in sizes for mark in (script, KANA, ""))]
        if found:
            yield -sum(map(len, found)), head, tail
