import hashlib
import json
import shutil
import threading
import zipfile
from contextlib import closing

import pytest
from sqlalchemy import update

from publisher.errors import ReuniteError
from publisher.index import SearchIndex
from publisher.lifecycle import backup, restore, serving
from publisher.lifecycle.restoring import NEVER_ROLLED_BACK
from publisher.registry import Registry
from publisher.sitegen import build
from publisher.store import Review, reading
from publisher.store.imports import begin_import
from publisher.store.originals import add_photo
from publisher.store.removal import delete_persons, withdraw_notes
from publisher.store.review import review_note, review_person
from publisher.store.schema import metadata
from tests.publisher.deploy.sites import files_in, remove
from tests.publisher.lifecycle.tables import RECORDS, everything, fill_other_tables
from tests.records import head, note, person, public, records_in, report, stored, take, tell
from tests.traces import traces


@pytest.fixture
def registry(registry):
    take(
        registry,
        person(1, "Ana Pérez"),
        person(2, "Zyxwab Quorlith"),
        note(text='Line one\n\u2028"two" 😀'),
    )
    return registry


@pytest.fixture
def reopen(clock):
    return lambda folder: closing(Registry(folder, clock))


def repack(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("reunite-backup.json"))
    change(members, manifest)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"reunite-backup.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)


@pytest.mark.parametrize(("database", "into"), [("sqlite", "postgresql"), ("postgresql", "sqlite")])
def test_a_restore_into_another_database_gives_back_every_row_and_the_same_site(
    registry, into, postgres, monkeypatch, tmp_path, clock, reopen
):
    with registry.store.write() as tx:
        add_photo(tx, "partner.example/p1", bytes(range(256)))
    fill_other_tables(registry)
    (registry.folder / "templates/site").mkdir(parents=True)
    (registry.folder / "templates/site/extra.css").write_text("h1{color:teal}")
    build(registry)
    path = backup(registry)
    assert path.stat().st_mode & 0o077 == 0
    monkeypatch.setenv(
        "REUNITE_DATABASE_URL", postgres.new_database() if into == "postgresql" else ""
    )
    assert restore(tmp_path / "new", path, clock).persons == 2
    with reopen(tmp_path / "new") as restored:
        assert all(everything(registry).values())
        assert everything(restored) == everything(registry)
        assert files_in(restored.public_folder) == files_in(registry.public_folder)
        assert restored.store.derive_id("person", "x") == registry.store.derive_id("person", "x")
        assert begin_import(restored.store, "list.csv") == 2  # numbering goes on


@pytest.mark.parametrize("database", ["sqlite"])
def test_a_backup_made_while_people_write_is_one_moment(registry, tmp_path, clock, reopen):
    stop = threading.Event()

    def write():
        while not stop.is_set():
            tell(registry, report(registry), text="Seen")

    writer = threading.Thread(target=write)
    writer.start()
    try:
        paths = [backup(registry) for _ in range(3)]
    finally:
        stop.set()
        writer.join()
    restore(tmp_path / "new", paths[-1], clock)
    with reopen(tmp_path / "new") as restored:
        rows = everything(restored)
    logged = list(range(1, rows["log_head"][0]["seq"] + 1))
    assert len(logged) > 3
    assert sorted(row["seq"] for row in rows["changes"]) == logged
    assert sorted(row["seq"] for row in rows["persons"] + rows["notes"]) == logged


