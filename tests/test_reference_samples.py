"""Files that other software wrote, from the folder that REUNITE_REFERENCE names."""

import re

import pytest

from publisher.federation.exporting import exported
from publisher.formats.feeds import Feed, write_feed
from publisher.formats.versions import EDXL_TEC, PFIF_1_4
from publisher.formats.xml_reader import read_xml
from publisher.formats.xml_writer import write_document
from publisher.importing.report import ImportReport
from publisher.importing.storing import context_for, import_items
from publisher.sitegen import build
from publisher.store import Origin
from tests.feeds import assert_valid
from tests.records import head, person, public, take

GOOGLE = "test.google.com/person.21009"
SAMPLES = {
    "person-finder/test.pfif-1.1.xml": (1, 2, ["believed_alive"]),
    "person-finder/test.pfif-1.2.xml": (1, 4, ["is_note_author"]),
    "person-finder/test.pfif-1.4.xml": (1, 4, ["is_note_author"]),
    "person-finder/test.pfif-1.2-note.xml": (0, 2, []),
    "person-finder/test.pfif-1.2-believed-dead.xml": (0, 1, []),
    "other-producers/haiti4636-1.1-spec-example.xml": (1, 1, ["believed_alive"]),
    "other-producers/accountedfor-1.2-example.xml": (
        2,
        2,
        ["information_sought", "believed_alive"],
    ),
    "other-producers/accountedfor-1.4-tombstone.xml": (0, 0, []),
    "other-producers/datavenezuela-1.5-wrapper.xml": (2, 2, ["believed_missing", "believed_alive"]),
}


@pytest.fixture
def load(registry, reference):
    def load(name):
        report = ImportReport()
        with (reference / "samples" / name).open("rb") as stream:
            items = read_xml(stream, context_for(registry.store, name))
            import_items(registry.store, items, Origin(source=name), report, name)
        return report.outcome

    return load


def everybody(registry):
    with registry.view.snapshot() as view:
        return [person for batch in view.everybody() for person in batch]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_imports_once_and_leaves_valid(registry, reference, load, clock, name):
    outcome = load(name)
    statuses = [person.status for person in everybody(registry)]
    assert (outcome.persons.added, outcome.notes.added, statuses) == SAMPLES[name]
    assert outcome.persons.rejected == ("wrapper" in name)
    before = head(registry)
    clock.advance(hours=1)
    load(name)
    assert head(registry) == before
    for version in (PFIF_1_4, EDXL_TEC):
        bundles = [*exported(registry), *exported(registry, full=True)]
        assert_valid(b"".join(write_document(bundles, version)), reference)
        for syntax in ("atom", "rss"):
            feed = Feed(
                syntax,
                version,
                "https://a.example/",
                "All",
                "All",
                "https://a.example/",
                registry.store.now(),
            )
            assert_valid(b"".join(write_feed(feed, bundles)), reference)


@pytest.mark.parametrize(
    ("name", "status"), [("note", "believed_missing"), ("believed-dead", "contact_us")]
)
def test_notes_show_once_their_person_arrives(registry, load, name, status):
    load(f"person-finder/test.pfif-1.2-{name}.xml")
    take(registry, person()._replace(person_record_id=GOOGLE))
    assert public(registry, GOOGLE).status == status


def test_the_tombstones_id_stays_deleted(registry, load):
    load("other-producers/accountedfor-1.4-tombstone.xml")
    take(registry, person()._replace(person_record_id="a.org/person.2"))
    assert everybody(registry) == []


def test_a_minor_is_known_by_birth_date_alone(registry, load):
    load("other-producers/datavenezuela-1.5-wrapper.xml")
    assert [person.protected for person in everybody(registry)] == [False, True]


def test_katherine_doe_is_found_alive_and_nobody_can_be_phoned(registry, load, page, static_host):
    load("other-producers/haiti4636-1.1-spec-example.xml")
    build(registry)
    page.goto(static_host(registry.public_folder) + "index.html#q=katherine doe")
    result = page.locator("[data-code]")
    assert re.search(
        "KATHERINE DOE.*believed alive", result.inner_text(), re.IGNORECASE | re.DOTALL
    )
    files = b"".join(
        path.read_bytes() for path in registry.public_folder.rglob("*") if path.is_file()
    )
    private = rb"258.?6902|493.?2342|904.?9095|bmd67893|jp123|katie_doe|COTTON"
    assert re.findall(private, files, re.IGNORECASE) == []
