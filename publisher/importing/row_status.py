"""Decide a row's status from its status cells, the signs in it and the headings above it.

Good news needs the most evidence.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from publisher.importing.options import Options
from publisher.importing.row_signs import Cell, RowSigns
from publisher.importing.scope import Scope
from publisher.intake.phrases import blanked, find, is_only, leading, lexicon
from publisher.intake.places import names_facility
from publisher.intake.screening import CLAUSE_END, Strength, signs_in
from publisher.intake.statuses import read_status
from publisher.intake.text import has_letters, tidy
from publisher.intake.values import read_answer
from publisher.records import Status
from publisher.records.screening import Doubt

ALIVE = Status.BELIEVED_ALIVE.value
MISSING = Status.BELIEVED_MISSING.value
DEAD = Status.BELIEVED_DEAD.value
LIVING = (ALIVE, Status.IS_NOTE_AUTHOR.value)

_ASK_IF_ALIVE = ("is_alive", "is_found")
# What may follow a word for "alive" in its cell: "Ingresado en UCI, cama 4", "Stable - fractured
# arm".
_BESIDE_ALIVE = (
    "status.alive",
    "words.illness",
    "words.facility",
    "words.at",
    "header.ward",
    "header.qualifier",
)


class Verdict(NamedTuple):
    """The status decided for a row, and any doubt about it."""

    status: str
    # If False, the row says nothing, and the status from the list's last copy still holds.
    stated: bool = True
    doubt: Doubt | None = None
    evidence: tuple[str, ...] = ()  # for the reviewer
    advice: str = ""  # for the operator. It quotes a status word or a heading, and never a remark.


def status_of_row(
    cells: Sequence[Cell], signs: RowSigns, scope: Scope, options: Options, has_deaths: bool
) -> Verdict:
    """Return the row's status.

    `has_deaths` means that the table marks its dead in a column, so a title that mentions deaths
    does not apply to every row.
    """
    if signs.death.strength == Strength.PLAIN:
        return Verdict(DEAD, evidence=_quotes(signs.death.cells))
    status_cells = [
        cell for cell in cells if cell.role == "status" and not _gives_no_status(cell, options)
    ]
    own = _own_status(status_cells, options)
    verdict = _under_heading(own, scope, has_deaths) if own else _by_heading(scope)
    if verdict.status == DEAD:
        if signs.found.strength == Strength.PLAIN and not own and _says_alive(signs.found.cells):
            what = "says that somebody on a list of the dead is alive"
            return _doubted("", Doubt.STATUS, signs.found.cells, what)
        return verdict
    if signs.death.strength:
        kept = verdict.status if verdict.status not in LIVING else ""
        return _doubted(kept, Doubt.DEATH, signs.death.cells, "may speak of a death")
    if verdict.doubt:
        return verdict
    if verdict.status == MISSING and signs.found.strength:
        if signs.found.strength == Strength.PLAIN and not own and not signs.missing.strength:
            return Verdict(ALIVE, evidence=_quotes(signs.found.cells))
        return _doubted("", Doubt.FOUND, signs.found.cells, "may say that the person was found")
    if signs.missing.strength and verdict.status != MISSING:
        if signs.missing.strength == Strength.PLAIN and not own:
            return Verdict(MISSING)
        if verdict.status in LIVING:
            what = "says that the person is missing, or not alive"
            return _doubted("", Doubt.STATUS, signs.missing.cells, what)
    if not verdict.stated and any(cell.role in _ASK_IF_ALIVE for cell in signs.found.cells):
        return Verdict(ALIVE) if signs.found.strength == Strength.PLAIN else verdict
    return verdict


def _gives_no_status(cell: Cell, options: Options) -> bool:
    """Return whether a cell in a status column says nothing about life or death.

    Examples are an illness under "Condition", and a tick under "Discharged".
    """
    if options.read_status(cell.text) is not None:
        return False
    if read_answer(cell.text) and read_status(cell.header.rpartition(" ")[2]) == ALIVE:
        return True
    return signs_in(cell.text).illness and is_only("words.illness", tidy(cell.text))


def _own_status(cells: Sequence[Cell], options: Options) -> Verdict | None:
    if not cells:
        return None
    read = []
    for cell in cells:
        status = options.read_status(cell.text)
        read.append((cell, _status_in_phrase(cell.text) if status is None else status))
    known = {status for _, status in read if status}
    unknown = [cell for cell, status in read if status is None]
    if len(known) == 1:
        return Verdict(known.pop())
    if unknown and not known:
        word = " ".join(unknown[0].text[:60].split())
        advice = f'the status {word!r} is not known, so none is set. Give --status "{word}=STATUS"'
        return Verdict("", doubt=Doubt.STATUS, evidence=_quotes(unknown), advice=advice)
    if known:
        advice = (
            "two columns give different statuses, so none is set. Drop one with --map COLUMN=ignore"
        )
        return Verdict("", doubt=Doubt.STATUS, evidence=_quotes(cells), advice=advice)
    return Verdict("")


@lru_cache(maxsize=4096)
def _status_in_phrase(text: str) -> str | None:
    """Return the status of a cell that holds more than a status word, or None."""
    text = tidy(text[:200])
    if "?" in text or signs_in(text).death:
        return None
    while not leading("status.missing", text) and (start := leading("words.lead_in", text)):
        text = text[start.end :]
    if leading("status.missing", text) and not signs_in(text).found:
        return MISSING
    rest = blanked(text, lexicon(*_BESIDE_ALIVE).find(text))
    is_denied = find("words.hedge", text) or find("words.not_found", text)
    # A place's own name is in no catalogue: "A salvo en Escuela Guaicamacuto".
    is_place = names_facility(text) and all(
        word[0].isupper() for word in rest.split() if len(word) > 3
    )
    is_understood = not has_letters(rest) or (
        is_place and not text.isupper() and not CLAUSE_END.search(text)
    )
    return ALIVE if leading("status.alive", text) and is_understood and not is_denied else None


def _under_heading(own: Verdict, scope: Scope, has_deaths: bool) -> Verdict:
    """Return the row's own status, but doubt "alive" under a heading only about the dead."""
    is_of_dead = scope.claim.statuses == {DEAD} and (scope.is_subheading or not has_deaths)
    if is_of_dead and (own.status in LIVING or own.doubt):
        return _doubted_by_heading("", Doubt.DEATH, scope)
    return own


