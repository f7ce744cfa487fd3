"""Recognize a list's people in its next copy.

The copy has no ids, and may be sorted differently, longer or corrected. Each row is compared with
the members that the same list has had under the same name, and its other details decide between
namesakes. If those contradict, the row is somebody new: listing a person twice does less harm than
putting news, perhaps of a death, on the wrong person.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from rapidfuzz import fuzz
from sqlalchemy import Connection

from publisher.formats.labels import label
from publisher.importing.entries import Entry
from publisher.importing.other_rows import AGE_SLACK
from publisher.records import DerivedId
from publisher.store import Store, members, reading
from publisher.store.members import Member, NameDigest
from publisher.store.rows import chunks

# Members enrolled by the first release lack this mark: see `first_release`.
READER_VERSION = "read"

# How much each thing that two rows share counts towards their being one person.
_WEIGHTS = {
    "id": 100,
    "birth": 20,
    "age": 10,
    "phone": 10,
    "home": 5,
    "sex": 3,
    "rest": 3,
    "place": 2,
}
_UNTITLED = "untitled-"


class Fingerprint(NamedTuple):
    """An entry with digests of its name and its traits ("marks"), to compare with members."""

    entry: Entry
    name: NameDigest
    marks: dict[str, str]

    @property
    def name_key(self) -> str:
        return self.name.key


class Match(NamedTuple):
    """A row, and the person that it was found to be."""

    fingerprint: Fingerprint
    person_id: DerivedId
    before: Member | None  # the member from an earlier copy, or None for somebody new
    # A namesake who has left the list, and may be this person after all.
    namesake: Member | None = None


def fingerprint_of(store: Store, entry: Entry) -> Fingerprint:
    person, note = entry.person, entry.note
    name = NameDigest.of(store.digest, person.full_name)
    birth = person.date_of_birth
    traits = {
        # The parts are sorted, so it does not matter whether the day or the month came first.
        "birth": " ".join(sorted(birth.split("-"))) if len(birth) == 10 else "",
        "year": birth[:4],
        "age": person.age if person.age.isdecimal() else "",
        "phone": "".join(filter(str.isdigit, person.author_phone))[-7:],
        "home": label(person.home_city or person.home_neighborhood or person.home_state),
        "sex": person.sex,
        "rest": entry.rest,
        "place": label(note.last_known_location),
        "sheet": entry.section.sheet,
        "news": note.status + note.text + entry.screening.remarks,
        "spelling": person.full_name,
    }
    marks = {trait: name.mark(value) for trait, value in traits.items() if value}
    marks[READER_VERSION] = "2"
    if entry.national_id:
        marks["id"] = members.id_mark(store.digest, entry.national_id)
    return Fingerprint(entry, name, marks)


def is_untitled(list_key: str) -> bool:
    return list_key.startswith(_UNTITLED)


def titled_key(store: Store, title: str) -> str:
    return store.digest("list", label(title) or title)


def untitled_key(
    store: Store, connection: Connection, fingerprints: Sequence[Fingerprint], file_name: str
) -> str:
    """Return an untitled list's key: that of an earlier one with mostly the same people, if any."""
    from_file = _UNTITLED + store.digest("file", file_name)[:8]
    for list_key in similar_lists(connection, fingerprints, from_file):
        if is_untitled(list_key):
            return list_key
    people = sorted(f"{row.name_key}{row.marks}" for row in fingerprints)
    return from_file + store.digest("list", *people)


def similar_lists(
    connection: Connection, fingerprints: Sequence[Fingerprint], same_file: str = ""
) -> list[str]:
    """Return the keys of the lists that overlap these people, the closest first.

    A list overlaps if most of these people are on it, or most of its people are among these.
    `same_file` is the prefix of the keys of lists that came in a file of this name. Any other list
    must also agree on the places.
    """
    by_name = _by_name(fingerprints)
    shared: Counter[str] = Counter()
    for member in members.by_name_key(connection, by_name):
        strict = () if member.list_key.startswith(same_file) else ("place",)
        shared[member.list_key] += any(
            not _contradicts(row, member) and not _differ(row, member, strict)
            for row in by_name[member.name_key]
        )
    shared = +shared  # drop the lists with nobody in common
    sizes = Counter(member.list_key for member in members.on_lists(connection, shared))
    return [
        key
        for key, common in shared.most_common()
        if 2 * common > min(sizes[key], len(fingerprints))
        and (common > 1 or (same_file and key.startswith(same_file)))
    ]


