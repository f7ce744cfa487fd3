"""Read the line that a volunteer types to check somebody in at a shelter's door."""

from typing import NamedTuple

from publisher.errors import ReuniteError
from publisher.intake.lines import read_line
from publisher.intake.names import is_name
from publisher.intake.phrases import find_all, without
from publisher.intake.records import screen_message
from publisher.intake.screening import NO_SIGNS, signs_in
from publisher.intake.text import tidy
from publisher.intake.values import read_sex
from publisher.records import Note, Person, Status
from publisher.records.screening import Screening

MAX_LINE = 300


class Arrival(NamedTuple):
    person: Person
    note: Note
    private: bool
    screening: Screening


def read_arrival(line: str, place: str) -> Arrival:
    """Read a check-in line, or raise an error that tells the volunteer how to correct it.

    The line starts with a name. After it come, in any order, an age, F or M, a home town, a phone
    number and the word "private" in any language.
    """
    if not place.strip():
        raise ReuniteError(
            "Say where this door is: the shelter's name is what a family needs to know."
        )
    if len(line) > MAX_LINE or "\n" in line.strip():
        raise ReuniteError(f"One person takes one line of at most {MAX_LINE} characters.")
    # A forgotten comma must not publish somebody who asked us not to.
    line = tidy(line.replace("\t", ","))
    private = bool(find_all("words.private", line)) or signs_in(line).refusal
    name, details = read_line(without("words.refusal", without("words.private", line)))
    if not is_name(name.full_name) or not line[0].isalpha():
        raise ReuniteError(
            "Start with the name, and put a comma after it: Ana Pérez, 34, F, Valencia"
        )
    if signs_in(", ".join(details.rest)).death:
        raise ReuniteError(
            "The door lists people as alive, and this line speaks of a death. "
            "Leave those words out."
        )
    remarks = [part for part in details.rest if signs_in(part) is not NO_SIGNS]
    towns = [part for part in details.rest if part not in remarks]
    # An age read as part of a town would leave a child unprotected.
    town_has_digits = any(map(str.isdecimal, "".join(towns)))
    if details.unsure or details.date or len(details.ages) > 1 or town_has_digits:
        raise ReuniteError(
            "Put commas between the parts. An age is one number, such as 34, and at most 125."
        )
    if len(towns) > 1:
        raise ReuniteError(
            f"{towns[1]!r} would be a second town. Write the whole name before the first comma."
        )
    person = Person(
        full_name=name.full_name,
        age=details.age,
        sex=read_sex(details.sex, "male"),
        home_city="".join(towns),
    )
    note = Note(
        status=Status.BELIEVED_ALIVE.value,
        author_made_contact="true",
        last_known_location=place,
        # A number of seven digits or more could be either a phone or an identity number.
        phone_of_found_person=details.phone or details.national_id,
    )
    return Arrival(person, note, private, screen_message(person, ", ".join(remarks)))
