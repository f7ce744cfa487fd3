"""Places: where somebody is, apart from what ails them there, and the hospital or shelter that a title names."""

import re
from collections.abc import Sequence
from functools import lru_cache

from publisher.intake.lexicon import without_overlaps
from publisher.intake.phrases import blanked, find, find_all, is_only, is_phrase, lexicon, without
from publisher.intake.screening import sign_words, signs_in
from publisher.intake.text import has_letters, is_unspaced, tidy, words_of

_PART_END = re.compile(r"[,;(（、،]| [-–—/|] |\. ")
_EDGES = " ,;:.-–—/|(（、،*#"
_OF_PLACES = ("words.facility", "words.buildings", "header.ward")
# What a title says of its people, before or after the name of the place.
_OF_PEOPLE = ("words.heading", "status.alive", "status.missing", "status.dead", "header.subject")


def read_place(text: str) -> tuple[str, str]:
    """The place, and the rest from where it speaks of an illness: "Hospital Vargas", "con fractura"."""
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
    """As `read_place`. A clerk writes a place with capitals, so what follows it without any is a remark."""
    place, rest = read_place(text)
    for mark in _PART_END.finditer(place) if not place.islower() else ():
        part = _PART_END.split(place[mark.end() :])[0]
        if (
            part.islower()
            and not re.search(r"\d", part)
            and not lexicon(*_OF_PLACES).find(tidy(part))
        ):
            return place[: mark.start()].strip(
                _EDGES
            ), f"{place[mark.end() :].strip(_EDGES + ')')} {rest}".strip()
    return place, rest


@lru_cache(maxsize=4096)
def names_facility(text: str) -> bool:
    return find("words.facility", tidy(text[:300])) is not None


def is_building(text: str, among: Sequence[str] = ()) -> bool:
    """Whether tidy `text` names a building or a street, by a word that is not a name as well."""
    return find("words.buildings", without("words.also_names", text), among) is not None


def facility_in(title: str) -> str:
    """ "Hospital del Cerro" from "Lista de heridos en el Hospital del Cerro", or ""."""
    for part in re.split(r" [-–—|] |: ?|\(", " ".join(title.split())):
        if (facility := find("words.facility", part)) is None:
            continue
        around = [
            found
            for found in without_overlaps(lexicon(*_OF_PEOPLE, "words.facility").find(part))
            if found.key in _OF_PEOPLE and not find("words.children", part[found.start : found.end])
        ]
        start = max((found.end for found in around if found.end <= facility.start), default=0)
        end = min(
            (found.start for found in around if found.start >= facility.end), default=len(part)
        )
        name = _without_small_words(part[start:end].strip(_EDGES + ")"), trim_start=start > 0)
        if words_of(name) and not is_only("words.facility", name):
            return name
    return ""


def source_in(title: str) -> str:
    """What the public sees of a title. Beside a hospital's name, words that are not understood may be a diagnosis."""
    facility = facility_in(title)
    rest = tidy(title.replace(facility, " "))
    rest = blanked(
        rest, lexicon(*_OF_PEOPLE, "words.at", "words.particles", "header.qualifier").find(rest)
    )
    return facility if facility and has_letters(rest) else title


def _without_small_words(name: str, *, trim_start: bool) -> str:
    """Without the "en el" and "of the" that joined it to the rest of its title."""
    if is_unspaced(name):
        return name
    words = name.split()
    while trim_start and words and _is_small(words[0], name):
        words.pop(0)
    while words and _is_small(words[-1], name) and not words[-1].isupper():
        words.pop()
    return " ".join(words)


def _is_small(word: str, name: str) -> bool:
    if word.istitle() or find("words.facility", word):
        return False
    keys = ("words.at", "words.particles", "header.qualifier", "words.not_names")
    return any(is_phrase(key, word) for key in keys) or (word.islower() and not name.islower())
