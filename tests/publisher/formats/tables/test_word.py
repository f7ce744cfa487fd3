import io
import zipfile

from tests.list_files import as_docx

HEADER = ["Name", "Age", "Hospital"]


def written(body):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
        archive.writestr(
            "word/document.xml", f'<document xmlns="{namespace}"><body>{body}</body></document>'
        )
    return file.getvalue()


def run(text):
    return f"<r><t>{text}</t></r>"


def cell(text):
    return f"<tc><p>{run(text)}</p></tc>"


def table(*rows):
    return f"<tbl>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbl>"


def test_merged_cells_keep_the_others_under_their_headers(read):
    def change(document):
        document.tables[0].cell(2, 2).merge(document.tables[0].cell(3, 2))

    rows = [HEADER, ["Deceased"], ["Ana Mora", "34", "Vargas"], ["Eva Lima", "8", ""]]
    found = read(as_docx([rows], header="Ridge clinic\tPage 1", change=change))
    assert found.shown == ["# Ridge clinic", HEADER, ["Deceased", "", ""], *rows[2:]]
    assert found.rows[-1].merged == {2: "Vargas"}


def test_tracked_changes_are_accepted_and_controls_are_read(read):
    status = f"<tc><p><del><r><delText>safe</delText></r></del><ins>{run('died')}</ins></p></tc>"
    prompt = (
        f"<sdt><sdtPr><showingPlcHdr/></sdtPr><sdtContent>{run('Click here')}</sdtContent></sdt>"
    )
    body = table(
        cell("Name") + cell("Status"),
        f"<sdt><sdtContent>{cell('Ana Mora')}</sdtContent></sdt>{status}",
        f"<trPr><del/></trPr>{cell('Eva Lima')}{cell('safe')}",
        f"{cell('Luis Gil')}<tc><p>{prompt}</p></tc>",
        f'<trPr><gridBefore val="1"/></trPr>{cell("at 3 pm")}',
    )
    assert read(written(body)).shown == [
        ["Name", "Status"],
        ["Ana Mora", "died"],
        ["Luis Gil", ""],
        ["", "at 3 pm"],
    ]


def test_a_table_within_a_frame_is_a_table_and_one_within_a_cell_is_its_text(read):
    details = f"<tc>{table(cell('bed') + cell('4'))}</tc>"
    inner = table(cell("Name") + cell("Remarks"), cell("Ana Mora") + details)
    found = read(written(table(f"<tc><p>{run('Deceased')}</p>{inner}</tc>")))
    assert found.shown == ["Deceased", ["Name", "Remarks"], ["Ana Mora", "bed 4"]]


def test_a_text_box_is_read_once_and_a_cross_from_a_symbol_font_is_kept(read):
    box = f"<txbxContent><p>{run('Deceased')}</p></txbxContent>"
    choices = f"<Choice>{box}</Choice><Fallback>{box}</Fallback>"
    drawn = f"<r><AlternateContent>{choices}</AlternateContent></r>"
    body = f'<p>{drawn}{run("Ana Mora ")}<r><sym font="Wingdings" char="F055"/></r></p>'
    assert read(written(body)).shown == ["Deceased", "Ana Mora †"]


def test_numbers_are_taken_off_and_line_breaks_part_people(read):
    found = read(as_docx(["- Ana Mora\ndied at 3 pm", "", "1.\tEva Lima\n2) Luis Gil *\nMissing:"]))
    assert found.shown == ["- Ana Mora died at 3 pm", "- Eva Lima", "- Luis Gil *", "Missing:"]
    assert [row.number for row in found.rows] == [1, 3, 4, 5]


def test_a_bold_number_is_a_heading_unless_it_is_one_of_a_run(read):
    found = read(
        as_docx(
            ["**1. Safe**", "Rosa Gil", "**2. Deceased**", "**1. Ana Mora**", "**2. Eva Lima**"]
        )
    )
    assert found.shown == ["# Safe", "Rosa Gil", "# Deceased", "- Ana Mora", "- Eva Lima"]


def test_tabs_part_cells(read):
    rows = [HEADER, ["Ana Mora", "", "Vargas"], ["Eva Lima", "8", ""]]
    assert read(as_docx(["\t".join(row) for row in rows])).shown == rows
    typed = ["Name\t\t\tAge\t\tHospital", "Ana Mora\t\t\t\tVargas", "Eva Lima\t\t8"]
    assert read(as_docx(typed)).shown == rows
