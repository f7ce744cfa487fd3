import json

import pytest

PEOPLE = [{"name": "Ana Mora", "age": 34}, {"name": "Eva Lima", "age": None}]
ROWS = [["name", "age"], ["Ana Mora", "34"], ["Eva Lima", ""]]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(PEOPLE, indent=1),
        json.dumps({"count": 2, "data": PEOPLE}),
        json.dumps({"response": {"results": PEOPLE}}),
        json.dumps({"records": [{"fields": person} for person in PEOPLE]}),
        "\n".join(map(json.dumps, PEOPLE)),
        json.dumps(ROWS),
        "\n".join(map(json.dumps, ROWS)),
        json.dumps({"columns": ROWS[0], "data": ROWS[1:]}),
    ],
)
def test_every_shape_gives_the_same_rows(read, text):
    found = read(text)
    assert (found.shown, list(found.sheets)) == (ROWS, [""])


def test_keys_become_headers(read):
    first = {
        "fullName": "Ana",
        "reporter": {"name": "Rosa"},
        "is_found": True,
        "personID": 10**20,
        "tags": ["a", 1.5],
    }
    assert read(json.dumps([first, {"notes": [{"text": "died"}], "is_found": False}])).shown == [
        ["full name", "reporter name", "is found", "person ID", "tags", "notes 1 text"],
        ["Ana", "Rosa", "true", str(10**20), "a, 1.5", ""],
        ["", "", "false", "", "", "died"],
    ]


def test_a_key_that_may_say_who_is_listed_names_the_sheet(read):
    assert list(read(json.dumps({"safe": PEOPLE, "still_missing": PEOPLE})).sheets) == [
        "safe",
        "still missing",
    ]
    found = read(json.dumps({"deceased": PEOPLE, "hospital": "Vargas"}))
    assert list(found.sheets) == ["deceased"] and "'hospital'" in found.notices[0]
    assert read('{"deceased": ["Ana Mora", "Eva Lima"]}').shown == ["- Ana Mora", "- Eva Lima"]
