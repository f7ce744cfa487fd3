"""Read one row of a list as a person and a note about them."""

import re
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from publisher.formats.items import Notice, Rejection
from publisher.formats.labels import label
from publisher.formats.tables.cells import Row
from publisher.importing.columns import UNKNOWN, Columns
from publisher.importing.headers import HOME, NAMES, QUESTIONS, UNSTORED
from publisher.importing.options import Options, RejectedRow
from publisher.importing.row_age import RowAge, age_of_row
from publisher.importing.row_signs import ASIDE, RUN_ON, Cell, RowSigns, signs_of
from publisher.importing.row_status import ALIVE, DEAD, MISSING, Verdict, status_of_row
from publisher.importing.scope import Scope
from publisher.importing.sections import Section
from publisher.intake import values
from publisher.intake.dates import Dates
from publisher.intake.lines import LineDetails, read_line_details
from publisher.intake.names import Name, is_name, joined_name, read_name
from publisher.intake.places import names_facility, read_place_cell
from publisher.intake.records import screen_person
from publisher.intake.screening import Strength, signs_in
from publisher.intake.statuses import read_status
from publisher.records import Note, Person
from publisher.records.screening import CLEAN, Doubt, Screening
from publisher.records.times import format_time
from publisher.records.values import MAX_TEXT, length_limit

MAX_NAME = 300

_NAME_PARTS = (*NAMES, "middle_name")
_LEFT_OUT = ("medical", "ignore", "ward", "other", "email", "somebody_else", *UNKNOWN)
_UNLIMITED = (*UNSTORED, *_LEFT_OUT, *QUESTIONS, "row_number", "remarks", RUN_ON)
_REFUSAL_OUTCOMES = {
    Strength.PLAIN: (Doubt.REFUSAL, "the person does not want to be published, and is not"),
    Strength.DOUBTFUL: (
        Doubt.CONSENT,
        "there is no clear consent, so the person is unpublished until a reviewer decides",
    ),
}


class Entry(NamedTuple):
    """A person on a list. Neither record has its id yet."""

    person: Person
    note: Note
    screening: Screening  # the person's, with the row's private remarks
    # Whether the row gives a status, even as an unknown word. If not, the stored one still holds.
    states_status: bool
    national_id: str
    rest: str  # the text of the columns that are left out, which can tell namesakes apart
    written_name: str  # the name as written, with everything else in its cell
    section: Section
    row: Row
    list_name: str

    @property
    def place(self) -> str:
        return self.section.place(self.row)


def only_withheld(screening: Screening) -> Screening:
    """Return only the findings that withhold a field.

    What those fields say about the status or the age was already weighed with the rest of the row.
    """
    findings = tuple(finding for finding in screening.findings if finding.field)
    return Screening(findings) if findings else CLEAN


