from publisher.federation.exporting import exported
from publisher.records import Bundle, Person
from publisher.records.times import DAY, later
from publisher.store import reading
from publisher.store.originals import add_photo
from publisher.store.removal import delete_persons, expire, withdraw_notes
from publisher.store.schema import metadata
from tests.records import day, note, person, public, report, stored, take, tell


def delete(registry, person_id, **options):
    with registry.store.write() as tx:
        delete_persons(tx, [reading.find_person(tx.connection, person_id)], **options)


def store_bytes(registry):
    """Every byte of SQLite's files. Of PostgreSQL, which frees space in its own time, every row."""
    assert registry.store.truncate_wal()
    if registry.store.engine.dialect.name == "postgresql":
        with registry.store.read() as connection:
            return repr(
                [connection.execute(table.select()).all() for table in metadata.sorted_tables]
            ).encode()
    return b"".join(path.read_bytes() for path in registry.private_folder.glob("store.*"))


def test_an_original_expires_after_180_days_and_leaves_a_placeholder(registry, clock):
    ours = report(registry)
    expiry = later(registry.store.now(), 180 * DAY)
    tell(registry, ours, text="At the school")
    clock.advance(days=179)
    assert public(registry, ours)
    clock.advance(days=2)
    assert public(registry, ours) is None
    expire(registry.store)
    now = registry.store.now()
    for full in (False, True):
        assert list(exported(registry, full=full)) == [
            Bundle(Person(ours, now, expiry, source_date=now))
        ]


def test_expired_content_outlives_a_jump_of_the_clock_but_not_the_grace(make_registry, clock):
    registry = make_registry(expiry_days=1)
    tell(registry, report(registry, "Zebulon Quist"), text="Marmalade")
    clock.advance(days=400)
    assert expire(registry.store) == 0
    assert b"Zebulon" in store_bytes(registry)
    clock.advance(days=8)
    assert expire(registry.store) == 1
    assert b"Zebulon" not in store_bytes(registry)
    assert b"Marmalade" not in store_bytes(registry)


def test_people_come_back_when_the_clock_that_expired_them_is_put_right(registry, clock):
    ours = report(registry)
    tell(registry, ours, status="believed_alive")
    for days in (400, -400):
        clock.advance(days=days)
        expire(registry.store)
    assert public(registry, ours).status == "believed_alive"


def test_deleting_an_original_reaches_a_mirror_even_within_the_same_second(make_registry):
    home, mirror = make_registry("home.example"), make_registry("mirror.example")
    ours = report(home, "Zebulon Quist")
    with home.store.write() as tx:
        add_photo(tx, ours, b"portrait-bytes")
    (before,) = exported(home)
    take(mirror, before.person)
    delete(home, ours)
    (after,) = exported(home)
    assert after.person.expiry_date == home.store.now()
    take(mirror, after.person, source="another")
    take(mirror, before.person)
    assert public(mirror, ours) is None
    assert b"Zebulon" not in store_bytes(home) + store_bytes(mirror)
    assert b"portrait-bytes" not in store_bytes(home)


def test_a_deleted_clone_is_suppressed_here_for_good_and_sends_no_placeholder(registry):
    take(registry, person(expiry_date="2999-01-01T00:00:00Z"), note())
    delete(registry, "partner.example/p1")
    take(registry, person(source_date=day(20)), note(), note(2))
    assert list(exported(registry, full=True)) == []


def test_an_undated_placeholder_is_final(registry):
    take(registry, Person("partner.example/p1", expiry_date=day(1)))
    take(registry, person(source_date="2999-01-01T00:00:00Z"))
    assert public(registry) is None


def test_a_clone_that_its_home_extends_comes_back_with_its_notes(registry, clock):
    now = registry.store.now()
    take(registry, person(expiry_date=later(now, DAY)), note(status="believed_alive"))
    clock.advance(days=2)
    expire(registry.store)
    take(registry, person(expiry_date=later(now, 90 * DAY), source_date=now))
    assert public(registry).status == "believed_alive"


def test_a_record_that_arrives_expired_is_never_stored(registry):
    take(registry, person(name="Zebulon Quist", expiry_date=day(5)), note(text="Marmalade"))
    assert b"Zebulon" not in store_bytes(registry)
    assert b"Marmalade" not in store_bytes(registry)


def test_a_person_whose_import_was_undone_can_be_imported_again(registry):
    listed = Person(registry.store.derive_id("person", "ana"), full_name="Ana")
    take(registry, listed)
    delete(registry, listed.person_record_id, for_good=False)
    (placeholder,) = exported(registry)
    take(registry, listed)
    assert (
        stored(registry, listed.person_record_id).record.source_date
        > placeholder.person.source_date
    )


def test_a_withdrawn_note_is_blanked_at_mirrors_too(make_registry):
    home, mirror = make_registry("home.example"), make_registry("mirror.example")
    ours = report(home)
    mistake = tell(home, ours, status="believed_alive", text="Wrong person")
    take(mirror, *next((b.person, *b.notes) for b in exported(home)))
    with home.store.write() as tx:
        withdraw_notes(tx, list(reading.notes_by_id(tx.connection, [mistake]).values()))
    take(mirror, *next(b.notes for b in exported(home)))
    for registry in (home, mirror):
        assert (public(registry, ours).status, public(registry, ours).timeline) == ("", ())
