"""Merge a workbook's master sheet into the sheets that it repeats.

A workbook often has a sheet for each hospital, and one that repeats them all.
"""

from collections import Counter, defaultdict
from collections.abc import Generator, Sequence
from typing import TypeVar

from publisher.formats.items import Notice
from publisher.formats.labels import name_key
from publisher.importing.entries import Entry
from publisher.importing.options import Explanation
from publisher.importing.row_status import DEAD
from publisher.intake.phrases import find
from publisher.intake.text import tidy
from publisher.records import Note, Person
from publisher.records.screening import Doubt

R = TypeVar("R", Person, Note)

_MIN_SHARE = 0.8  # the share of a sheet's people that the master must hold
_MIN_IN_COMMON = 3  # fewer people in common may just be namesakes


def without_repeats(entries: Sequence[Entry]) -> Generator[Notice | Explanation, None, list[Entry]]:
    """Return the entries, with each row of a master sheet merged into the row that it repeats."""
    sheets: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        sheets[entry.section.sheet].append(entry)
    if len(sheets) == 1:
        return list(entries)
    names = {sheet: Counter(map(_key, rows)) for sheet, rows in sheets.items()}
    master = max(reversed(sheets), key=lambda sheet: (_is_master(sheet), len(sheets[sheet])))
    copied = [
        sheet
        for sheet in sheets
        if sheet != master
        and (names[sheet] & names[master]).total() >= _MIN_SHARE * len(sheets[sheet])
    ]
    common = {key for sheet in copied for key in names[sheet] & names[master]}
    if len(common) < (1 if _is_master(master) else _MIN_IN_COMMON):
        return list(entries)
    unmatched: dict[str, list[Entry]] = defaultdict(list)
    for entry in sheets.pop(master):
        unmatched[_key(entry)].append(entry)
    kept, merged = [], 0
    for sheet, rows in sheets.items():
        for entry in rows:
            key = _key(entry)
            candidates = unmatched[key] if sheet in copied else []
            twins = [twin for twin in candidates if _agree(entry, twin)]
            if twins:
                unmatched[key].remove(twins[0])
                merged += 1
            # Among namesakes, the master's news could land on the wrong person.
            if len(twins) == 1 and sum(names[other][key] for other in copied) == 1:
                entry = yield from _merge_entries(entry, twins[0])
            kept.append(entry)
    yield Explanation(master, f"{merged:,} of its rows repeat other sheets, and are read once")
    return kept + [entry for rows in unmatched.values() for entry in rows]


def _is_master(sheet: str) -> bool:
    return find("words.everybody", tidy(sheet)) is not None


def _key(entry: Entry) -> str:
    return name_key(entry.person.full_name)


def _agree(one: Entry, other: Entry) -> bool:
    pairs = (one.person.age, other.person.age), (one.national_id, other.national_id)
    return all(first == second or not (first and second) for first, second in pairs)


def _merge_entries(entry: Entry, twin: Entry) -> Generator[Notice, None, Entry]:
    """Return `entry` with its blanks filled from `twin`, its copy on the master sheet."""
    if twin.note.status == DEAD and Doubt.DEATH in entry.screening.doubts:
        # `other_rows` has already raised a doubt from the twin's death, so use the twin's status.
        entry = entry._replace(states_status=False)
    elif entry.note.status and twin.note.status not in ("", entry.note.status):
        yield Notice(
            entry.place, f"{twin.place} gives this person another status; this row's is used"
        )
    screening = entry.screening
    for doubt, field in twin.screening.findings:
        screening = screening.with_doubt(Doubt(doubt), field, twin.screening.remarks)
    return entry._replace(
        screening=screening._replace(remarks=screening.remarks or twin.screening.remarks),
        person=_fill_blanks(entry.person, twin.person),
        note=entry.note if entry.states_status else _fill_blanks(entry.note, twin.note),
        states_status=entry.states_status or twin.states_status,
        national_id=entry.national_id or twin.national_id,
    )


def _fill_blanks(first: R, second: R) -> R:
    return type(first)(*(one or other for one, other in zip(first, second, strict=True)))
