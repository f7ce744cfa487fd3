import json

import pytest

from publisher import matching
from publisher.matching.pairs import FILE
from publisher.matching.profile import profile_of
from publisher.store import Review, reading
from publisher.store.removal import delete_persons
from publisher.store.review import review_note
from tests.records import day, note, person, report, take, tell

HOME = {"home_city": "Valencia", "home_street": "Calle Sucre", "home_postal_code": "2001"}


def pairs(registry):
    matching.catch_up(registry)
    found = matching.suggestions(registry)
    assert matching.count(registry) == len(found)
    return [(pair.a.rpartition("/")[2], pair.b.rpartition("/")[2]) for pair in found]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Ana Pérez", "PEREZ ANA"),
        ("Ana María Pérez Lima", "Ana Perez"),
        ("Katherine Whitfield", "Kathrine Witfield"),
        ("Francisco Ibarra", "Paco Ibarra"),
        ("Mohammed Al-Hussein", "محمد الحسين"),
        ("Olena Shevchenko", "Олена Шевченко"),
        ("Kim Min-jun", "김민준"),
        ("Wang Xiaoming", "王小明"),
    ],
)
def test_one_person_written_two_ways_is_suggested(registry, one, other):
    take(
        registry,
        person(1, one, age="34", home_city="Valencia"),
        person(2, other, date_of_birth="1989-07-02"),
    )
    assert pairs(registry) == [("p1", "p2")]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"name": "Ana Zubizarreta", "age": "34"}, {"name": "Luis Zubizarreta", "age": "34"}),
        ({"name": "Ana Zubizarreta Oyarzun"}, {"name": "Eva Zubizarreta Oyarzun"}),
        (
            {"name": "José Luis Zubizarreta", "age": "9"},
            {"name": "José Antonio Zubizarreta", "age": "10"},
        ),
        ({"name": "Mario Zubizarreta", "age": "9"}, {"name": "Maria Zubizarreta", "age": "9"}),
        ({"name": "Luis Zubizarreta", "age": "62"}, {"name": "Luis Zubizarreta", "age": "31"}),
        (
            {"name": "Luis Zubizarreta", "age": "62"},
            {"name": "Luis Zubizarreta", "date_of_birth": "1993-02-11"},
        ),
        ({"name": "김민준", "age": "9"}, {"name": "김민서", "age": "9"}),
        ({"name": "王小明", "age": "9"}, {"name": "王小民", "age": "9"}),
        (
            {"name": "Ana Zubizarreta", "date_of_birth": "2015-03-04", "sex": "female"},
            {"name": "Luis Zubizarreta", "date_of_birth": "2015-03-04", "sex": "male"},
        ),
        (
            {"name": "Ana Zubizarreta", "date_of_birth": "2015-03-04", "author_phone": "555 0100"},
            {"name": "Eva Zubizarreta", "date_of_birth": "2015-03-04", "author_phone": "555 0100"},
        ),
        (
            {"name": "Ana Zubizarreta", "date_of_birth": "2015-03-04"},
            {"name": "Eva Zubizarreta", "date_of_birth": "2012-11-20"},
        ),
    ],
)
def test_members_of_one_family_are_not_suggested(registry, one, other):
    take(registry, person(1, **one, **HOME), person(2, **other, **HOME))
    assert pairs(registry) == []


def test_twins_that_nothing_tells_apart_come_with_a_warning_and_a_low_score(registry):
    born = {"date_of_birth": "2015-03-04", **HOME}
    take(registry, person(1, "Ana Zubizarreta", **born), person(2, "Eva Zubizarreta", **born))
    (pair,) = matching.suggestions(registry)
    assert "names differ: they may be twins" in pair.reasons
    assert pair.score < 0.7


