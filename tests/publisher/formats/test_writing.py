import feedparser
import pytest
from hypothesis import given, settings
from lxml import etree

from publisher.formats.feeds import Feed, write_feed
from publisher.formats.versions import EDXL_TEC, PFIF_1_1, PFIF_1_2, PFIF_1_3, PFIF_1_4, VERSIONS
from publisher.formats.xml_writer import write_document
from publisher.records import Bundle, Person
from tests.records import day, note, person, records_in
from tests.strategies import any_bundles, valid_bundles

URL = "https://find.example.org/"


def document(bundle, version):
    return b"".join(write_document([bundle], version))


def feed(bundles, version, syntax):
    return b"".join(
        write_feed(Feed(syntax, version, URL, "Flood <1>", "All", URL, day(9)), bundles)
    )


def fields(element):
    return {etree.QName(child).localname: child.text or "" for child in element if not len(child)}


def through(registry, bundle, version):
    first, *rest = records_in(registry, document(bundle, version))
    return Bundle(first, tuple(rest))


def comparable(bundle):
    """Drop entry_date, which each registry sets, and write phones as EDXL-TEC requires."""
    return [
        {
            field: value.replace("-", " ") if "phone" in field else value
            for field, value in record._asdict().items()
        }
        | {"entry_date": ""}
        for record in (bundle.person, *bundle.notes)
    ]


@given(valid_bundles)
def test_nothing_is_lost_through_edxl_tec(registry, bundle):
    assert comparable(
        through(registry, through(registry, bundle, EDXL_TEC), PFIF_1_4)
    ) == comparable(bundle)


@settings(max_examples=40)
@given(any_bundles)
def test_output_passes_the_schemas_whatever_was_stored(reference, bundle):
    for version, name in ((PFIF_1_4, "pfif-1.4.rng"), (EDXL_TEC, "edxl-tec-registry-1.0.rng")):
        schema = etree.RelaxNG(etree.parse(reference / "spec" / name))
        for written in (bundle, Bundle(None, bundle.notes)):
            schema.assertValid(etree.fromstring(document(written, version)))


@settings(max_examples=15)
@given(any_bundles)
def test_feedparser_reads_every_feed_whatever_was_stored(bundle):
    for version in VERSIONS.values():
        for syntax in ("atom", "rss"):
            parsed = feedparser.parse(feed([bundle, Bundle(None, bundle.notes)], version, syntax))
            assert not parsed.bozo
            assert len(parsed.entries) == 1 + len(bundle.notes)


@pytest.mark.parametrize("syntax", ["atom", "rss"])
@pytest.mark.parametrize("version", VERSIONS.values(), ids=VERSIONS)
def test_every_version_is_read_back_from_a_feed(registry, version, syntax):
    bundles = [Bundle(person(name="ANA PEREZ"), (note(),)), Bundle(None, (note(2, on=7),))]
    read = records_in(registry, feed(bundles, version, syntax))
    assert [record.person_record_id[-2:] for record in read] == ["p1", "p1", "p7"]
    assert (read[0].full_name, read[2].text) == ("ANA PEREZ", "Seen today")


def test_pfif_1_1_has_its_order_capitals_and_other():
    ana = person(
        name="Ana María Łópez",
        home_city="São Paulo",
        home_state="Carabobo",
        home_street="Straße",
        home_postal_code="46001",
        age="34",
        description="Dark hair.\nGlasses.",
    )
    (element,) = etree.fromstring(document(Bundle(ana, (note(status="believed_alive"),)), PFIF_1_1))
    assert list(fields(element).items()) == [
        ("person_record_id", "partner.example/p1"),
        ("source_date", day(1)),
        ("first_name", "ANA MARIA"),
        ("last_name", "LOPEZ"),
        ("home_city", "SAO PAULO"),
        ("home_street", "STRASSE"),
        ("home_zip", "46001"),
        (
            "other",
            "description:\n    Dark hair.\n    Glasses.\n"
            "zesty.ca/full_name: Ana María Łópez\nzesty.ca/age: 34\nzesty.ca/home_state: Carabobo",
        ),
    ]
    assert list(fields(element[-1])) == [
        "note_record_id",
        "author_name",
        "source_date",
        "found",
        "text",
    ]


@pytest.mark.parametrize("status", ["believed_dead", "believed_missing", "information_sought"])
def test_pfif_1_1_never_says_found_of_somebody_who_is_not_alive(registry, status):
    bundle = Bundle(person(), (note(status=status, author_made_contact="true"),))
    assert through(registry, bundle, PFIF_1_1).notes[0].status == ""


@pytest.mark.parametrize(
    "version", [PFIF_1_1, PFIF_1_2, PFIF_1_3], ids=lambda version: version.name
)
def test_what_an_older_version_has_no_field_for_comes_back(registry, version):
    kept = {
        "alternate_names": "やまだ たろう\nTaro",
        "age": "9",
        "description": "One.\n\n  Two: three\ndescription: four",
        "expiry_date": "2999-01-01T00:00:00Z",
    }
    back = through(registry, Bundle(person(name="山田太郎\nTaro Yamada", **kept)), version).person
    assert {field: getattr(back, field) for field in kept} == kept
    assert back.full_name == "山田太郎\nTaro Yamada"


def test_a_placeholder_is_an_id_three_dates_and_an_empty_name():
    bundle = Bundle(Person("a.example/1", day(3), day(2), source_date=day(3)))
    (element,) = etree.fromstring(document(bundle, PFIF_1_4))
    assert list(fields(element).values()) == ["a.example/1", day(3), day(2), day(3), ""]
    assert len(etree.fromstring(document(bundle, PFIF_1_2))) == 0


def test_a_birth_date_in_other_does_not_stay_in_the_description(registry):
    xml = """<pfif xmlns="http://zesty.ca/pfif/1.1"><person><person_record_id>a.example/1</person_record_id>
    <first_name>ANA</first_name><last_name>LIMA</last_name><home_state>TX</home_state>
    <other>description:\n  Tall\nb.example/birthdate: 2015-02-26
b.example/hair: red</other></person></pfif>"""
    (ana,) = records_in(registry, xml)
    assert (ana.description, ana.date_of_birth, ana.home_country) == (
        "Tall\nb.example/hair: red",
        "2015-02-26",
        "US",
    )
