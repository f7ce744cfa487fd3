"""Each kind of file is told from its content, and what cannot be read is refused in one line."""

import io
import zipfile

import pytest

from publisher.formats.items import FormatError
from publisher.formats.opening import open_input
from publisher.formats.tables import blocks, child, sheets
from publisher.formats.tables.pdf import drawing
from tests.list_files import as_docx, as_html, as_pdf

TABLE = [["Name", "Age"], ["Ana Mora", "34"]]


def zipped(name, content, claimed_size=0):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, content)
        archive.getinfo(name).file_size += claimed_size
    return file.getvalue()


def old_office(stream):
    return b"\xd0\xcf\x11\xe0".ljust(1024, b"\0") + stream.encode("utf-16-le").ljust(128, b"\0")


@pytest.mark.parametrize("build", [as_docx, as_html, as_pdf])
def test_a_document_is_one_sheet_in_reading_order(read_in_child, build):
    found = read_in_child(
        build(
            ["# Safe", TABLE, "**Deceased**", TABLE, "Called in later", "- Eva Lima", "- Luis Gil"]
        )
    )
    assert found.shown == [
        "# Safe",
        *TABLE,
        "# Deceased",
        *TABLE,
        "Called in later",
        "- Eva Lima",
        "- Luis Gil",
    ]
    assert list(found.sheets) == [""] and not found.notices
    assert [row.number for row in found.rows[:3]] == [1, 3, 4]


@pytest.mark.parametrize(
    ("start", "kind"),
    [
        ("<!-- saved -->\n<html>", "html"),
        (f"<!-- {'x' * 9000} --><div>", "html"),
        ('<META charset="utf-8">', "html"),
        ("<h1>List</h1>", "html"),
        (
            '<?xml version="1.0"?>\n'
            '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "x"><html>',
            "html",
        ),
        ('<?xml version="1.0"?><!-- <html> --><pfif:pfif xmlns:pfif="x">', "xml"),
        (f"<!-- {'x' * 9000} --><pfif>", "xml"),
        ('<feed xmlns="http://www.w3.org/2005/Atom"><title>', "xml"),
        ('<rss version="2.0">', "xml"),
        ('[\n  [1, "Ana"]]', "json"),
        ("[18/12/26, 10:02] Rosa: hello", "text"),
        ("[1] Ana Mora", "text"),
    ],
    ids=lambda value: value[:20],
)
def test_the_kind_is_told_from_the_start(tmp_path, start, kind):
    (tmp_path / "file").write_text(start)
    with open_input(tmp_path / "file") as content:
        assert (content.kind, content.stream.read().decode()) == (kind, start)


REFUSED = {
    r"old Word document \(.doc\). Save it as .docx": lambda: old_office("WordDocument"),
    r"\(.odt\). Save it as .docx": lambda: zipped(
        "mimetype", "application/vnd.oasis.opendocument.text"
    ),
    r"\(.rtf\). Save it as .docx": lambda: r"{\rtf1 Ana}",
    r"\(.pptx\). Save it as PDF": lambda: zipped("ppt/presentation.xml", ""),
    "password. Save": lambda: old_office("EncryptedPackage"),
    "not a Word document that can be read": lambda: as_docx([TABLE])[:-300],
    "limit of 256 MiB": lambda: zipped("word/document.xml", " ", 2**28),
    "limit of 256 levels": lambda: zipped("word/document.xml", "<a>" * 300 + "</a>" * 300),
    "protected by a password": lambda: as_pdf([TABLE], password="secret"),
    "PDF that cannot be read": lambda: as_pdf([TABLE])[:500],
    "limit of 500 levels": lambda: "<div>" * 3000 + "Ana Mora",
    "columns than the limit of 1,000": lambda: "<table><tr><td colspan=99999999>a<td>b",
    "web page without any text": lambda: "<html><script>fill()</script>",
    "only the frame": lambda: '<html><frameset><frame src="sheet001.htm"></frameset>',
    "wrong at line 2": lambda: '[{"name": "Ana"},\n{"name": ',
    "limit of 50 levels": lambda: "[" * 100_000,
    "keys than the limit of 1,000": lambda: "".join(f'{{"k{n}": 1}}\n' for n in range(1001)),
    "lists nothing": lambda: '{"persons": []}',
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(read_in_child, cause):
    with pytest.raises(FormatError, match=cause) as refusal:
        read_in_child(REFUSED[cause]())
    assert "\n" not in str(refusal.value)


def test_a_reader_is_stopped_at_the_limit_of_time(read_in_child, monkeypatch):
    monkeypatch.setattr(child, "MAX_SECONDS", 0.001)
    with pytest.raises(FormatError, match="takes longer"):
        read_in_child(as_pdf([TABLE]))


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (drawing, "MAX_PAGES", lambda: as_pdf([TABLE * 40])),
        (drawing, "MAX_CHARACTERS", lambda: as_pdf([TABLE])),
        (drawing, "MAX_PAGE_STROKES", lambda: as_pdf([TABLE])),
        (blocks, "MAX_ROWS", lambda: "1. Ana Mora\n2. Eva Lima\n"),
    ],
)
def test_a_limit_is_named(read, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(FormatError, match=r"than the limit of 1\b"):
        read(content())


def test_a_web_page_has_a_limit_of_size(read):
    with pytest.raises(FormatError, match="64 MiB for a web page"):
        read(b"<html>" + b" " * sheets.MAX_MARKUP_BYTES)
