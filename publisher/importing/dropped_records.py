"""Find the people whom a source no longer lists.

Many producers withdraw somebody by just leaving them out.
"""

from collections.abc import Iterable, Iterator

from publisher.formats.items import Item
from publisher.formats.spilling_dict import SpillingDict
from publisher.records import Note, Person
from publisher.store import Store, queries

_MAX_CODES_SHOWN = 10


class DroppedRecords:
    def __init__(self, store: Store, source: str) -> None:
        self._store = store
        self._source = source
        self._present: SpillingDict[bool] = SpillingDict()
        self._is_new: bool | None = None
        self._kinds: set[type] = set()

    def of(self, items: Iterable[Item]) -> Iterable[Item]:
        """Pass `items` through, and remember which people are among them.

        Nothing is remembered for a new source, since it cannot have dropped anybody.
        """
        if self._is_new is None:
            with self._store.read() as connection:
                self._is_new = not queries.has_source(connection, self._source)
        return items if self._is_new else self._track(items)

    def _track(self, items: Iterable[Item]) -> Iterator[Item]:
        for item in items:
            if isinstance(item, Person):
                self._present.put(item.person_record_id, True)
            self._kinds.add(type(item))
            yield item

    def warning(self) -> str:
        """Return a warning about the people whom the source has dropped, or "" if none."""
        only_notes = Note in self._kinds and Person not in self._kinds
        if self._is_new or only_notes:
            return ""
        count, codes, now = 0, list[str](), self._store.now()
        with self._store.read() as connection:
            for person_id, code in queries.listed_by_source(connection, self._source, now):
                if not self._present.get(person_id):
                    count += 1
                    if count <= _MAX_CODES_SHOWN:
                        codes.append(code)
        if not count:
            return ""
        who = "person has" if count == 1 else "people have"
        more = " and more" if count > _MAX_CODES_SHOWN else ""
        return (
            f"{count:,} {who} vanished from {self._source}: {', '.join(codes)}{more}. "
            "That means neither found nor deleted, so they stay listed here. "
            "Ask the partner, and `reunite delete` any who were withdrawn."
        )
