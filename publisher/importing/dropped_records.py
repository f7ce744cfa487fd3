"""People whom a source used to list. Many producers withdraw somebody by just leaving them out."""

from collections.abc import Iterable, Iterator

from publisher.formats.items import Item
from publisher.formats.spilling_dict import SpillingDict
from publisher.records import Note, Person
from publisher.store import Store, queries

_NAMED = 10


class DroppedRecords:
    def __init__(self, store: Store, source: str) -> None:
        self._store = store
        self._source = source
        self._present: SpillingDict[bool] = SpillingDict()
        self._is_new: bool | None = None
        self._kinds: set[type] = set()

    def of(self, items: Iterable[Item]) -> Iterable[Item]:
        """Passes `items` on, and notes who is among them, unless the source is new and nobody can have vanished."""
        if self._is_new is None:
            with self._store.read() as connection:
                self._is_new = not queries.has_source(connection, self._source)
        return items if self._is_new else self._noted(items)

    def _noted(self, items: Iterable[Item]) -> Iterator[Item]:
        for item in items:
            if isinstance(item, Person):
                self._present.put(item.person_record_id, True)
            self._kinds.add(type(item))
            yield item

    def warning(self) -> str:
        """Who came from this source before and was not there now, or ""."""
        only_notes = Note in self._kinds and Person not in self._kinds
        if self._is_new or only_notes:
            return ""
        count, codes, now = 0, list[str](), self._store.now()
        with self._store.read() as connection:
            for person_id, code in queries.listed_by_source(connection, self._source, now):
                if not self._present.get(person_id):
                    count += 1
                    if count <= _NAMED:
                        codes.append(code)
        if not count:
            return ""
        return (
            f"{count:,} {'person has' if count == 1 else 'people have'} vanished from {self._source}: "
            f"{', '.join(codes)}{' and more' if count > _NAMED else ''}. That means neither found nor deleted, "
            "so they stay listed here. Ask the partner, and `reunite delete` any who were withdrawn."
        )
