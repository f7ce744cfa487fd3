"""What a query asks for: first the keys to look up in the dictionary, then the lists worth reading."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from rapidfuzz.distance import OSA

from publisher.names.filing import CROWD, PARTICLES, SAMPLE, Name, Span, end_keys, entry, name_of, pair_list
from publisher.names.letters import HAN, HANGUL, NUMBER
from publisher.names.likeness import ALIKE, DOUBTFUL, OMITS_VOWELS, RELATED, SAME, Word, by_sound, by_typing, word_of
from publisher.names.sounds import home, sound_keys
from publisher.names.spelling import fold, parts

MAX_WORDS = 8
MAX_PAIRS = 6
MAX_HOMES = 5
ROW_BUDGET = 400
NICKNAME = 84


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
    size: int = 0
    """The number of bits in the count of people with this word: the fewer, the more it weighs."""
    neighbours: list[tuple[int, str, int]] = field(default_factory=list)
    """Likeness, word and size of the dictionary's nearest words, best first."""
    halves: list[tuple[int, str, str]] = field(default_factory=list)

    def likeness(self, stored: Word) -> int:
        heard = by_sound(self.word, stored)
        if heard >= SAME - 1:
            return heard
        if stored.spelling in self.nicknames:
            return max(heard, NICKNAME)
        typed = by_typing(self.word, stored, last=self.last)
        if self.known:
            typed = min(typed, DOUBTFUL)
            if self.word.script == stored.script and _other_gender(self.word.spelling, stored.spelling):
                heard = min(heard, DOUBTFUL)
        best = max(heard, typed)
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


def head_key(script: str, spelling: str) -> str:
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
        keys.append(f"{script}{spelling[: size - 1]}{spelling[size]}<")
    if 2 < len(spelling) < 6:  # It may be the start of a long word.
        keys.append(f"{script}{spelling[:3]}<")
    return keys


def consult(term: Term, dictionary: Mapping[str, Mapping[str, int]], nicknames: Mapping[str, Sequence[str]]) -> None:
    """Fill in what `dictionary`, which maps the term's keys to words and their sizes, knows of it."""
    typed = term.word.spelling
    sizes: dict[str, int] = {}
    for key in term.keys:
        words = dictionary.get(key, {})
        sizes.update({w: n for w, n in words.items() if _near(term, w)} if key[-1] in "<>" else words)
    term.known = entry(term.span.text) in sizes
    if term.span.filed and not term.word.script:
        term.nicknames = nicknames.get(typed, ())
    scored = [(term.likeness(word_of(word)), word, size) for word, size in sizes.items()]
    floor = 55 if term.span.filed else ALIKE
    term.neighbours = sorted((one for one in scored if one[0] >= floor), key=lambda one: (-one[0], one[1]))
    best = term.neighbours[0][0] if term.neighbours else 0
    term.size = max((size for likeness, _, size in term.neighbours if likeness >= best - 8), default=0)
    if not term.known and term.span.filed:
        term.halves = sorted(_halves(term, sizes))


def _near(term: Term, word: str) -> bool:
    """Whether a word that shares an end with the term is worth comparing. Most are not."""
    typed, spelling = term.word.spelling, word[len(term.word.script) :]
    if spelling.startswith(typed) or typed.startswith(spelling) or typed.endswith(spelling):
        return True
    return OSA.distance(typed, spelling, score_cutoff=1) < 2


def _halves(term: Term, sizes: Mapping[str, int]) -> Iterator[tuple[int, str, str]]:
    """Ways in which the term may be two words typed as one, the likeliest first."""
    script, typed = term.word.script, term.word.spelling
    for cut in range(2, len(typed) - 1):
        head, tail = typed[:cut], typed[cut:]
        found = [half for half in (head, tail) if half in sizes or script + half in sizes]
        if found:
            yield -sum(map(len, found)), head, tail


def choose_lists(phrases: Sequence[Phrase]) -> list[str]:
    """The pairs most likely to hold the person, and the lists of words that are short enough to read."""
    alone = all(_lone(phrase) for phrase in phrases)
    pairs = sorted(offer for phrase in phrases for offer in _pairs(phrase))
    chosen = list(dict.fromkeys(name for cost, name in pairs if cost <= pairs[0][0] + 40))[:MAX_PAIRS]
    offers = sorted(
        (SAME - likeness + (0 if alone else 2 * size), word, size)
        for phrase in phrases
        for term in phrase.terms
        for likeness, word, size in term.neighbours
        if likeness >= term.neighbours[0][0] - 20
    )
    homes: set[str] = set()
    rows = 0
    # Where each word is in use as typed, the pairs have found the person if they are there at all.
    known = any(all(_settled(term) for term in phrase.terms if term.span.filed) for phrase in phrases)
    budget = ROW_BUDGET // 8 if known and not alone else ROW_BUDGET
    for _, word, size in offers:
        if word in chosen or (home(word) not in homes and len(homes) == MAX_HOMES):
            continue
        length = (1 << size) * 3 // 4 if 1 << size <= CROWD else SAMPLE if alone else CROWD
        if rows + length <= budget or (alone and not homes):
            chosen.append(word)
            homes.add(home(word))
            rows += length
    return chosen


def _settled(term: Term) -> bool:
    return term.known and term.word.script not in OMITS_VOWELS


def _lone(phrase: Phrase) -> bool:
    """Whether the query may be one word, with no other to narrow it down."""
    words = [word for word in phrase.name.words if word[0] != NUMBER and parts(word)[1] not in PARTICLES]
    return sum(len(word) > 1 for word in words) < 2


def _pairs(phrase: Phrase) -> Iterator[tuple[int, str]]:
    """Lists of pairs, each with a cost: how unlike the query its words are, and how late they stand."""
    choices = [(term, _choices(term)) for term in phrase.terms]
    for (a, firsts), (b, seconds) in combinations(choices, 2):
        if not a.span.mask & b.span.mask:
            late = 3 * max((a.span.mask | b.span.mask).bit_length() - 2, 0)
            for cost, one in firsts:
                for extra, other in seconds:
                    yield cost + extra + late, pair_list(one, other)
    for term, found in choices:
        if found and _lone(phrase):
            yield found[0][0], pair_list(found[0][1])
        for _, head, tail in term.halves[:2]:
            yield 20, pair_list(head, tail)


def _choices(term: Term) -> list[tuple[int, str]]:
    """The words that a term may mean, one for each home, with a cost that favours the common."""
    offers = [(SAME - likeness + max(8 - size, 0), word) for likeness, word, size in term.neighbours]
    if term.known:
        offers.append((0, term.span.text))
    offers += [(SAME - NICKNAME + 4, nickname) for nickname in term.nicknames]
    offers += [(25, half) for _, *halves in term.halves[:1] for half in halves]
    best: dict[str, tuple[int, str]] = {}
    for offer in sorted(offers)[:30]:
        best.setdefault(home(offer[1]), offer)
    return list(best.values())[:MAX_PAIRS]
