import random

import pytest
from lxml import html

from publisher.sitegen import build, lists
from publisher.store.removal import delete_persons
from tests.records import note, person, stored, take, tell

GIVEN = [
    "Ana",
    "Álvaro",
    "María",
    "Mario",
    "Олена",
    "محمد",
    "민준",
    "さくら",
    "王",
    "李",
    "Zoë",
    "🙂",
]
FAMILY = ["García", "Garcia", "Pérez", "O'Neil", "Шевченко", "الحسين", "김", "芳", ""]
PLACES = [
    "Central School",
    "central school",
    "Camp 1",
    "Camp 12",
    "مدرسة",
    "東小学校",
    "10.1, -68.0",
    "",
]


@pytest.fixture(autouse=True)
def small_pages(monkeypatch):
    for name, value in (("_ROWS", 4), ("_STEP", 40), ("_MOST_LINKS", 6)):
        monkeypatch.setattr(lists, name, value)


def reachable(registry, folder):
    """By code, the fewest pages that a reader opens on the way to a person, from the index on."""
    found, level, seen = {}, {"index.html"}, set()
    for depth in (1, 2, 3):
        seen |= level
        pages = [html.parse(registry.public_folder / folder / name) for name in level]
        links = [link.partition("#") for page in pages for link in page.xpath("//main//a/@href")]
        found = {code: depth for path, _, code in links if path.startswith("../p/")} | found
        level = {path for path, _, _ in links if "/" not in path} - seen
        for path, _, anchor in links:
            assert (
                "/" in path
                or not anchor
                or f'id="{anchor}"' in (registry.public_folder / folder / path).read_text()
            )
    assert seen == {path.name for path in (registry.public_folder / folder).iterdir()}
    return found


def test_everybody_is_three_pages_away_and_small_steps_give_the_same_files_as_a_full_build(
    registry,
):
    chance, listed = random.Random(4), {}
    for step in range(5):
        for number in range(step * 16, step * 16 + 16):
            name = f"{chance.choice(GIVEN)} {chance.choice(FAMILY)}".strip()
            take(
                registry,
                person(number, name, home_city=chance.choice(["Valencia", "Camp 1", "حلب"])),
            )
            listed[f"partner.example/p{number}"] = stored(
                registry, f"partner.example/p{number}"
            ).code
        for person_id in chance.sample(sorted(listed), 8):
            tell(
                registry,
                person_id,
                status="believed_alive",
                last_known_location=chance.choice(PLACES),
            )
        gone = [stored(registry, person_id) for person_id in chance.sample(sorted(listed), 3)]
        with registry.store.write() as tx:
            delete_persons(tx, gone)
        for one in gone:
            del listed[one.record.person_record_id]
        assert build(registry).full == (step == 0)
        for folder in ("names", "places"):
            assert set(reachable(registry, folder)) == set(listed.values())
    again = build(registry, full=True)
    assert (again.written, again.removed) == ([], [])


def test_a_person_is_listed_under_both_names_and_a_reading(registry):
    take(
        registry,
        person(
            1,
            "Élodie de Witt",
            given_name="Élodie",
            family_name="de Witt",
            alternate_names="エロディ",
        ),
    )
    build(registry)
    names = html.parse(registry.public_folder / "names/index.html").xpath("//main//a/bdi/text()")
    assert names == ["de Witt, Élodie", "Élodie de Witt", "エロディ (Élodie de Witt)"]


def test_a_wall_list_keeps_who_is_there_apart_from_who_comes_from_there(registry):
    take(
        registry,
        *(
            person(number, name, home_city="Valencia")
            for number, name in enumerate(["Ana", "Luis", "Eva"])
        ),
        person(3, "Nico", age="7", home_city="Valencia"),
        note(1, 0, last_known_location="Valencia"),
        note(2, 2, last_known_location="VALENCIA."),
        note(3, 3, last_known_location="Valencia"),
    )
    build(registry)
    sections = html.parse(registry.public_folder / "places/index.html").xpath("//section")
    found = [
        (section.find("p").text_content()[:13], section.xpath(".//td/a/bdi/text()"))
        for section in sections
    ]
    assert found == [("Last reported", ["Ana", "Eva"]), ("This is their", ["Luis", "Nico"])]


def test_an_empty_list_says_so(registry):
    build(registry)
    assert "Nobody is listed here yet" in (registry.public_folder / "places/index.html").read_text()
