"""Delete the rows that erasing people one by one does not reach."""

from sqlalchemy import delete

from publisher.records import domain_of
from publisher.store import Store, queries, reading
from publisher.store.removal import delete_persons
from publisher.store.schema import metadata
from publisher.store.schema.conversation import dialogues, replies
from publisher.store.schema.outbox import outbox

# The tables that a closed registry keeps: the placeholders with their change log, the audit log
# (which names nobody) and two cursors.
_KEPT_AFTER_CLOSING = ("log_head", "changes", "persons", "desk_log", "desk_cursor", "notifier")


def drop_leftovers(store: Store, *, in_use: bool) -> None:
    """Delete the short-lived rows that are tied to no person, yet may name somebody.

    If the store is `in_use`, people may be in mid-conversation, so current dialogues and unsent
    replies stay. `drop_mentions` has already deleted the few that name an erased person.
    """
    with store.write() as tx:
        # Position 0 stays, so that a message that comes again is still not stored twice.
        tx.connection.execute(
            delete(replies).where(replies.c.person_record_id == "", replies.c.position > 0)
        )
        tx.connection.execute(
            delete(outbox).where(outbox.c.expires <= tx.now, outbox.c.kind == "reply")
        )
        for table in metadata.tables.values():
            if column := table.info.get("transient"):
                tx.connection.execute(delete(table).where(table.c[column] <= tx.now))
        if not in_use:
            tx.connection.execute(delete(dialogues))
            tx.connection.execute(delete(outbox).where(outbox.c.kind == "reply"))


def erase_everything(store: Store) -> int:
    """Erase everybody and return how many people there were. Originals leave placeholders."""
    erased = 0
    with store.read() as connection:
        for batch in queries.undeleted_persons(connection):
            # Skip a clone's placeholder: our mirrors still need it as its home registry sent it.
            people = [
                person
                for person in batch
                if person.record.full_name or domain_of(person.record.record_id) == store.domain
            ]
            codes = [person.code for person in people]
            with store.write() as tx:
                delete_persons(tx, reading.persons_by_code(tx.connection, codes))
            erased += sum(bool(person.record.full_name) for person in people)
    with store.write() as tx:
        for table in metadata.tables.values():
            if table.name not in _KEPT_AFTER_CLOSING:
                tx.connection.execute(delete(table))
    return erased
