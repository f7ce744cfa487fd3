"""Find the people in a sheet, among titles, repeated headers, subheadings, totals and footnotes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import mode

from publisher.formats.labels import label
from publisher.formats.tables.cells import MAX_COLUMNS, Row, describe_location
from publisher.importing import chat_lines, layouts, titles
from publisher.importing.headers import NAMES, is_header, position, roles_of
from publisher.importing.headings import Subheadings, claim_of, is_heading, is_of_children
from publisher.intake.names import read_name
from publisher.intake.places import facility_in, names_facility
from publisher.intake.screening import speaks_of_death
from publisher.intake.statuses import read_status
from publisher.intake.text import has_letters
from publisher.intake.values import is_ditto

_SAMPLE = 20  # how many rows below a header are used to judge it


@dataclass(frozen=True, eq=False)
class Section:
    """The title, header and subheadings that a stretch of rows shares."""

    sheet: str
    above: tuple[Row, ...] = ()
    title: tuple[str, ...] = ()  # the rows above, without their dates and counts
    header: tuple[str, ...] = ()  # empty where --map goes by position alone
    roles: tuple[str, ...] = ()
    width: int = MAX_COLUMNS  # in a text file, a row with more cells is misaligned
    subheadings: Subheadings = field(default_factory=Subheadings)

    @property
    def has_ids(self) -> bool:
        return "person_record_id" in map(field_name, self.header)

    def fault_of(self, row: Row) -> str:
        """Return why a row must be rejected, or "" if there is no reason."""
        # One stray separator can move a diagnosis into a public column.
        if any(row.cells[self.width :]):
            return (
                f"it has more cells than the header's {self.width}; "
                "a cell that holds the separator needs quotes"
            )
        return row.fault

    def place(self, row: Row) -> str:
        return describe_location(self.sheet, row.number)


@dataclass
class Contents:
    """A sheet's rows, sorted into people and everything else."""

    people: list[tuple[Section, Row]] = field(default_factory=list)
    # Titles, subheadings, totals, footnotes and stray headers.
    others: list[Row] = field(default_factory=list)
    # The lines that continue a person's row, by the person's index in `people`.
    run_ons: dict[int, str] = field(default_factory=dict)
    headers: list[tuple[str, ...]] = field(default_factory=list)


def field_name(header: str) -> str:
    return label(header).replace(" ", "_")


def section_with_ids(sheet: str, start: Sequence[Row]) -> tuple[Section, int] | None:
    """Look for a header with PFIF's own columns in the first rows of a sheet.

    Return its section and the index of its first record, or None.
    """
    for index, row in enumerate(start):
        if "person_record_id" in map(field_name, row.cells):
            width = _width(sheet, row.cells, start[index + 1 :])
            section = Section(sheet, tuple(start[:index]), header=tuple(row.cells), width=width)
            return section, index + 1
    return None


def read_sections(
    sheet: str, rows: Sequence[Row], mapping: Mapping[str, str]
) -> Iterator[Contents]:
    """Yield the contents of each side-by-side table, or nothing if the sheet holds no names."""
    index = layouts.first_header(rows, mapping)
    blocks = [rows] if index is None else layouts.side_by_side(rows, index)
    for block in blocks:
        contents = _SheetReader(sheet, block, mapping).read()
        if contents.people or contents.headers:
            yield contents


