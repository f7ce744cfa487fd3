import io

import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from publisher.formats.items import FormatError
from tests.list_files import as_html, as_pdf

HEADER = ["Name", "Remarks", "Age", "Hospital"]
PEOPLE = [
    ["Ana Mora", "stable", "34", "Vargas"],
    [
        "Luis de la Peña",
        "Brought from the old bridge with a fever and then died at 3 pm",
        "61",
        "Ridge High School",
    ],
    ["Eva Lima", "", "", "Vargas"],
    [
        "María Fernanda de los Ángeles Quintero Paz",
        "",
        "8",
        "University Hospital of the North Coast",
    ],
    ["Rosa Gil", "Asks for her two children and a sister", "40", ""],
]
WIDTHS = [130, 135, 40, 110]


def drawn(*pages, font="Helvetica", turn=0):
    """Each page is a list of (x, y from the top, text), drawn in that order."""
    file = io.BytesIO()
    canvas = Canvas(file, pagesize=(800, 800))
    for page in pages:
        canvas.translate(400, 400)
        canvas.rotate(turn)
        canvas.setFont(font, 10)
        for x, y, text in page:
            canvas.drawString(x - 400, 400 - y, text)
        if not page:
            canvas.drawImage(ImageReader(Image.new("L", (8, 8))), -400, -400, 800, 800)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def typed(rows, xs=(60, 200, 380, 420), step=12):
    return [
        (x, 100 + step * n, text)
        for n, row in enumerate(rows)
        for x, text in zip(xs, row, strict=False)
        if text
    ]


def filled(shown):
    """A subheading may be a heading or a row of one cell."""
    return [
        row.removeprefix("# ")
        if isinstance(row, str)
        else row
        if sum(map(bool, row)) > 1
        else max(row)
        for row in shown
    ]


@pytest.mark.parametrize("rules", ["grid", "rows", "columns", "none"])
@pytest.mark.parametrize(
    ("align", "valign"), [("left", "top"), ("centre", "middle"), ("right", "bottom")]
)
@pytest.mark.parametrize("repeat", [True, False])
def test_wrapped_and_empty_cells_stay_with_their_person_over_several_pages(
    read, rules, align, valign, repeat
):
    rows = [HEADER, *PEOPLE * 3, ["Deceased"], *PEOPLE * 3]
    options = {
        "header": "Ridge clinic",
        "footer": "Printed on Monday - Page {page}",
        "repeat_header": repeat,
    }
    found = read(
        as_pdf(["# Flood", rows], rules, widths=WIDTHS, align=align, valign=valign, **options)
    )
    assert filled(found.shown) == [
        "Ridge clinic",
        "Flood",
        HEADER,
        *PEOPLE * 3,
        "Deceased",
        *PEOPLE * 3,
    ]
    assert not found.notices


@pytest.mark.parametrize("valign", ["top", "middle", "bottom"])
def test_rows_as_close_together_as_lines(read, valign):
    assert read(
        as_pdf([[HEADER, *PEOPLE]], "none", widths=WIDTHS, valign=valign, padding=0)
    ).shown == [HEADER, *PEOPLE]


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_table_printed_line_by_line_on_a_turned_page(read, turn):
    rows = [
        HEADER,
        PEOPLE[0],
        ["Luis de la Peña", "Brought in and", "61", "Vargas"],
        ["", "died at 3 pm"],
        PEOPLE[2],
    ]
    whole = ["Luis de la Peña", "Brought in and died at 3 pm", "61", "Vargas"]
    assert read(drawn(typed(rows), turn=turn)).shown == [HEADER, PEOPLE[0], whole, PEOPLE[2]]


def test_a_table_drawn_column_by_column(read):
    rows = [HEADER, PEOPLE[0], PEOPLE[2], PEOPLE[4]]
    assert read(drawn(sorted(typed(rows)))).shown == rows