@dataclass(frozen=True)
class RowReader:
    """Reads the rows of one table."""

    columns: Columns
    options: Options
    dates: Dates
    now: str

    def read(
        self, section: Section, row: Row, scope: Scope, run_on: str = ""
    ) -> Iterator[Entry | Notice | RejectedRow]:
        cells, place = self._cells(row, run_on), section.place(row)
        problem = section.fault_of(row) or _too_long(cells)
        written = " ".join(cell.text for cell in cells if cell.role in _NAME_PARTS)
        name = Name()
        if not problem:
            name, cells = _take_name(cells)
            problem = _fault_of_name(name.full_name)
        if problem:
            yield RejectedRow(Rejection("person", place, problem), section, row)
            return
        texts = _by_role(cells)
        beside = read_line_details(texts.get(ASIDE, ()))
        signs = self._signs(cells)
        verdict = status_of_row(cells, signs, scope, self.options, self.columns.has_deaths)
        age = age_of_row(cells, beside, signs.child, scope.of_children, self.dates, self.now)
        yield from (Notice(place, notice) for notice in (verdict.advice, *age.notices) if notice)

        remarks = [*_asides(texts, beside), *texts.get("remarks", ()), *texts.get(RUN_ON, ())]
        person = yield from self._person(name, texts, beside, age, scope, place)
        if person.description and verdict.status != MISSING and not self._is_mapped("description"):
            remarks.append(person.description)
            person = person._replace(description="")
        note, about_place = yield from self._note(texts, verdict, scope, place)
        screening = _screening(person, [*remarks, about_place], verdict, age, signs)
        if signs.refusal.strength:
            yield Notice(place, _REFUSAL_OUTCOMES[signs.refusal.strength][1])
        masked_remarks = _masked(screening.remarks, texts, ("national_id",))
        yield Entry(
            person=person,
            note=note,
            screening=screening._replace(remarks=masked_remarks[:MAX_TEXT]),
            states_status=verdict.stated,
            national_id=values.read_national_id(_first(texts, "national_id") or beside.national_id),
            rest=" ".join(cell.text for cell in cells if cell.role in _LEFT_OUT),
            written_name=written,
            section=section,
            row=row,
            list_name=scope.list_name,
        )

    def _cells(self, row: Row, run_on: str) -> list[Cell]:
        cells = []
        for column, role in enumerate(self.columns.roles):
            text = row.cell(column) or ("" if role in NAMES else row.merged.get(column, ""))
            if not text or role == "as_written":
                continue
            if not values.is_blank(text) or _means_something(role, text):
                cells.append(Cell(role, self.columns.header_at(column), text))
        return [*cells, Cell(RUN_ON, "", run_on)] if run_on else cells

    def _signs(self, cells: list[Cell]) -> RowSigns:
        signs = signs_of(cells, self.options)
        roles = self.columns.roles
        if (
            "consent" in roles
            and self.columns.some_consent
            and not any(cell.role == "consent" for cell in cells)
        ):
            header = self.columns.header_at(roles.index("consent"))
            signs.refusal.add(Strength.DOUBTFUL, Cell("consent", header, "(blank)"))
        if self.options.location:
            signs.death.add(
                min(signs_in(self.options.location).death, Strength.DOUBTFUL),
                Cell("", "--location", self.options.location),
            )
        return signs

    def _is_mapped(self, role: str) -> bool:
        return any(
            self.columns.roles[column] == role
            for column in self.columns.mapped
            if column < len(self.columns.roles)
        )

    def _person(
        self,
        name: Name,
        texts: dict[str, list[str]],
        beside: LineDetails,
        age: RowAge,
        scope: Scope,
        place: str,
    ) -> Generator[Notice, None, Person]:
        written_sex = _first(texts, "sex") or age.sex or beside.sex
        sex = values.read_sex(written_sex, self.columns.m_means)
        if "sex" in texts and not sex:
            is_ambiguous = label(written_sex) == "m"
            why = "M may be mujer or masculino" if is_ambiguous else "is not understood"
            yield Notice(place, f"the sex {why}; left out")
        country = values.read_country(_first(texts, "home_country"))
        if "home_country" in texts and not country:
            yield Notice(place, "the country is not understood; left out")
        aliases = [
            read_name(alias, commas_separate=True).full_name
            for alias in texts.get("alternate_names", ())
        ]
        return Person(
            author_phone=values.read_phone(_first(texts, "phone") or beside.phone),
            source_name=scope.source_name,
            full_name=name.full_name,
            given_name=name.given_name,
            family_name=name.family_name,
            alternate_names=" ".join(filter(None, (*aliases, name.reading))),
            description=_masked(
                "\n".join(texts.get("description", ())), texts, (*UNSTORED, "date_of_birth")
            ),
            sex=sex,
            date_of_birth=age.birth,
            age=age.age,
            home_country=country,
            **{field: _home(field, texts[field][0]) for field in HOME if field in texts},
        )

    def _note(
        self, texts: dict[str, list[str]], verdict: Verdict, scope: Scope, place: str
    ) -> Generator[Notice, None, tuple[Note, str]]:
        """Return the note, and any text in the place's cell that is not a place."""
        places = [
            text for text in dict.fromkeys(texts.get("last_known_location", ())) if _is_place(text)
        ]
        location, rest = read_place_cell(", ".join(places))
        # A hospital's name above a list does not say that people are there, if they are missing or
        # have no status.
        may_be_dead = verdict.doubt == Doubt.DEATH and not verdict.status
        is_there = verdict.status in (ALIVE, DEAD) or may_be_dead
        there = scope.facility if is_there else ""
        date = self._time(texts["source_date"][0]) if "source_date" in texts else ""
        if date is None:
            yield Notice(
                place,
                "the date cannot be read or is in the future; the time of this import is used",
            )
        note = Note(
            author_name=scope.source_name,
            source_date=date or "",
            status=verdict.status,
            last_known_location=location or self.options.location or there,
            text=_masked("\n".join(texts.get("text", ())), texts, (*UNSTORED, "date_of_birth")),
        )
        return note, rest

    def _time(self, text: str) -> str | None:
        written = self.dates.read(text)
        if written is None or written.parts < 3:
            return None
        zone = written.moment.tzinfo or self.options.zone
        time = format_time(written.moment.replace(tzinfo=zone))
        return time if time <= self.now else None


def _means_something(role: str, text: str) -> bool:
    """Return whether a cell that reads as blank has a meaning after all.

    "Na" is a name as well as "n/a", and a cross or a tick has no letters.
    """
    if role in _NAME_PARTS:
        return text.isalpha() and len(text) <= 3
    return (
        role in QUESTIONS
        or text == "+"
        or (not text.isascii() and not any(map(str.isalnum, text)) and text not in "–—…")
    )


