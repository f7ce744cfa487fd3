"""Three registries, each pulling from the one before it, in any order and through crashes."""

import os
import random
from contextlib import ExitStack, suppress

import pytest

from publisher.federation.fetching import Limits
from publisher.federation.pulling import pull
from publisher.importing.report import ImportReport
from publisher.records import Note, Person, domain_of
from publisher.sitegen import build, builder, feeds
from publisher.store import Origin, Review, reading
from publisher.store.log import Transaction
from publisher.store.originals import add_note, add_person, correct_person
from publisher.store.removal import delete_persons, withdraw_notes
from publisher.store.review import review_note
from tests.api import api_of, key_of
from tests.documents import everybody
from tests.partner import serving
from tests.records import SMS, head, stored

NAMES = ["Ana Pérez", "Luis Mora", "Marta Gil", "山田 花子"]
STATUSES = ["believed_missing", "believed_alive", "information_sought", ""]


class Crash(BaseException):
    pass


class Member:
    """A registry, and the server that its follower pulls from.

    It serves static files, or the API with or without a key.
    """

    def __init__(self, registry, way, stack, chance):
        self.registry, self.way, self.chance = registry, way, chance
        self.domain, self.unreliable, self.cache = registry.settings.domain, True, {}
        self.server = stack.enter_context(serving())
        self.server.answers["*"] = self.answer
        if way == "files":
            self.url = f"{self.server.url}/"
        else:
            self.api = stack.enter_context(api_of(registry))
            key = key_of(registry, full=True) if way == "key" else ""
            self.url = f"{self.server.url}/feeds/person?max_results=3&key={key}"

    def answer(self, asked):
        if self.way == "files":
            path = self.registry.public_folder / (asked.path[1:])
            body = path.read_bytes() if path.is_file() else 404
            stale, self.cache[asked.path] = self.cache.get(asked.path, body), body
        else:
            stale = body = self.api.get(asked.path, params=asked.query).content
        if self.unreliable and self.chance.random() < 0.25:
            return self.chance.choice([503, 404, stale, stale, b"<feed"])
        return body

    def publish(self):
        if self.way == "files":
            build(self.registry)


class Ring:
    def __init__(self, members, chance):
        self.members, self.chance = members, chance
        self.names = {}  # what each living person's home registry last called them
        self.notes = {}  # note id: (person id, text)

    def act(self, member):
        registry, chance = member.registry, self.chance
        known = [one.person_record_id for one in everybody(registry)]
        own = [one for one in known if domain_of(one) == member.domain]
        said = [
            one
            for one, (on, text) in self.notes.items()
            if domain_of(one) == member.domain and on in known and text
        ]
        deed = chance.choice(
            [
                "add",
                *["note"] * 3 * bool(known),
                *["correct", "delete"] * bool(own),
                *["retract"] * bool(said),
            ]
        )
        origin, text = chance.choice([SMS, Origin()]), "".join(chance.choices("abcdefgh", k=8))
        if (
            deed == "note"
        ):  # PFIF's dates cannot order two notes of one second, so registries may differ on those
            registry.store.clock.advance(seconds=1)
        with registry.store.write() as tx:
            if deed == "add":
                record = add_person(
                    tx,
                    Person(full_name=chance.choice(NAMES), age=chance.choice(["", "40"])),
                    origin,
                ).record
                self.names[record.person_record_id] = record.full_name
            elif deed == "note":
                note = Note(
                    person_record_id=chance.choice(known), status=chance.choice(STATUSES), text=text
                )
                self.notes[add_note(tx, note, origin).record.note_record_id] = (
                    note.person_record_id,
                    text,
                )
            elif deed == "correct":
                record = stored(registry, chance.choice(own)).record._replace(
                    full_name=f"Rosa {text}"
                )
                self.names[correct_person(tx, record).record.person_record_id] = record.full_name
            elif deed == "delete":
                gone = stored(registry, chance.choice(own))
                delete_persons(tx, [gone])
                del self.names[gone.record.person_record_id]
            else:
                note_id = chance.choice(said)
                self.notes[note_id] = self.notes[note_id][0], ""
                if chance.random() < 0.5:
                    review_note(tx, note_id, Review.REJECTED)
                else:
                    withdraw_notes(tx, list(reading.notes_by_id(tx.connection, [note_id]).values()))

    def pull(self, member, **limits):
        source = self.members[self.members.index(member) - 1]
        before, report = originals(member), ImportReport()
        try:
            return pull(member.registry.store, source.url, Limits(**limits), report), report
        finally:
            # Only another registry's word can remove a note of ours: by deleting the person that it
            # is on.
            after = originals(member)
            assert after.items() <= before.items()
            assert all(
                before[lost].person_record_id not in self.names
                for lost in before.keys() - after.keys()
            )

    def crashing_pull(self, member):
        """Dies just before one of its commits: of records, or of its place."""
        finish, commits = Transaction.finish, iter(range(self.chance.randrange(5)))

        def finish_or_die(tx):
            if next(commits, None) is None:
                raise Crash
            finish(tx)

        with pytest.MonkeyPatch.context() as patch, suppress(Crash):
            patch.setattr(Transaction, "finish", finish_or_die)
            self.pull(member)

    def round(self):
        results = []
        for member in self.chance.sample(self.members, 3):
            self.members[self.members.index(member) - 1].publish()
            results.append(self.pull(member))
        return results


