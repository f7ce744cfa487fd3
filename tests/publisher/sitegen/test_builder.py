import random
import shutil
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from filelock import FileLock

from publisher.addresses import page_of, page_path
from publisher.federation.fetching import Limits
from publisher.federation.pulling import pull
from publisher.importing.report import ImportReport
from publisher.lifecycle import close
from publisher.records import Person, domain_of
from publisher.sitegen import build, builder, feeds
from publisher.store import Review, reading
from publisher.store.originals import add_person
from publisher.store.removal import delete_persons, withdraw_notes
from publisher.store.review import review_note, review_person
from tests.partner import serving
from tests.records import SMS, day, note, person, report, stored, take, tell

NAMES = ["Ana Pérez", "Luis Mora", "Ana Mora", "Олена Шевченко", "محمد الحسين", "Kim Min-jun"]


def contents(registry):
    root = registry.public_folder
    return {
        path.relative_to(root).as_posix(): path.read_bytes()
        for path in root.rglob("*")
        if path.is_file()
    }


def delete(registry, person_id):
    with registry.store.write() as tx:
        delete_persons(tx, [reading.find_person(tx.connection, person_id)])


@pytest.fixture
def built(registry):
    take(registry, *(person(n, name) for n, name in enumerate(NAMES)), note())
    build(registry)
    return registry


def test_a_second_build_writes_nothing(built, clock):
    clock.advance(hours=5)
    for full in (False, True):
        done = build(built, full=full)
        assert (done.written, done.removed) == ([], [])


def test_one_note_rewrites_only_what_it_touches(built):
    tell(built, status="believed_alive", text="At the school")
    done = build(built)
    assert not done.full
    assert len(done.written) <= 20
    assert done.written[0] == page_path(page_of(stored(built).code))
    assert [path for path in done.written[1:] if path.startswith("p/") or "persons" in path] == []


def test_a_second_process_writes_the_same_files(registry, monkeypatch):
    take(registry, person(), person(2), *(note(n, on=2) for n in range(40)))
    with registry.store.write() as tx:
        tx.seq += feeds.PAGE  # the child has the real size of a page
        add_person(tx, Person(full_name="Luis Mora"), SMS)
    monkeypatch.setattr(builder, "_BULK", 10)
    written = build(registry).written
    assert [path for path in written if "archive" in path]
    assert written.index(page_path(page_of(stored(registry).code))) < written.index(
        "search/rules.json"
    )
    monkeypatch.setattr(builder, "_BULK", 10**9)
    again = build(registry, full=True)
    assert (again.written, again.removed) == ([], [])


def test_what_stops_the_second_process_is_told(built, monkeypatch):
    shutil.rmtree(built.public_folder / "p")
    (built.public_folder / "p").write_text("in the way")
    monkeypatch.setattr(builder, "_BULK", 1)
    with pytest.raises(OSError, match="public/p"):
        build(built, full=True)


def test_a_build_waits_for_the_second_process_of_one_that_was_killed(built):
    (built.private_folder / "building").touch()
    with ThreadPoolExecutor(1) as thread:
        with FileLock(built.private_folder / "second-core.lock"):
            building = thread.submit(build, built)
            assert not wait([building], timeout=0.3).done
        assert building.result().written == []


def test_an_edit_of_the_settings_reaches_every_page(built):
    file = built.folder / "reunite.toml"
    file.write_text(file.read_text().replace('# title = "Reunite"', 'title = "River flood"'))
    build(built)
    assert b"River flood" in contents(built)[page_path(page_of(stored(built).code))]


def test_a_broken_settings_file_does_not_stop_a_running_publisher(built, caplog):
    (built.folder / "reunite.toml").write_text("title = ")
    tell(built, text="Marmalade")
    build(built)
    assert b"Marmalade" in contents(built)["feeds/notes.xml"]
    assert "reunite.toml" in caplog.text


@pytest.mark.parametrize("harm", ["no site", "no state", "damaged state"])
def test_a_build_repairs_what_is_lost(built, harm):
    before = contents(built)
    state = built.private_folder / "site.sqlite3"
    if harm == "no site":
        shutil.rmtree(built.public_folder)
    else:
        (built.public_folder / "p/zzz.html").write_text("somebody long gone")
        state.unlink() if harm == "no state" else state.write_bytes(b"rubbish" * 1000)
    build(built)
    assert contents(built) == before


def test_a_closed_site_is_its_notice_and_its_feeds(built):
    close(built)
    rest = {path.rpartition("/")[2] for path in contents(built) if not path.startswith("feeds/")}
    assert rest == {"index.html", "404.html", "sw.js", "_headers", ".nojekyll"}


