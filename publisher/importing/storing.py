"""Screen the records that a reader yields, and store them a batch at a time."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import NamedTuple

from publisher.formats.items import Context, Item, Notice, Rejection
from publisher.importing.barred import Barred
from publisher.importing.report import ImportReport
from publisher.intake.records import screen_note, screen_person
from publisher.intake.statuses import read_status
from publisher.records import Note, Person, Record
from publisher.records.screening import CLEAN, Doubt, Screening
from publisher.store import Origin, Store, Transaction
from publisher.store.merging import merge

# Each batch is one transaction, short enough that the bots hardly wait for it.
BATCH = 2000
MAX_BATCH_CHARACTERS = 8 * 2**20

# The warning that the operator gets for each doubt about a record.
WARNINGS: dict[str, str] = {
    Doubt.DEATH: (
        'it may speak of a death, so its words and "alive" are withheld until a reviewer decides'
    ),
    Doubt.FOUND: (
        'it may say that the person was found, so "missing" is withheld until a reviewer decides'
    ),
    Doubt.ILLNESS: "its words speak of an illness, and are withheld until a reviewer decides",
    Doubt.MONEY: "its words speak of money, and are withheld until a reviewer decides",
    Doubt.REFUSAL: "it says that the person does not want to be published, so they are not",
    Doubt.REMOVED: (
        "it matches somebody who was erased or hidden here, "
        "and is unpublished until a reviewer decides"
    ),
}

Inspect = Callable[[Transaction, list[Record]], None]


class Screened(NamedTuple):
    """A record that was screened with the rest of its row."""

    record: Record
    screening: Screening


class Batch(NamedTuple):
    records: list[Record]
    screenings: dict[Record, Screening]  # only for the records in which something was found


class _DryRun(Exception):
    pass


def context_for(store: Store, source: str) -> Context:
    return Context(source, store.now(), store.derive_id, read_status)


def load_barred(store: Store) -> Barred:
    with store.read() as connection:
        return Barred(connection, store.digest, store.now())


def screen(record: Record, barred: Barred) -> Screening:
    """Screen a record from a partner or a file, and check a person against those barred."""
    if isinstance(record, Note):
        return screen_note(record)
    screening = screen_person(record)
    return screening.with_doubt(Doubt.REMOVED) if barred.matches(record) else screening


def import_items(
    store: Store,
    items: Iterable[Item | Screened],
    origin: Origin,
    report: ImportReport,
    name: str,
    *,
    dry_run: bool = False,
    inspect: Inspect | None = None,
) -> None:
    """Screen and store `items`, and add the outcome and the warnings to `report`.

    If the reader fails, whole batches stay and the rest is not stored, so the import can simply be
    run again. `inspect` sees each batch as it is stored, even in a dry run.
    """
    # In a large store a commit takes a third as long as reading its batch, and does not hold the
    # interpreter lock. So a thread commits while the next batch is read.
    commits: list[Future[None]] = []
    with ThreadPoolExecutor(1) as thread:
        try:
            for batch in _batches(items, load_barred(store), report, name):
                if commits:
                    commits.pop().result()
                with suppress(_DryRun), ExitStack() as transaction:
                    tx = transaction.enter_context(store.write())
                    merge(tx, batch.records, origin, report.outcome, batch.screenings)
                    if inspect:
                        inspect(tx, batch.records)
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


def _batches(
    items: Iterable[Item | Screened], barred: Barred, report: ImportReport, name: str
) -> Iterator[Batch]:
    """Yield the records among `items` in batches, and put notices and rejections in `report`."""
    batch, size = Batch([], {}), 0
    for item in items:
        if isinstance(item, Notice):
            report.warn(f"{name}, {item.place}" if item.place else name, item.message)
            continue
        if isinstance(item, Rejection):
            tally = report.outcome.persons if item.kind == "person" else report.outcome.notes
            tally.rejected += 1
            report.warn(f"{name}, {item.place}", f"rejected: {item.message}")
            continue
        record, screening = item if isinstance(item, Screened) else (item, screen(item, barred))
        # Prefer to end a batch before a person, not between them and their notes, which may hold
        # their status.
        is_person = isinstance(record, Person)
        if len(batch.records) >= (BATCH if is_person else 2 * BATCH) or size > MAX_BATCH_CHARACTERS:
            yield batch
            batch, size = Batch([], {}), 0
        batch.records.append(record)
        size += len(record.description if isinstance(record, Person) else record.text)
        if screening is not CLEAN:
            batch.screenings[record] = screening
            size += len(screening.remarks)
            if not isinstance(item, Screened):  # a list's reader gives its own warnings
                for doubt in sorted(screening.doubts & WARNINGS.keys()):
                    report.warn(f"{name}, {record.record_id}", WARNINGS[doubt])
    if batch.records:
        yield batch
