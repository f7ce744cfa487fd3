"""People with phones, talking to the conversation directly."""

import itertools
import re
from dataclasses import replace

from sqlalchemy import delete, select

from bot import sms
from bot.capabilities import SMS
from bot.conversation import Conversation, notify
from bot.messages import Address, Incoming
from publisher.index import SearchIndex
from publisher.store import reading
from publisher.store.schema.outbox import outbox

CARRIER_SMS = replace(SMS, carrier_confirms_stop=True)


class Phones:
    def __init__(self, registry, channel="sms"):
        self.registry, self.channel = registry, channel
        self.index = SearchIndex(registry)
        self.conversation = Conversation(registry, self.index)
        self._ids, self._numbers = itertools.count(), {}

    def address(self, who):
        return Address(
            self.channel, self._numbers.setdefault(who, f"+1202555{len(self._numbers) + 100:04}")
        )

    def send(self, who, text, **more):
        more.setdefault("provider_capabilities", CARRIER_SMS if self.channel == "sms" else None)
        reply = self.conversation.answer(
            Incoming(self.address(who), f"m{next(self._ids)}", text, **more)
        )
        self._check(reply.text)
        assert all(len(choice.answer.encode()) <= 64 for choice in reply.choices)
        return reply

    def press(self, who, choice):
        return self.send(who, choice.answer)

    def pushed(self, who):
        notify(self.registry)
        theirs = outbox.c.address == self.address(who).id
        with self.registry.store.write() as tx:
            texts = list(
                tx.connection.scalars(select(outbox.c.text).where(theirs).order_by(outbox.c.id))
            )
            tx.connection.execute(delete(outbox).where(theirs))
        for text in texts:
            self._check(text)
        return texts

    def report(self, who, text, **more):
        """Send a report, and give its code."""
        reply = self.send(who, text, **more).text
        code = re.search(r"[0-9A-Z]{4}-[0-9A-Z]{4}", reply)
        assert code, reply
        return code[0]

    def public(self, code):
        with self.registry.view.snapshot() as view:
            return view.by_code(code)

    def everybody(self):
        with self.registry.view.snapshot() as view:
            return [person for batch in view.everybody() for person in batch]

    def notes(self, code):
        with self.registry.store.read() as connection:
            return reading.notes_of(
                connection, [reading.find_person(connection, code).record.person_record_id]
            )

    def _check(self, text):
        assert self.channel != "sms" or sms.segments(text) <= 4, text
        assert not any(number[2:] in text for number in self._numbers.values()), text
