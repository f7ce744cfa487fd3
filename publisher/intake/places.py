"""Separate a place from medical details, and find the hospital or shelter named in a title."""

import re
from collections.abc import Sequence
from functools import lru_cache

from publisher.intake.lexicon import without_overlaps
from publisher.intake.phrases import blanked, find, find_all, is_only, is_phrase, lexicon, without
from publisher.intake.screening import sign_words, signs_in
from publisher.intake.text import has_letters, is_unspaced, tidy, words_of

_PART_END = re.compile(r"[,;(（、،]| [-–—/|] |\. ")
_EDGES = " ,;:.-–—/|(（、،*#"
_PLACE_WORDS = ("words.facility", "words.buildings", "header.ward")
# What a title says of its people, before or after the name of the place.
_PEOPLE_WORDS = ("words.heading", "status.alive", "status.missing", "status.dead", "header.subject")


def read_place(text: str) -> tuple[str, str]:
    """Split `text` into a place and any medical details: "Hospital Vargas", "con fractura"."""
    text = " ".join(text.split())
    if not signs_in(text).illness:
        return text, ""
    text = tidy(text)
    illness = next(found.start for found in sign_words(text) if found.key == "words.illness")
    starts = [match.start() for match in _PART_END.finditer(text[:illness])]
    starts += [found.start for found in find_all("words.ends_name", text[:illness])]
    cut = max(starts, default=0)
    return text[:cut].strip(_EDGES), text[cut:].strip(_EDGES)


@lru_cache(maxsize=4096)
def read_place_cell(text: str) -> tuple[str, str]:
    """Split a list's cell as `read_place` does, and also split off a lower-case remark.

    A clerk writes a place with capitals, so what follows it without any is a remark.
    """
    place, rest = read_place(text)
    if place.islower():
        return place, rest
    for mark in _PART_END.finditer(place):
        before, after = place[: mark.start()], place[mark.end() :]
        part = _PART_END.split(after)[0]
        if (
            part.islower()
            and not re.search(r"\d", part)
            and not lexicon(*_PLACE_WORDS).find(tidy(part))
        ):
            remark = after.strip(_EDGES + ")")
            return before.strip(_EDGES), f"{remark} {rest}".strip()
    return place, rest


@lru_cache(maxsize=4096)
def names_facility(text: str) -> bool:
    return find("words.facility", tidy(text[:300])) is not None


def is_building(text: str, among: Sequence[str] = ()) -> bool:
    """Return whether tidy `text` names a building or street, in a word that is not also a name."""
    return find("words.buildings", without("words.also_names", text), among) is not None


def facility_in(title: str) -> str:
    """Return the hospital or shelter that a title names, or "".

    "Lista de heridos en el Hospital del Cerro" gives "Hospital del Cerro".
    """
    for part in re.split(r" [-–—|] |: ?|\(", " ".join(title.split())):
        if (facility := find("words.facility", part)) is None:
            continue
        around = [
            found
            for found in without_overlaps(lexicon(*_PEOPLE_WORDS, "words.facility").find(part))
            if found.key in _PEOPLE_WORDS
            and not find("words.children", part[found.start : found.end])
        ]
        start = max((found.end for found in around if found.end <= facility.start), default=0)
        start = _after_ordinary_words(part, start, facility.start)
        end = min(
            (found.start for found in around if found.start >= facility.end), default=len(part)
        )
        name = _without_connectors(part[start:end].strip(_EDGES + ")"), trim_start=start > 0)
        if words_of(name) and not is_only("words.facility", name):
            return name
    return ""


def _after_ordinary_words(title: str, start: int, facility: int) -> int:
    """Return where a name starts in "Sent by a nurse at Ridge Hospital": after "nurse"."""
    if not title[facility].isupper():
        return start
    ordinary = [
        start + word.end()
        for word in re.finditer(r"\S{4,}", title[start:facility])
        if word[0].islower() and not is_phrase("words.particles", word[0])
    ]
    return max(ordinary, default=start)


def source_in(title: str) -> str:
    """Return the part of a title that the public may see.

    Words beside a hospital's name that are not understood may be a diagnosis, so only the name is
    shown when there are any.
    """
    facility = facility_in(title)
    rest = tidy(title.replace(facility, " "))
    understood = lexicon(*_PEOPLE_WORDS, "words.at", "words.particles", "header.qualifier")
    rest = blanked(rest, understood.find(rest))
    return facility if facility and has_letters(rest) else title


def _without_connectors(name: str, *, trim_start: bool) -> str:
    """Remove the "en el" or "of the" that joined a name to the rest of its title."""
    if is_unspaced(name):
        return name
    words = name.split()
    while trim_start and words and _is_connector(words[0], name):
        words.pop(0)
    while words and _is_connector(words[-1], name) and not words[-1].isupper():
        words.pop()
    return " ".join(words)


def _is_connector(word: str, name: str) -> bool:
    if word.istitle() or find("words.facility", word):
        return False
    keys = ("words.at", "words.particles", "header.qualifier", "words.not_names")
    return any(is_phrase(key, word) for key in keys) or (word.islower() and not name.islower())
