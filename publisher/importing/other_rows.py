"""What one row of a file says of another: a death, a child's age or a refusal under the same number or name."""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence

from rapidfuzz import fuzz, process

from publisher.formats.items import Notice
from publisher.formats.labels import label, name_key
from publisher.importing.entries import Entry
from publisher.importing.row_status import DEAD, LIVING, MISSING
from publisher.records.ages import ADULT_AGE, is_minor
from publisher.records.screening import HIDING, Doubt

AGE_SLACK = 2  # a birthday, or a better guess

_ALIKE = 88  # of 100: a letter or two wrong in a name of two words
_MAX_SHARING = (
    6  # people under one identity number. More than a family, and it only fills the cell.
)


def compared(entries: Sequence[Entry], now: str) -> Generator[Notice, None, list[Entry]]:
    """The entries, each in the light of the others."""
    result = list(entries)
    keys = [name_key(entry.person.full_name) for entry in entries]
    for source, target, is_same in (
        *_sharing_numbers(entries, keys),
        *_namesakes(entries, keys, now),
    ):
        result[target] = yield from _informed(result[target], entries[source], is_same, now)
    return result


def with_doubt_of_death(entry: Entry, evidence: str) -> Entry:
    is_living = entry.note.status in LIVING
    return entry._replace(
        note=entry.note._replace(status="") if is_living else entry.note,
        screening=entry.screening.with_doubt(Doubt.DEATH, remark=evidence),
        states_status=entry.states_status or is_living,
    )


def _sharing_numbers(
    entries: Sequence[Entry], keys: Sequence[str]
) -> Iterator[tuple[int, int, bool]]:
    """Each pair of rows with one identity number, and whether they have one name. A child may have a parent's."""
    by_number = defaultdict(list)
    for index, entry in enumerate(entries):
        if entry.national_id:
            by_number[entry.national_id].append(index)
    for rows in by_number.values():
        is_filler = len({keys[index] for index in rows}) > _MAX_SHARING
        by_name = defaultdict(list)
        for index in rows:
            by_name[keys[index] if is_filler else ""].append(index)
        for group in by_name.values():
            yield from (
                (one, other, keys[one] == keys[other])
                for one in group[:50]
                for other in group
                if one != other
            )


def _namesakes(
    entries: Sequence[Entry], keys: Sequence[str], now: str
) -> Iterator[tuple[int, int, bool]]:
    """Rows that no number tells apart from a dead person's or a child's: one person is often on several."""
    by_name, by_word = defaultdict(list), defaultdict(set)
    for index, key in enumerate(keys):
        by_name[key].append(index)
        for word in key.split():
            by_word[word].add(key)
    alike: dict[str, list[str]] = {}
    for index, entry in enumerate(entries):
        key = keys[index]
        if may_be_dead(entry):
            if key not in alike:
                rarest = sorted((by_word[word] for word in key.split()), key=len)[:2]
                alike[key] = _spellings(key, list(set().union(*rarest)))
            names = alike[key]
        else:
            names = (
                [key]
                if len(by_name[key]) > 1
                and (_is_child(entry, now) or entry.screening.doubts & HIDING)
                else []
            )
        for other in (other for name in names for other in by_name[name] if other != index):
            if _may_be_one(entry, entries[other], needs_age=fuzz.ratio(key, keys[other]) < _ALIKE):
                yield index, other, False


def _spellings(key: str, others: list[str]) -> list[str]:
    """The names that are this one with a slip, or with a word more or less."""
    found = process.extract(
        key, others, scorer=fuzz.token_set_ratio, score_cutoff=_ALIKE, limit=None
    )
    return [name for name, _, _ in found if name == key or (" " in name and " " in key)]


def _may_be_one(one: Entry, other: Entry, *, needs_age: bool) -> bool:
    if one.national_id and other.national_id:
        return False  # the same number has been dealt with, and another is another person
    if "" != one.person.sex != other.person.sex != "":
        return False
    if one.person.age.isdecimal() and other.person.age.isdecimal():
        return abs(int(one.person.age) - int(other.person.age)) <= AGE_SLACK
    return not needs_age


def _informed(
    entry: Entry, other: Entry, is_same: bool, now: str
) -> Generator[Notice, None, Entry]:
    shared = "identity number" if entry.national_id and other.national_id else "name"
    whom = f"Another row has this {shared}: {other.person.full_name.splitlines()[0]}"
    if is_same and other.note.status == DEAD and entry.note.status != DEAD:
        yield Notice(
            entry.place,
            f"{other.place} has the same name and identity number, and says that the person died",
        )
        entry = entry._replace(note=other.note, states_status=True)
    elif may_be_dead(other) and not may_be_dead(entry) and (entry.note.status in LIVING or is_same):
        yield Notice(
            entry.place,
            f"another row with this {shared} may speak of a death, so a reviewer must decide",
        )
        entry = with_doubt_of_death(
            entry, f"{whom}, who {'is' if other.note.status == DEAD else 'may be'} dead"
        )
    elif (
        is_same
        and entry.note.status == MISSING
        and other.note.status in LIVING
        and not may_be_dead(entry)
    ):
        entry = entry._replace(note=other.note)
    is_namesake = name_key(entry.person.full_name) == name_key(other.person.full_name)
    has_age = bool(entry.person.age or entry.person.date_of_birth)
    if _is_child(other, now) and not _is_child(entry, now) and (is_same or not has_age):
        if is_same and other.person.age.isdecimal() and int(other.person.age) < ADULT_AGE:
            entry = entry._replace(person=entry.person._replace(age=other.person.age))
        elif (
            is_namesake
            or fuzz.token_set_ratio(label(entry.person.full_name), label(other.person.full_name))
            >= _ALIKE
        ):
            entry = entry._replace(
                screening=entry.screening.with_doubt(Doubt.CHILD, remark=f"{whom}, a child")
            )
    if other.screening.doubts & HIDING and is_namesake and not entry.screening.doubts & HIDING:
        refused = is_same and Doubt.REFUSAL in other.screening.doubts
        doubt = Doubt.REFUSAL if refused else Doubt.CONSENT
        entry = entry._replace(
            screening=entry.screening.with_doubt(doubt, remark=f"{whom}, who is not published")
        )
    return entry


def may_be_dead(entry: Entry) -> bool:
    return entry.note.status == DEAD or Doubt.DEATH in entry.screening.doubts


def _is_child(entry: Entry, now: str) -> bool:
    person = entry.person._replace(source_date=now) if entry.person.date_of_birth else entry.person
    return is_minor(person) or Doubt.CHILD in entry.screening.doubts
