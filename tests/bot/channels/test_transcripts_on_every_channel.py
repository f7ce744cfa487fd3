"""The conversation's transcripts, through the providers' own libraries."""

import pytest

from bot.messages import Reply
from tests.bot.transcripts.player import SETTINGS, TRANSCRIPTS, play
from tests.bot.wired import as_reply


class Driver:
    def __init__(self, gateway, clock, outgoing):
        self.gateway, self._clock, self._outgoing = gateway, clock, outgoing
        self._people, self._pushed = {}, []

    def number(self, who):
        return self._people.setdefault(who, 12025550110 + len(self._people))

    def pushed(self, who):
        while True:
            before = len(self._outgoing)
            self._clock.advance(seconds=2)
            self.gateway.send_news()
            if len(self._outgoing) == before:
                break
            self._pushed += map(self.addressed, self._outgoing[before:])
        theirs = [text for number, text in self._pushed if number == self.number(who)]
        self._pushed = [
            (number, text) for number, text in self._pushed if number != self.number(who)
        ]
        return theirs


class ByTwilio(Driver):
    def __init__(self, gateway, clock, prefix):
        super().__init__(gateway, clock, gateway.twilio.sent)
        self._prefix = prefix

    def send(self, who, text):
        return Reply(self.gateway.sms(f"{self._prefix}+{self.number(who)}", text))

    def addressed(self, sent):
        return int(sent["To"].removeprefix(self._prefix)), sent["Body"]


class ByTelegram(Driver):
    def __init__(self, gateway, clock):
        super().__init__(gateway, clock, gateway.telegram.sent)

    def send(self, who, text):
        return self._reply_to(who, self.gateway.telegram.update(self.number(who), text))

    def press(self, who, choice):
        return self._reply_to(who, self.gateway.telegram.press(self.number(who), choice.answer))

    def addressed(self, sent):
        return int(sent["chat_id"]), sent["text"]

    def _reply_to(self, who, update):
        """Replies go first: whatever else the courier takes along was pushed."""
        sent = self.gateway.sent_after(update)
        reply = next((one for one in sent if one["chat_id"] == str(self.number(who))), None)
        self._pushed += [self.addressed(one) for one in sent if one is not reply]
        return as_reply(reply) if reply else Reply("")


@pytest.mark.parametrize("channel", ["sms", "whatsapp", "telegram webhook", "telegram polling"])
@pytest.mark.parametrize("transcript", TRANSCRIPTS, ids=lambda path: path.stem)
def test_transcript(transcript, channel, make_gateway, clock):
    gateway = make_gateway(
        unset=["TELEGRAM_WEBHOOK_SECRET"] if "polling" in channel else [], **SETTINGS
    )
    prefix = "whatsapp:" if channel == "whatsapp" else ""
    play(
        transcript,
        ByTelegram(gateway, clock) if "telegram" in channel else ByTwilio(gateway, clock, prefix),
    )