class _SheetReader:
    """Reads a sheet's rows once, top to bottom, and tracks the current title and header."""

    def __init__(self, sheet: str, rows: Sequence[Row], mapping: Mapping[str, str]) -> None:
        self._rows, self._mapping = rows, mapping
        self._contents = Contents()
        self._section = Section(sheet)  # with the header of the latest table, if there has been one
        self._lines_section: Section | None = None  # the section for people on plain lines
        self._pending: list[Row] = []  # the titles and other lines since the last person
        self._header_at = layouts.first_header(rows, mapping)
        self._by_position = any(
            position(name) is not None and role in NAMES for name, role in mapping.items()
        )
        self._has_table = self._header_at is not None or self._by_position
        if self._header_at is None and self._by_position:
            self._header_at = _start_of_table(rows)
            self._has_table = self._header_at is not None
        self._is_numbered = sum(row.kind == "item" for row in rows) > len(rows) / 3
        self._has_marks = any(
            row.kind == "item" and re.search(r"\w ?\*", row.cells[0]) for row in rows
        )
        self._cells_are_lines = not self._has_table and chat_lines.are_lines(rows)

    def read(self) -> Contents:
        index = 0
        while index < len(self._rows):
            row = self._rows[index]
            if index == self._header_at:
                index = self._take_header(index)
                continue
            if row.kind != "cells" or not self._section.roles:
                self._take_line(index)
            elif layouts.is_hxl(row):
                self._contents.others.append(row)
            elif self._is_header_row(row):
                index = self._take_header(index)
                continue
            else:
                self._take_cells(index)
            index += 1
        self._contents.others += self._pending
        self._tabulate_lines()
        return self._contents

    def _is_header_row(self, row: Row) -> bool:
        looks_like_one = layouts.looks_like_header(row, self._section.roles, self._mapping)
        return looks_like_one and not _says_who_follows(row)

    def _take_header(self, index: int) -> int:
        """Read the header at `index`, and return the index of the row after it."""
        rows, section = self._rows, self._section
        check_above = bool(self._pending) and self._pending[-1] is rows[index - 1]
        if layouts.header_score(rows[index], self._mapping) or section.roles:
            header, first, after = layouts.joined_header(rows, index, check_above=check_above)
        elif sum(map(is_header, rows[index].cells)) > 1:
            # None of its headers is for names, so --map says which column has them.
            header, first, after = rows[index].cells, index, index + 1
        else:
            header, first, after = [], index, index
            self._header_at = None
        if first < index:
            self._contents.others.append(self._pending.pop())
        below = self._table_from(after)
        if section.roles and not layouts.takes_over(header, section.roles, below, self._mapping):
            self._contents.others.append(rows[index])
            return after
        widest = max([len(header), *(len(row.cells) for row in below)])
        padded = [*header, *[""] * (widest - len(header))]
        roles = roles_of(padded, self._mapping, [row.cells for row in below])
        if any(role in NAMES for role in roles):
            width = _width(section.sheet, header, below)
            self._section = replace(section, header=tuple(header), roles=tuple(roles), width=width)
            self._contents.headers.append(tuple(header))
        return after

    def _table_from(self, index: int) -> list[Row]:
        """Return the first rows from `index` on that have several cells, up to the next header."""
        rows = []
        for row in self._rows[index : index + _SAMPLE]:
            if row.kind != "cells" or layouts.header_score(row, self._mapping) > 1:
                break
            rows.append(row)
        return [row for row in rows if sum(map(bool, row.cells)) > 1] or rows

    def _take_line(self, index: int) -> None:
        row = self._rows[index]
        may_be_person = row.kind != "cells" or self._cells_are_lines
        stands_out = self._has_table or (self._is_numbered and row.kind != "item")
        if self._has_marks and chat_lines.is_footnote(row):
            self._contents.others.append(row._replace(cells=[f"* {_line(row)}"]))
        elif may_be_person and chat_lines.is_person(row, stands_out=stands_out):
            self._apply_pending()
            if self._lines_section is None:
                mapped = {label(name): role for name, role in self._mapping.items()}
                pairs = zip(chat_lines.HEADER, chat_lines.ROLES, strict=True)
                roles = tuple(mapped.get(label(header), role) for header, role in pairs)
                self._lines_section = replace(
                    self._section, header=chat_lines.HEADER, roles=roles, width=MAX_COLUMNS
                )
            self._contents.people.append((self._lines_section, row))
        elif row.kind == "heading" or not self._attach_run_on(index):
            self._pending.append(row)

    def _take_cells(self, index: int) -> None:
        row, section = self._rows[index], self._section
        names = [
            cell
            for cell, role in zip(row.cells, section.roles, strict=False)
            if cell and role in NAMES
        ]
        texts = list(dict.fromkeys(cell for cell in row.cells if cell))
        if has_letters("".join(names)):
            is_total = titles.is_total(names[0])
        else:
            is_total = any(map(titles.is_total, row.cells))
        if is_total:
            self._contents.others.append(row)
        elif len(texts) == 1 and not names:
            if texts[0].rstrip(".").isdecimal() and row.cells[0] == texts[0]:
                # This is a numbered row that was never filled in.
                self._contents.others.append(row)
            elif (
                row.cells[0] == texts[0]
                or self._is_centred_heading(index, texts[0])
                or not self._attach_run_on(index)
            ):
                self._take_nameless(row, texts[0])
        elif self._is_subheading(index, names, texts):
            self._pending.append(row)
        else:
            self._add(row)

    def _role_of_cell(self, row: Row, text: str) -> str | None:
        """Return the role of the column that holds `text`, or None if it is beyond the table."""
        column, roles = row.cells.index(text), self._section.roles
        return roles[column] if column < len(roles) else None

    def _is_centred_heading(self, index: int, text: str) -> bool:
        """Return whether a row's only text, which is not in its first cell, is a heading.

        Alone among the remarks, "murió 6pm" continues the row above, while "FALLECIDOS" heads the
        rows below.
        """
        if not is_heading(text, set_apart=True):
            return False
        role = self._role_of_cell(self._rows[index], text)
        is_in_remarks = role in ("remarks", "text", "medical", "")
        is_worded_as_heading = (
            text.isupper() or text.endswith(":") or (text.istitle() and not re.search(r"\d", text))
        )
        if (
            is_in_remarks
            and is_worded_as_heading
            and speaks_of_death(text)
            and not text.rstrip(":").lower().endswith("s")
        ):
            self._attach_run_on(index)  # it may be a heading or a remark, so treat it as both
        return is_worded_as_heading or not is_in_remarks

    def _take_nameless(self, row: Row, text: str) -> None:
        is_lone_status = row.cells[0] != text and self._role_of_cell(row, text) == "status"
        if (
            has_letters(text)
            and not is_lone_status
            and (row.cells[0] == text or is_heading(text, set_apart=True))
        ):
            self._pending.append(row)
        else:
            self._add(row)  # it is rejected later, with the reason

    def _is_subheading(self, index: int, names: list[str], texts: list[str]) -> bool:
        """Return whether a row is a subheading. It must be alone, but for a number or a count."""
        words = [text for text in texts if has_letters(text)]
        if len(words) != 1 or len(texts) > 2:
            return False
        if len(texts) == 2:
            return read_status(words[0]) is not None and " " not in read_name(words[0]).full_name
        rows = self._rows
        set_apart = rows[index].number > rows[index - 1].number + 1 or (
            index + 1 < len(rows)
            and layouts.looks_like_header(rows[index + 1], self._section.roles, self._mapping)
        )
        kept = titles.stable_lines(words)
        repeats_title = bool(kept and kept[0] in self._section.title)
        return repeats_title or is_heading(names[0], set_apart=set_apart)

    def _attach_run_on(self, index: int) -> bool:
        """Attach a line to the person just above it, if it reads as more about them.

        Return whether it was attached.
        """
        row, people = self._rows[index], self._contents.people
        text = _line(row)
        follows = (
            bool(people) and not self._pending and row.number == self._rows[index - 1].number + 1
        )
        if not follows or row.kind == "item" or not has_letters(text):
            return False
        if row.kind != "cells" or self._cells_are_lines:
            last_section, _ = people[-1]
            if text.isupper() or text.endswith(":") or last_section is not self._lines_section:
                return False
            if is_heading(text, set_apart=False) and not _is_singular_status(text):
                return False
            if self._names_another(text):
                return False  # `footnotes` gives it to them
            if self._may_head_the_next(index, text) and not speaks_of_death(text):
                return False
        at = len(people) - 1
        self._contents.run_ons[at] = f"{self._contents.run_ons.get(at, '')}\n{text}".strip()
        return True

    def _names_another(self, line: str) -> bool:
        """Return whether a capitalized word of a line names somebody before the last person."""
        *others, last = (
            set(label(_line(row).partition(",")[0]).split())
            for _, row in self._contents.people[-500:]
        )
        words = {label(word) for word in line.split() if word.istitle() and len(word) > 3} - last
        return any(words & name for name in others)

    def _may_head_the_next(self, index: int, text: str) -> bool:
        """Return whether a line between two items may head a new part of the list.

        It may only if the earlier parts are headed by a status.
        """
        has_parts = any(claim_of(line).statuses for line in self._section.subheadings.lines)
        has_parts = has_parts or bool(self._section.subheadings.unknown_heading)
        is_before_item = [row.kind for row in self._rows[index + 1 : index + 2]] == ["item"]
        return has_parts and is_before_item and text[0].isupper() and not re.search(r"\d", text)

    def _add(self, row: Row) -> None:
        self._apply_pending()
        people, roles = self._contents.people, self._section.roles
        above = people[-1][1] if people and people[-1][0].header == self._section.header else None
        cells = list(row.cells)
        if above:
            for column, cell in enumerate(row.cells):
                is_name = column < len(roles) and roles[column] in NAMES
                if cell and is_ditto(cell, in_words=not is_name):
                    cells[column] = above.cell(column) or above.merged.get(column, "")
        people.append((self._section, row._replace(cells=cells)))

    def _apply_pending(self) -> None:
        """Apply the pending lines: as the title before the first person, later as subheadings."""
        if not self._pending:
            return
        pending, section = self._pending, self._section
        self._contents.others += pending
        self._pending, self._lines_section = [], None
        lines = [_line(row) for row in pending]
        if not self._contents.people:
            title = titles.stable_lines(lines)
            # The last line of a title is often the first of the subheadings.
            is_under_header = (
                self._header_at is not None
                and pending[-1].number > self._rows[self._header_at].number
            )
            last = title[-1:] if is_under_header or len(title) > 1 else ()
            last = tuple(line for line in last if claim_of(line).statuses or is_of_children(line))
            subheadings = Subheadings(tuple(line for line in last if not names_facility(line)))
            title = title[: len(title) - len(subheadings.lines)]
            self._section = replace(
                section, above=tuple(pending), title=title, subheadings=subheadings
            )
            return
        run = [line for line in lines if self._is_new(line)]
        if not run:
            return
        title = section.title
        for line in titles.stable_lines([line for line in run if facility_in(line)]):
            name = facility_in(line) if claim_of(line).statuses else line
            title = (*(kept for kept in title if not facility_in(kept)), name)
        in_facility = any(map(facility_in, section.title))
        subheadings = section.subheadings.under(run, in_facility=in_facility)
        self._section = replace(section, title=title, subheadings=subheadings)

    def _is_new(self, line: str) -> bool:
        """Return whether a line is a new subheading.

        The title repeated on another page, a page number and a footnote about somebody are not.
        """
        kept = titles.stable_lines([line])
        if not kept:
            return speaks_of_death(line) and not titles.is_total(line)
        if kept[0] in self._section.title and not self._section.subheadings.lines:
            return False
        if kept[0] in self._section.title[:1] and not names_facility(line):
            return False
        return not (claim_of(line).statuses and self._names_somebody(line))

    def _names_somebody(self, line: str) -> bool:
        words = set(label(line).split())
        if len(words) < 3:
            return False
        names = (
            set(label(read_name(cell).full_name).split())
            for _, row in self._contents.people[-500:]
            for cell in row.cells[:3]
        )
        return any(
            len(name) > 1 and name < words and not names_facility(" ".join(name)) for name in names
        )

    def _tabulate_lines(self) -> None:
        people = self._contents.people
        indexes = [
            index
            for index, (section, _) in enumerate(people)
            if section.header is chat_lines.HEADER
        ]
        lines = [people[index][1] for index in indexes]
        trusted = "last_known_location" in self._mapping.values()
        rows = chat_lines.as_rows(lines, trust_places=trusted)
        for index, row in zip(indexes, rows, strict=True):
            section, _ = people[index]
            people[index] = section, row
        if indexes:
            self._contents.headers.append(chat_lines.HEADER)


