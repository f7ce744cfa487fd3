"""Read lists that are plain lines, as pasted from a chat or typed in Word.

Each line becomes a row of one table.
"""

import re
from collections.abc import Sequence

from publisher.formats.tables.cells import Row
from publisher.importing.headings import is_heading
from publisher.intake.known_names import is_known_name
from publisher.intake.lines import read_line
from publisher.intake.phrases import find_all, is_phrase, leading
from publisher.intake.places import is_building, names_facility
from publisher.intake.screening import NO_SIGNS, signs_in
from publisher.intake.statuses import read_status
from publisher.intake.text import is_unspaced, tidy

# The header of the table made from the lines. --map can name its columns, as in "Remarks=text".
HEADER = ("Name", "Age", "Place", "Remarks", "Status", "Sex", "Identity number", "Phone", "")
ROLES = (
    "full_name",
    "age",
    "last_known_location",
    "remarks",
    "status",
    "sex",
    "national_id",
    "phone",
    "as_written",
)

_MAX_LINE = 2000
_MAX_NAME_WORDS = 7


def line_of(row: Row) -> str:
    return ", ".join(filter(None, row.cells))


def is_person(row: Row, *, stands_out: bool) -> bool:
    """Return whether a line outside any table is about one person.

    Titles, greetings and instructions are not. `stands_out` means that the line is unlike the
    file's people: they are in a table, or have numbers that this line lacks.
    """
    line = line_of(row)
    if row.kind == "heading" or len(line) > _MAX_LINE:
        return False
    name, details = read_line(line)
    words = name.full_name.partition("\n")[0].split()
    if (
        not words
        or len(words) > _MAX_NAME_WORDS
        or line.endswith(":")
        or is_heading(name.full_name, set_apart=False)
    ):
        return False
    if (
        row.kind != "item"
        and leading("words.greetings", tidy(line))
        and not is_known_name(words[0])
    ):
        return False
    if _starts_as_title(name.full_name):
        return False
    small_words = [word for word in words if not word.istitle() or len(words) > 4]
    if len(find_all("words.not_names", " ".join(small_words))) > 1:
        return False
    ordinary = [
        word for word in words[1:] if word.islower() and not is_phrase("words.particles", word)
    ]
    is_sentence = (
        len(ordinary) > 1
        and words[0].istitle()
        and not (details.ages or any(map(is_known_name, words)))
    )
    if is_sentence:
        return False
    is_full = len(words) > 1 or is_unspaced(name.full_name)
    if row.kind == "item" and not stands_out:
        return True
    has_age = details.ages and not details.unsure and (is_full or not line.rstrip()[-1].isdigit())
    if details.national_id or has_age:
        return is_full or is_known_name(words[0])
    return is_full and not words[-1].islower() and any(map(is_known_name, words)) and not stands_out


def is_footnote(row: Row) -> bool:
    """Return whether a list item is really a footnote whose star was read as a bullet.

    An example is "* Arrived without vital signs".
    """
    if row.kind != "item" or not signs_in(line_of(row)).death:
        return False
    name, details = read_line(line_of(row))
    return not details.ages and sum(word[0].isupper() for word in name.full_name.split()) < 2


def _starts_as_title(name: str) -> bool:
    """Return whether what was read as a name starts like a title.

    "Lista hospital Pérez Carreño" and "Hospital de Los Magallanes" do. "Refugio Pérez" does not.
    """
    text = tidy(name)
    first = leading("words.heading", text) or leading("words.facility", text)
    if first is None:
        return False
    word, rest = text[: first.end], text[first.end :]
    return names_facility(rest) or not (is_phrase("words.also_names", word) or is_known_name(word))


def are_lines(rows: Sequence[Row]) -> bool:
    """Return whether rows without a header are plain lines that were split at their commas.

    If not, they are a table that needs --map.
    """
    sample = rows[:200]
    split = [row for row in sample if sum(map(bool, row.cells)) > 1]
    with_units = [
        row
        for row in split
        if re.search(r"\d ?[^\W\d]", line_of(row)) and read_line(line_of(row))[1].ages
    ]
    return 2 * len(split) < len(sample) or 2 * len(with_units) > len(split)


def as_rows(rows: Sequence[Row], *, trust_places: bool) -> list[Row]:
    """Return each line as a row of cells under HEADER.

    A part of a line is a place if it names a building or follows "at". If a third of the lines have
    such a place, or `trust_places` is set, the other lines get one too: their first part that is
    written like a proper name and has no sign that screening looks for.
    """
    read = [read_line(line_of(row)) for row in rows]
    places = [next(filter(None, map(_place_in, details.rest)), None) for _, details in read]
    trust_places = trust_places or 3 * sum(map(bool, places)) >= len(rows)
    table = []
    for row, (name, details), place in zip(rows, read, places, strict=True):
        statuses = [part for part in details.rest if read_status(part)]
        rest = [part for part in details.rest if part not in statuses[:1]]
        if place is None and trust_places:
            place = next(((part, part) for part in rest if _is_proper_name(part)), None)
        remarks = [part for part in rest if not place or part != place[0]]
        if details.private:
            remarks.append("private")
        if signs_in(line_of(row)).death and not rest and not statuses:
            remarks.append("†")
        # The name's cell is read again later, and a birth date or a footnote's mark is looked for
        # there.
        asides = [
            *filter(None, (name.reading, details.date)),
            *(part for part in name.asides if part in ("*", "+")),
        ]
        written = name.full_name.replace("\n", " / ") + "".join(f" ({aside})" for aside in asides)
        cells = [
            written,
            details.age,
            place[1] if place else "",
            ", ".join(remarks),
            statuses[0] if statuses else "",
            details.sex,
            details.national_id,
            details.phone,
            line_of(row),
        ]
        table.append(row._replace(cells=cells))
    return table


def _place_in(part: str) -> tuple[str, str] | None:
    """Return the text to drop from the remarks and the place that `part` names, or None."""
    text = tidy(part)
    if signs_in(text).death and not leading("words.facility", text):
        return None
    marker = next(
        (found for found in find_all("words.at", text) if len(text[: found.start].split()) <= 3),
        None,
    )
    after = text[marker.end :].strip(" :") if marker else ""
    if after and marker and not names_facility(text[: marker.start]):
        is_place = (
            names_facility(after)
            or is_building(after)
            or (marker.start == 0 and _is_proper_name(after))
        )
        if not is_place:
            return None
        without_article = re.sub(r"^(?:el|la|the|le|l') ?(?=[A-Z])", "", after)
        return (part if marker.start == 0 else ""), without_article
    if names_facility(text) and (not text[0].islower() or leading("words.facility", text)):
        return part, text
    return None


def _is_proper_name(part: str) -> bool:
    words = part.split()
    has_capitals = len(words) > 1 and words[0][0].isupper() and words[-1][0].isupper()
    return (
        has_capitals
        and not part.isupper()
        and signs_in(part) is NO_SIGNS
        and not re.search(r"[:\d]", part)
    )
