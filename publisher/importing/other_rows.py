"""Compare the rows of a file that share an identity number or a name.

A death, a child's age or a refusal on one row may apply to the other.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence

from rapidfuzz import fuzz, process

from publisher.formats.items import Notice
from publisher.formats.labels import label, name_key
from publisher.importing.entries import Entry
from publisher.importing.row_status import DEAD, LIVING, MISSING
from publisher.records.ages import ADULT_AGE, is_minor
from publisher.records.screening import HIDING, Doubt

AGE_SLACK = 2  # years by which one person's ages may differ, after a birthday or a better guess

_MIN_SIMILARITY = 88  # out of 100: a letter or two wrong in a name of two words
# More people than this under one identity number are no family: the number is just a filler.
_MAX_SHARING = 6


def cross_check_rows(entries: Sequence[Entry], now: str) -> Generator[Notice, None, list[Entry]]:
    """Return the entries, each updated with what the other rows say about that person."""
    result = list(entries)
    keys = [name_key(entry.person.full_name) for entry in entries]
    pairs = [*_sharing_numbers(entries, keys), *_namesakes(entries, keys, now)]
    for source, target, is_same in pairs:
        result[target] = yield from _apply_other_row(result[target], entries[source], is_same, now)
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
    """Yield each pair of rows with the same identity number, and whether their names match too.

    The names may differ because a child is listed under a parent's number.
    """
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
    """Yield pairs of rows that may be one person, where the first may be dead, a child or hidden.

    One person is often on several rows, with no identity number to show it.
    """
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
                alike[key] = _similar_names(key, list(set().union(*rarest)))
            names = alike[key]
        elif len(by_name[key]) > 1 and (_is_child(entry, now) or entry.screening.doubts & HIDING):
            names = [key]
        else:
            continue
        for other in (other for name in names for other in by_name[name] if other != index):
            needs_age = fuzz.ratio(key, keys[other]) < _MIN_SIMILARITY
            if _may_be_one(entry, entries[other], needs_age=needs_age):
                yield index, other, False


def _similar_names(key: str, others: list[str]) -> list[str]:
    """Return the names in `others` that equal `key`, but for a typo or a word more or less."""
    found = process.extract(
        key, others, scorer=fuzz.token_set_ratio, score_cutoff=_MIN_SIMILARITY, limit=None
    )
    return [name for name, _, _ in found if name == key or (" " in name and " " in key)]


def _may_be_one(one: Entry, other: Entry, *, needs_age: bool) -> bool:
    if one.national_id and other.national_id:
        return False  # equal numbers are handled separately, and different ones mean two people
    if one.person.sex and other.person.sex and one.person.sex != other.person.sex:
        return False
    if one.person.age.isdecimal() and other.person.age.isdecimal():
        return abs(int(one.person.age) - int(other.person.age)) <= AGE_SLACK
    return not needs_age


def _apply_other_row(
    entry: Entry, other: Entry, is_same: bool, now: str
) -> Generator[Notice, None, Entry]:
    """Return `entry` with what `other` says about a status, a child or a refusal.

    `is_same` means that the two rows have the same name and identity number.
    """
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
        verb = "is" if other.note.status == DEAD else "may be"
        entry = with_doubt_of_death(entry, f"{whom}, who {verb} dead")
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
        elif is_namesake or _have_similar_names(entry, other):
            screening = entry.screening.with_doubt(Doubt.CHILD, remark=f"{whom}, a child")
            entry = entry._replace(screening=screening)
    if other.screening.doubts & HIDING and is_namesake and not entry.screening.doubts & HIDING:
        refused = is_same and Doubt.REFUSAL in other.screening.doubts
        doubt = Doubt.REFUSAL if refused else Doubt.CONSENT
        screening = entry.screening.with_doubt(doubt, remark=f"{whom}, who is not published")
        entry = entry._replace(screening=screening)
    return entry


def _have_similar_names(one: Entry, other: Entry) -> bool:
    similarity = fuzz.token_set_ratio(label(one.person.full_name), label(other.person.full_name))
    return similarity >= _MIN_SIMILARITY


def may_be_dead(entry: Entry) -> bool:
    return entry.note.status == DEAD or Doubt.DEATH in entry.screening.doubts


def _is_child(entry: Entry, now: str) -> bool:
    person = entry.person._replace(source_date=now) if entry.person.date_of_birth else entry.person
    return is_minor(person) or Doubt.CHILD in entry.screening.doubts
