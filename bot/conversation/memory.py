"""What the conversation keeps between messages, and for how long."""

import json

from sqlalchemy import ColumnElement, Connection, Table, delete, insert, select

from bot.conversation.drafts import Action, Dialogue, Piece, reply_of
from bot.messages import Reply
from publisher.records.times import DAY, later
from publisher.store import Store, Transaction
from publisher.store.schema.conversation import dialogues, name_follows, replies, senders

DIALOGUE_SECONDS = 30 * 60
REPLY_SECONDS = DAY  # Telegram redelivers for this long
ANSWERED_SECONDS = 30 * DAY
SENDER_SECONDS = 365 * DAY


def read_dialogue(tx: Transaction, sender: str) -> Dialogue:
    query = select(dialogues.c.state).where(dialogues.c.sender == sender, dialogues.c.expires > tx.now)
    dialogue = Dialogue(**json.loads(tx.connection.scalar(query) or "{}"))
    return dialogue._replace(choices=tuple(Action(*choice) for choice in dialogue.choices))


def save_dialogue(tx: Transaction, sender: str, dialogue: Dialogue) -> None:
    tx.connection.execute(delete(dialogues).where(dialogues.c.sender == sender))
    if dialogue != Dialogue():
        state, expires = json.dumps(dialogue._asdict(), ensure_ascii=False), later(tx.now, DIALOGUE_SECONDS)
        row = insert(dialogues).values(sender=sender, person_record_id=dialogue.about, state=state, expires=expires)
        tx.connection.execute(row)


def read_reply(connection: Connection, message: str) -> Reply | None:
    columns = replies.c.person_record_id, replies.c.text, replies.c.answer
    rows = connection.execute(select(*columns).where(replies.c.message == message).order_by(replies.c.position)).all()
    return reply_of([Piece(*row) for row in rows[1:]]) if rows else None


def save_reply(tx: Transaction, message: str, pieces: list[Piece]) -> None:
    rows = [
        {
            "message": message,
            "position": position,
            "person_record_id": piece.about,
            "text": piece.text,
            "answer": piece.answer,
            "expires": later(tx.now, REPLY_SECONDS if position else ANSWERED_SECONDS),
        }
        for position, piece in enumerate([Piece("", ""), *pieces])
    ]
    tx.connection.execute(insert(replies), rows)


def sweep(store: Store) -> None:
    """Delete what has run out. It takes the write lock only when there is something to delete."""
    now = store.now()
    stale: list[tuple[Table, ColumnElement[bool]]] = [
        *((table, table.c.expires <= now) for table in (dialogues, replies, name_follows)),
        (senders, (senders.c.seen <= later(now, -SENDER_SECONDS)) & ~senders.c.blocked),
    ]
    with store.read() as connection:
        stale = [(table, old) for table, old in stale if connection.execute(select(table).where(old).limit(1)).first()]
    if stale:
        with store.write() as tx:
            for table, old in stale:
                tx.connection.execute(delete(table).where(old))
