"""Whatever comes in, the answer is a record, a warning or a clear refusal.

Sizes are the limits' own, so that
a pattern that backtracks without bound would never end.
"""

import io
import re
from contextlib import closing
from itertools import count
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.conversation import Conversation
from bot.messages import Address, Incoming
from publisher.formats.csv_writer import COLUMNS
from publisher.formats.items import FormatError, Rejection
from publisher.formats.versions import PFIF_1_4, VERSIONS
from publisher.formats.xml_writer import write_document
from publisher.index import SearchIndex
from publisher.lifecycle import close
from publisher.privacy.scrub import safe_url, scrub
from publisher.records import Bundle, Note, Person
from publisher.records.values import MAX_TEXT
from publisher.store.log import RegistryClosed
from tests.documents import imported
from tests.list_files import as_docx, as_html, as_pdf
from tests.lists import as_csv, as_ods, as_xls, as_xlsx, records, take_list
from tests.records import head, note, person, read, report, stored

AWKWARD = [*"0+(@-\n ٠\0\u202e", "1 ", "1.", "a@", "a.", "tel ", "A1", "1,000,", "(at)"]
texts = st.lists(st.sampled_from(AWKWARD) | st.text(max_size=6), max_size=12).map("".join)
VALUES = [
    "0000",
    "9999-12-31T23:59:59Z",
    "0001-01-01T00:00:00+14:00",
    "1" * 1900,
    "5-2",
    "a/b",
    "/",
    "believed_dead",
]


@given(texts)
def test_the_scrubber(piece):
    long = (piece * MAX_TEXT)[:MAX_TEXT]
    assert "4125550123" not in scrub(f"{long} +58 4125550123")
    assert safe_url(f"https://{long}") in ("", f"https://{long}")


def import_and_publish(registry, content, take=take_list, **options):
    """Return the report, or None if the file was refused. Any other error fails the test."""
    before = head(registry)
    try:
        done = take(registry, content, **options)
    except FormatError as error:
        assert re.match(r"(is|has|ends|nests|needs|unpacks|spans) .*\w", str(error), re.DOTALL), (
            error
        )
        return None
    report = getattr(done, "report", done)
    assert head(registry) > before or not report.changes
    with registry.view.snapshot() as view:
        persons, notes = view.logged(before + 1, head(registry))
    public = [Bundle(one) for one in persons] + [Bundle(None, (one,)) for one in notes]
    if public:  # what was stored can be published, and a mirror can read it
        items = read(registry, b"".join(write_document(public, PFIF_1_4)))
        assert [item for item in items if isinstance(item, Rejection)] == []
    return report


def accounted_for(report):
    """How many persons were stored, found unchanged or rejected."""
    return sum(report.as_json()["persons"].values())


def damaged(content, data):
    content = bytearray(content)
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content)))
        content[at : at + data.draw(st.integers(0, 30))] = data.draw(
            st.binary(max_size=6) | texts.map(str.encode)
        )
    return bytes(content)


@settings(max_examples=150)
@given(st.sampled_from(list(VERSIONS.values())), st.data())
def test_the_xml_reader_on_a_damaged_document(registry, version, data):
    document = b"".join(write_document([Bundle(person(age="34"), (note(),))], version))
    import_and_publish(registry, damaged(document, data), imported)


@settings(max_examples=150)
@given(
    st.dictionaries(
        st.sampled_from(Person._fields + Note._fields), st.sampled_from(VALUES) | texts
    ),
    st.uuids(),
)
def test_the_xml_reader_on_any_values(registry, values, number):
    def fields(names):
        given = {"person_record_id": f"a.example/{number}", "full_name": "Ana"} | values
        escaped = {
            name: "".join(f"&#{ord(c)};" for c in text if c >= " ") for name, text in given.items()
        }
        return "".join(f"<{name}>{escaped[name]}</{name}>" for name in names if name in given)

    person = f"<person>{fields(Person._fields)}<note>{fields(Note._fields)}</note></person>"
    report = import_and_publish(
        registry, f'<pfif xmlns="http://zesty.ca/pfif/1.4">{person}</pfif>', imported
    )
    assert accounted_for(report) + report.outcome.placeholders >= 1  # no value costs the whole file


