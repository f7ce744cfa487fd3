"""Knowing the people of a list again in its next copy, which has no ids and may be sorted, longer and corrected.

A row is looked for among those that the same list has had under the same name. What else it says decides between
namesakes. Where that contradicts, the row is somebody new: a person listed twice is a smaller harm than news, even
of a death, on the wrong person.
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

READING = "read"  # a mark that the members enrolled by the first release lack: see `misread`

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


class Sighting(NamedTuple):
    entry: Entry
    name: NameDigest
    marks: dict[str, str]

    @property
    def name_key(self) -> str:
        return self.name.key


class Match(NamedTuple):
    sighting: Sighting
    person_id: DerivedId
    before: Member | None
    unlike: Member | None = (
        None  # a namesake that has left the list, and may be this person after all
    )


def sighting_of(store: Store, entry: Entry) -> Sighting:
    person, note, name = (
        entry.person,
        entry.note,
        NameDigest.of(store.digest, entry.person.full_name),
    )
    birth = person.date_of_birth
    traits = {
        "birth": " ".join(sorted(birth.split("-")))
        if len(birth) == 10
        else "",  # whichever came first, day or month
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
    marks = {trait: name.mark(value) for trait, value in traits.items() if value} | {READING: "2"}
    if entry.national_id:
        marks["id"] = members.id_mark(store.digest, entry.national_id)
    return Sighting(entry, name, marks)


def is_untitled(list_key: str) -> bool:
    return list_key.startswith(_UNTITLED)


def titled_key(store: Store, title: str) -> str:
    return store.digest("list", label(title) or title)


def untitled_key(
    store: Store, connection: Connection, sightings: Sequence[Sighting], file_name: str
) -> str:
    """A list with no title is an earlier one with none if most of its people are the same."""
    from_file = _UNTITLED + store.digest("file", file_name)[:8]
    for list_key in similar_lists(connection, sightings, from_file):
        if is_untitled(list_key):
            return list_key
    people = sorted(f"{seen.name_key}{seen.marks}" for seen in sightings)
    return from_file + store.digest("list", *people)


def similar_lists(
    connection: Connection, sightings: Sequence[Sighting], same_file: str = ""
) -> list[str]:
    """The lists that most of these people are on, or most of whose people these are. The closest comes first.

    `same_file` starts the keys of lists that came in a file of this name. Any other must also agree on the places.
    """
    by_name = _by_name(sightings)
    shared: Counter[str] = Counter()
    for member in members.named(connection, by_name):
        strict = () if member.list_key.startswith(same_file) else ("place",)
        shared[member.list_key] += any(
            not _contradicts(seen, member) and not _differ(seen, member, strict)
            for seen in by_name[member.name_key]
        )
    sizes = Counter(member.list_key for member in members.on_lists(connection, +shared))
    return [
        key
        for key, common in (+shared).most_common()
        if 2 * common > min(sizes[key], len(sightings))
        and (common > 1 or (same_file and key.startswith(same_file)))
    ]


def match(
    store: Store,
    connection: Connection,
    list_key: str,
    sightings: Sequence[Sighting],
    settled: Mapping[int, Member],
) -> list[Match]:
    """Who each row is, in the order of the rows. `settled` has those already known, by the `id` of their sightings."""
    found = dict(settled)
    enrolled = members.on_lists(connection, [list_key])
    taken = {member.listed_id for member in found.values()}
    free = [member for member in enrolled if member.listed_id not in taken]
    found |= paired([seen for seen in sightings if id(seen) not in found], free)
    taken = {member.listed_id for member in found.values()}
    absent = [member for member in enrolled if member.listed_id not in taken]
    found |= _renamed(connection, [seen for seen in sightings if id(seen) not in found], absent)
    taken = {member.listed_id for member in found.values()}
    unlike = {member.name_key: member for member in absent if member.listed_id not in taken}
    used = {member.listed_id for member in enrolled}
    fresh: dict[str, Iterator[DerivedId]] = {}

    def new_id(name: str) -> DerivedId:
        ids = (store.derive_id("person", list_key, name, str(number)) for number in count())
        return next(person_id for person_id in fresh.setdefault(name, ids) if person_id not in used)

    return [
        Match(seen, DerivedId(before.listed_id), before)
        if (before := found.get(id(seen)))
        else Match(seen, new_id(seen.name_key), None, unlike.get(seen.name_key))
        for seen in sightings
    ]


def enrol(store: Store, list_key: str, matches: Iterable[Match]) -> None:
    """Remember these rows. It is done before their records are stored, so an import that breaks off can be rerun."""
    changed = []
    for seen, person_id, before, _ in matches:
        lasting = before.marks if before and before.name_key == seen.name_key else {}
        marks = {
            trait: mark
            for trait, mark in lasting.items()
            if trait in ("id", "birth", "year", "age")
        } | seen.marks
        if before is None or marks != before.marks:
            changed.append(Member(person_id, list_key, seen.name_key, marks))
    for chunk in chunks(changed):
        with store.write() as tx:
            members.save(tx, chunk)


def paired(sightings: Sequence[Sighting], known: Iterable[Member]) -> dict[int, Member]:
    """The members that have the names of these sightings and do not contradict them, by the `id` of each sighting."""
    by_name: dict[str, list[Member]] = defaultdict(list)
    for member in known:
        by_name[member.name_key].append(member)
    found: dict[int, Member] = {}
    for name, namesakes in _by_name(sightings).items():
        if name in by_name:
            found |= _pairs(namesakes, by_name[name])
    return found


def _by_name(sightings: Iterable[Sighting]) -> dict[str, list[Sighting]]:
    namesakes = defaultdict(list)
    for seen in sightings:
        namesakes[seen.name_key].append(seen)
    return namesakes


def _pairs(namesakes: list[Sighting], known: list[Member]) -> dict[int, Member]:
    """Members by the `id` of their sightings. The pairs with most in common are made first."""
    scored = [
        (
            -sum(_WEIGHTS.get(trait, 1) for trait, _ in seen.marks.items() & member.marks.items()),
            row,
            index,
        )
        for row, seen in enumerate(namesakes)
        for index, member in enumerate(known)
    ]
    pairs: dict[int, Member] = {}
    taken = set()
    for _, row, index in sorted(scored):
        if (
            id(namesakes[row]) not in pairs
            and index not in taken
            and not _contradicts(namesakes[row], known[index])
        ):
            pairs[id(namesakes[row])] = known[index]
            taken.add(index)
    return pairs


def _differ(seen: Sighting, member: Member, traits: Iterable[str]) -> bool:
    return any(
        seen.marks[t] != member.marks[t] for t in traits if t in seen.marks and t in member.marks
    )


def _contradicts(seen: Sighting, member: Member) -> bool:
    if "id" in seen.marks and "id" in member.marks:
        return seen.marks["id"] != member.marks["id"]
    if (
        seen.entry.row.list_key
    ):  # a rejected row comes alone, without the namesake that would have claimed its match
        return _differ(seen, member, ("birth", "year", "sex", "age", "phone", "home"))
    if _differ(seen, member, ("birth", "year", "sex")):
        return True
    if _differ(seen, member, ("age",)):
        age = int(seen.entry.person.age)
        near = (seen.name.mark(str(other)) for other in range(age - AGE_SLACK, age + AGE_SLACK + 1))
        return member.marks["age"] not in near
    return False


def _renamed(
    connection: Connection, new: list[Sighting], absent: list[Member]
) -> dict[int, Member]:
    """Those whose name was corrected, known by their identity number. Children are often listed under a parent's."""
    by_number = {member.marks["id"]: member for member in absent if "id" in member.marks}
    pairs = [
        (seen, by_number[seen.marks["id"]]) for seen in new if seen.marks.get("id") in by_number
    ]
    stored = reading.persons_by_id(connection, [member.listed_id for _, member in pairs])
    found = {}
    for seen, member in pairs:
        name = stored[member.listed_id].record.full_name if member.listed_id in stored else ""
        alike = (
            not name or fuzz.token_set_ratio(label(name), label(seen.entry.person.full_name)) >= 85
        )
        if alike and seen.marks["id"] in by_number:
            found[id(seen)] = by_number.pop(seen.marks["id"])
    return found
