"""Which posting lists a search reads. In a browser each is a download, so it reads few.

The first list is that of the query's first two words, and is read together with the dictionary. If
it has somebody of the same name, only `variant_lists` follow. If not, `fallback_lists` do.

Lists are chosen by cost, lowest first. A word's cost starts as `SAME` less its similarity.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from publisher.names.letters import NUMBER
from publisher.names.postings import KEPT_POSTINGS, MAX_POSTINGS, PARTICLES, pair_list
from publisher.names.query import Phrase, Term
from publisher.names.similarity import ALIKE, DOUBTFUL, SAME
from publisher.names.sounds import phonetic_key

MAX_VARIANT_LISTS = 3
MAX_PAIRS = 7
"""The most lists of pairs in a fallback, and the most words that are tried for one term."""
MAX_PHONETIC_KEYS = 6
"""Lists of words with one phonetic key share a file, so this bounds the downloads for them."""
ROW_BUDGET = 300
"""About how many rows a fallback reads from lists of single words."""
ONE_WORD_ROW_BUDGET = 600
"""The same, for a query that has only one word of a name."""
FEW_ROWS = 30
"""Lists of words are read in the first stage of a fallback until their rows add up to this."""

_COMMON = 8  # the frequency of a word that 128 or more people have
_MAX_OFFERS = 30  # the cheapest words that are considered for one term
_PAIR_MARGIN = 40  # a pair may cost this much more than the cheapest
_WORD_MARGIN = 20  # a word may be this much less similar than the term's nearest
_WHOLE_NAME_SIMILARITY = 90  # above this, one stored word may be the whole query
_POSITION_COST = 3  # for each word by which a pair ends after the query's second
_FREQUENCY_COST = 2  # for each step of a word's frequency, as its list is longer
_SPLIT_COST = 20  # of the two halves of a word, as a pair
_HALF_COST = 25  # of one half of a word, paired with another word


def first_lists(phrases: Sequence[Phrase]) -> list[str]:
    """The list of the first two indexed words as typed, or none if there are not two."""
    spans = [span for span in phrases[0].name.spans if span.indexed and span.text[0] != NUMBER]
    pairs = [pair_list(a.text, b.text) for a, b in combinations(spans, 2) if not a.mask & b.mask]
    return pairs[:1]


def variant_lists(phrases: Sequence[Phrase]) -> list[str]:
    """Where else the same name may be: with fewer words, a nickname, another spelling or script."""
    chosen = first_lists(phrases)
    # Any room that is left goes to typos, which may be in the record as well as in the query.
    for floor, most in ((ALIKE, MAX_VARIANT_LISTS), (DOUBTFUL, MAX_VARIANT_LISTS - 1)):
        offers = [offer for phrase in phrases for offer in _variant_offers(phrase, floor)]
        for _, list_name in sorted(offers):
            if list_name not in chosen and len(chosen) <= most:
                chosen.append(list_name)
    return chosen[1:]


def fallback_lists(phrases: Sequence[Phrase]) -> list[list[str]]:
    """Lists in stages: pairs and rare words, then longer lists in case those lack the name."""
    offers = sorted(offer for phrase in phrases for offer in _fallback_offers(phrase))
    cheap = [list_name for cost, list_name in offers if cost <= offers[0][0] + _PAIR_MARGIN]
    pairs = list(dict.fromkeys(cheap))[:MAX_PAIRS]
    terms = [term for phrase in phrases for term in phrase.terms]

    if all(_is_one_word(phrase.terms) for phrase in phrases):
        # Somebody whose whole name is this word must be found even if its list is truncated.
        truncated = [term for term in terms if term.known and _is_truncated(term.frequency)]
        whole_names = [pair_list(term.span.text) for term in truncated[:1]]
        return [[*pairs, *whole_names, *_word_lists(terms, ONE_WORD_ROW_BUDGET, one_word=True)]]

    # The rare look-alikes of a common word are not worth a file each.
    uncommon = [term for term in terms if term.frequency < _COMMON]
    words = _word_lists(uncommon, ROW_BUDGET, one_word=False)
    first_stage = pairs + [word for word, rows in words.items() if rows <= FEW_ROWS]
    second_stage = list(words)
    name_terms = _without_places(phrases[0].terms)
    if _is_one_word(name_terms):  # as in "garcia valencia"
        second_stage += _word_lists(name_terms, ROW_BUDGET, one_word=True)
    return [first_stage, second_stage]


def _without_places(terms: Sequence[Term]) -> list[Term]:
    """Leave out the terms that overlap a place. The first word is always taken for a name."""
    places = 0
    for term in terms:
        if term.place and not term.span.mask & 1:
            places |= term.span.mask
    return [term for term in terms if not term.span.mask & places]


def _is_one_word(terms: Iterable[Term]) -> bool:
    """Whether there is just one word of a name here, with no other to narrow it down."""
    words = [term.word for term in terms if not term.span.joined and len(term.span.text) > 1]
    return sum(word.script != NUMBER and word.spelling not in PARTICLES for word in words) < 2


def _is_truncated(frequency: int) -> bool:
    return 1 << frequency > MAX_POSTINGS


def _estimated_rows(frequency: int, *, one_word: bool) -> int:
    if _is_truncated(frequency):
        # A truncated list is worth reading only for want of another word. Otherwise, its full
        # length puts it over any budget.
        return KEPT_POSTINGS if one_word else MAX_POSTINGS
    upper_bound = 1 << frequency
    return upper_bound * 3 // 4  # The count is between half the bound and the bound.


def _word_lists(terms: Sequence[Term], budget: int, *, one_word: bool) -> dict[str, int]:
    """The words whose lists fit in a budget of rows, each with the running total of rows."""
    frequency_cost = 0 if one_word else _FREQUENCY_COST
    max_keys = MAX_PHONETIC_KEYS // 2 if one_word else MAX_PHONETIC_KEYS
    offers = sorted(
        (SAME - similarity + frequency_cost * frequency, word, frequency)
        for term in terms
        for similarity, word, frequency in term.neighbours_within(_WORD_MARGIN)
    )
    chosen: dict[str, int] = {}
    keys: set[str] = set()
    total = 0
    for _, word, frequency in offers:
        key = phonetic_key(word)
        if word in chosen or (key not in keys and len(keys) >= max_keys):
            continue
        rows = _estimated_rows(frequency, one_word=one_word)
        if total + rows <= budget or (one_word and not chosen):
            total += rows
            chosen[word] = total
            keys.add(key)
    return chosen


def _variant_offers(phrase: Phrase, floor: int) -> Iterator[tuple[int, str]]:
    """Lists with their costs, from words of at least `floor` similarity to the query's."""
    # The name has been found. It does not include an age that stands after the second word, what
    # follows that age, or a word that is only ever a place.
    numbers = [term.span.mask for term in phrase.terms if term.word.script == NUMBER]
    age_mask = min((mask for mask in numbers if mask > 0b10), default=0)
    terms = [term for term in phrase.terms if not age_mask or term.span.mask < age_mask]
    terms = [term for term in terms if term.known or not term.place]
    yield from _pair_offers([(term, _choices(term, floor)) for term in terms])
    for term in terms:
        if term.span.mask.bit_count() == len(phrase.name.words) > 1:
            # The whole name may be stored as one word.
            for similarity, word, _ in term.neighbours:
                if similarity > _WHOLE_NAME_SIMILARITY:
                    yield SAME - similarity, word


