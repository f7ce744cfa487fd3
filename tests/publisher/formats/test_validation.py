import gzip
import io

import pytest
from lxml import etree

from publisher.formats.feeds import Feed, write_feed
from publisher.formats.validation import Validation
from publisher.formats.versions import EDXL_TEC, PFIF_1_4, VERSIONS
from publisher.formats.xml_writer import write_document
from publisher.sample import invent
from tests.documents import document, element, note_xml, person_xml
from tests.records import day


def faults(text):
    data = text.encode() if isinstance(text, str) else text
    return [
        f"{line} {level}: {message}"
        for line, level, message in Validation(io.BytesIO(data)).faults()
    ]


@pytest.mark.parametrize("version", VERSIONS.values(), ids=VERSIONS)
def test_what_we_write_is_valid_bare_and_in_feeds(version):
    bundles = list(invent(30, 1, day(9)))
    documents = [write_document(bundles, version)]
    for syntax in ("atom", "rss"):
        documents.append(
            write_feed(
                Feed(syntax, version, "id", "title", "", "https://a.example/", day(9)), bundles
            )
        )
    for parts in documents:
        assert [fault for fault in faults(b"".join(parts)) if " error: " in fault] == []


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (
            document(person_xml(source_date=None)),
            "2 error: the person has no <source_date>, which PFIF 1.4 requires",
        ),
        (
            document(person_xml(source_date="2024-02-30T12:00:00Z")),
            "4 error: <source_date> must be a UTC time",
        ),
        (
            document(person_xml(date_of_birth="15/05/1990")),
            "6 error: <date_of_birth> must be a date such as",
        ),
        (document(person_xml(age=" 34")), "6 error: <age> is padded with white space"),
        (document(person_xml(sex="")), "6 error: <sex> is empty"),
        (
            document(person_xml(first_name="Ana")),
            "6 error: <first_name> is not a field of a person in PFIF 1.4: use",
        ),
        (
            document(person_xml(status="missing")),
            "6 error: <status> is not a field of a person in PFIF 1.4: it bel",
        ),
        (
            document(person_xml(1, "Ana", note_xml(status="found"))),
            "11 error: <status> must be one of information",
        ),
        (
            document(person_xml(1, "Ana", note_xml(on=2))),
            "6 error: the note names one person and stands inside",
        ),
        (document(note_xml()), "2 error: a note outside a person needs a <person_record_id>"),
        (document(person_xml(), person_xml()), "7 error: the person_record_id was used before"),
        (
            document(person_xml(person_record_id="17")),
            "3 error: <person_record_id> must be a domain, a slash",
        ),
        (
            document(person_xml(person_record_id="a.org/b/c")),
            "3 warning: <person_record_id> has more than one slash",
        ),
        (document(person_xml(1, "Ana & Luis")), "5 error: an & must be written &amp;"),
        (
            document(person_xml(), namespace="http://zesty.ca/pfif/1.5"),
            "1 error: the namespace is 'http://zesty.ca/",
        ),
        (
            document(person_xml(), root="people"),
            "1 error: the root element is <people>, and must be <pfif>",
        ),
        (document(element("list", person_xml())), "2 error: <list> may not stand in <pfif>"),
        (document(person_xml(), "<count>1</count>"), "7 error: <count> may not stand in <pfif>"),
        ('\n<?xml version="1.0"?>' + document(), "1 error: white space stands before <?xml"),
    ],
)
def test_each_fault_is_named_once_with_its_line(text, fault):
    [found] = faults(text)
    assert found.startswith(fault)


def test_a_document_is_held_to_its_own_version():
    old = element(
        "person",
        person_record_id="a.org/1",
        last_name="PEREZ",
        first_name="ANA",
        home_state="Zulia",
    )
    assert faults(document(old, namespace=VERSIONS["1.2"].namespace)) == []
    assert faults(document(old, namespace=VERSIONS["1.1"].namespace)) == [
        "5 error: <first_name> is out of order, which PFIF 1.1 does not allow",
        "6 error: <home_state> must be two capitals, such as LA",
    ]
    assert len(faults(document(old, namespace=VERSIONS["1.3"].namespace))) == 2


def test_lines_are_right_in_a_long_file():
    text = document(
        *map(person_xml, range(14_000)), person_xml("last", sex="", age="old", source_date=None)
    )
    assert [fault.split()[0] for fault in faults(text)] == ["70002", "70005", "70006"]


VALUES = [
    "",
    " ",
    "x",
    "a.org/1",
    " a.org/1\n",
    "a@b",
    "+1 (2) 3",
    "1-2",
    "34",
    " 34",
    "1990-05",
    "VE",
    "ve",
    "male",
]
VALUES += [
    " true ",
    "believed_dead",
    day(1),
    f" {day(1)}",
    "2024-03-01T12:00:00.5Z",
    "2024-13-01T12:00:00Z",
    "<b/>",
]


@pytest.mark.parametrize(
    ("version", "file"), [(PFIF_1_4, "pfif-1.4.rng"), (EDXL_TEC, "edxl-tec-registry-1.0.rng")]
)
def test_it_agrees_with_the_relax_ng_schema(reference, version, file):
    schema = etree.RelaxNG(etree.parse(reference / "spec" / file))
    cases = [
        person_xml(**{field: value})
        for field in (*version.person, "other")
        for value in (*VALUES, None)
    ]
    nested = [field for field in version.note if field != "person_record_id"]
    cases += [
        person_xml(1, "Ana", note_xml(**{field: value}))
        for field in nested
        for value in (*VALUES, None)
    ]
    cases += [
        person_xml(1, "Ana", extra)
        for extra in ("text", "<age>1</age><age>1</age>", '<age unit="y">1</age>')
    ]
    cases += ["text", person_xml() + "text", "<other/>" + person_xml(), note_xml(on=1), ""]
    for case in cases:
        text = document(case, namespace=version.namespace, root=version.prefix)
        errors = [fault for fault in faults(text) if " error: " in fault]
        assert schema.validate(etree.fromstring(text)) == (not errors), (text, errors)


def test_the_command_needs_no_registry_and_exits_with_1_for_errors(reunite, tmp_path):
    file = tmp_path / "feed.xml"
    file.write_bytes(gzip.compress(document(person_xml()).encode()))
    assert (
        reunite("validate", file).stdout
        == f"{file} is valid PFIF 1.4: 1 person, 0 notes, 0 errors, 0 warnings.\n"
    )
    broken = document(*(person_xml(number, author_phone="call 555-0143") for number in range(25)))[
        :-3
    ]
    lines = reunite("validate", "-", input=broken, code=1).stdout.splitlines()
    assert lines[0] == "-, line 6: error: <author_phone> must be digits, with spaces and + ( ) -"
    assert lines[20:] == [
        "- ends too soon, at line 152: it is cut short.",
        "and 5 more: <author_phone> must be digits, with spaces and + ( ) -",
        "- is not valid PFIF 1.4: 25 persons, 0 notes, 26 errors, 0 warnings.",
    ]
