"""Search a text for thousands of phrases at once, matching whole words."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from publisher.intake.text import UNSPACED, fold, tidy

# A number is a word of its own, as in "8yrs", and so is each character of a script without spaces.
_WORD = re.compile(f"[{UNSPACED}]|[0-9]+|[^ 0-9{UNSPACED}]+")
_MAX_CACHE_ENTRIES = 100_000
_MAX_CACHED_LENGTH = 40
_NO_FORMS: Sequence[tuple[str, ...]] = [()]  # the forms of a word that is in no phrase


class PhraseMatch(NamedTuple):
    start: int
    end: int
    key: str = ""  # the list that the phrase is in

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.end


@dataclass(slots=True)
class _Node:
    """A node in the trie of phrases. Each step from the root is one word."""

    following: dict[str, "_Node"] = field(default_factory=dict)
    # For each phrase that ends here: its list's key, and its spelling if it needs its accents.
    endings: tuple[tuple[str, str], ...] = ()


class Lexicon:
    """A set of phrases to search for.

    A word in a phrase may have wildcards. The "forms" of a word in a text are the phrase words that
    it matches: "fallecida" may have the forms "fallecida" and "fallec*".
    """

    def __init__(self, phrases: Iterable[tuple[str, str]]) -> None:
        """Index `phrases`: pairs of a list's key and a tidy phrase in the catalogues' notation."""
        self._root = _Node()
        self._words: set[str] = set()
        # The longest word of each phrase. A text with none of these contains no phrase.
        self._anchors: set[str] = set()
        self._forms: dict[str, tuple[str, ...]] = {}
        # Two caches of pieces, which are the runs of text between spaces: the pieces that hold no
        # anchor, and the forms in each piece that has any.
        self._anchorless: set[str] = set()
        self._pieces: dict[str, list[tuple[str, ...]]] = {}
        for key, phrase in phrases:
            node = self._root
            if words := _WORD.findall("*".join(map(fold, phrase.split("*")))):
                for word in words:
                    node = node.following.get(word) or node.following.setdefault(word, _Node())
                spelling = phrase[1:].lower() if phrase[0] == "=" else ""
                node.endings += ((key, spelling),)
                self._words.update(words)
                self._anchors.add(max(words, key=len))
        self._infixes = [word for word in self._words if word[0] == word[-1] == "*"]
        stems = [word for word in self._words if word[-1] == "*" and word[0] != "*"]
        suffixes = [word for word in self._words if word[0] == "*" and word[-1] != "*"]
        self._stem_sizes = sorted({len(word) - 1 for word in stems})
        self._suffix_sizes = sorted({len(word) - 1 for word in suffixes})

    def may_match(self, text: str) -> bool:
        """Check quickly whether `text`, which need not be tidy, may contain a phrase.

        The answer is never False where `find` would find something.
        """
        pieces = text.split()
        if self._anchorless.issuperset(pieces):
            return False
        if len(self._anchorless) + len(self._pieces) > _MAX_CACHE_ENTRIES:
            self._pieces, self._anchorless = {}, set()
        known, anchorless = self._pieces, self._anchorless
        forms: list[tuple[str, ...]] = []
        for piece in pieces:
            forms += known.get(piece) or (
                _NO_FORMS if piece in anchorless else self._forms_in(piece)
            )
        if anchorless.issuperset(pieces):
            return False
        starts = self._root.following.keys()
        firsts = [index for index, word in enumerate(forms) if word and not starts.isdisjoint(word)]
        return any(
            node.endings for first in firsts for _, node in self._walk(self._root, forms, first)
        )

    def _forms_in(self, piece: str) -> Sequence[tuple[str, ...]]:
        """Return the forms of each word in a run of text without spaces."""
        folded = fold(piece if piece.isascii() else tidy(piece))
        forms = [self._matching_forms(word) for word in _WORD.findall(folded)]
        if len(piece) <= _MAX_CACHED_LENGTH and forms:
            if any(forms):
                self._pieces[piece] = forms
            if all(map(self._anchors.isdisjoint, forms)):
                self._anchorless.add(piece)
        return forms

    def find(self, text: str) -> list[PhraseMatch]:
        """Return every phrase in tidy `text`, including those that overlap.

        The leftmost come first, and of those that start together, the longest.
        """
        words = list(_WORD.finditer(fold(text)))
        forms = [self._forms_of(word[0]) for word in words]
        found = set()
        for first in [index for index, known in enumerate(forms) if known]:
            for last, node in self._walk(self._root, forms, first):
                start, end = words[first].start(), words[last].end()
                for key, spelling in node.endings:
                    if not spelling or _has_spelling(text[start:end], spelling):
                        found.add(PhraseMatch(start, end, key))
        return sorted(found, key=lambda one: (one.start, -one.end, one.key))

    def _walk(
        self, node: _Node, forms: list[tuple[str, ...]], index: int
    ) -> Iterator[tuple[int, _Node]]:
        for form in forms[index] if index < len(forms) else ():
            if following := node.following.get(form):
                yield index, following
                yield from self._walk(following, forms, index + 1)

    def _forms_of(self, word: str) -> tuple[str, ...]:
        if (forms := self._forms.get(word)) is None:
            forms = self._matching_forms(word)
            if len(self._forms) > _MAX_CACHE_ENTRIES:
                self._forms = {}
            if len(word) <= _MAX_CACHED_LENGTH:
                self._forms[word] = forms
        return forms

    def _matching_forms(self, word: str) -> tuple[str, ...]:
        """Return the phrase words that `word` matches, such as "fallecida" and "fallec*"."""
        candidates = [word, *[infix for infix in self._infixes if infix[1:-1] in word]]
        candidates += [f"{word[:size]}*" for size in self._stem_sizes if size <= len(word)]
        candidates += [f"*{word[-size:]}" for size in self._suffix_sizes if size <= len(word)]
        return tuple(self._words.intersection(candidates))


def without_overlaps(found: Iterable[PhraseMatch]) -> list[PhraseMatch]:
    """Drop from a result of `Lexicon.find` each phrase that overlaps an earlier or longer one."""
    kept: list[PhraseMatch] = []
    for one in found:
        if not kept or one.start >= kept[-1].end or one.span == kept[-1].span:
            kept.append(one)
    return kept


def _has_spelling(text: str, spelling: str) -> bool:
    # The capital of both i and ı may be I, and "İ".lower() is two characters.
    same_i = str.maketrans({"ı": "i", "İ": "i"})
    written = " ".join(text.translate(same_i).lower().split())
    return all(piece in written for piece in spelling.translate(same_i).split("*"))
