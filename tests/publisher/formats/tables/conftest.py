import json

import pytest

from publisher.formats.items import Notice
from publisher.formats.opening import open_input
from publisher.formats.tables import json_rows, web_page, word
from publisher.formats.tables.pdf import reading
from publisher.formats.tables.sheets import read_sheets

HEADERS = {"name", "age", "hospital", "remarks", "status", "no.", "nombre", "edad", "氏名", "年齢"}


class Read:
    """`shown` has a list for a row of cells, and "# heading", "- item" or "line" for the others."""

    def __init__(self, path, encoding):
        self.notices, self.sheets = [], {}
        with open_input(path) as content:
            for found in read_sheets(
                content, encoding, lambda cell: cell.strip().lower() in HEADERS
            ):
                if isinstance(found, Notice):
                    self.notices.append(found.message)
                else:
                    self.sheets[found.name] = list(found.rows)
        self.rows = [row for rows in self.sheets.values() for row in rows]
        assert all(len(row.cells) == 1 for row in self.rows if row.kind != "cells")
        marks = {"heading": "# ", "item": "- ", "line": ""}
        self.shown = [
            row.cells if row.kind == "cells" else marks[row.kind] + row.cells[0]
            for row in self.rows
        ]


@pytest.fixture
def read_in_child(tmp_path):
    def read(content, encoding=""):
        path = tmp_path / "list"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Read(path, encoding)

    return read


@pytest.fixture
def read(read_in_child, monkeypatch):
    """Without the child process, which takes longer to start than a small file takes to read."""
    for module in (json_rows, web_page, word, reading):
        monkeypatch.setattr(
            module,
            "in_child",
            lambda reader, content, _: json.loads(json.dumps([*reader(content)])),
        )
    return read_in_child
