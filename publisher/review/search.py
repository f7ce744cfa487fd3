"""Search all records for a reviewer.

The index holds only the public view, so unpublished people are searched separately.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from types import SimpleNamespace
from typing import NamedTuple

from sqlalchemy import Connection

from publisher.errors import ReuniteError
from publisher.index import Index
from publisher.index.memory import MemoryIndex
from publisher.names.candidate import Candidate, candidate_of
from publisher.names.search import search
from publisher.records.codes import looks_like_code
from publisher.records.times import DAY, later
from publisher.registry import Registry
from publisher.store import Case, StoredPerson, queries, reading

MAX_QUERY = 400
EXPIRING_DAYS = 14


class Found(NamedTuple):
    hits: list[tuple[Case, bool]]  # each with whether it is a strong match; those come first
    total: int
    advice: str = ""  # why the query could not be searched for as it is
    incomplete: bool = False  # a large import is still being indexed


def find(registry: Registry, index: Index, query: str, limit: int) -> Found:
    """Search by name, code or record id."""
    if len(query) > MAX_QUERY:
        raise ReuniteError(f"A search takes at most {MAX_QUERY} characters.")
    public = index.search(query, limit)
    with registry.store.read() as connection:
        exact = reading.find_person(connection, query.strip())
        if exact and not exact.removal:
            return Found([(reading.cases_of(connection, [exact])[0], True)], 1)
        hidden = queries.unpublished_persons(connection)
        private = search(query, _cached_index(tuple(hidden))).matches if hidden else ()
        strong = {match.code: match.strong for match in private[:limit]}
        strong |= {hit.person.code: hit.strong for hit in public.hits}
        codes = sorted(strong, key=lambda code: not strong[code])[:limit]
        persons = reading.persons_by_code(connection, codes)
        cases = {case.person.code: case for case in reading.cases_of(connection, persons)}
    hits = [(cases[code], strong[code]) for code in codes if not cases[code].person.removal]
    advice = ""
    if exact:
        advice = "That record has expired or been erased."
    elif not hits and looks_like_code(query):
        advice = "That looks like a code, but nobody has it. Check each symbol."
    elif not public.usable:
        advice = "Type more of the name."
    elif public.truncated_from:
        advice = f"{public.truncated_from:,} people share this word. Add another name."
    return Found(hits, public.strong + public.similar + len(private), advice, public.behind)


def expiring_cases(registry: Registry, limit: int) -> list[Case]:
    """Return our own records that are about to expire, the soonest first.

    Once a record has expired, it cannot be extended.
    """
    until = later(registry.store.now(), EXPIRING_DAYS * DAY)
    with registry.store.read() as connection:
        found = queries.expiring_originals(connection, registry.settings.domain, until, limit)
        return reading.cases_of(connection, found)


def full_record(connection: Connection, code_or_id: str) -> Case:
    person = reading.require_person(connection, code_or_id.strip())
    if person.removal:
        raise ReuniteError(f"{person.code} has expired or been erased.")
    return reading.cases_of(connection, [person])[0]


class _UnpublishedIndex:
    """An in-memory index of the unpublished people, in the shape that `search` reads."""

    def __init__(self, hidden: Iterable[StoredPerson]) -> None:
        self._memory = MemoryIndex()
        for person in hidden:
            fields = SimpleNamespace(code=person.code, **person.record._asdict())
            self._memory.add(candidate_of(fields))

    def words(self, key: str) -> Mapping[str, int]:
        return {
            word: count.bit_length()
            for word, count in self._memory.dictionary.keys.get(key, {}).items()
        }

    def people(self, list_name: str) -> tuple[list[Candidate], int]:
        codes = sorted(self._memory.lists.get(list_name, ()))
        return [self._memory.people[code] for code in codes], len(codes)


_cached_index = lru_cache(maxsize=1)(_UnpublishedIndex)
