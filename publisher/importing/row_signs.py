"""Find signs in a row that the person died, was found, is a child or refuses to be published."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from publisher.importing.columns import UNKNOWN
from publisher.importing.headers import HOME, NAMES
from publisher.importing.options import Options
from publisher.intake.phrases import find, is_phrase
from publisher.intake.screening import (
    CLAUSE_END,
    NO_SIGNS,
    Strength,
    sign_words,
    signs_in,
    signs_in_cell,
)
from publisher.intake.statuses import read_status
from publisher.intake.text import has_letters, tidy
from publisher.intake.values import is_blank, read_answer
from publisher.records import Status

ASIDE = "aside"  # the role of text that was taken out of a name's cell
RUN_ON = "run_on"  # the role of a line below the row that seems to continue it
# The roles of cells in which a clerk may write anything about the person.
FREE_TEXT = (
    ASIDE,
    RUN_ON,
    "remarks",
    "text",
    "description",
    "status",
    "ignore",
    "medical",
    *UNKNOWN,
)

_DATE = re.compile(r"\d{1,4}[-/.年]\d\d?|\d\d? ?[^\W\d]{3}|\d{5}$")
_NUMBERS = ("row_number", "age", "national_id", "phone")
_BARE_NUMBER = re.compile(r"(?:[A-Z]-?)?[0-9][0-9 .-]*")
_READ_WITH_HEADER = ("other", "")  # "Black" means something only under "Triage"
_NO_STATUS = ("sex", *NAMES, "middle_name")  # --status "F=dead" must not apply to the sex "F"
_MAX_QUOTE = 300


class Cell(NamedTuple):
    role: str
    header: str
    text: str

    @property
    def quote(self) -> str:
        """The cell's text for a reviewer.

        For a medical cell or an identity number, only the words that raised a doubt are kept.
        """
        text = self.text[:_MAX_QUOTE]
        if self.role in ("medical", "national_id"):
            tidied = tidy(self.text)
            words = [
                tidied[start:end]
                for start, end, key in sign_words(tidied)
                if key != "words.illness"
            ]
            text = ", ".join(dict.fromkeys(words)) or "(not kept)"
        if self.header and self.role not in (ASIDE, RUN_ON):
            return f"{self.header}: {text}"
        return text


@dataclass
class Sign:
    """The strongest evidence for one thing in a row, and all the cells that gave any."""

    strength: Strength = Strength.NONE
    cells: list[Cell] = field(default_factory=list)

    def add(self, strength: Strength, cell: Cell) -> None:
        if strength:
            self.strength = max(self.strength, strength)
            self.cells.append(cell)


@dataclass
class RowSigns:
    death: Sign = field(default_factory=Sign)
    found: Sign = field(default_factory=Sign)
    missing: Sign = field(default_factory=Sign)
    child: Sign = field(default_factory=Sign)
    refusal: Sign = field(default_factory=Sign)


def signs_of(cells: Iterable[Cell], options: Options) -> RowSigns:
    """Return the signs in a row's non-empty cells, whose names have had their asides split off."""
    signs = RowSigns()
    for cell in cells:
        if cell.role in _QUESTION_READERS:
            _QUESTION_READERS[cell.role](cell, signs)
        elif cell.role in _NUMBERS and _BARE_NUMBER.fullmatch(cell.text):
            continue
        elif (
            cell.role not in _NO_STATUS and (said := options.operator_status(cell.text)) is not None
        ):
            signs.death.add(Strength.PLAIN if said == Status.BELIEVED_DEAD else Strength.NONE, cell)
        elif cell.role in FREE_TEXT:
            _read_free_text(cell, signs)
        else:
            _read_other_cell(cell, signs)
        if (
            cell.role in _READ_WITH_HEADER
            and cell.header
            and len(cell.text) < 20
            and not signs.death.strength
        ):
            death = signs_in(f"{cell.header} {cell.text}").death
            signs.death.add(min(death, Strength.DOUBTFUL), cell)
    return signs


def _read_free_text(cell: Cell, signs: RowSigns) -> None:
    found = signs_in(cell.text) if cell.role == "description" else signs_in_cell(cell.text)
    strongest = Strength.DOUBTFUL if cell.role == RUN_ON else Strength.PLAIN
    signs.death.add(min(found.death, strongest), cell)
    signs.child.add(found.child, cell)
    if found.refusal:  # alone in an unknown column, "private" may be a kind of room
        is_plain = cell.role not in (*UNKNOWN, "medical", "ignore") or signs_in(cell.text).refusal
        signs.refusal.add(Strength.PLAIN if is_plain else Strength(cell.role in UNKNOWN), cell)
    if cell.role in ("status", "medical"):
        return
    statuses = {
        read_status(clause.strip())
        for clause in CLAUSE_END.split(cell.text[:_MAX_QUOTE])
        if len(clause) > 4
    }
    suggests_alive = Status.BELIEVED_ALIVE in statuses or "✅" in cell.text
    signs.found.add(min(found.found, strongest) or Strength(suggests_alive), cell)
    signs.missing.add(Strength(Status.BELIEVED_MISSING in statuses), cell)


