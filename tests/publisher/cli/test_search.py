import json

from tests.records import note, person, stored, take


def test_each_line_of_stdin_gets_one_line_of_json(registry, reunite):
    take(registry, person(1), person(2, "Luis Pérez"), note(status="believed_alive"))
    asked = ["Ана Перес", "", "perez", "x\u2028\x85" + "x" * 10_000, stored(registry).code]
    done = reunite(
        "-C", registry.folder, "search", "-", "--json", input="\ufeff" + "\r\n".join(asked)
    )
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    ana = {"person_record_id": "partner.example/p1", "code": asked[-1], "full_name": "Ana Pérez"}
    assert [answer["query"] for answer in answers] == asked
    assert (
        answers[0]["results"][0]
        == answers[4]["results"][0]
        == ana | {"status": "believed_alive", "match": "strong"}
    )
    assert {(one["status"], one["match"]) for one in answers[2]["results"]} == {
        ("believed_alive", "possible"),
        (None, "possible"),
    }
    assert answers[1]["results"] == answers[3]["results"] == []
    assert done.stderr == ""


def test_many_namesakes_are_counted_and_an_age_or_town_is_asked_for(registry, reunite):
    take(
        registry,
        *(person(number, "María García", age="34", home_city="Lugo") for number in range(30)),
    )
    done = reunite("-C", registry.folder, "search", "maria", "garcia", "--limit", 3)
    assert [line[11:] for line in done.stdout.splitlines()] == [
        "María García, 34, Lugo, no news, 2024-03-01, partner.example"
    ] * 3
    assert done.stderr == "30 people have that name. Add an age or a town.\n"


def test_nobody_found_is_not_bad_news(registry, reunite):
    answers = reunite(
        "-C", registry.folder, "search", "-", input="ana perez\n😀\n"
    ).stdout.splitlines()
    assert "not bad news" in answers[0]
    assert "at least two letters" in answers[1]
