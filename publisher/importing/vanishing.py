"""People whom a source used to list. Many producers withdraw somebody by just leaving them out."""

from collections.abc import Iterable, Iterator

from sqlalchemy import select

from publisher.formats.items import Item
from publisher.formats.ledger import Ledger
from publisher.records import Note, Person
from publisher.store import Store
from publisher.store.schema import persons

_NAMED = 10


class RollCall:
    def __init__(self, store: Store, source: str) -> None:
        self._store = store
        self._source = source
        self._present: Ledger[bool] = Ledger()
        self._is_new: bool | None = None
        self._kinds: set[type] = set()

    def of(self, items: Iterable[Item]) -> Iterable[Item]:
        """Passes `items` on, and notes who is among them, unless the source is new and nobody can have vanished."""
        if self._is_new is None:
            with self._store.read() as connection:
                query = select(persons.c.seq).where(persons.c.source == self._source).limit(1)
                self._is_new = connection.scalar(query) is None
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
        column = persons.c
        query = select(column.person_record_id, column.code, column.expiry_date).order_by(column.seq)
        query = query.where(column.source == self._source, column.removal == "").execution_options(yield_per=2000)
        count, codes, now = 0, list[str](), self._store.now()
        with self._store.read() as connection:
            for person_id, code, expiry_date in connection.execute(query):
                if not self._present.get(person_id) and not "" < expiry_date <= now:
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
