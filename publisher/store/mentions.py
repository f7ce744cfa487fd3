"""Short-lived rows that are tied to no person, yet may name one: a half-typed report, a reply not yet sent."""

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
    """Drop those that share a word with one of these names. Dropping all would lose other people's reports."""
    names = " ".join(f"{person.full_name} {person.alternate_names}" for person in people)
    words = set(_WORD.findall(names.casefold()))
    for key, query in (
        (dialogues.c.sender, select(dialogues.c.sender, dialogues.c.state)),
        (
            outbox.c.id,
            select(outbox.c.id, outbox.c.text + " " + outbox.c.choices).where(
                outbox.c.kind == "reply"
            ),
        ),
    ):
        texts = tx.connection.execute(query).all() if words else []
        for chunk in rows.chunks(
            found for found, text in texts if words.intersection(_WORD.findall(text.casefold()))
        ):
            tx.connection.execute(delete(key.table).where(key.in_(chunk)))