def _says_who_follows(row: Row) -> bool:
    """Return whether a row holds only a word such as "Desaparecidos" or "Niños".

    That is a subheading, though the word could also head a column of names.
    """
    texts = set(filter(None, row.cells))
    return len(texts) == 1 and any(
        claim_of(text).statuses or is_of_children(text) for text in texts
    )


def _is_singular_status(text: str) -> bool:
    """Return whether a status word is about one person.

    "Falleció" under a name is about that person, and "Fallecidos" is about those who follow.
    """
    return read_status(text) is not None and not is_heading(f"{text} Xx", set_apart=False)


def _start_of_table(rows: Sequence[Row]) -> int | None:
    """Return the index of the first row of a table that has no known header, or None."""
    table_rows = [index for index, row in enumerate(rows) if row.kind == "cells"]
    candidates = table_rows[: layouts.MAX_TITLE_ROWS + 1]
    return next(
        (index for index in candidates if sum(map(bool, rows[index].cells)) > 1),
        candidates[0] if candidates else None,
    )


def _width(sheet: str, header: Sequence[str], below: Sequence[Row]) -> int:
    # A spreadsheet's cells cannot be misaligned. Rejected rows can: they are in a text file,
    # whatever sheet they came from.
    if sheet and not any(row.list_key for row in below):
        return MAX_COLUMNS
    return len(header) or mode(len(row.cells) for row in below or [Row(0, [])])


def _line(row: Row) -> str:
    return " ".join(dict.fromkeys(filter(None, row.cells)))
