"""SIGKILL at seeded random moments of every kind of work: nine times each, 54 in all."""

import json
import multiprocessing
import random
import re
import signal
import time
from collections import Counter
from contextlib import closing
from itertools import count

import pytest
from lxml import etree

from publisher.formats.versions import PFIF_1_4
from publisher.formats.xml_writer import write_document
from publisher.index import SearchIndex
from publisher.records import Bundle
from publisher.sitegen import build
from publisher.store import reading
from publisher.store.database import system_clock
from publisher.store.removal import delete_persons
from tests.faults import work
from tests.feeds import chain
from tests.records import note, person, report, stored, take, tell

KILLS = 9

processes = multiprocessing.get_context("forkserver")
processes.set_forkserver_preload([work.__name__])


@pytest.fixture
def clock():
    return system_clock


@pytest.fixture
def database():
    return "sqlite"


@pytest.fixture
def registry(make_registry):
    return make_registry(toml='[deploy]\ntarget = "../www"')


class Killer:
    """Rounds go on until enough kills have met the work under way.

    One that comes too late teaches its length.
    """

    def __init__(self, registry, seed):
        self._folder, self._dice = registry.folder, random.Random(seed)
        self._kills, self._seconds = 0, None

    def rounds(self):
        for number in count():
            if self._kills == KILLS:
                return
            assert number < 10 * KILLS, "the work always ended before the kill"
            yield number

    def run(self, task, *arguments):
        started = processes.Event()
        child = processes.Process(target=work.run, args=(task, self._folder, started, *arguments))
        child.start()
        assert started.wait(120)
        start = time.monotonic()
        child.join(self._seconds and self._dice.random() * self._seconds)
        child.kill()
        child.join()
        assert child.exitcode in (0, -signal.SIGKILL)
        if child.exitcode:
            self._kills += 1
        else:
            self._seconds = time.monotonic() - start


def name_of(number):
    return "Zeb" + "".join("bdfgklmnpr"[int(digit)] + "a" for digit in f"{number:04}") + " Quist"


def add_people(registry, turn, size=6):
    numbers = range(turn * size, (turn + 1) * size)
    take(registry, *(record for n in numbers for record in (person(n, name_of(n)), note(n, on=n))))
    return numbers


def everything(registry):
    with registry.store.read() as connection:
        return reading.persons_where(connection), reading.notes_where(connection)


def contents(root):
    files = (path for path in root.rglob("*") if path.is_file() and not path.name.startswith("."))
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in files}


def assert_whole(root):
    """No file is cut short, and nothing points to somebody whose page is not there."""
    files = contents(root)
    for path, data in files.items():
        if path.endswith(".html"):
            assert data.rstrip().endswith(b"</html>"), path
        elif path.endswith(".xml"):
            etree.fromstring(data)
        elif path.endswith(".json"):
            json.loads(data)
        for page, code in re.findall(rb"(p/\w{3}\.html)#(\w{4}-\w{4})", data):
            assert code in files[page.decode()], path
    assert {"index.html", "search/rules.json"} <= files.keys()
    assert chain(root / "feeds/persons.xml")


def test_an_import(registry, tmp_path):
    killer, file = Killer(registry, 1), tmp_path / "list.xml"
    for turn in killer.rounds():
        bundles = [
            Bundle(person(n, name_of(n)), (note(n, on=n),))
            for n in range(turn * 100, (turn + 1) * 100)
        ]
        file.write_bytes(b"".join(write_document(bundles, PFIF_1_4)))
        killer.run(work.import_in_small_batches, file)
        people, notes = everything(registry)
        assert len(people) == len(notes)
        work.import_file(registry, file)
        assert [len(records) for records in everything(registry)] == [(turn + 1) * 100] * 2


def test_handling_messages(registry, tmp_path):
    code, killer = stored(registry, report(registry)).code, Killer(registry, 2)
    acknowledged, sent = tmp_path / "acknowledged", []

    def times_stored():
        return Counter(f"NOTE {code} {note.record.text}" for note in everything(registry)[1])

    for turn in killer.rounds():
        texts = [f"NOTE {code} In ward {turn}, bed {bed}" for bed in range(12)]
        sent += texts
        killer.run(work.answer, texts, acknowledged)
        assert (
            set(acknowledged.read_text().splitlines() if acknowledged.exists() else ())
            <= times_stored().keys()
        )
        work.answer(registry, texts, acknowledged)  # the provider delivers them all again
        assert times_stored() == Counter(sent)


def test_indexing(registry):
    killer = Killer(registry, 3)
    for turn in killer.rounds():
        numbers = add_people(registry, turn, size=40)
        killer.run(work.catch_up)
        with closing(SearchIndex(registry)) as index:
            for number in (0, numbers[0], numbers[-1]):
                assert index.search(name_of(number), 1).hits[0].person.name == name_of(number)
            index.catch_up()


def test_a_build(registry):
    build(registry)
    killer = Killer(registry, 4)
    for turn in killer.rounds():
        tell(
            registry,
            f"partner.example/p{add_people(registry, turn, size=2)[0]}",
            status="believed_alive",
        )
        killer.run(work.build)
        assert_whole(registry.public_folder)
        build(registry)
    again = build(registry, full=True)
    assert (again.written, again.removed) == ([], [])
    assert not list(registry.public_folder.rglob(".partial"))


def test_a_deploy(registry):
    work.send(registry)
    killer, online = Killer(registry, 5), registry.folder.parent / "www"
    for turn in killer.rounds():
        add_people(registry, turn, size=2)
        build(registry)
        killer.run(work.send)
        assert_whole(online)
        work.send(registry)
        assert contents(registry.public_folder).items() <= contents(online).items()


def test_a_purge(registry):
    add_people(registry, 0)
    killer = Killer(registry, 6)
    for turn in killer.rounds():
        name = name_of(5000 + turn)
        gone = report(registry, name)
        work.send(registry)
        work.catch_up(registry)
        with registry.store.write() as tx:
            delete_persons(tx, [reading.find_person(tx.connection, gone)])
        build(registry)
        killer.run(work.purge)
        assert_whole(registry.public_folder)
        work.purge(registry)
        trace = name.split()[0].lower().encode()
        assert [
            path for path, data in contents(registry.folder.parent).items() if trace in data.lower()
        ] == []
    assert len([person for person in everything(registry)[0] if not person.removal]) == 6
