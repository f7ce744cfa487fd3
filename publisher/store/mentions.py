"""Delete short-lived rows that are tied to no person, yet may name one.

Examples are a half-typed report and a reply that is not yet sent.
"""

import re
from collections.abc import Iterable

from sqlalchemy import delete, select

from publisher.records import Person
from publisher.store import rows
from publisher.store.log import Transaction
from publisher.store.schema.conversation import dialogues
from publisher.store.schema.outbox import outbox

_WORD = re.compile(r"\w{3,}|[^\x00-\u2e7f]{2}")  # two characters make a name in East Asian scripts


def drop_mentions(tx: Transaction, people: Iterable[Person]) -> None:
    """Delete the dialogues and unsent replies that share a word with these people's names.

    Deleting all of them would lose other people's reports.
    """
    names = " ".join(f"{person.full_name} {person.alternate_names}" for person in people)
    words = set(_WORD.findall(names.casefold()))
    if not words:
        return
    dialogue_texts = select(dialogues.c.sender, dialogues.c.state)
    outbox_texts = select(outbox.c.id, outbox.c.text + " " + outbox.c.choices)
    reply_texts = outbox_texts.where(outbox.c.kind == "reply")
    for key_column, query in ((dialogues.c.sender, dialogue_texts), (outbox.c.id, reply_texts)):
        texts = tx.connection.execute(query).all()
        keys = [key for key, text in texts if words.intersection(_WORD.findall(text.casefold()))]
        for chunk in rows.chunks(keys):
            tx.connection.execute(delete(key_column.table).where(key_column.in_(chunk)))
