"""Markdown, chats, and the CSV that must not be taken for them."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from publisher.formats.items import FormatError


@pytest.mark.parametrize(
    "marks",
    [
        *(
            (shape.format(1), shape.format(2))
            for shape in (
                "{}. ",
                "{}.",
                "{}) ",
                "{}- ",
                "{}-",
                "{}.- ",
                "({}) ",
                "{} ",
                "{} - ",
                "{}、",
                "{}.\t",
            )
        ),
        *((bullet, bullet) for bullet in ("- ", "-", "• ", "* ", "+ ", "🔹", "▪️ ", "👉🏽 ", "・")),
        ("1️⃣ ", "2️⃣ "),
        ("１．", "２．"),
        ("١- ", "٢- "),
        ("①", "②"),
    ],
    ids=ascii,
)
def test_a_chat_list_loses_its_marks_and_keeps_its_commas_and_signs(read, marks):
    found = read(
        f"*Admitted*\n{marks[0]}Ana Mora, 34, hospital\n{marks[1]}Eva Lima, 8, Vargas †\n"
        "\nCall us, please\n"
    )
    assert found.shown == [
        "# Admitted",
        "- Ana Mora, 34, hospital",
        "- Eva Lima, 8, Vargas †",
        "Call us, please",
    ]
    assert [row.number for row in found.rows] == [1, 2, 3, 5]


@pytest.mark.parametrize(
    "stamp",
    [
        "[18/12/26, 10:02] ",
        "\u200e[18/12/2026, 10:02:33\u202fa. m.] ",
        "18/12/26, 10:02 - ",
        "[10:02, 18/12/2026] ",
    ],
)
def test_the_sender_of_a_message_is_nobody(read, stamp):
    lines = [
        "Rosa added Luis",
        "Rosa Gil: *Deceased*\n1. Ana Mora",
        "+58 412: <Media omitted>",
        "Luis: Eva Lima: 8",
    ]
    assert read("".join(f"{stamp}{line}\n" for line in lines)).shown == [
        "# Deceased",
        "- Ana Mora",
        "Eva Lima: 8",
    ]


def test_a_sign_that_may_mean_a_death_is_never_taken_for_a_bullet(read):
    text = (
        "🔴 = in theatre\n1. Ana Mora *\n✝️ Eva Lima\n+ Luis Gil\n🔴 Rosa Gil\n"
        "2. Inés Paz 🕊\n* deceased\n"
    )
    items = ["- Ana Mora *", "- Eva Lima ✝️", "- Luis Gil +", "- Rosa Gil 🔴", "- Inés Paz 🕊"]
    assert read(text).shown == ["🔴 = in theatre", *items, "* deceased"]


def test_a_number_outside_a_run_is_part_of_its_line(read):
    found = read("12 people came\n1 Ana Mora\n2 Eva Lima\n3.5 km away\n")
    assert found.shown == ["12 people came", "- Ana Mora", "- Eva Lima", "3.5 km away"]


def test_markdown(read):
    found = read(
        "# Flood\n\n| Name | Remarks |\n|:--|--:|\n| **Ana Mora** | a \\| b |\n|| x |\n"
        "| Luis Gil |\n\n## Deceased ##\n"
        'Name | Age\n--- | ---\nEva Lima* | "\n\n**Missing**\n'
        "- [Rosa Gil](https://a.example), 40,\n  last seen Monday\n"
    )
    first = [["Name", "Remarks"], ["Ana Mora", "a | b"], ["", "x"], ["Luis Gil", ""]]
    second = [["Name", "Age"], ["Eva Lima*", '"']]
    assert found.shown == [
        "# Flood",
        *first,
        "# Deceased",
        *second,
        "# Missing",
        "- Rosa Gil, 40, last seen Monday",
    ]


def test_a_table_pasted_into_a_chat_is_a_table(read):
    found = read("[18/12/26, 10:02] Rosa: Name,Age\nAna Mora,34\n[18/12/26, 10:03] Luis: thanks\n")
    assert found.shown == [["Name", "Age"], ["Ana Mora", "34"], "thanks"]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("1,Ana Mora,34\n2,Eva Lima,8", ["2", "Eva Lima", "8"]),
        ("1;Ana;34\n2;Eva;8", ["2", "Eva", "8"]),
        ("1.,Ana,34\n2.,Eva,8", ["2.", "Eva", "8"]),
        ("1.\tAna\t34\n2.\tEva\t8", ["2.", "Eva", "8"]),
        ("1-A,Ana,34\n2-A,Eva,8", ["2-A", "Eva", "8"]),
        ("-,Ana,34\n-,Eva,8", ["-", "Eva", "8"]),
        ("# Safe\nName,Age\nEva,8", ["Eva", "8"]),
        ("# Safe\nAna, 34\nEva, 8", ["Eva", "8"]),
        ("*Safe*\n```csv\n1,Ana,34\n2,Eva,8\n```", ["2", "Eva", "8"]),
        ("Name,Age\n1. Ana,34\n2. Eva,8", ["2. Eva", "8"]),
        ('Name,Remarks\nEva,"- cut\n- fever\n- cold"', ["Eva", "- cut\n- fever\n- cold"]),
        ("Name\n*Eva Lima*", ["*Eva Lima*"]),
        ("Ana Mora\nEva Lima", ["Eva Lima"]),
    ],
)
def test_csv_is_still_csv(read, text, last):
    assert read(f"{text}\n").shown[-1] == last


@pytest.mark.parametrize("mark", ['"', "''", "〃", "-do-"])
@pytest.mark.parametrize("shape", ["Eva,{0},x", "Eva,8,{0}", "Eva,{0},{0}", "{0},{0},{0}"])
@pytest.mark.parametrize("times", [1, 2])
def test_a_ditto_mark_is_a_cell(read, mark, shape, times):
    lines = ["Name,Age,Hospital", "Ana,3,Vargas", *[shape.format(mark)] * times]
    found = read("\n".join([*lines, '"Gil, Luis",4,Vargas\n']))
    assert found.shown == [*(line.split(",") for line in lines), ["Gil, Luis", "4", "Vargas"]]


def test_a_quotation_mark_that_is_no_ditto_mark_is_still_refused(read):
    with pytest.raises(FormatError, match="never closed"):
        read('Name,Age,Hospital\nAna,"\nEva,8,Vargas\n')


@given(st.lists(st.lists(st.text('a,"\n', max_size=4), min_size=2, max_size=2), max_size=4))
def test_well_quoted_cells_are_not_taken_for_ditto_marks(read, rests):
    rows = [["Name", "Age", "Remarks"], *(["Ana", *rest] for rest in rests)]
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    assert read(text.getvalue()).shown == [[cell.strip() for cell in row] for row in rows]
