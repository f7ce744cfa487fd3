"""Store the dialogue state and the replies between messages, and delete them when they expire."""

import json

from sqlalchemy import ColumnElement, Connection, Table, delete, select

from bot.conversation.drafts import Action, Dialogue, ReplyPart, reply_of
from bot.messages import Reply
from publisher.records.times import DAY, later
from publisher.store import Store, Transaction, rows
from publisher.store.schema.conversation import dialogues, name_follows, replies, senders

DIALOGUE_SECONDS = 30 * 60
REPLY_SECONDS = DAY  # a provider may deliver a message again for this long
ANSWERED_SECONDS = 30 * DAY
SENDER_SECONDS = 365 * DAY


def read_dialogue(tx: Transaction, sender: str) -> Dialogue:
    row = rows.first(tx.connection, dialogues, sender=sender)
    dialogue = Dialogue(**json.loads(row.state)) if row and row.expires > tx.now else Dialogue()
    return dialogue._replace(choices=tuple(Action(*choice) for choice in dialogue.choices))


def save_dialogue(tx: Transaction, sender: str, dialogue: Dialogue) -> None:
    if dialogue == Dialogue():
        rows.remove(tx.connection, dialogues, sender=sender)
    else:
        state = json.dumps(dialogue._asdict(), ensure_ascii=False)
        expires = later(tx.now, DIALOGUE_SECONDS)
        rows.put(
            tx.connection,
            dialogues,
            sender=sender,
            person_record_id=dialogue.about,
            state=state,
            expires=expires,
        )


def read_reply(connection: Connection, message: str) -> Reply | None:
    kept = sorted(rows.matching(connection, replies, message=message), key=lambda row: row.position)
    if not kept:
        return None
    # The first row only records that the message was answered.
    return reply_of([ReplyPart(row.person_record_id, row.text, row.answer) for row in kept[1:]])


def save_reply(tx: Transaction, message: str, pieces: list[ReplyPart]) -> None:
    expires = later(tx.now, REPLY_SECONDS)
    kept = [(message, position, *piece, expires) for position, piece in enumerate(pieces, 1)]
    # An empty first row outlives the text, to record that the message was answered.
    answered = (message, 0, *ReplyPart("", ""), later(tx.now, ANSWERED_SECONDS))
    rows.add(tx.connection, replies, [answered, *kept])


def sweep(store: Store) -> None:
    """Delete what has expired. The write lock is taken only when there is something to delete."""
    now = store.now()
    stale: list[tuple[Table, ColumnElement[bool]]] = [
        *((table, table.c.expires <= now) for table in (dialogues, replies, name_follows)),
        (senders, (senders.c.seen <= later(now, -SENDER_SECONDS)) & ~senders.c.blocked),
    ]
    with store.read() as connection:
        stale = [
            (table, old)
            for table, old in stale
            if connection.execute(select(table).where(old).limit(1)).first()
        ]
    if stale:
        with store.write() as tx:
            for table, old in stale:
                tx.connection.execute(delete(table).where(old))