def _by_heading(scope: Scope) -> Verdict:
    claim, given = scope.claim, scope.status
    if claim.sure and DEAD in claim.statuses:
        return Verdict(DEAD, evidence=(f"Under the heading: {claim.words}",))
    if DEAD in claim.statuses and given != DEAD:
        return _doubted_by_heading("" if given in LIVING else given, Doubt.DEATH, scope)
    if scope.unknown_heading and given in LIVING:
        words = scope.unknown_heading[:100]
        advice = (
            f"the heading {words!r} is not known, so no status is set under it. "
            f'Give --status "{words}=STATUS"'
        )
        return Verdict(
            "", doubt=Doubt.STATUS, evidence=(f"Under the heading: {words}",), advice=advice
        )
    if not claim.statuses or given in claim.statuses or not given:
        return Verdict(given, stated=bool(given))
    if claim.sure and scope.is_subheading and MISSING in claim.statuses and given != DEAD:
        return Verdict(MISSING)
    if scope.is_subheading or (claim.sure and given in LIVING):
        return _doubted_by_heading("", Doubt.FOUND if given == MISSING else Doubt.STATUS, scope)
    return Verdict(given)


def _says_alive(cells: Sequence[Cell]) -> bool:
    """Return whether any cell answers a question such as "Alive?".

    A remark does not count, because its "found" may be said of a body.
    """
    return any(cell.role in _ASK_IF_ALIVE for cell in cells)


def _doubted_by_heading(status: str, doubt: Doubt, scope: Scope) -> Verdict:
    words = scope.claim.words[:100]
    statuses = " or ".join(sorted(scope.claim.statuses))
    advice = (
        f"{words!r} suggests {statuses}, so the row waits for a reviewer."
        f' To settle it, give --status "{scope.unknown_heading[:100] or words}=STATUS"'
    )
    return Verdict(status, doubt=doubt, evidence=(f"Under the heading: {words}",), advice=advice)


def _doubted(status: str, doubt: Doubt, cells: Sequence[Cell], what: str) -> Verdict:
    where = repr(cells[0].header) if cells[0].header else "a cell"
    outcome = (
        "the row waits for a reviewer" if status else "no status is set until a reviewer decides"
    )
    return Verdict(
        status, doubt=doubt, evidence=_quotes(cells), advice=f"{where} {what}, so {outcome}"
    )


def _quotes(cells: Sequence[Cell]) -> tuple[str, ...]:
    return tuple(cell.quote for cell in cells)
