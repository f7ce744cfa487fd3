"""Put a message in the outbox."""

import json
from typing import Literal

from sqlalchemy import delete, insert

from bot.capabilities import capabilities_of
from bot.messages import Address, Reply
from bot.outbox.recipients import is_opted_out
from publisher.records.times import DAY, later
from publisher.store import Transaction
from publisher.store.schema.outbox import outbox

Kind = Literal["reply", "relay", "news"]

# A reply answers a question that is soon forgotten. News is worth having late.
_LIFETIME: dict[Kind, int] = {"reply": 60 * 60, "relay": 7 * DAY, "news": 7 * DAY}


def enqueue(
    tx: Transaction, to: Address, reply: Reply, *, about: str = "", kind: Kind = "news"
) -> bool:
    """Store a message, to be sent once `tx` commits.

    Returns False if `to` has opted out or cannot be written to.

    `about` is the person_record_id of the person whom the text names. The message is erased with
    them, and is not sent once they have left the public view. News of a person replaces older news
    of them that has not gone yet.
    """
    if not reply.text or not capabilities_of(to.channel).push:
        return False
    if kind != "reply" and is_opted_out(tx.connection, to):
        return False
    key = {"channel": to.channel, "address": to.id, "kind": kind, "person_record_id": about}
    if kind == "news" and about:
        tx.connection.execute(delete(outbox).filter_by(**key))
    row = insert(outbox).values(
        **key,
        text=reply.text,
        choices=json.dumps(reply.choices, ensure_ascii=False),
        state="waiting",
        due=tx.now,
        expires=later(tx.now, _LIFETIME[kind]),
        attempts=0,
    )
    tx.connection.execute(row)
    return True