STARTS = [b"", b"<", b"name\n", b"name\n\xe9", b"sep=", b"\xff\xfe", b"\x1f\x8b\x08", b"PK\x03\x04"]
TABLE = [
    ["Hospital Vargas"],
    ["Nombre", "Edad", "Fecha", "Estado"],
    ["Ana Muñoz", 34, "25/06/24", "herida"],
    ["Eva"],
]
HEADERS = [
    "apellidos y nombres",
    "last name",
    "edad",
    "dob",
    "sexo",
    "id",
    "tel",
    "estado",
    "fecha",
    "notes",
    "dx",
]
CELLS = [
    *"/:\"',;#*²年",
    "12",
    "31",
    "2024",
    "9998",
    "23:59",
    "+99",
    "meses",
    "Ana",
    "total",
    "fallecida",
    "&#0;",
]
cells = st.lists(st.sampled_from(CELLS + VALUES) | texts, max_size=4).map("".join)


@given(st.sampled_from(STARTS), st.binary(max_size=200))
def test_any_bytes_after_any_start(registry, start, rest):
    import_and_publish(registry, start + rest)


@given(st.sampled_from(["utf-8", "utf-16", "cp1252"]), st.sampled_from(",;\t"), st.data())
def test_the_csv_reader_on_a_damaged_file(registry, encoding, separator, data):
    import_and_publish(registry, damaged(as_csv(TABLE, separator).encode(encoding), data))


@pytest.mark.parametrize(
    ("first", "others"), [("note", HEADERS), ("person_record_id", COLUMNS)], ids=["list", "ids"]
)
@given(data=st.data())
def test_the_csv_reader_on_any_cells(registry, first, others, data):
    header = [first, "full_name", *data.draw(st.lists(st.sampled_from(others), max_size=4))]
    rows = data.draw(
        st.lists(
            st.lists(cells, min_size=len(header), max_size=len(header)), min_size=1, max_size=2
        )
    )
    named = [[f"a.example/{len(row[0])}", "Ana", *row[2:]] for row in rows]
    sound = [f"a.example/{data.draw(st.uuids())}", "Ola Berg", *[""] * (len(header) - 2)]
    # A short file with many control characters is rightly refused as binary data.
    report = import_and_publish(
        registry, as_csv([header, sound, *rows, *named]) + "\n" * 5000, day_first=True
    )
    assert accounted_for(report) >= 1  # no cell costs the whole file, or another row
    assert "Ola Berg" in [person.full_name for person in records(registry)]


@pytest.fixture(scope="module", params=[as_xlsx, as_xls, as_ods])
def workbook(request):
    return request.param({"Hoja1": TABLE})


@settings(max_examples=10)  # each starts a process
@given(st.data())
def test_the_spreadsheet_reader_on_a_damaged_file(registry, workbook, data):
    import_and_publish(
        registry,
        damaged_inside(workbook, data) if workbook[:2] == b"PK" else damaged(workbook, data),
    )


@pytest.mark.parametrize("saved_as", [as_docx, as_pdf, as_html])
@settings(max_examples=6)
@given(data=st.data())
def test_a_document_reader_on_a_damaged_file(registry, saved_as, data):
    import_and_publish(registry, damaged(saved_as([TABLE[1:3]]), data))


def test_a_failure_of_the_store_is_not_taken_for_a_refusal(registry):
    close(registry)
    with pytest.raises(RegistryClosed):
        import_and_publish(registry, as_csv(TABLE))


def damaged_inside(archive, data):
    """With one value of a sheet changed, in an archive that is whole: other damage ends at its
    checksum.
    """
    result = io.BytesIO()
    with ZipFile(io.BytesIO(archive)) as before, ZipFile(result, "w") as after:
        for name in before.namelist():
            text = before.read(name).decode()
            if name.endswith(("sheet1.xml", "content.xml")):
                values = [
                    found.span() for found in re.finditer(r'(?<=\b[rst]=")\w+|(?<=>)[^<\n]+', text)
                ]
                start, end = data.draw(st.sampled_from(values))
                text = (
                    text[:start]
                    + data.draw(st.sampled_from(["-1", "1e999", "ZZZ9999999"]) | cells)
                    + text[end:]
                )
            after.writestr(name, text)
    return result.getvalue()


@pytest.fixture
def talking(registry):
    with closing(SearchIndex(registry)) as index:
        yield Conversation(registry, index), stored(registry, report(registry)).code, count()


@settings(max_examples=150)
@given(
    st.sampled_from(["", "FIND", "SAFE", "MISSING", "NOTE {}", "FOUND {}", "FOLLOW", "CONTACT {}"]),
    texts,
    st.booleans(),
)
def test_the_conversation(talking, keyword, piece, long):
    conversation, code, numbers = talking
    number = next(numbers)
    text = f"{keyword.format(code)} {(piece * 1600)[:1600] if long else piece}"
    reply = conversation.answer(
        Incoming(Address("sms", f"+1202555{number // 2:04}"), str(number), text)
    )
    assert 0 < len(reply.text) <= 4 * 153