def test_the_operators_own_files_are_left_alone(built):
    (built.public_folder / "CNAME").write_text("find.example.org")
    build(built, full=True)
    assert (built.public_folder / "CNAME").exists()


def test_somebody_whom_a_dead_build_published_can_still_be_deleted(built, monkeypatch):
    ours = report(built, "Ana Zebulon")
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(builder.Output, "finish", lambda *_, **__: 1 / 0)
        build(built)
    delete(built, ours)
    build(built)
    assert [path for path, data in contents(built).items() if b"zebulon" in data.lower()] == []


@pytest.mark.parametrize("seed", range(4))
def test_incremental_builds_leave_the_site_and_a_mirror_as_a_full_build_does(
    make_registry, clock, monkeypatch, seed
):
    monkeypatch.setattr(feeds, "PAGE", 7)
    registry, dice = make_registry(expiry_days=3), random.Random(seed)
    follower, newcomer = make_registry("follower.example"), make_registry("newcomer.example")
    hidden = set()
    with serving() as host:
        host.answers["*"] = lambda asked: (registry.public_folder / asked.path[1:]).read_bytes()
        for step in range(60):
            hidden.add(act(registry, clock, dice, step))
            if step % 10 == 9 or dice.random() < 0.3:
                build(registry)
            if step % 10 == 9:
                followed = mirrored(follower, host)
        done = build(registry, full=True)
        assert (done.written, done.removed) == ([], [])
        whole = mirrored(newcomer, host)
    # A feed cannot take back another registry's record, so a mirror that saw it before it was
    # hidden keeps it.
    clones = {one for one in hidden if one and domain_of(one) != registry.settings.domain}
    kept = {
        one
        for one, record in followed.items()
        if one not in whole and clones & {one, record.person_record_id}
    }
    assert whole
    assert {one: record for one, record in followed.items() if one not in kept} == whole


def mirrored(mirror, host):
    assert not pull(mirror.store, f"{host.url}/feeds/persons.xml", Limits(), ImportReport()).failure
    with mirror.view.snapshot() as view:
        bundles = [
            view.as_pfif(one, with_notes=True) for batch in view.everybody() for one in batch
        ]
    return {
        one[0]: one._replace(entry_date="")
        for bundle in bundles
        for one in (bundle.person, *bundle.notes)
    }


def act(registry, clock, dice, step):
    """Make one import, report, note, link, review, deletion or expiry.

    Return the id of a record that it may hide.
    """
    with registry.store.read() as connection:
        people = [
            p.record.person_record_id for p in reading.persons_where(connection) if not p.removal
        ]
        notes = [n for n in reading.notes_where(connection) if n.review != Review.WITHDRAWN]
    number, status = (
        dice.randrange(6),
        dice.choice(["", "believed_alive", "believed_missing", "believed_dead"]),
    )
    somebody, some_note = dice.choice(people or [None]), dice.choice(notes or [None])
    match dice.randrange(11) if people and notes else dice.randrange(3):
        case 0:
            date = f"2024-04-01T00:{step:02}:00Z"
            take(
                registry,
                person(
                    number,
                    dice.choice(NAMES),
                    age=dice.choice(["9", "40"]),
                    source_date=date,
                    source_name="List",
                ),
            )
        case 1:
            report(registry, dice.choice(NAMES))
        case 2:
            take(
                registry,
                note(
                    dice.randrange(12),
                    on=number,
                    status=status,
                    source_date=day(dice.randint(1, 28)),
                ),
            )
        case 3:
            tell(registry, somebody, status=status, last_known_location="School")
        case 4 | 5:
            link = tell(
                registry, somebody, linked_person_record_id=dice.choice(people), text="Same"
            )
            with registry.store.write() as tx:
                review_note(tx, link, dice.choice([Review.APPROVED, Review.NONE]))
        case 6:
            with registry.store.write() as tx:
                review_note(
                    tx, some_note.record[0], dice.choice([Review.APPROVED, Review.REJECTED])
                )
            return some_note.record[0]
        case 7:
            with registry.store.write() as tx:
                review_person(
                    tx,
                    somebody,
                    recall=True,
                    **{dice.choice(["do_not_publish", "released"]): number < 4},
                )
            return somebody
        case 8:
            delete(registry, somebody)
            return somebody
        case 9:
            with registry.store.write() as tx:
                withdraw_notes(tx, [some_note])
            return some_note.record[0]
        case 10:
            clock.advance(days=2)
    return None
