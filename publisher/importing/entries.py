"""From a row of somebody's list to a person, and the news of them that the row gives."""

import re
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from publisher.formats.items import Notice, Rejection
from publisher.formats.labels import label
from publisher.formats.status_words import speaks_of_death, status_of
from publisher.formats.tables.cells import Row
from publisher.importing import titles, values
from publisher.importing.columns import Columns
from publisher.importing.headers import NAMES, UNSTORED
from publisher.importing.options import Options, RejectedRow
from publisher.importing.sections import Section
from publisher.intake.dates import Dates
from publisher.records import Note, Person, Status
from publisher.records.times import format_time
from publisher.records.values import is_valid, length_limit

MAX_NAME = 300

_HOME = ("home_street", "home_neighborhood", "home_city", "home_state", "home_postal_code")
_UNREAD = (*UNSTORED, "row_number", "ignore", "")
_MIN_ID_DIGITS = 4


class Entry(NamedTuple):
    """A person on a list. Neither record has its id yet."""

    person: Person
    note: Note
    states_status: bool  # if only by a word that is not known; otherwise the status that is stored still holds
    national_id: str
    rest: str  # the columns that are left out, which can tell namesakes apart
    section: Section
    row: Row

    @property
    def place(self) -> str:
        return self.section.place(self.row)


class Heading(NamedTuple):
    """What a section's title and the operator's flags say of all its rows."""

    list_name: str  # how the list is known next time; "" if it has no title
    source_name: str  # what the public sees
    facility: str
    status: str
    of_children: bool
    doubt: str


@lru_cache(maxsize=64)
def _heading(title: tuple[str, ...], sheet: str, heading: str, source: str, status: str) -> Heading:
    sheet_name = titles.lasting([sheet])
    named = title or tuple(line for line in sheet_name if titles.facility_in([line]))
    facility = titles.facility_in([*title]) or titles.facility_in(sheet_name)
    words = " ".join(titles.lasting([heading] if heading else [*title, sheet, source]))
    implied = Status.BELIEVED_DEAD if speaks_of_death(words) else status_of(heading or sheet)
    doubt = ""
    if implied and status != implied and (status or implied == Status.BELIEVED_DEAD):
        word = heading or (sheet if status_of(sheet) or speaks_of_death(sheet) else " ".join(title) or source)
        doubt = (
            f"{word!r} suggests {implied}, so rows without a status of their own get none."
            f' To settle it, give --status "{word}=STATUS"'
        )
    shown = source or next((line for line in named if facility and facility in line), named[0] if named else "")
    return Heading(
        source or " / ".join(named), shown, facility, "" if doubt else status, titles.is_of_children(words), doubt
    )


def heading_of(section: Section, options: Options) -> Heading:
    heading = _heading(section.title, section.sheet, section.heading, options.source, options.status)
    for word in (section.heading, section.sheet, " ".join(section.title), options.source):
        if word and options.status_words and label(word) in options.status_words:
            return heading._replace(status=options.status_words[label(word)], doubt="")
    return heading