def _is_place(text: str) -> bool:
    """Return whether a cell is a place. Under "Hospital" it may be "discharged", or a tick."""
    if read_status(text):
        return False
    return len(text) > 3 or text.isdecimal() or values.read_answer(text) is None


def _by_role(cells: Sequence[Cell]) -> dict[str, list[str]]:
    texts: dict[str, list[str]] = {}
    for cell in cells:
        texts.setdefault(cell.role, []).append(cell.text)
    return texts


def _first(texts: dict[str, list[str]], role: str) -> str:
    return texts[role][0] if role in texts else ""


def _take_name(cells: list[Cell]) -> tuple[Name, list[Cell]]:
    """Return the name, and the cells with any text beside the name split into its own cells."""
    parts: dict[str, list[Name]] = {}
    taken = []
    for cell in cells:
        if cell.role not in _NAME_PARTS:
            taken.append(cell)
            continue
        is_part = cell.role not in ("full_name", "surname_first")
        part = read_name(
            cell.text, surname_first=cell.role == "surname_first", commas_separate=is_part
        )
        parts.setdefault(cell.role, []).append(part)
        if part.full_name:
            taken.append(cell._replace(text=part.full_name))
        taken += [Cell(ASIDE, cell.header, aside) for aside in part.asides]

    def words(*roles: str) -> str:
        names = (
            part.full_name.partition("\n")[0] for role in roles for part in parts.get(role, ())
        )
        return " ".join(filter(None, names))

    joined = joined_name(words("given_name", "middle_name"), words("family_name"))
    whole_names = (*parts.get("full_name", ()), *parts.get("surname_first", ()))
    whole = next((part for part in whole_names if part.full_name), None)
    if whole and joined.family_name:
        return whole._replace(given_name=joined.given_name, family_name=joined.family_name), taken
    return whole or joined, taken


def _fault_of_name(name: str) -> str:
    if not is_name(name):
        return "the person has no name"
    if len(name) > MAX_NAME:
        return f"the name is longer than the limit of {MAX_NAME} characters"
    return ""


def _too_long(cells: Sequence[Cell]) -> str:
    if sum(len(cell.text) for cell in cells) > length_limit(""):
        for role, texts in _by_role(cells).items():
            limit = MAX_TEXT if role in _UNLIMITED else length_limit(role)
            if len(", ".join(texts)) > limit and (role == "remarks" or role not in _UNLIMITED):
                return f"{role} is longer than the limit of {limit:,} characters"
    return ""


def _asides(texts: dict[str, list[str]], beside: LineDetails) -> list[str]:
    """Return the text beside the name, less the numbers that have a field or are not stored."""
    return [
        *beside.rest,
        *(aside for aside in texts.get(ASIDE, ()) if not any(map(str.isalnum, aside))),
    ]


def _home(field: str, text: str) -> str:
    """Return the value for a home field, or "" if a shelter or a diagnosis has slipped into it.

    A home town is public even for a child.
    """
    text = " ".join(text.split())
    if field in ("home_street", "home_postal_code"):
        return text
    is_elsewhere = names_facility(text) and " " in text
    return "" if is_elsewhere or signs_in(text).illness or read_status(text) == DEAD else text


def _screening(
    person: Person, remarks: list[str], verdict: Verdict, age: RowAge, signs: RowSigns
) -> Screening:
    screening = only_withheld(screen_person(person)) if person.description else CLEAN
    kept = "\n".join(dict.fromkeys(filter(None, remarks)))
    doubts = [(verdict.doubt, verdict.evidence), (Doubt.CHILD if age.child else None, age.child)]
    if signs.refusal.strength:
        refusal_doubt, _ = _REFUSAL_OUTCOMES[signs.refusal.strength]
        doubts.append((refusal_doubt, tuple(cell.quote for cell in signs.refusal.cells)))
    for doubt, quotes in doubts:
        screening = screening.with_doubt(doubt) if doubt else screening
        new = [quote for quote in quotes if quote.split(": ", 1)[-1] not in kept.split("\n")]
        kept = "\n".join([kept, *new])
    return screening._replace(remarks=kept.strip())


def _masked(text: str, texts: dict[str, list[str]], private: Sequence[str]) -> str:
    """Return `text` with "***" wherever it repeats one of the row's `private` columns."""
    if not text:
        return text
    for role in private:
        for value in texts.get(role, ()):
            if len(value) > 2 and value.lower() in text.lower():
                pattern = rf"(?<![a-z0-9]){re.escape(value)}(?![a-z0-9])"
                text = re.sub(pattern, "***", text, flags=re.IGNORECASE)
    return text
