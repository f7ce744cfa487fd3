"""Taking what a reader yields into the store, a batch at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, field

from publisher.formats.items import Context, Item, Notice, Rejection
from publisher.records import Person, Record
from publisher.store import Origin, Store
from publisher.store.merging import Outcome, merge

# Each batch is one transaction, short enough that the bots hardly wait for it.
BATCH = 2000
MAX_BATCH_CHARACTERS = 8 * 2**20

_SAME_WARNING = 5  # one warning is given this many times, and then only counted
_MAX_WARNINGS = 1000


@dataclass
class Report:
    outcome: Outcome = field(default_factory=Outcome)
    failures: list[str] = field(default_factory=list)  # why whole files could not be read
    _shown: list[str] = field(default_factory=list)
    _times: Counter[str] = field(default_factory=Counter)
    _unshown: Counter[str] = field(default_factory=Counter)

    def warn(self, place: str, message: str, *, repeats: int = _SAME_WARNING) -> None:
        if len(self._shown) >= _MAX_WARNINGS:
            self._unshown[message if message in self._times else "other warnings"] += 1
        elif self._times[message] >= repeats:
            self._unshown[message] += 1
        else:
            self._times[message] += 1
            self._shown.append(f"{place}: {message}")

    @property
    def warnings(self) -> list[str]:
        return self._shown + [f"and {count:,} more: {message}" for message, count in self._unshown.items()]

    @property
    def rejected(self) -> int:
        return self.outcome.persons.rejected + self.outcome.notes.rejected

    @property
    def changes(self) -> str:
        """What was written, in a few words, or "" if nothing was."""
        tallies = {"persons": self.outcome.persons, "notes": self.outcome.notes}
        counts = [
            (getattr(tally, how), f"{kind} {how}") for kind, tally in tallies.items() for how in ("added", "updated")
        ]
        return ", ".join(f"{count:,} {words}" for count, words in counts if count)

    @property
    def totals(self) -> str:
        lines = [
            f"{kind}: " + ", ".join(f"{count:,} {word}" for word, count in asdict(tally).items())
            for kind, tally in (("Persons", self.outcome.persons), ("Notes", self.outcome.notes))
        ]
        if self.outcome.placeholders:
            lines.append(f"Expired or deleted at their source: {self.outcome.placeholders:,}")
        return "\n".join(lines)

    def as_json(self) -> dict[str, object]:
        return {
            "persons": asdict(self.outcome.persons),
            "notes": asdict(self.outcome.notes),
            "warnings": self.warnings + self.failures,
        }


class _DryRun(Exception):
    pass


def context_for(store: Store, source: str) -> Context:
    return Context(source, store.now(), store.derive_id)


def import_items(
    store: Store, items: Iterable[Item], origin: Origin, report: Report, name: str, *, dry_run: bool = False
) -> None:
    """If the reader fails, whole batches stay and the rest is not stored: the import can simply be run again."""
    # In a large store a commit takes a third as long as reading its batch, and needs no interpreter. So it is
    # left to a thread while the next batch is read.
    commits: list[Future[None]] = []
    with ThreadPoolExecutor(1) as thread:
        try:
            for batch in _batches(items, report, name):
                if commits:
                    commits.pop().result()
                with suppress(_DryRun), ExitStack() as transaction:
                    tx = transaction.enter_context(store.write())
                    merge(tx, batch, origin, report.outcome)
                    if dry_run:
                        raise _DryRun
                    tx.finish()
                    commits.append(thread.submit(transaction.pop_all().close))
                for record_id, reason in report.outcome.kept:
                    report.warn(f"{name}, {record_id}", f"not updated: {reason}")
                report.outcome.kept.clear()
        finally:
            if commits:
                commits.pop().result()


def _batches(items: Iterable[Item], report: Report, name: str) -> Iterator[list[Record]]:
    """The records among `items`. The rest goes into `report`."""
    batch: list[Record] = []
    size = 0
    for item in items:
        if isinstance(item, Notice):
            report.warn(f"{name}, {item.place}" if item.place else name, item.message)
        elif isinstance(item, Rejection):
            (report.outcome.persons if item.kind == "person" else report.outcome.notes).rejected += 1
            report.warn(f"{name}, {item.place}", f"rejected: {item.message}", repeats=_MAX_WARNINGS)
        else:
            is_person = isinstance(item, Person)
            # Rather before a person than between them and their notes, which may hold their status.
            if len(batch) >= (BATCH if is_person else 2 * BATCH) or size > MAX_BATCH_CHARACTERS:
                yield batch
                batch, size = [], 0
            batch.append(item)
            size += len(item.description if isinstance(item, Person) else item.text)
    if batch:
        yield batch
