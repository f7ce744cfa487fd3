"""Read what titles and subheadings say about the rows below: a place, a status, or children."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from publisher.formats.labels import label
from publisher.importing import titles
from publisher.intake.lexicon import without_overlaps
from publisher.intake.names import read_name
from publisher.intake.phrases import blanked, find, is_phrase, leading, lexicon
from publisher.intake.places import facility_in, names_facility
from publisher.intake.screening import sign_words, signs_in, speaks_of_death
from publisher.intake.statuses import read_status
from publisher.intake.text import tidy, words_of
from publisher.records import Status

_STATUSES = {
    "status.alive": Status.BELIEVED_ALIVE,
    "status.missing": Status.BELIEVED_MISSING,
    "status.dead": Status.BELIEVED_DEAD,
}
_MAX_LINE = 300
_WORDS_OF_A_SENTENCE = 5
_LEGEND = re.compile(
    r"(?<!\w)([^\W\d]{1,2}|\d) ?[=:] ?([^\W\d][^,;/=:]*?)(?= *(?:[,;/.]|$| \w{1,2} ?[=:]))"
)


class Claim(NamedTuple):
    """What a heading says about the status of the people under it."""

    words: str = ""
    statuses: frozenset[str] = frozenset()
    sure: bool = False  # whether it plainly gives one status


class Subheadings(NamedTuple):
    """The subheadings that apply to a row, the outermost first."""

    lines: tuple[str, ...] = ()
    # An earlier heading about deaths. A later one, such as "Second floor", may or may not have
    # ended it.
    earlier_deaths: str = ""
    # A heading that is not understood, and replaced one that gave a status. It may well give
    # another status.
    unknown_heading: str = ""

    def under(self, run: Sequence[str], *, in_facility: bool) -> "Subheadings":
        """Return the subheadings that apply after the consecutive subheadings in `run`.

        They replace the same number of the innermost ones.
        """
        kept, ended = self.lines[: -len(run)], self.lines[-len(run) :]
        if any(claim_of(line).statuses for line in run):
            return Subheadings((*(line for line in kept if not claim_of(line).statuses), *run))
        if in_facility and any(map(names_facility, run)) and not any(map(names_facility, ended)):
            return Subheadings(tuple(run))  # the next hospital, which lists its own deaths
        deaths = [line for line in ended if Status.BELIEVED_DEAD in claim_of(line).statuses]
        follows_status = self.unknown_heading or any(claim_of(line).statuses for line in ended)
        unknown = [line for line in run if follows_status and not _is_understood(line)]
        unknown += filter(_introduces_others, run)
        return Subheadings(
            lines=(*kept, *run),
            earlier_deaths=deaths[-1] if deaths else self.earlier_deaths,
            unknown_heading=unknown[-1] if unknown else "",
        )


def is_sentence_without_facility(line: str) -> bool:
    """Return whether a line is long enough to be a sentence, and names no hospital or shelter."""
    return len(line.split()) >= _WORDS_OF_A_SENTENCE and not names_facility(line)


def _introduces_others(line: str) -> bool:
    """Return whether a line is a sentence that ends in a colon and names no place.

    Whoever writes one in the middle of a list has something else to say of the people after it.
    """
    return line.rstrip().endswith(":") and is_sentence_without_facility(line)


def _is_understood(line: str) -> bool:
    """Return whether a subheading without a status names a place, a ward or a kind of people."""
    text = " ".join(titles.stable_lines([tidy(line[:_MAX_LINE])]))
    keys = (
        "words.facility",
        "words.buildings",
        "header.ward",
        "words.children",
        "words.adult",
        "words.heading",
    )
    return len(text) < 3 or bool(lexicon(*keys).find(text))


@lru_cache(maxsize=1024)
def claim_of(line: str) -> Claim:
    text = tidy(line[:_MAX_LINE])
    if legend_in(text):
        return Claim()
    if status := read_status(" ".join(titles.stable_lines([text]))):
        return Claim(line, frozenset({status.value}), True)
    found = without_overlaps(
        lexicon(*_STATUSES, "words.harmless", "words.not_found", "words.facility").find(text)
    )
    # "Hospital San Salvador" and "Refugio Alta Vista" are places, though they hold status words.
    place = facility_in(text)
    found = [
        one
        for one in found
        if one.key in _STATUSES and not (place and text[one.start : one.end] in place)
    ]
    statuses = {_STATUSES[one.key].value for one in found}
    sure = len(statuses) == 1 and "?" not in text and not find("words.hedge", blanked(text, found))
    if speaks_of_death(text):
        is_of_others = find("header.somebody_else", text) is not None
        sure = sure and Status.BELIEVED_DEAD in statuses and not is_of_others
        statuses.add(Status.BELIEVED_DEAD.value)
    else:
        statuses.discard(Status.BELIEVED_DEAD.value)
    if find("words.not_found", text):
        statuses.discard(Status.BELIEVED_ALIVE.value)
        statuses.add(Status.BELIEVED_MISSING.value)
        sure = False
    return Claim(line, frozenset(statuses), sure) if statuses else Claim()


def joined_claim(lines: Sequence[str]) -> Claim:
    """Return what the lines of one title say together."""
    claims = [claim for claim in map(claim_of, lines) if claim.statuses]
    statuses = frozenset().union(*(claim.statuses for claim in claims))
    deaths = [claim for claim in claims if Status.BELIEVED_DEAD in claim.statuses]
    sure = len(statuses) == 1 and any(claim.sure and not _is_count(claim.words) for claim in claims)
    return Claim((deaths or claims)[-1].words, statuses, sure) if claims else Claim()


def _is_count(line: str) -> bool:
    """Return whether a line, like "Fallecidos: 3", may only count some of the rows below it."""
    return re.search(r"[:=] ?\d|^\d+ |\D \d{1,3}$", line) is not None


def legend_in(line: str) -> list[tuple[str, str]]:
    """Return each code, in capitals, and its meaning in a line like "A = alta, F = fallecido"."""
    pairs = [(code.upper(), meaning.strip()) for code, meaning in _LEGEND.findall(line[:_MAX_LINE])]
    return pairs if any(read_status(meaning) for _, meaning in pairs) else []


def is_of_children(line: str) -> bool:
    return bool(signs_in(line[:_MAX_LINE]).child)


def is_heading(line: str, *, set_apart: bool) -> bool:
    """Return whether a line that stands where a name could is a heading.

    It counts as a person unless there is good reason not to: "Refugio" is also a name. `set_apart`
    means that its position suggests a heading, as after a blank row.
    """
    # Remove a chat's bold marks, which a name may have too.
    text = re.sub(r"^\*([^*]+)\*$", r"\1", tidy(line[:_MAX_LINE]))
    if re.match(r"[*#][^*]*$", text) or text.endswith(":") or read_status(text) or legend_in(text):
        return True
    outside = re.sub(r"\(.*?\)", " ", text)
    for key in ("words.heading", "words.children"):
        for found in lexicon(key).find(outside):
            word = outside[found.start : found.end]
            if not is_phrase("words.also_names", word) and not is_phrase("words.child", word):
                return True
    if not titles.stable_lines([text]):
        return re.search(r"\d|:", text) is not None
    if facility := leading("words.facility", text):
        return set_apart or not is_phrase("words.also_names", text[: facility.end])
    if (
        not read_name(text).full_name
        or is_phrase("words.child", text)
        or is_phrase("words.adult", text)
    ):
        return bool(sign_words(text)) or is_phrase("words.adult", text)
    if ": " in text and not find("header.subject", text.partition(":")[0]):
        return len(words_of(text.partition(":")[0]).split()) < 2 or not signs_in(text).death
    is_place = names_facility(text) and not re.search(r"\d|[(,]| - ", text)
    if is_place and (set_apart or facility_in(text) == text):
        return True
    ward = leading("header.ward", text)
    return bool(ward and label(text[ward.end :]).isdigit())
