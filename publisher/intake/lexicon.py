"""Finding thousands of phrases in a text at once, as whole words."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from publisher.intake.text import UNSPACED, fold, tidy

# A number is a word of its own, as in "8yrs", and so is each character of a script without spaces.
_WORD = re.compile(f"[{UNSPACED}]|[0-9]+|[^ 0-9{UNSPACED}]+")
_MAX_REMEMBERED = 100_000
_LONGEST_REMEMBERED = 40
_NO_FORMS: Sequence[tuple[str, ...]] = [()]  # of a word that is in no phrase


class PhraseMatch(NamedTuple):
    start: int
    end: int
    key: str = ""  # the list that the phrase is in

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.end


@dataclass(slots=True)
class _Node:
    """The phrases that start with the words on the way to this node."""

    following: dict[str, "_Node"] = field(default_factory=dict)
    endings: tuple[tuple[str, str], ...] = ()  # a list's key, and the accents that it needs, if any


class Lexicon:
    def __init__(self, phrases: Iterable[tuple[str, str]]) -> None:
        """Each of `phrases` is the key of a list, and a tidy phrase in the catalogues' notation."""
        self._root = _Node()
        self._words: set[str] = set()
        self._anchors: set[str] = (
            set()
        )  # the longest word of each phrase: a text without any has no phrase
        self._forms: dict[str, tuple[str, ...]] = {}
        self._quiet: set[str] = set()  # stretches between spaces that hold no anchor
        self._pieces: dict[str, list[tuple[str, ...]]] = {}  # the forms in those that have any
        for key, phrase in phrases:
            node = self._root
            if words := _WORD.findall("*".join(map(fold, phrase.split("*")))):
                for word in words:
                    node = node.following.get(word) or node.following.setdefault(word, _Node())
                node.endings += ((key, phrase[1:].lower() if phrase[0] == "=" else ""),)
                self._words.update(words)
                self._anchors.add(max(words, key=len))
        self._inner = [word for word in self._words if word[0] == word[-1] == "*"]
        self._stem_sizes = sorted(
            {len(word) - 1 for word in self._words if word[-1] == "*" != word[0]}
        )
        self._ending_sizes = sorted(
            {len(word) - 1 for word in self._words if word[0] == "*" != word[-1]}
        )

    def may_match(self, text: str) -> bool:
        """A quick first look at text that need not be tidy. It is never False where `find` would find something."""
        pieces = text.split()
        if self._quiet.issuperset(pieces):
            return False
        if len(self._quiet) + len(self._pieces) > _MAX_REMEMBERED:
            self._pieces, self._quiet = {}, set()
        known, quiet = self._pieces, self._quiet
        forms = [
            forms
            for piece in pieces
            for forms in known.get(piece)
            or (_NO_FORMS if piece in quiet else self._forms_in(piece))
        ]
        if quiet.issuperset(pieces):
            return False
        starts = self._root.following.keys()
        firsts = [index for index, word in enumerate(forms) if word and not starts.isdisjoint(word)]
        return any(
            node.endings for first in firsts for _, node in self._walk(self._root, forms, first)
        )

    def _forms_in(self, piece: str) -> Sequence[tuple[str, ...]]:
        """The forms of each word in a stretch of text without spaces."""
        forms = [
            self._fitting(word)
            for word in _WORD.findall(fold(piece if piece.isascii() else tidy(piece)))
        ]
        if len(piece) <= _LONGEST_REMEMBERED and forms:
            if any(forms):
                self._pieces[piece] = forms
            if all(map(self._anchors.isdisjoint, forms)):
                self._quiet.add(piece)
        return forms

    def find(self, text: str) -> list[PhraseMatch]:
        """Every phrase in tidy `text`, overlapping ones too: the leftmost first, and of those the longest."""
        words = list(_WORD.finditer(fold(text)))
        forms = [self._forms_of(word[0]) for word in words]
        found = set()
        for first in [index for index, known in enumerate(forms) if known]:
            for last, node in self._walk(self._root, forms, first):
                start, end = words[first].start(), words[last].end()
                for key, spelling in node.endings:
                    if not spelling or _is_spelt(text[start:end], spelling):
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
            forms = self._fitting(word)
            if len(self._forms) > _MAX_REMEMBERED:
                self._forms = {}
            if len(word) <= _LONGEST_REMEMBERED:
                self._forms[word] = forms
        return forms

    def _fitting(self, word: str) -> tuple[str, ...]:
        """The words of the phrases that `word` is, or fits: "fallecida" and "fallec*"."""
        candidates = [word, *[inner for inner in self._inner if inner[1:-1] in word]]
        candidates += [f"{word[:size]}*" for size in self._stem_sizes if size <= len(word)]
        candidates += [f"*{word[-size:]}" for size in self._ending_sizes if size <= len(word)]
        return tuple(self._words.intersection(candidates))


def without_overlaps(found: Iterable[PhraseMatch]) -> list[PhraseMatch]:
    """Of the result of `Lexicon.find`, the phrases that no earlier or longer one covers a part of."""
    kept: list[PhraseMatch] = []
    for one in found:
        if not kept or one.start >= kept[-1].end or one.span == kept[-1].span:
            kept.append(one)
    return kept


def _is_spelt(text: str, spelling: str) -> bool:
    # The capital of both i and ı may be I, and "İ".lower() is two characters.
    same_i = str.maketrans({"ı": "i", "İ": "i"})
    written = " ".join(text.translate(same_i).lower().split())
    return all(piece in written for piece in spelling.translate(same_i).split("*"))