def _fallback_offers(phrase: Phrase) -> Iterator[tuple[int, str]]:
    """Lists with their costs, from all the neighbours and from words that may be two."""
    yield from _pair_offers([(term, _choices(term, 0, halves=True)) for term in phrase.terms])
    for term in phrase.terms:
        for head, tail in term.splits[:2]:
            yield _SPLIT_COST, pair_list(head, tail)


def _pair_offers(choices: list[tuple[Term, list[tuple[int, str]]]]) -> Iterator[tuple[int, str]]:
    """Lists of pairs. Each costs what its two words do, and more if they come late in the query."""
    for (a, firsts), (b, seconds) in combinations(choices, 2):
        if a.span.mask & b.span.mask:
            continue
        end = (a.span.mask | b.span.mask).bit_length()
        position_cost = _POSITION_COST * max(end - 2, 0)
        for first_cost, first in firsts:
            for second_cost, second in seconds:
                yield first_cost + second_cost + position_cost, pair_list(first, second)


def _choices(term: Term, floor: int, *, halves: bool = False) -> list[tuple[int, str]]:
    """The words that a term may mean, one for each phonetic key. A rare word costs more."""
    offers = []
    for similarity, word, frequency in term.neighbours:
        if similarity >= floor:
            rarity = max(_COMMON - frequency, 0)
            offers.append((SAME - similarity + rarity, word))
    if term.known:
        offers.append((0, term.span.text))
    if halves and term.splits:
        offers += [(_HALF_COST, half) for half in term.splits[0]]
    cheapest: dict[str, tuple[int, str]] = {}
    for cost, word in sorted(offers)[:_MAX_OFFERS]:
        cheapest.setdefault(phonetic_key(word), (cost, word))
    return list(cheapest.values())[:MAX_PAIRS]