def _read_other_cell(cell: Cell, signs: RowSigns) -> None:
    found = signs_in(cell.text)
    if found is NO_SIGNS:
        return
    if cell.role in (*NAMES, "middle_name"):  # only a name is left here, but it may be Niño
        signs.child.add(min(found.child, Strength.DOUBTFUL), cell)
    elif cell.role in HOME:  # a town may be called Paso del Muerto
        is_death = found.death == Strength.PLAIN or is_phrase("words.death", cell.text)
        signs.death.add(Strength(is_death), cell)
    elif cell.role in ("somebody_else", "phone", "email"):
        signs.death.add(min(found.death, Strength.DOUBTFUL), cell)
        signs.found.add(min(found.found, Strength.DOUBTFUL), cell)
        signs.child.add(Strength(cell.role == "somebody_else" and bool(found.child)), cell)
    else:
        is_place = cell.role in ("last_known_location", "ward")
        plain = found.death == Strength.PLAIN and (
            not is_place or read_status(cell.text) is not None
        )
        signs.death.add(Strength.PLAIN if plain else min(found.death, Strength.DOUBTFUL), cell)
        signs.child.add(min(found.child, Strength.DOUBTFUL) if is_place else found.child, cell)
        signs.found.add(min(found.found, Strength.DOUBTFUL), cell)


def _read_is_dead(cell: Cell, signs: RowSigns) -> None:
    """Read a cell under a question such as "Dead?".

    A yes, a date or a word for death is a plain sign. Anything else but a no, such as a cause of
    death, is doubtful.
    """
    answer = read_answer(cell.text)
    if cell.text in ("❌", "✗", "✘", "×", "+"):  # a cross may be a no or a tick
        signs.death.add(Strength.DOUBTFUL, cell)
        return
    is_empty = answer is None and is_blank(cell.text) and "?" not in cell.text
    if answer is False or is_empty:
        return
    if read_status(cell.text) in (Status.BELIEVED_ALIVE, Status.BELIEVED_MISSING):
        return
    is_date = _DATE.match(cell.text)
    is_plain_answer = answer or signs_in(cell.text).death == Strength.PLAIN
    is_plain_question = signs_in(cell.header.strip("¿?？ ")).death == Strength.PLAIN
    is_plain = is_date or (is_plain_answer and is_plain_question)
    signs.death.add(Strength.PLAIN if is_plain else Strength.DOUBTFUL, cell)


def _read_is_alive(cell: Cell, signs: RowSigns) -> None:
    """Read a cell under a question such as "Alive?".

    A no may mean "not known", so it is a death that a reviewer must confirm.
    """
    answer = read_answer(cell.text)
    if answer or read_status(cell.text) == Status.BELIEVED_ALIVE:
        signs.found.add(Strength.PLAIN, cell)
    elif answer is False or not is_blank(cell.text):
        signs.death.add(max(signs_in_cell(cell.text).death, Strength.DOUBTFUL), cell)


def _read_is_found(cell: Cell, signs: RowSigns) -> None:
    answer = read_answer(cell.text)
    if answer is False:
        signs.missing.add(Strength(is_phrase("words.found", cell.header.strip("¿?？ "))), cell)
    elif answer or read_status(cell.text) == Status.BELIEVED_ALIVE:
        signs.found.add(Strength.PLAIN, cell)
    elif read_status(cell.text) == Status.BELIEVED_MISSING:
        signs.missing.add(Strength.DOUBTFUL, cell)
    elif not is_blank(cell.text):
        signs.found.add(Strength.DOUBTFUL, cell)
    signs.death.add(signs_in_cell(cell.text).death, cell)


def _read_is_missing(cell: Cell, signs: RowSigns) -> None:
    answer = read_answer(cell.text)
    if answer is None:
        _read_free_text(cell, signs)
    elif answer:
        signs.missing.add(Strength.PLAIN, cell)
    else:
        signs.found.add(Strength.DOUBTFUL, cell)


def _read_is_child(cell: Cell, signs: RowSigns) -> None:
    answer = False if is_phrase("words.adult", cell.text) else read_answer(cell.text)
    if answer:
        signs.child.add(Strength.PLAIN, cell)
    elif answer is None and has_letters(cell.text):
        signs.child.add(Strength.DOUBTFUL, cell)
    signs.death.add(min(signs_in(cell.text).death, Strength.DOUBTFUL), cell)


def _read_consent(cell: Cell, signs: RowSigns) -> None:
    answer, found = read_answer(cell.text), signs_in_cell(cell.text)
    refused = answer is False or found.refusal
    is_limited = any(find(key, tidy(cell.text)) for key in ("words.only", "words.relatives"))
    agreed = (answer and not is_limited) or is_phrase("header.consent", cell.text)
    if refused:
        signs.refusal.add(Strength.PLAIN, cell)
    elif not agreed:
        signs.refusal.add(Strength.DOUBTFUL, cell)
    signs.death.add(found.death, cell)


def _read_do_not_publish(cell: Cell, signs: RowSigns) -> None:
    answer, found = read_answer(cell.text), signs_in_cell(cell.text)
    allowed = (
        answer is False
        or is_phrase("header.consent", cell.text)
        or (answer is None and is_blank(cell.text))
    )
    signs.refusal.add(Strength.PLAIN if answer or found.refusal else Strength(not allowed), cell)
    signs.death.add(found.death, cell)


_QUESTION_READERS = {
    "is_dead": _read_is_dead,
    "is_alive": _read_is_alive,
    "is_found": _read_is_found,
    "is_missing": _read_is_missing,
    "is_child": _read_is_child,
    "consent": _read_consent,
    "do_not_publish": _read_do_not_publish,
}
