import random
from contextlib import closing

import pytest

from publisher import matching
from publisher.deploy import deploy, deploy_if_due
from publisher.errors import ReuniteError
from publisher.index import SearchIndex
from publisher.lifecycle import backup, purge, purge_if_due, purging, restore
from publisher.records.times import later
from publisher.registry import Registry
from publisher.sitegen import build
from publisher.store import reading, rows
from publisher.store.removal import delete_persons
from tests.publisher.deploy.sites import remove
from tests.records import note, person, public, take
from tests.traces import traces

WORDS = ["Zyxwab", "Quorlith"]


def follow_the_log(registry):
    build(registry)
    matching.catch_up(registry)
    with closing(SearchIndex(registry)) as index:
        index.catch_up()


@pytest.mark.parametrize("database", ["sqlite"])
def test_nothing_is_left_in_the_unused_parts_of_pages(registry):
    """SQLite leaves copies when many records of uneven size are changed and erased in turns."""
    chance = random.Random(7)

    def record(number, version):
        name = f"{'Zyxwab' if number % 3 else 'Staying'} Lima{number}"
        return person(
            number,
            name,
            description="word " * chance.randrange(120),
            source_date=f"2024-0{version}-01T00:00:00Z",
        )

    for version in (1, 2):
        take(registry, *(record(number, version) for number in chance.sample(range(600), 600)))
        follow_the_log(registry)
    doomed = chance.sample(
        [f"partner.example/p{number}" for number in range(600) if number % 3], 400
    )
    for ids in rows.chunks(doomed, 7):
        with registry.store.write() as tx:
            delete_persons(tx, list(reading.persons_by_id(tx.connection, ids).values()))
    build(registry)
    assert traces(registry.private_folder, WORDS)
    assert purge(registry).failures == []
    assert traces(registry.folder, WORDS) == {}
    assert "private/store.sqlite3" in traces(registry.folder, ["Staying"])


@pytest.mark.parametrize("database", ["sqlite"])
def test_backups_in_the_registry_lose_the_erased_and_keep_the_rest(registry, clock, tmp_path):
    take(
        registry,
        person(1),
        person(2, "Zyxwab Lima"),
        note(on=2, text="Quorlith"),
        note(2, text="At the gym"),
    )
    paths = backup(registry), backup(registry, registry.folder / "mine.zip")
    take(registry, person(3, "Came Later"))
    remove(registry, 2)
    done = purge(registry)
    assert (done.backups_cleaned, done.warnings, done.failures) == (2, [], [])
    assert traces(registry.folder, WORDS) == {}
    assert purge(registry).backups_cleaned == 0
    assert restore(tmp_path / "new", paths[0], clock).persons == 1
    with closing(Registry(tmp_path / "new", clock)) as restored:
        assert public(restored).timeline[0].text == "At the gym"
        assert take(restored, person(2, "Zyxwab Lima")).persons.added == 0


def test_old_versions_in_a_bucket_go_too(make_registry, s3):
    s3.keep_versions()
    registry = make_registry(toml=s3.toml)
    take(registry, person(1), person(2, "Zyxwab Quorlith"))
    deploy(registry)
    remove(registry, 2)
    deploy(registry)
    assert traces(s3.every_version(), WORDS)
    assert purge(registry).failures == []
    assert traces(s3.every_version(), WORDS) == {}
    assert "Ana Pérez" in s3.read("find/feeds/persons.xml").decode()


def test_serve_alone_has_the_expired_out_of_every_file_within_60_days(
    make_registry, clock, tmp_path
):
    registry = make_registry(toml='[deploy]\ntarget = "../www"')
    take(
        registry,
        person(1),
        person(2, "Zyxwab Quorlith", expiry_date=later(registry.store.now(), 22 * 86_400)),
    )
    for day in range(0, 22 + 60, 4):
        take(registry, note(day))  # never a quiet moment
        follow_the_log(registry)
        deploy_if_due(registry)
        purge_if_due(registry)
        if day == 28:  # the worst moment: they are hidden, but not erased yet
            assert traces([("backup", backup(registry).read_bytes())], WORDS)
        clock.advance(days=4)
    assert traces(tmp_path, WORDS) == {}
    assert public(registry)


def test_serve_rewrites_the_store_only_at_a_quiet_moment(registry, clock, monkeypatch):
    rewritten = []
    monkeypatch.setattr(purging, "_vacuum", rewritten.append)
    for days, busy, expected in [
        (1, False, 0),
        (7, True, 0),
        (1, False, 1),
        (1, False, 1),
        (28, True, 2),
        (-99, False, 2),
    ]:
        clock.advance(days=days)
        if busy:
            take(registry, person(days))
        purge_if_due(registry)
        assert len(rewritten) == expected + (days < 0)


def test_serve_does_not_rewrite_the_store_again_and_again_while_another_step_fails(
    registry, clock, monkeypatch
):
    rewritten = []
    monkeypatch.setattr(purging, "_vacuum", rewritten.append)
    registry.public_folder.write_text("A file where the site should be")
    clock.advance(days=8)
    for minutes, expected in [(0, 1), (1, 1), (60, 2)]:
        clock.advance(minutes=minutes)
        with pytest.raises(ReuniteError, match="public"):
            purge_if_due(registry)
        assert len(rewritten) == expected
    registry.public_folder.unlink()
    clock.advance(hours=1)
    purge_if_due(registry)
    assert len(rewritten) == 3


def test_purge_erases_the_expired_without_waiting(registry, clock):
    take(registry, person(2, "Zyxwab Quorlith", expiry_date=later(registry.store.now(), 60)))
    clock.advance(minutes=2)
    assert purge(registry).erased == 1
    assert traces(registry.folder, WORDS) == {}


def test_what_crashes_left_behind_goes(registry):
    for name in ("staged/store.sqlite3", "deploying/p/000.html", "backups/b.zip.reunite-partial"):
        (registry.private_folder / name).parent.mkdir(parents=True)
        (registry.private_folder / name).write_text("Zyxwab")
    purge(registry)
    assert traces(registry.folder, WORDS) == {}


@pytest.mark.parametrize("database", ["sqlite"])
def test_a_reader_that_holds_erased_rows_is_reported(registry, monkeypatch):
    monkeypatch.setattr(purging, "_WAIT_SECONDS", 0)
    take(registry, person(2, "Zyxwab Quorlith"))
    with registry.view.snapshot() as export:
        export.head()
        remove(registry, 2)
        assert "Purge again" in purge(registry).failures[0]
    assert purge(registry).failures == []


def test_the_command_does_what_it_can_and_says_what_it_could_not(make_registry, reunite):
    registry = make_registry(toml='[deploy]\ncommand = "exit 4"')
    take(registry, person(2, "Zyxwab Quorlith"))
    follow_the_log(registry)
    backup(registry).write_bytes(b"Half of a backup")
    (registry.folder / "hospital.csv").write_text("name\nZyxwab Quorlith")
    remove(registry, 2)
    told = reunite("-C", registry.folder, "purge", code=1).stderr
    for words in (
        "hospital.csv",
        "cannot be read",
        "exit code 4",
        "old deployments",
        "Not everything is erased",
    ):
        assert words in told
    assert list(traces(registry.folder, WORDS)) == ["hospital.csv"]
