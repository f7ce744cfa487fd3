"""A person as `reunite search --json` and the Python API give them."""

from dataclasses import dataclass
from typing import Literal

from publisher.privacy.types import PublicPerson


@dataclass(frozen=True)
class SearchResult:
    """A person who was found. The fields are public API, as attributes and as JSON keys."""

    person_record_id: str
    code: str
    full_name: str
    status: str | None
    match: Literal["strong", "possible"]


def search_result(person: PublicPerson, *, strong: bool) -> SearchResult:
    return SearchResult(
        person_record_id=person.person_record_id,
        code=person.code,
        full_name=person.full_name,
        status=person.status or None,
        match="strong" if strong else "possible",
    )