def test_an_older_backup_does_not_bring_back_the_deleted_or_the_hidden(
    registry, tmp_path, clock, reopen
):
    hidden = report(registry, "Fleeing Violence")
    wrong, taken_back = tell(registry, text="A cruel rumour"), tell(registry, text="Wrongperson")
    path = backup(registry, tmp_path / "old.zip")
    take(registry, person(3, "Came And Went"), person(4, "Came Later"))
    remove(registry, 2)
    remove(registry, 3)
    with registry.store.write() as tx:
        review_person(tx, hidden, do_not_publish=True)
        review_note(tx, wrong, Review.REJECTED)
        withdraw_notes(tx, list(reading.notes_by_id(tx.connection, [taken_back]).values()))
    done = restore(registry.folder, path, clock)
    assert (done.persons, done.still_erased, done.newer) == (2, 1, 1)
    with reopen(registry.folder) as restored:
        take(restored, person(2, "Zyxwab Quorlith"), person(3, "Came And Went"))
        build(restored)
        assert public(restored).name == "Ana Pérez"
        assert (
            traces(restored.public_folder, ["Zyxwab", "Came And", "Fleeing", "cruel rumour"]) == {}
        )
        assert traces(restored.folder, ["Zyxwab", "Wrongperson"]) == {}
    assert traces([("before", done.before.read_bytes())], ["Came Later"])


def test_after_a_restore_the_log_goes_on_and_mirrors_are_told_again(registry, clock, reopen):
    ours = report(registry, "Luis Mora")
    path = backup(registry)
    clock.advance(hours=1)
    take(registry, *(person(number, "Rosa Lima") for number in range(3, 9)))
    with registry.store.write() as tx:
        delete_persons(tx, [reading.find_person(tx.connection, ours)])
    with closing(SearchIndex(registry)) as index:
        index.catch_up()
    before, latest = head(registry), registry.store.now()
    clock.advance(minutes=-30)
    restore(registry.folder, path, clock)
    with reopen(registry.folder) as restored, closing(SearchIndex(restored)) as index:
        assert stored(restored, ours).seq > before
        assert stored(restored, report(restored)).record.entry_date == latest
        assert restored.view.identity != registry.view.identity
        assert [len(index.search(name, 9).hits) for name in ("Ana Perez", "Rosa Lima")] == [1, 0]
        feed = records_in(restored, (restored.public_folder / "feeds/persons.xml").read_bytes())
        assert [record.person_record_id for record in feed if record.is_placeholder] == [ours]


def test_revoked_access_and_opt_outs_are_not_rolled_back(registry, clock, reopen):
    fill_other_tables(registry)
    path = backup(registry)
    with registry.store.write() as tx:
        for name in ("api_keys", "desk_accounts"):
            tx.connection.execute(update(metadata.tables[name]).values(revoked=tx.now))
        tx.connection.execute(metadata.tables["outbox"].delete())
    present = everything(registry)
    (registry.folder / "reunite.toml").write_text('domain = "find.example.org"\ntitle = "Newer"')
    assert restore(registry.folder, path, clock).warnings == [
        "reunite.toml differs from the one in the backup, and is left as it is."
    ]
    with reopen(registry.folder) as restored:
        assert everything(restored) == present
        assert restored.settings.title == "Newer"
    assert set(NEVER_ROLLED_BACK) <= set(present)


def test_a_registry_made_only_to_restore_into_takes_the_backups_settings(
    registry, make_registry, clock, reopen
):
    fresh = make_registry(title="Stand-in")
    restore(fresh.folder, backup(registry), clock)
    with reopen(fresh.folder) as restored:
        assert (restored.settings.title, public(restored).name) == ("Reunite", "Ana Pérez")
    assert "Stand-in" in (fresh.folder / "reunite.toml.replaced").read_text()


@pytest.mark.parametrize("database", ["sqlite"])
def test_a_damaged_store_is_set_aside_and_the_feeds_say_who_was_deleted(registry, clock, reopen):
    ours = report(registry, "Luis Mora")
    path = backup(registry)
    with registry.store.write() as tx:
        delete_persons(tx, [reading.find_person(tx.connection, ours)])
    build(registry)
    registry.close()
    (registry.private_folder / "store.sqlite3").write_bytes(b"Not a database" * 1000)
    done = restore(registry.folder, path, clock)
    assert "The store was damaged" in done.warnings[0]
    assert [file.read_bytes()[:14] for file in path.parent.glob("*damaged*")] == [b"Not a database"]
    with reopen(registry.folder) as restored:
        assert public(restored).name == "Ana Pérez"
        assert (stored(restored, ours).removal, stored(restored, ours).record.full_name) == (
            "deleted",
            "",
        )


