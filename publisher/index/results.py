"""Turn the codes that a search found into people, as the public view has them now."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from publisher.names.search import Answer
from publisher.privacy import PublicPerson, Snapshot
from publisher.registry import Registry


@dataclass(frozen=True)
class Hit:
    person: PublicPerson
    strong: bool


@dataclass(frozen=True)
class Results:
    """One page of an `Answer`, which explains `usable`, `truncated_from` and `behind`."""

    hits: tuple[Hit, ...]
    strong: int
    """How many people very likely have this name, on any page."""
    similar: int
    usable: bool
    truncated_from: int
    behind: bool


def results_of(answer: Answer, view: Snapshot, limit: int, offset: int = 0) -> Results:
    page = answer.matches[offset : offset + limit]
    people = view.by_codes(match.code for match in page)
    hits = [Hit(people[match.code], match.strong) for match in page if match.code in people]
    # Somebody may have gone since the search, or expired too recently to be in the log.
    gone = {match.code for match in page} - people.keys()
    is_strong = [match.strong for match in answer.matches if match.code not in gone]
    return Results(
        hits=tuple(hits),
        strong=is_strong.count(True),
        similar=is_strong.count(False),
        usable=answer.usable,
        truncated_from=answer.truncated_from,
        behind=answer.behind,
    )


class Index(ABC):
    """Something to search. A subclass finds the codes, in this process or in another."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry

    @abstractmethod
    def answer(self, query: str) -> Answer: ...

    def search(self, query: str, limit: int, offset: int = 0) -> Results:
        answer = self.answer(query)
        with self._registry.view.snapshot() as view:
            return results_of(answer, view, limit, offset)
