import pytest

from tests.list_files import as_html


def test_spans_keep_cells_under_their_headers(read):
    found = read(
        "<table><tfoot><tr><td>Total<td>2</tfoot><caption>Ward 3</caption>"
        "<tr><th>Status<th>Name<th>Age"
        "<tr><td rowspan=2>Deceased<td>Ana&nbsp;<b>Mora</b><td>34<tr><td>Eva<br>Lima<td>8"
        "<tr><td colspan=2>Safe<td>1"
    )
    assert found.shown == [
        "# Ward 3",
        ["Status", "Name", "Age"],
        ["Deceased", "Ana Mora", "34"],
        ["", "Eva\nLima", "8"],
        ["Safe", "", "1"],
        ["Total", "2", ""],
    ]
    assert [row.merged for row in found.rows[2:5]] == [{}, {0: "Deceased"}, {}]


def test_what_only_lays_out_or_runs_the_page_is_left_out(read):
    found = read(
        "<div><style>p {}</style><script>var a</script><nav><ul><li>Home</ul></nav>"
        "<table><tr><td>Menu<td><h2>Safe</h2>"
        "<table><tr><td>Name<td>Age<tr><td>Ana Mora<td>34</table>"
        "<p><strong>Deceased</strong><ol><li><p>Eva Lima</ol>"
        "</table></body></html><p>1. Luis Gil<br>2. Rosa Gil"
    )
    people = ["- Eva Lima", "- Luis Gil", "- Rosa Gil"]
    assert found.shown == [
        "Menu",
        "# Safe",
        ["Name", "Age"],
        ["Ana Mora", "34"],
        "# Deceased",
        *people,
    ]


def test_a_heading_between_the_rows_keeps_its_place(read):
    found = read(
        "<table><tr><td>Ana Mora<td>34</tr><h3>Deceased</h3><tr><td>Eva Lima<td>8</tr></table>"
    )
    assert found.shown == [["Ana Mora", "34"], "# Deceased", ["Eva Lima", "8"]]


def test_a_published_google_sheet_loses_its_rulers_and_keeps_its_tabs_names(read):
    found = read(
        '<html><ul id="sheet-menu"><li id="sheet-button-7"><a>Deceased</a></ul>'
        '<div id="7" style="display:none">'
        '<table class="waffle"><thead><tr><th></th><th>A</th><th>B</th></tr></thead><tbody>'
        "<tr><th><div>1</div></th><td>Name</td><td>Age</td></tr>"
        '<tr><th class="freezebar-cell freezebar-horizontal-handle"></th>'
        '<td class="freezebar-cell"></td></tr>'
        "<tr><th><div>2</div></th><td>Ana Mora</td><td>34</td></tr></tbody></table></div>"
    )
    assert found.shown == ["# Deceased", ["Name", "Age"], ["Ana Mora", "34"]]


def test_a_page_saved_by_excel(read):
    page = (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head>'
        '<meta http-equiv=Content-Type content="text/html;'
        ' charset=windows-1254"><!--[if gte mso 9]><xml><x:Name>A</x:Name></xml><![endif]-->'
        "</head><body><table>"
        "<col width=64 span=2><tr><td>Name</td><td>Age</td></tr>"
        "<tr><td>Aydın\n  Kaya</td><td x:num>34</td></tr>"
        "<![if supportMisalignedColumns]>"
        "<tr height=0 style='display:none'><td></td><td></td></tr><![endif]></table>"
    )
    assert read(page.encode("cp1254")).shown == [["Name", "Age"], ["Aydın Kaya", "34"]]


@pytest.mark.parametrize("encoding", ["shift_jis", "utf-16", "utf-8"])
def test_the_declared_encoding_is_used(read, encoding):
    found = read(as_html(["- 山田 太郎"], encoding))
    assert (found.shown, found.notices) == (["- 山田 太郎"], [])


def test_the_given_encoding_comes_before_the_declared_one(read):
    assert read('<meta charset="latin1"><p>Aydın'.encode("cp1254"), "cp1254").shown == ["Aydın"]