@dataclass(frozen=True)
class RowReader:
    columns: Columns
    options: Options
    dates: Dates
    now: str

    def read(self, section: Section, row: Row) -> Iterator[Entry | Notice | RejectedRow]:
        cells, place, heading = self._by_role(row), section.place(row), heading_of(section, self.options)
        problem = section.fault_of(row) or _too_long(cells)
        name, age = (values.Name(""), "") if problem else _name(cells)
        if problem := problem or _fault_of_name(name.full_name):
            yield RejectedRow(Rejection("person", place, problem), section, row)
            return
        if age:
            cells.setdefault("age", [age])
        person = yield from self._person(name, cells, heading, place)
        note, states_status = yield from self._note(cells, heading, place)
        if note.status != Status.BELIEVED_DEAD:
            person, note = yield from _without_death(person, note, place)
        national_id = "".join(re.findall(r"\d", values.plain_number(_first(cells, "national_id")))).lstrip("0")
        usable = len(national_id) >= _MIN_ID_DIGITS and len(set(national_id)) > 1
        rest = " ".join(cell for role in ("medical", "ignore", "") for cell in cells.get(role, ()))
        yield Entry(person, note, states_status, national_id if usable else "", rest, section, row)

    def _by_role(self, row: Row) -> dict[str, list[str]]:
        cells: dict[str, list[str]] = {}
        for column, role in enumerate(self.columns.roles):
            cell = row.cell(column) or ("" if role in NAMES else row.merged.get(column, ""))
            is_short_name = role in NAMES and cell.isalpha() and len(cell) <= 3  # Na is a name, as well as "n/a"
            if cell and (is_short_name or not values.is_blank(cell)):
                cells.setdefault(role, []).append(cell)
        return cells

    def _person(
        self, name: values.Name, cells: dict[str, list[str]], heading: Heading, place: str
    ) -> Generator[Notice, None, Person]:
        age = values.read_age(cells["age"][0], self.columns.header_of("age")) if "age" in cells else ""
        birth = self._birth(cells["date_of_birth"][0], age) if "date_of_birth" in cells else ""
        unread = "age" if age is None else "date of birth" if birth is None else ""
        in_doubt = not (age or birth) and bool(unread or (heading.of_children and "age" not in cells))
        if unread or in_doubt:
            cause = f"the {unread} cannot be read" if unread else "the list is of children and the row has no age"
            yield Notice(place, f"{cause}; {'the person is protected as a minor' if in_doubt else 'left out'}")
        sex = values.read_sex(_first(cells, "sex"), self.columns.m_means)
        if "sex" in cells and not sex:
            both = label(cells["sex"][0]) == "m"
            yield Notice(place, f"the sex {'M may be mujer or masculino' if both else 'is not understood'}; left out")
        country = values.read_country(cells["home_country"][0]) if "home_country" in cells else ""
        if "home_country" in cells and not country:
            yield Notice(place, "the country is not understood; left out")
        phone = re.search(r"\+?[(0-9][-()0-9 ]{4,30}[0-9]", _first(cells, "phone").replace(".", " "))
        return Person(
            author_phone=phone[0] if phone else "",
            # It would tell of the death even after the note was rejected or withdrawn.
            source_name="" if speaks_of_death(heading.source_name) else heading.source_name,
            alternate_names=values.spaced(" ".join(cells.get("alternate_names", ()))),
            description=_free_text(cells, "description"),
            sex=sex,
            date_of_birth=birth or "",
            age=values.ANY_AGE if in_doubt else age or "",
            home_country=country,
            **name._asdict(),
            **{field: values.spaced(cells[field][0]) for field in _HOME if field in cells},
        )

    def _birth(self, text: str, age: str | None) -> str | None:
        written = self.dates.read(text)
        if written is None:
            years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)
            return years[0] if len(years) == 1 and years[0] <= self.now else None
        day = written.date
        # 12/03/26 is a baby's birthday, unless the age says otherwise.
        if written.short_year and (day > self.now or (age and age.isdecimal() and int(age) > 90 and day > "2000")):
            day = f"{written.moment.year - 100}{day[4:]}"
            return day if age else None
        return day if day <= self.now and is_valid("date_of_birth", day) else None

    def _note(
        self, cells: dict[str, list[str]], heading: Heading, place: str
    ) -> Generator[Notice, None, tuple[Note, bool]]:
        stated = {word: self.options.status_of(word) for word in cells.get("status", ())}
        known = set(filter(None, stated.values()))
        unknown = [word for word, status in stated.items() if status is None]
        status = "" if stated else heading.status
        if len(known) == 1 and not any(map(speaks_of_death, unknown)):
            status = known.pop()
        elif unknown:
            word = unknown[0][:60]
            yield Notice(place, f'the status {word!r} is not known, so none is set. Give --status "{word}=STATUS"')
        elif known:
            yield Notice(
                place, "two columns give different statuses, so none is set. Drop one with --map COLUMN=ignore"
            )
        location = values.spaced(", ".join(dict.fromkeys(cells.get("last_known_location", ()))))
        # A hospital's name over a list of the missing, or of nobody knows whom, does not say that they are there.
        there = heading.facility if status in (Status.BELIEVED_ALIVE, Status.BELIEVED_DEAD) else ""
        date = self._time(cells["source_date"][0]) if "source_date" in cells else ""
        if date is None:
            yield Notice(place, "the date cannot be read or is in the future; the time of this import is used")
        note = Note(
            author_name=heading.source_name,
            source_date=date or "",
            status=status,
            last_known_location=location or self.options.location or there,
            text=_free_text(cells, "text"),
        )
        return note, bool(stated or status or heading.doubt)

    def _time(self, text: str) -> str | None:
        written = self.dates.read(text)
        if written is None or written.parts < 3:
            return None
        time = format_time(written.moment.replace(tzinfo=written.moment.tzinfo or self.options.zone))
        return time if time <= self.now else None


def _first(cells: dict[str, list[str]], role: str) -> str:
    return cells[role][0] if role in cells else ""


def _name(cells: dict[str, list[str]]) -> tuple[values.Name, str]:
    """The name, and the age that stood beside it."""
    cells = cells | {role: list(map(values.without_markup, cells[role])) for role in NAMES if role in cells}
    given = " ".join([*cells.get("given_name", ()), *cells.get("middle_name", ())])
    family = " ".join(cells.get("family_name", ()))
    whole, age = values.without_age(_first(cells, "full_name") or _first(cells, "surname_first"))
    parts = values.joined_name(given, family)
    if not whole:
        return parts, ""
    name = values.whole_name(whole, surname_first="full_name" not in cells)
    return (name._replace(given_name=parts.given_name, family_name=parts.family_name) if family else name), age


def _fault_of_name(name: str) -> str:
    if not values.is_name(name):
        return "the person has no name"
    return f"the name is longer than the limit of {MAX_NAME} characters" if len(name) > MAX_NAME else ""


def _too_long(cells: dict[str, list[str]]) -> str:
    for role, texts in cells.items():
        if role not in _UNREAD and len(", ".join(texts)) > length_limit(role):
            return f"{role} is longer than the limit of {length_limit(role):,} characters"
    return ""


def _free_text(cells: dict[str, list[str]], role: str) -> str:
    """Remarks are public, and may repeat what the row's private columns say."""
    text = "\n".join(cells.get(role, ()))
    for private in (*UNSTORED, "date_of_birth") if text else ():
        for value in cells.get(private, ()):
            if len(value) > 2 and value.lower() in text.lower():
                text = re.sub(rf"(?<![a-z0-9]){re.escape(value)}(?![a-z0-9])", "***", text, flags=re.IGNORECASE)
    return text


def _without_death(person: Person, note: Note, place: str) -> Generator[Notice, None, tuple[Person, Note]]:
    """Only a status of believed_dead makes the public view keep a death back, so no text may tell of one without it."""
    if speaks_of_death(note.author_name):
        note = note._replace(author_name="")
    told = [field for field in ("last_known_location", "text") if speaks_of_death(getattr(note, field))]
    if speaks_of_death(person.description):
        person, told = person._replace(description=""), [*told, "description"]
    if told:
        yield Notice(place, f"{' and '.join(told)} left out: it speaks of a death, and the status is not believed_dead")
    return person, note._replace(**{field: "" for field in told if field in Note._fields})
