import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from publisher.federation.exporting import exported
from publisher.formats.csv_writer import write_csv
from publisher.formats.tables.cells import cell_text, csv_lines
from publisher.records import Person
from tests.lists import as_xlsx, everybody, records, said, take_list, tally
from tests.records import day, note, person, report, take, tell

FORMULAS = ["=1+1", "+58 414", "-2", "@SUM(A1)", "'=1", "a;=1", 'a\n"=1', "＝1"]


def export(registry, full=True):
    return b"".join(write_csv(exported(registry, full=full)))


def undated(registry):
    bundles = exported(registry, full=True)
    return {
        record._replace(entry_date="")
        for bundle in bundles
        for record in (bundle.person, *bundle.notes)
        if record
    }


@pytest.fixture
def filled(registry):
    take(
        registry,
        *(
            person(n, f"Ana {n}", description=text, home_city=text)
            for n, text in enumerate(FORMULAS, 10)
        ),
    )
    take(
        registry,
        person(
            1,
            "Ana Pérez\n山田 花子",
            age="5-10",
            home_postal_code="00123",
            photo_url="https://a.example/1.jpg",
        ),
        person(2, "Total Nombre", source_date="", date_of_birth="1990-03"),
        note(
            1,
            text='Said "well",\n- and left',
            status="believed_alive",
            photo_url="https://a.example/2.jpg",
        ),
        note(2, on=99, linked_person_record_id="partner.example/p1"),
        Person("partner.example/p3", expiry_date=day(3), source_date=day(3)),
    )
    tell(registry, report(registry), text="Seen at the market")
    return registry


def test_an_export_imports_back_unchanged(filled, make_registry):
    other = make_registry("other.example")
    take_list(other, export(filled))
    assert undated(other) == undated(filled)
    for content in (export(filled), export(filled, full=False)):
        run = take_list(filled, content)
        assert (run.report.changes, run.report.rejected) == ("", 0)


def test_no_cell_of_an_export_runs_as_a_formula_whatever_the_separator(filled):
    text = export(filled).decode()
    assert text.startswith("\ufeffperson_record_id,") and ",'5-10," in text and ",'00123," in text
    for separator in ",;\t":
        cells = [
            cell
            for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator)
            for cell in row
        ]
        assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@＝"))]


@given(st.text("'=+-@;\t\n\" a01", max_size=8).map(str.strip))
def test_escaping_a_cell_loses_nothing(text):
    written = b"".join(csv_lines([[text, "end"]])).decode("utf-8-sig")
    assert cell_text(next(csv.reader(io.StringIO(written, newline="")))[0]) == text


def test_a_sheet_with_instructions_a_zone_and_ids_without_a_domain(registry):
    rows = [
        ["NOTES", "", "time_zone_offset"],
        ["One row for each message", "", 5.5],
        [
            "person_record_id",
            "full_name",
            "source_date",
            "author_name",
            "text",
            "author_made_contact",
            "status",
            "Bed",
        ],
        [17, "Ana Mora", "2024/3/2 15:30", "Rosa Lima", "She is well", True, "believed_alive", "4"],
        ["#N/A", "Eva Lima", "2024-03-02T15:30:00Z"],
    ]
    run = take_list(registry, as_xlsx({"Sheet1": rows}), source="Red Crescent")
    assert (tally(run), tally(run, "notes")) == ((2, 0, 0, 0), (1, 0, 0, 0))
    assert [p.source_date for p in records(registry)] == [
        "2024-03-02T10:00:00Z",
        "2024-03-02T15:30:00Z",
    ]
    assert "'Bed' is left out" in said(run)
    later = "person_record_id,source_date,status\n17.0,2024-03-03 08:00,believed_missing\n"
    take_list(registry, later, name="notes.csv", source="Red Crescent")
    assert [person.status for person in everybody(registry)] == ["believed_missing", ""]


def test_a_comma_too_many_is_mended_only_where_one_reading_is_valid(registry):
    header = "person_record_id,full_name,sex,age,status,text\n"
    run = take_list(
        registry,
        header
        + "1,Ana Mora,female,,,believed_alive,Well\n2,Mora, Luis,male,,believed_alive,Well\n",
    )
    assert tally(run) == (1, 0, 0, 1)
    assert [(p.name, p.status, p.notes[0].text) for p in everybody(registry)] == [
        ("Ana Mora", "believed_alive", "Well")
    ]


@pytest.mark.parametrize(("name", "count"), [("sample-import.csv", 1), ("persons.xlsx", 3)])
def test_the_files_of_person_finder(registry, reference, name, count):
    run = take_list(registry, (reference / "samples/person-finder" / name).read_bytes())
    assert tally(run) == tally(run, "notes") == (count, 0, 0, 0)
    assert "456-7890" not in repr(everybody(registry))
