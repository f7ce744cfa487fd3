"""A backup opened as a store of its own, where it is checked, upgraded and rid of those who have gone since."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from alembic import util
from sqlalchemy import URL, Connection, MetaData, create_engine, delete, insert, select, update
from sqlalchemy.exc import StatementError

from publisher.errors import ReuniteError
from publisher.formats.xml_reader import read_xml
from publisher.importing.storing import context_for
from publisher.lifecycle.archive import Archive
from publisher.records import Person
from publisher.sitegen.feeds import PAGE
from publisher.store import Store, StoredPerson, Transaction, queries, reading
from publisher.store.database import Clock, migrate
from publisher.store.removal import delete_persons, erase
from publisher.store.schema import changes, log_head, photos


def clear_stage(private_folder: Path) -> Path:
    """Remove the staged store, also one that a crash left. The caller holds the upkeep lock."""
    folder = private_folder / "staged"
    if folder.exists():
        shutil.rmtree(folder)
    return folder


@contextmanager
def staged(archive: Archive, private_folder: Path, clock: Clock) -> Iterator[Store]:
    folder = clear_stage(private_folder)
    folder.mkdir()
    url = URL.create("sqlite", database=str(folder / "store.sqlite3"))
    try:
        _load(archive, url)
        # Opening it brings an older format up to date. Nothing is added to it that would need an expiry.
        with closing(Store(url, archive.manifest.domain, 0, clock)) as store:
            yield store
    finally:
        clear_stage(private_folder)


def _load(archive: Archive, url: URL) -> None:
    engine = create_engine(url, hide_parameters=True)
    try:
        with engine.begin() as connection:
            for pragma in ("journal_mode = OFF", "synchronous = OFF", "cache_size = -65536"):
                connection.exec_driver_sql(f"PRAGMA {pragma}")
            migrate(connection, archive.manifest.store_format)
            then = MetaData()
            then.reflect(connection, only=lambda name, _: name != "alembic_version")
            for table in then.tables.values():
                connection.execute(delete(table))
                archive.load(connection, table)
    except util.CommandError as error:
        raise ReuniteError(
            f"{archive.path} was made by a newer Reunite. Upgrade Reunite."
        ) from error
    except StatementError as error:
        raise ReuniteError(f"{archive.path} could not be unpacked: {error.orig}.") from error
    finally:
        engine.dispose()


def carry_removals(present: Connection, stage: Store) -> int:
    """Erase or hide in `stage` whatever is erased or hidden in the `present` store. Returns how many people went."""
    _continue_log(present, stage)
    went = 0
    with stage.write() as tx:
        for people in queries.erased_or_unpublished_persons(present):
            went += _carry_persons(tx, people)
        for hidden in queries.withdrawn_or_rejected_notes(present):
            by_id = {note.record.note_record_id: note for note in hidden}
            pairs = [
                (then, by_id[note_id])
                for note_id, then in reading.notes_by_id(tx.connection, by_id).items()
            ]
            tx.put_notes(
                [now._replace(seq=then.seq) for then, now in pairs if then.review != now.review]
            )
            dropped = {then.record.photo_url for then, now in pairs if not now.record.photo_url}
            tx.connection.execute(delete(photos).where(photos.c.path.in_(dropped)))
    return went


def carry_placeholders(public_folder: Path, seq: int, stage: Store) -> int:
    """With the store lost, its site still tells who left after log entry `seq`. Returns how many people went."""
    went = 0
    for path in sorted(public_folder.glob("feeds/download/pfif-*.xml")):
        if path.name >= f"pfif-{seq // PAGE + 1:05}":
            with suppress(ReuniteError), path.open("rb") as stream, stage.write() as tx:
                items = read_xml(stream, context_for(stage, path.name))
                gone = [
                    item.person_record_id
                    for item in items
                    if isinstance(item, Person) and item.is_placeholder
                ]
                people = [
                    then
                    for then in reading.persons_by_id(tx.connection, gone).values()
                    if not then.removal
                ]
                delete_persons(tx, people)
                went += len(people)
    return went


def _carry_persons(tx: Transaction, people: list[StoredPerson]) -> int:
    old = reading.persons_by_id(
        tx.connection, [person.record.person_record_id for person in people]
    )
    gone, hidden, went = [], [], 0
    for now in people:
        then = old.get(now.record.person_record_id)
        if now.record.full_name:
            if then and not then.do_not_publish and not then.removal:
                hidden.append(now._replace(seq=then.seq, code=then.code))
        elif then is None:  # came and went since the backup: no import may bring them back either
            gone.append(now._replace(seq=0, code=""))
        elif then.record.full_name or then.removal != now.removal:
            gone.append(now._replace(seq=then.seq, code=then.code))
            went += bool(then.record.full_name)
    tx.republish(person.record.person_record_id for person in hidden)
    tx.put_persons(hidden)
    erase(tx, gone)
    return went


def _continue_log(present: Connection, stage: Store) -> None:
    """Go on from where the present log ends, so that no feed's page is used twice and no `entry_date` goes back."""
    seq, entry_date = reading.head(present)
    with stage.write() as tx:
        then = tx.connection.execute(select(log_head)).one()
        tx.connection.execute(update(log_head).values(entry_date=max(entry_date, then.entry_date)))
        if seq > then.seq:  # an entry about nobody, or a cursor could never reach the head
            tx.connection.execute(insert(changes).values(seq=seq, person_record_id="", replaces=0))
            tx.connection.execute(update(log_head).values(seq=seq))
