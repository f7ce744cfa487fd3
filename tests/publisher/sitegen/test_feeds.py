import pytest
from lxml import etree

from publisher.formats.versions import HISTORY
from publisher.sitegen import build, feeds
from publisher.store import reading
from publisher.store.removal import delete_persons
from tests.feeds import assert_valid, chain
from tests.records import day, note, person, records_in, report, take, tell


@pytest.fixture(autouse=True)
def small_pages(monkeypatch):
    monkeypatch.setattr(feeds, "PAGE", 5)
    monkeypatch.setattr(feeds, "LATEST", 3)


def fill(registry, count=8):
    for number in range(count):
        take(registry, person(number, f"Person {chr(65 + number)}"), note(number, on=number))
    build(registry)
    return registry.public_folder / "feeds"


def ids(registry, paths):
    return sorted(
        record[0].rpartition("/")[2]
        for path in paths
        for record in records_in(registry, path.read_bytes())
    )


def test_the_archives_and_the_download_hold_every_record_once(registry):
    folder = fill(registry)
    persons, notes = [f"p{n}" for n in range(8)], [f"n{n}" for n in range(8)]
    assert ids(registry, chain(folder / "persons.xml")) == persons
    assert ids(registry, chain(folder / "notes.xml")) == notes
    assert ids(registry, (folder / "download").iterdir()) == notes + persons
    marked = [
        etree.parse(path).find(f"{{{HISTORY}}}archive") is not None
        for path in chain(folder / "notes.xml")
    ]
    assert marked == [False, True, True, True]


@pytest.mark.parametrize("flavour", ["rss", "edxl-tec"])
def test_the_other_feeds_have_the_latest_changes_or_by_setting_all(make_registry, flavour):
    latest, whole = make_registry(), make_registry(toml="[feeds]\narchive_all = true")
    assert ids(latest, chain(fill(latest) / flavour / "notes.xml")) == ["n5", "n6", "n7"]
    assert len(ids(whole, chain(fill(whole) / flavour / "notes.xml"))) == 8


def test_old_pages_hold_still_while_records_arrive(registry, clock):
    folder = fill(registry)
    before = {path: path.read_bytes() for path in (folder / "archive").rglob("*.xml")}
    clock.advance(hours=1)
    for _ in range(7):
        tell(registry, text="More news")
    build(registry)
    assert {path: path.read_bytes() for path in before} == before
    assert len(ids(registry, chain(folder / "notes.xml"))) == 15


def test_a_deletion_empties_the_old_page_and_puts_a_placeholder_on_the_newest(registry):
    ours = report(registry, "Zebulon Quist")
    tell(registry, ours, text="Marmalade")
    folder = fill(registry)
    with registry.store.write() as tx:
        delete_persons(tx, [reading.find_person(tx.connection, ours)])
    build(registry)
    files = [path for path in registry.public_folder.rglob("*") if path.is_file()]
    assert not [
        path
        for path in files
        if b"Zebulon" in path.read_bytes() or b"Marmalade" in path.read_bytes()
    ]
    newest = records_in(registry, (folder / "persons.xml").read_bytes())[-1]
    assert (newest.person_record_id, newest.is_placeholder) == (ours, True)


def test_a_build_expires_people_by_itself(registry, clock):
    ours = report(registry)
    build(registry)
    clock.advance(days=181)
    build(registry)
    (placeholder,) = records_in(
        registry, (registry.public_folder / "feeds/persons.xml").read_bytes()
    )
    assert (placeholder[0], placeholder.full_name, placeholder.source_date) == (
        ours,
        "",
        registry.store.now(),
    )


def test_huge_records_are_spread_over_more_files(registry, monkeypatch):
    monkeypatch.setattr(feeds, "MAX_BYTES", 9000)
    take(registry, person(), *(note(n, text="word " * 700) for n in range(8)))
    build(registry)
    folder = registry.public_folder / "feeds"
    assert max(path.stat().st_size for path in folder.rglob("*.xml")) < 10_000
    assert ids(registry, chain(folder / "notes.xml")) == [f"n{n}" for n in range(8)]
    assert len(ids(registry, (folder / "download").iterdir())) == 9


def test_every_feed_and_download_is_valid(make_registry, reference):
    registry = make_registry(toml="[feeds]\narchive_all = true")
    tell(registry, report(registry, "<b>&amp;</b>"), text="]]> \x07 <script>")
    take(
        registry,
        person(20, expiry_date=day(1)),
        person(21, source_date="", age="old"),
        note(21, on=21, source_date=""),
    )
    for path in fill(registry).rglob("*.xml"):
        assert_valid(path.read_bytes(), reference)
