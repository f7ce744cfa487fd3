"""The work that gets killed. A fork server imports this once, to save each start-up."""

import os
from contextlib import closing

from bot.conversation import Conversation
from bot.messages import Address, Incoming
from publisher import deploy, lifecycle, sitegen
from publisher.formats.xml_reader import read_xml
from publisher.importing import storing
from publisher.index import SearchIndex
from publisher.names.tables import letter_tables
from publisher.registry import Registry
from publisher.store import Origin

letter_tables()


def run(task, folder, started, *arguments):
    with closing(Registry(folder)) as registry:
        started.set()
        task(registry, *arguments)


def import_file(registry, path):
    with path.open("rb") as stream:
        items = read_xml(stream, storing.context_for(registry.store, "list"))
        storing.import_items(
            registry.store, items, Origin(source="list"), storing.ImportReport(), "list"
        )


def import_in_small_batches(registry, path):
    storing.BATCH = 10
    import_file(registry, path)


def answer(registry, texts, acknowledged):
    with closing(SearchIndex(registry)) as index, acknowledged.open("a") as file:
        conversation = Conversation(registry, index)
        for number, text in enumerate(texts):
            conversation.answer(Incoming(Address("sms", f"+120255501{number:02}"), text, text))
            os.write(file.fileno(), f"{text}\n".encode())


def catch_up(registry):
    with closing(SearchIndex(registry)) as index:
        index.catch_up()


def build(registry):
    sitegen.build(registry)


def send(registry):
    deploy.deploy(registry)


def purge(registry):
    assert not lifecycle.purge(registry).failures
