"""A gateway wired to the stand-ins.

It runs either in this process, with its jobs run by hand, or as the real `reunite serve`.
"""

import io
import json
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
from lxml import etree
from PIL import Image

from bot.conversation import notify
from bot.messages import Choice, Reply
from bot.outbox import figures
from publisher.store import reading

GATEWAY_URL = "https://gateway.example.org/bots"  # as a proxy shows it: signed, and never called
ANA, LUIS = "+12025550111", "+12025550122"


class Posting:
    """What the providers do to a gateway."""

    def __init__(self, client, twilio, telegram, public_url):
        self.client, self.twilio, self.telegram, self.public_url = (
            client,
            twilio,
            telegram,
            public_url,
        )

    def post_form(self, form, query=""):
        signature = self.twilio.signature(f"{self.public_url}/twilio{query}", form)
        return self.client.post(f"/twilio{query}", data=form, headers=signature)

    def deliver(self, form):
        """The text of the TwiML reply."""
        response = self.post_form(form)
        assert response.status_code == 200, response.text
        assert response.headers["content-type"].startswith("text/xml")
        return etree.fromstring(response.content).findtext("Message", "")

    def sms(self, sender, body, **more):
        return self.deliver(self.twilio.text(sender, body, **more))

    def post_update(self, update):
        return self.client.post(
            "/telegram", content=json.dumps(update), headers=self.telegram.headers
        )


class Gateway(Posting):
    def __init__(self, client, twilio, telegram, services, jobs):
        super().__init__(client, twilio, telegram, GATEWAY_URL)
        self.services, self.registry = services, services.registry
        self.jobs = {job.name: job.run for job in jobs}

    def sent_after(self, update):
        """Deliver an update by webhook or polling, and return what Telegram is asked to send."""
        before = len(self.telegram.sent)
        if "poll telegram" in self.jobs:
            self.telegram.queue(update)
            self.jobs["poll telegram"]()
        else:
            assert self.post_update(update).status_code == 200
        self.jobs["send telegram"]()
        return self.telegram.sent[before:]

    def tell(self, update):
        replies = [as_reply(sent) for sent in self.sent_after(update)]
        assert len(replies) <= 1
        return replies[0] if replies else Reply("")

    def chat(self, chat, text=None, **more):
        return self.tell(self.telegram.update(chat, text, **more))

    def send_news(self):
        notify(self.registry)
        for name, run in self.jobs.items():
            if name.startswith("send "):
                run()

    def figures(self):
        with self.registry.store.read() as connection:
            return figures(connection, self.registry.store.now())


class Running(Posting):
    def __init__(self, process, url, log, twilio, telegram):
        super().__init__(httpx.Client(base_url=url, timeout=60), twilio, telegram, url)
        self.process, self.url, self.log = process, url, log


@contextmanager
def running(arguments, log, environment=(), twilio=None, telegram=None):
    """The installed command, from when it has printed its address."""
    command = [str(Path(sys.executable).with_name("reunite")), *map(str, arguments)]
    with log.open("a") as errors:
        env = os.environ | dict(environment)
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, env=env, text=True
        )
    with process:
        try:
            address = re.search(r"http://[\d.:]+", process.stdout.readline())
            assert address, log.read_text()
            server = Running(process, address[0], log, twilio, telegram)
            with server.client:
                yield server
        finally:
            process.terminate()
            try:
                process.wait(60)
            finally:
                process.kill()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


def as_reply(sent):
    rows = json.loads(sent.get("reply_markup", '{"inline_keyboard": []}'))["inline_keyboard"]
    return Reply(
        sent["text"],
        tuple(Choice(key["text"], key["callback_data"]) for row in rows for key in row),
    )


def code_in(text):
    return re.search(r"\b[0-9A-Z]{4}-[0-9A-Z]{4}\b", text)[0]


def stored(registry):
    """Every person and every note, private fields and all."""
    with registry.store.read() as connection:
        people = [person for batch in reading.all_persons(connection) for person in batch]
        return people, reading.notes_of(
            connection, [person.record.person_record_id for person in people]
        )


def camera_photo(size=(1600, 1200)):
    """A JPEG as a phone saves it: on its side, with where it was taken."""
    exif, jpeg = Image.Exif(), io.BytesIO()
    exif[0x0112], exif[0x010F] = 6, "Invented Camera Works"
    exif.get_ifd(0x8825).update({1: "N", 2: (10.0, 28.0, 50.0)})
    Image.new("RGB", size, "teal").save(
        jpeg, "JPEG", exif=exif, comment="taken at home", xmp=b"<x>at home</x>"
    )
    return jpeg.getvalue()