def test_a_common_name_alone_is_not_enough(registry):
    take(
        registry,
        *(
            person(
                n, "Maria Garcia", age=str(18 + n % 60), home_city=f"Town {chr(65 + n % 26) * 6}"
            )
            for n in range(80)
        ),
    )
    take(
        registry,
        person(100, "Maria Garcia"),
        person(101, "Xiomara Quintanilla"),
        person(102, "Xiomara Quintanilla"),
    )
    found = pairs(registry)
    assert found[0] == ("p101", "p102")
    assert not [pair for pair in found if "p100" in pair]


def test_a_reunion_comes_first_as_soon_as_the_news_does(registry):
    take(
        registry,
        *(person(n, "Xiomara Quintanilla", age="34", **HOME) for n in (1, 2)),
        person(3),
        person(4),
    )
    take(registry, note(on=3, status="believed_missing"))
    assert pairs(registry) == [("p1", "p2"), ("p3", "p4")]
    tell(registry, "partner.example/p4", status="is_note_author")
    assert pairs(registry) == [("p3", "p4"), ("p1", "p2")]
    assert matching.suggestions(registry, 1)[0].reunion


def test_a_rejected_pair_is_not_offered_again_even_after_an_update(registry):
    take(registry, person(1), person(2))
    with registry.store.write() as tx:
        matching.set_rejected(tx, "partner.example/p2", "partner.example/p1", True)
    take(registry, person(1, age="34", source_date=day(9)))
    assert pairs(registry) == []
    with registry.store.write() as tx:
        matching.set_rejected(tx, "partner.example/p1", "partner.example/p2", False)
    assert pairs(registry) == [("p1", "p2")]


def test_a_confirmed_pair_leaves_the_queue_until_that_is_undone(registry):
    take(registry, person(1), person(2), *(note(n) for n in range(40)))
    link = tell(registry, linked_person_record_id="partner.example/p2")
    for review, left in ((Review.NONE, 1), (Review.APPROVED, 0), (Review.REJECTED, 1)):
        with registry.store.write() as tx:
            review_note(tx, link, review)
        assert len(pairs(registry)) == left


def test_a_new_report_is_met_and_a_deleted_one_leaves_no_trace(registry):
    take(registry, person(1, "Zebulon Quist"), *(note(n) for n in range(40)))
    assert pairs(registry) == []
    ours = report(registry, "Zebulon Marmaduke Quist")
    assert len(pairs(registry)) == 1
    with registry.store.write() as tx:
        delete_persons(tx, [reading.find_person(tx.connection, ours)])
    assert pairs(registry) == []
    assert not any(
        b"marmaduke" in path.read_bytes() for path in registry.private_folder.glob("duplicates.*")
    )


def test_whoever_changes_during_the_first_pass_is_weighed_once_and_as_they_are_now(
    registry, monkeypatch
):
    def change_two_people(stored):
        take(registry, *(person(n, "Xiomara Quintanilla", source_date=day(9)) for n in (1, 4)))
        return profile_of(stored)

    take(registry, *(person(n) for n in (1, 2, 3, 4)), *(note(n, on=2) for n in range(40)))
    monkeypatch.setattr("publisher.matching.pairs._BATCH_SIZE", 2)
    monkeypatch.setattr("publisher.matching.pairs.profile_of", change_two_people)
    assert sorted(pairs(registry)) == [("p1", "p4"), ("p2", "p3")]


def test_a_damaged_file_of_pairs_is_made_again_unnoticed(registry):
    take(registry, person(1), person(2))
    for read in (matching.suggestions, pairs):
        (registry.private_folder / FILE).write_bytes(b"Not a database" * 1000)
        assert len(read(registry)) == 1


def test_the_command_prints_one_pair_a_line(registry, reunite):
    take(registry, person(1, age="34"), person(2, age="34"))
    (line,) = reunite("-C", registry.folder, "duplicates", "--json").stdout.splitlines()
    pair = json.loads(line)
    assert 0.9 < pair.pop("score") <= 1
    assert pair == {
        "a": "partner.example/p1",
        "b": "partner.example/p2",
        "reasons": ["same name", "same age"],
    }
    assert "Ana Pérez: same name, same age" in reunite("-C", registry.folder, "duplicates").stdout