def match(
    store: Store,
    connection: Connection,
    list_key: str,
    fingerprints: Sequence[Fingerprint],
    settled: Mapping[int, Member],
) -> list[Match]:
    """Return a match for each row, in the order of the rows.

    `settled` has the members that are already matched, by the `id` of their fingerprints.
    """
    found = dict(settled)
    enrolled = members.on_lists(connection, [list_key])
    taken = {member.listed_id for member in found.values()}
    free = [member for member in enrolled if member.listed_id not in taken]
    found |= pair_by_name([row for row in fingerprints if id(row) not in found], free)
    taken = {member.listed_id for member in found.values()}
    absent = [member for member in enrolled if member.listed_id not in taken]
    found |= _renamed(connection, [row for row in fingerprints if id(row) not in found], absent)
    taken = {member.listed_id for member in found.values()}
    departed = {member.name_key: member for member in absent if member.listed_id not in taken}
    used = {member.listed_id for member in enrolled}
    fresh: dict[str, Iterator[DerivedId]] = {}

    def new_id(name: str) -> DerivedId:
        ids = (store.derive_id("person", list_key, name, str(number)) for number in count())
        return next(person_id for person_id in fresh.setdefault(name, ids) if person_id not in used)

    return [
        Match(row, DerivedId(before.listed_id), before)
        if (before := found.get(id(row)))
        else Match(row, new_id(row.name_key), None, departed.get(row.name_key))
        for row in fingerprints
    ]


def enrol(store: Store, list_key: str, matches: Iterable[Match]) -> None:
    """Save these rows as the members of the list.

    Call this before storing their records, so that an import that breaks off can be run again.
    """
    changed = []
    for row, person_id, before, _ in matches:
        old = before.marks if before and before.name_key == row.name_key else {}
        lasting_traits = ("id", "birth", "year", "age")
        kept = {trait: mark for trait, mark in old.items() if trait in lasting_traits}
        marks = kept | row.marks
        if before is None or marks != before.marks:
            changed.append(Member(person_id, list_key, row.name_key, marks))
    for chunk in chunks(changed):
        with store.write() as tx:
            members.save(tx, chunk)


def pair_by_name(fingerprints: Sequence[Fingerprint], known: Iterable[Member]) -> dict[int, Member]:
    """Pair each row with a member who has its name and does not contradict it.

    Return the members by the `id` of their fingerprints.
    """
    by_name: dict[str, list[Member]] = defaultdict(list)
    for member in known:
        by_name[member.name_key].append(member)
    found: dict[int, Member] = {}
    for name, namesakes in _by_name(fingerprints).items():
        if name in by_name:
            found |= _pairs(namesakes, by_name[name])
    return found


def _by_name(fingerprints: Iterable[Fingerprint]) -> dict[str, list[Fingerprint]]:
    namesakes = defaultdict(list)
    for row in fingerprints:
        namesakes[row.name_key].append(row)
    return namesakes


def _pairs(namesakes: list[Fingerprint], known: list[Member]) -> dict[int, Member]:
    """Pair rows with members of the same name, starting with those that have most in common.

    Return the members by the `id` of their fingerprints.
    """
    scored = []
    for row_index, row in enumerate(namesakes):
        for member_index, member in enumerate(known):
            shared = row.marks.items() & member.marks.items()
            weight = sum(_WEIGHTS.get(trait, 1) for trait, _ in shared)
            scored.append((-weight, row_index, member_index))
    pairs: dict[int, Member] = {}
    taken = set()
    for _, row_index, member_index in sorted(scored):
        row, member = namesakes[row_index], known[member_index]
        if id(row) not in pairs and member_index not in taken and not _contradicts(row, member):
            pairs[id(row)] = member
            taken.add(member_index)
    return pairs


def _differ(row: Fingerprint, member: Member, traits: Iterable[str]) -> bool:
    return any(
        row.marks[t] != member.marks[t] for t in traits if t in row.marks and t in member.marks
    )


def _contradicts(row: Fingerprint, member: Member) -> bool:
    if "id" in row.marks and "id" in member.marks:
        return row.marks["id"] != member.marks["id"]
    if row.entry.row.list_key:
        # A row from the file of rejects comes without the namesake who would have claimed its
        # match, so compare more strictly.
        return _differ(row, member, ("birth", "year", "sex", "age", "phone", "home"))
    if _differ(row, member, ("birth", "year", "sex")):
        return True
    if _differ(row, member, ("age",)):
        age = int(row.entry.person.age)
        near = (row.name.mark(str(other)) for other in range(age - AGE_SLACK, age + AGE_SLACK + 1))
        return member.marks["age"] not in near
    return False


def _renamed(
    connection: Connection, new: list[Fingerprint], absent: list[Member]
) -> dict[int, Member]:
    """Return the members whose name was corrected, found by their identity number.

    The names must still be alike, because children are often listed under a parent's number.
    """
    by_number = {member.marks["id"]: member for member in absent if "id" in member.marks}
    pairs = [(row, by_number[row.marks["id"]]) for row in new if row.marks.get("id") in by_number]
    stored = reading.persons_by_id(connection, [member.listed_id for _, member in pairs])
    found = {}
    for row, member in pairs:
        name = stored[member.listed_id].record.full_name if member.listed_id in stored else ""
        new_name = row.entry.person.full_name
        alike = not name or fuzz.token_set_ratio(label(name), label(new_name)) >= 85
        if alike and row.marks["id"] in by_number:
            found[id(row)] = by_number.pop(row.marks["id"])
    return found