@pytest.mark.parametrize("database", ["sqlite"])
def test_a_backup_of_an_older_format_is_upgraded(registry, tmp_path, clock, reopen):
    def as_first_format(members, manifest):
        manifest["store_format"] = "0001"
        for name in set(manifest["columns"]) - RECORDS:
            del (
                manifest["columns"][name],
                manifest["digests"][f"tables/{name}.jsonl"],
                members[f"tables/{name}.jsonl"],
            )
        for name in ("persons", "notes"):
            at = manifest["columns"][name].index("screening")
            del manifest["columns"][name][at]
            rows = map(json.loads, members[file := f"tables/{name}.jsonl"].splitlines())
            members[file] = "".join(
                json.dumps(row[:at] + row[at + 1 :]) + "\n" for row in rows
            ).encode()
            manifest["digests"][file] = hashlib.sha256(members[file]).hexdigest()

    repack(path := backup(registry), as_first_format)
    restore(tmp_path / "new", path, clock)
    with reopen(tmp_path / "new") as restored:
        assert everything(restored) == everything(registry)


def add_file(members, manifest):
    members["files/../outside"], manifest["digests"]["files/../outside"] = (
        b"",
        hashlib.sha256().hexdigest(),
    )


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda path: path.write_bytes(b""), "not a Reunite backup"),
        (lambda path: path.write_bytes(path.read_bytes()[:-200]), "is damaged"),
        (
            lambda path: path.write_bytes(
                path.read_bytes()[:99] + b"\0" * 500 + path.read_bytes()[599:]
            ),
            "is damaged",
        ),
        (
            lambda path: repack(path, lambda files, _: files.update({"tables/notes.jsonl": b""})),
            "notes.jsonl has ch",
        ),
        (
            lambda path: repack(path, lambda files, _: files.pop("tables/notes.jsonl")),
            "no item named",
        ),
        (
            lambda path: repack(path, lambda _, manifest: manifest.pop("made")),
            "manifest cannot be read",
        ),
        (
            lambda path: repack(path, lambda _, manifest: manifest.update(store_format="9999")),
            "newer Reunite",
        ),
        (
            lambda path: repack(path, lambda _, manifest: manifest.update(domain="b.example")),
            "backup of b.example",
        ),
        (lambda path: repack(path, add_file), "outside the registry's folder"),
    ],
)
def test_a_bad_backup_is_named_and_changes_nothing(registry, clock, spoil, complaint):
    spoil(path := backup(registry))
    take(registry, person(3))
    before = everything(registry)
    with pytest.raises(ReuniteError, match=complaint):
        restore(registry.folder, path, clock)
    assert everything(registry) == before


def test_restore_refuses_while_serve_runs_but_not_after_it_died(registry, clock):
    path = backup(registry)
    with serving(registry), pytest.raises(ReuniteError, match="Stop it"):
        restore(registry.folder, path, clock)
    (registry.private_folder / "serving-dead.lock").touch()
    assert restore(registry.folder, path, clock).persons == 2


def test_a_backup_is_never_published_nor_written_over_another_file(make_registry, tmp_path):
    registry = make_registry(toml='[deploy]\ntarget = "../www"')
    for place in (registry.public_folder / "b.zip", tmp_path / "www/b.zip"):
        with pytest.raises(ReuniteError, match="would be published"):
            backup(registry, place)
    with pytest.raises(ReuniteError, match="is not a backup"):
        backup(registry, registry.folder / "reunite.toml")


@pytest.mark.parametrize("database", ["sqlite"])
def test_the_commands_move_a_registry(registry, reunite, tmp_path):
    done = reunite("-C", registry.folder, "backup", tmp_path)
    assert "No purge reaches this backup" in done.stderr
    shutil.rmtree(registry.folder)
    assert (
        "Restored 2 people" in reunite("-C", registry.folder, "restore", done.stdout.strip()).stdout
    )
    assert (
        "No such file"
        in reunite("-C", registry.folder, "restore", tmp_path / "none.zip", code=1).stderr
    )
