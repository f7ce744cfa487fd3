"""Open a backup as a temporary store of its own, called the stage.

There it is checked and upgraded, and the people who were removed since are taken out of it.
"""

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
    """Remove the staged store, even one left by a crash, and return its folder's path.

    The caller must hold the upkeep lock.
    """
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
        # Opening it upgrades an older format. The expiry of 0 days is never used, as no record that
        # needs one is added.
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
            schema = MetaData()
            schema.reflect(connection, only=lambda name, _: name != "alembic_version")
            for table in schema.tables.values():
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


def carry_removals(live: Connection, stage: Store) -> int:
    """Erase or hide in `stage` whatever is erased or hidden in the `live` store.

    Return how many people were erased.
    """
    _continue_log(live, stage)
    erased = 0
    with stage.write() as tx:
        for people in queries.erased_or_unpublished_persons(live):
            erased += _carry_persons(tx, people)
        for hidden in queries.withdrawn_or_rejected_notes(live):
            by_id = {note.record.note_record_id: note for note in hidden}
            staged_notes = reading.notes_by_id(tx.connection, by_id)
            pairs = [(old, by_id[note_id]) for note_id, old in staged_notes.items()]
            tx.put_notes(
                [new._replace(seq=old.seq) for old, new in pairs if old.review != new.review]
            )
            dropped = {old.record.photo_url for old, new in pairs if not new.record.photo_url}
            tx.connection.execute(delete(photos).where(photos.c.path.in_(dropped)))
    return erased


def carry_placeholders(public_folder: Path, seq: int, stage: Store) -> int:
    """Erase in `stage` the people who have a placeholder in the feeds after log entry `seq`.

    This is for when the store is lost, and only its site still shows who was removed. Return how
    many people were erased.
    """
    erased = 0
    for path in sorted(public_folder.glob("feeds/download/pfif-*.xml")):
        if path.name >= f"pfif-{seq // PAGE + 1:05}":
            with suppress(ReuniteError), path.open("rb") as stream, stage.write() as tx:
                items = read_xml(stream, context_for(stage, path.name))
                gone = [
                    item.person_record_id
                    for item in items
                    if isinstance(item, Person) and item.is_placeholder
                ]
                found = reading.persons_by_id(tx.connection, gone).values()
                people = [person for person in found if not person.removal]
                delete_persons(tx, people)
                erased += len(people)
    return erased


def _carry_persons(tx: Transaction, people: list[StoredPerson]) -> int:
    ids = [person.record.person_record_id for person in people]
    staged_persons = reading.persons_by_id(tx.connection, ids)
    gone, hidden, erased = [], [], 0
    for new in people:
        old = staged_persons.get(new.record.person_record_id)
        if new.record.full_name:  # not erased, so marked do-not-publish
            if old and not old.do_not_publish and not old.removal:
                hidden.append(new._replace(seq=old.seq, code=old.code))
        elif old is None:  # added and erased since the backup: no import may bring them back either
            gone.append(new._replace(seq=0, code=""))
        elif old.record.full_name or old.removal != new.removal:
            gone.append(new._replace(seq=old.seq, code=old.code))
            erased += bool(old.record.full_name)
    tx.republish(person.record.person_record_id for person in hidden)
    tx.put_persons(hidden)
    erase(tx, gone)
    return erased


def _continue_log(live: Connection, stage: Store) -> None:
    """Move the stage's change log on to where the live one ends.

    That way no page of a feed is used twice, and no `entry_date` goes backwards.
    """
    seq, entry_date = reading.head(live)
    with stage.write() as tx:
        head = tx.connection.execute(select(log_head)).one()
        tx.connection.execute(update(log_head).values(entry_date=max(entry_date, head.entry_date)))
        if seq > head.seq:  # add an entry about nobody, or a cursor could never reach the head
            tx.connection.execute(insert(changes).values(seq=seq, person_record_id="", replaces=0))
            tx.connection.execute(update(log_head).values(seq=seq))
