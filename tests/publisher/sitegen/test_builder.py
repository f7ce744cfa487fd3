import random
import shutil

import pytest

from publisher.addresses import page_of, page_path
from publisher.records import Person
from publisher.sitegen import build, builder, feeds
from publisher.store import Review, reading
from publisher.store.originals import add_person
from publisher.store.removal import delete_persons, withdraw_notes
from publisher.store.review import review_note, review_person
from tests.records import SMS, day, note, person, report, stored, take, tell

NAMES = ["Ana Pérez", "Luis Mora", "Ana Mora", "Олена Шевченко", "محمد الحسين", "Kim Min-jun"]


def contents(registry):
    root = registry.public_folder
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*") if path.is_file()}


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


def test_a_second_process_renders_the_same_feeds(registry, monkeypatch):
    take(registry, person(), person(2), *(note(n, on=2) for n in range(40)))
    with registry.store.write() as tx:
        tx.seq += feeds.PAGE  # the child has the real size of a page
        add_person(tx, Person(full_name="Luis Mora"), SMS)
    build(registry)
    monkeypatch.setattr(builder, "_BULK", 10)
    shutil.rmtree(registry.public_folder / "feeds")
    written = build(registry, full=True).written
    assert [path for path in written if "archive" in path]
    monkeypatch.setattr(builder, "_BULK", 10**9)
    again = build(registry, full=True)
    assert (again.written, again.removed) == ([], [])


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
def test_incremental_builds_end_where_a_full_build_does(make_registry, clock, monkeypatch, seed):
    monkeypatch.setattr(feeds, "PAGE", 7)
    registry, dice = make_registry(expiry_days=3), random.Random(seed)
    build(registry)
    for step in range(60):
        act(registry, clock, dice, step)
        if dice.random() < 0.4:
            build(registry)
    build(registry)
    done = build(registry, full=True)
    assert (done.written, done.removed) == ([], [])


def act(registry, clock, dice, step):
    with registry.store.read() as connection:
        people = [p.record.person_record_id for p in reading.persons_where(connection) if not p.removal]
        notes = [n for n in reading.notes_where(connection) if n.review != Review.WITHDRAWN]
    number, status = dice.randrange(6), dice.choice(["", "believed_alive", "believed_missing", "believed_dead"])
    match dice.randrange(11) if people and notes else dice.randrange(3):
        case 0:
            date = f"2024-04-01T00:{step:02}:00Z"
            take(
                registry,
                person(number, dice.choice(NAMES), age=dice.choice(["9", "40"]), source_date=date, source_name="List"),
            )
        case 1:
            report(registry, dice.choice(NAMES))
        case 2:
            take(registry, note(dice.randrange(12), on=number, status=status, source_date=day(dice.randint(1, 28))))
        case 3:
            tell(registry, dice.choice(people), status=status, last_known_location="School")
        case 4 | 5:
            link = tell(registry, dice.choice(people), linked_person_record_id=dice.choice(people), text="Same")
            with registry.store.write() as tx:
                review_note(tx, link, dice.choice([Review.APPROVED, Review.NONE]))
        case 6:
            with registry.store.write() as tx:
                review_note(tx, dice.choice(notes).record[0], dice.choice([Review.APPROVED, Review.REJECTED]))
        case 7:
            with registry.store.write() as tx:
                review_person(tx, dice.choice(people), **{dice.choice(["do_not_publish", "released"]): number < 4})
        case 8:
            delete(registry, dice.choice(people))
        case 9:
            with registry.store.write() as tx:
                withdraw_notes(tx, [dice.choice(notes)])
        case 10:
            clock.advance(days=2)
