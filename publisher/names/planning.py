"""Which lists a search reads. Each is a file to download, so they are few, and fewer still when all goes well.

The opening list is that of the first two words as typed, and is read together with the dictionary. If it has
somebody of the same name, only `variant_lists` follow. If not, the search casts its net wide.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import or_

from publisher.names.letters import NUMBER
from publisher.names.postings import KEPT_POSTINGS, MAX_POSTINGS, PARTICLES, pair_list
from publisher.names.query import Phrase, Term
from publisher.names.similarity import ALIKE, DOUBTFUL, SAME
from publisher.names.sounds import phonetic_key

MAX_CLOSE = 3
MAX_PAIRS = 7
MAX_HOMES = 6
FEW_ROWS = 30
ROW_BUDGET = 300
LONE_ROWS = 600


def first_lists(phrases: Sequence[Phrase]) -> list[str]:
    spans = [span for span in phrases[0].name.spans if span.filed and span.text[0] != NUMBER]
    return [pair_list(a.text, b.text) for a, b in combinations(spans, 2) if not a.mask & b.mask][:1]


def variant_lists(phrases: Sequence[Phrase]) -> list[str]:
    """Where else the same name may be: with fewer words, as a nickname, in another spelling or script."""
    chosen = first_lists(phrases)
    # Any room that is left goes to slips, which may be in the record as well as in the query.
    for least, most in ((ALIKE, MAX_CLOSE), (DOUBTFUL, MAX_CLOSE - 1)):
        for _, name in sorted(offer for phrase in phrases for offer in _pairs(phrase, least)):
            if name not in chosen and len(chosen) <= most:
                chosen.append(name)
    return chosen[1:]


def fallback_lists(phrases: Sequence[Phrase]) -> list[list[str]]:
    """Pairs and the lists of rare words; then longer lists, which count only if those have no such name."""
    offers = sorted(offer for phrase in phrases for offer in _pairs(phrase, 0))
    first = list(dict.fromkeys(name for cost, name in offers if cost <= offers[0][0] + 40))[:MAX_PAIRS]
    terms = [term for phrase in phrases for term in phrase.terms]
    if all(_lone(phrase.terms) for phrase in phrases):
        # Somebody with just the one name must not be lost in its crowd.
        first += [pair_list(term.span.text) for term in terms if term.known and 1 << term.size > MAX_POSTINGS][:1]
        return [first + list(_word_lists(terms, LONE_ROWS, alone=True))]
    # The rare look-alikes of a common word are not worth a file each.
    words = _word_lists([term for term in terms if term.size < 8], ROW_BUDGET, alone=False)
    first += [word for word, rows in words.items() if rows <= FEW_ROWS]
    terms = phrases[0].terms
    places = reduce(or_, (term.span.mask for term in terms if term.place and not term.span.mask & 1), 0)
    rest = [term for term in terms if not term.span.mask & places]
    return [first, [*words, *(_word_lists(rest, ROW_BUDGET, alone=True) if _lone(rest) else ())]]


def _word_lists(terms: Sequence[Term], budget: int, *, alone: bool) -> dict[str, int]:
    """The words whose lists fit in a budget of rows, each with about how many rows they come to so far."""
    offers = sorted(
        (SAME - likeness + (0 if alone else 2 * size), word, size)
        for term in terms
        for likeness, word, size in term.neighbours
        if likeness >= term.neighbours[0][0] - 20
    )
    chosen: dict[str, int] = {}
    homes: set[str] = set()
    rows = 0
    for _, word, size in offers:
        if word not in chosen and (phonetic_key(word) in homes or len(homes) < MAX_HOMES // (1 + alone)):
            length = (3 << size) // 4 if 1 << size <= MAX_POSTINGS else KEPT_POSTINGS if alone else MAX_POSTINGS
            if rows + length <= budget or (alone and not chosen):
                chosen[word] = rows = rows + length
                homes.add(phonetic_key(word))
    return chosen


def _lone(terms: Iterable[Term]) -> bool:
    """Whether there is just one word of a name here, with no other to narrow it down."""
    words = [term.word for term in terms if term.span.mask.bit_count() == 1 and len(term.span.text) > 1]
    return sum(word.script != NUMBER and word.spelling not in PARTICLES for word in words) < 2


def _pairs(phrase: Phrase, least: int) -> Iterator[tuple[int, str]]:
    """Lists of pairs, each with a cost: how unlike the query its words are, and how late they stand."""
    # With the name found, what follows an age and what is only ever a place are no part of it.
    age = min((term.span.mask for term in phrase.terms if term.word.script == NUMBER and term.span.mask > 2), default=0)
    terms = [t for t in phrase.terms if not (least and (0 < age <= t.span.mask or (t.place and not t.known)))]
    choices = [(term, _choices(term, least)) for term in terms]
    for (a, firsts), (b, seconds) in combinations(choices, 2):
        if not a.span.mask & b.span.mask:
            late = 3 * max((a.span.mask | b.span.mask).bit_length() - 2, 0)
            for cost, one in firsts:
                for extra, other in seconds:
                    yield cost + extra + late, pair_list(one, other)
    for term in terms:
        if least and term.span.mask.bit_count() == len(phrase.name.words) > 1:
            # The whole name may be stored as one word.
            yield from ((SAME - likeness, word) for likeness, word, _ in term.neighbours if likeness > 90)
        for _, head, tail in () if least else term.halves[:2]:
            yield 20, pair_list(head, tail)


def _choices(term: Term, least: int) -> list[tuple[int, str]]:
    """The words that a term may mean, one for each home, with a cost that favours the common."""
    offers = [
        (SAME - likeness + max(8 - size, 0), word) for likeness, word, size in term.neighbours if likeness >= least
    ]
    if term.known:
        offers.append((0, term.span.text))
    if not least:
        offers += [(25, half) for _, *halves in term.halves[:1] for half in halves]
    best: dict[str, tuple[int, str]] = {}
    for offer in sorted(offers)[:30]:
        best.setdefault(phonetic_key(offer[1]), offer)
    return list(best.values())[:MAX_PAIRS]