def only_feeds(monkeypatch):
    """Leave out of a build all that mirrors do not read."""

    def of_changes(job, renderer, cursor):
        feeds.write_feeds(job, feeds.page_of(cursor), job.view.changes_after(cursor).replaced)

    monkeypatch.setattr(builder, "Renderer", lambda *_: None)
    monkeypatch.setattr(builder, "_publish_changes", of_changes)
    monkeypatch.setattr(builder, "_publish_all", lambda job, *_: feeds.write_feeds(job, 0, ()))


def originals(member):
    with member.registry.store.read() as connection:
        rows = [*reading.persons_where(connection), *reading.notes_where(connection)]
    return {
        row.record[0]: row.record._replace(entry_date="")
        for row in rows
        if domain_of(row.record[0]) == member.domain
    }


SEEDS = int(os.environ.get("RING_SEEDS", "3"))
WAYS = [("files",) * 3, ("files", "api", "key"), ("api",) * 3, ("key", "files", "files")]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_ring_converges_and_falls_silent(make_registry, clock, monkeypatch, seed):
    monkeypatch.setattr(feeds, "PAGE", 6)
    only_feeds(monkeypatch)
    chance = random.Random(seed)
    with ExitStack() as stack:
        ways = zip("abc", WAYS[seed % len(WAYS)], strict=True)
        ring = Ring(
            [Member(make_registry(f"{name}.example"), way, stack, chance) for name, way in ways],
            chance,
        )
        for _ in range(60):
            member = chance.choice(ring.members)
            clock.advance(seconds=chance.choice([0, 0, 1, 90]))
            steps = [
                ring.act,
                Member.publish,
                ring.pull,
                ring.crashing_pull,
                lambda one: ring.pull(one, pages=2),
            ]
            chance.choices(steps, [10, 3, 4, 2, 1])[0](member)

        for member in ring.members:
            member.unreliable = False
        for _ in range(
            4
        ):  # two hops to reach everybody, one for the echo, and one to see that it was one
            ring.round()
        expected = {
            note_id: text for note_id, (on, text) in ring.notes.items() if on in ring.names and text
        }
        for member in ring.members:
            people = everybody(member.registry)
            assert {one.person_record_id: one.name for one in people} == ring.names
            assert {
                note.note_record_id: note.text for one in people for note in one.timeline
            } == expected
        shown = [
            {(one.code, one.status, one.unverified) for one in everybody(member.registry)}
            for member in ring.members
        ]
        assert shown[0] == shown[1] == shown[2]

        logs = [head(member.registry) for member in ring.members]
        for member in ring.members:
            member.server.statuses.clear()
        clock.advance(hours=1)
        assert [(result.failure, report.warnings) for result, report in ring.round()] == [
            ("", [])
        ] * 3
        assert [head(member.registry) for member in ring.members] == logs
        assert all(
            set(member.server.statuses) == {304} for member in ring.members if member.way == "files"
        )