def test_a_plain_subheading_never_vanishes_into_a_long_name(read):
    long = ["María Fernanda de los Paz", "", "8", "Vargas"]
    found = read(drawn(typed([HEADER, PEOPLE[0], long, ["Deceased"], PEOPLE[2]])))
    assert filled(found.shown) == [HEADER, PEOPLE[0], long, "Deceased", PEOPLE[2]]


def test_a_remark_that_runs_on_to_the_next_page(read):
    pages = (
        typed([HEADER, PEOPLE[2], PEOPLE[0]], step=20),
        typed([HEADER, ["", "until she died"], PEOPLE[2]], step=20),
    )
    assert read(drawn(*pages)).shown == [
        HEADER,
        PEOPLE[2],
        ["Ana Mora", "stable until she died", "34", "Vargas"],
        PEOPLE[2],
    ]


def test_columns_typed_with_spaces(read):
    rows = [
        ["Name", "Age", "Hospital"],
        ["Ana Mora", "34", "Ferry Hall"],
        ["Luis de la Peña", "61", "Vargas"],
    ]
    rows += [["Eva Lima", "", "Vargas"], ["Rosa Gil", "40", ""]]
    lines = [[f"{name:16}{age:6}{place}"] for name, age, place in rows]
    assert read(drawn(typed(lines), font="Courier")).shown == rows


def test_two_tables_with_different_columns(read):
    second = [["Age", "Name"], ["3", "Inés Paz"], ["70", "Elio Paz"]]
    found = read(as_pdf([[HEADER, *PEOPLE], "# Deceased", second], "none", landscape=True))
    assert found.shown == [HEADER, *PEOPLE, "# Deceased", *second]


def test_a_numbered_list_with_wrapped_items(read):
    long = "- Luis Peña, 61, " + "brought from the old bridge, " * 4 + "Died at 3 pm"
    blocks = ["# Admitted", *["- Ana Mora, 34"] * 60, long, "Deceased", "- Eva Lima †"]
    assert read(as_pdf(blocks, footer="{page}")).shown == blocks


def test_scanned_pages_are_named(read):
    with pytest.raises(FormatError, match="is a scanned PDF"):
        read(drawn([], []))
    found = read(drawn(typed([HEADER, PEOPLE[0]]), []))
    assert found.shown == [HEADER, PEOPLE[0]] and "no text on page 2" in found.notices[0]


def test_columns_that_were_printed_on_pages_of_their_own_are_refused(read):
    with pytest.raises(FormatError, match="wider than its paper"):
        read(drawn(typed([["Name", "Age"], ["Ana Mora", "34"]]), typed([["Remarks"], ["died"]])))


@pytest.mark.parametrize(
    "style", ["", "table {border-collapse: collapse} td, th {border: 1px solid; padding: 4px}"]
)
def test_a_page_printed_by_a_browser(read, page, style):
    page.set_content(
        f"{as_html([[HEADER, *PEOPLE * 9], '# Deceased', '- Inés Paz']).decode()}"
        f"<style>{style}</style>"
    )
    assert read(page.pdf()).shown == [HEADER, *PEOPLE * 9, "# Deceased", "- Inés Paz"]


def test_a_cell_merged_down_a_grid(read, page):
    page.set_content(
        "<table border><tr><th>Status<th>Name<tr><td rowspan=2>Deceased<td>Ana Mora<tr><td>Eva Lima"
    )
    found = read(page.pdf())
    assert found.shown == [["Status", "Name"], ["Deceased", "Ana Mora"], ["", "Eva Lima"]]
    assert found.rows[2].merged == {0: "Deceased"}


@pytest.mark.parametrize("place", [0.3, 0.6, 0.9])
def test_a_page_that_is_damaged_in_the_middle_is_not_half_read(read, place):
    content = as_pdf([[HEADER, *PEOPLE]])
    start, end = content.index(b"stream\n"), content.index(b"endstream")
    at = start + int((end - start) * place)
    with pytest.raises(FormatError, match="damaged"):
        read(content[:at] + b"A" * 20 + content[at + 20 :])
