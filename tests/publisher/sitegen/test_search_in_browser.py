import os
import re
from random import Random

import pytest

from publisher.index import SearchIndex
from publisher.names.postings import KEPT_POSTINGS, MAX_POSTINGS
from publisher.records import Bundle
from publisher.sample import invent
from publisher.store.removal import delete_persons
from tests.publisher.names.examples import BAD_QUERIES, SAME_PEOPLE
from tests.records import day, note, person, stored, take
from tests.searching import fill, in_browser, in_python, open_engine, publish_search, queries


@pytest.fixture
def find(registry, page, static_host):
    """Publish what is stored and open the engine. Gives the function that searches."""

    def start():
        _, cursor = publish_search(registry)
        open_engine(page, registry.public_folder, static_host(registry.public_folder))
        return (lambda query: page.evaluate("query => find(query)", query)), cursor

    return start


def test_chromium_and_python_give_the_same_people_in_the_same_order(registry, page, find):
    bundles = list(invent(500, 7, registry.store.now()))
    fill(registry, bundles)
    take(registry, *(person(number, name) for number, (name, _) in enumerate(SAME_PEOPLE)))
    namesakes = (
        person(1000 + n, f"{n % 9 * 'la'}n Zubiri", home_city="Tolosa", age=str(n % 80))
        for n in range(MAX_POSTINGS)
    )
    fill(registry, map(Bundle, namesakes))
    code = stored(registry).code
    asked = [query for _, query, _ in queries([bundle.person for bundle in bundles], 900)]
    asked += [query for _, query in SAME_PEOPLE] + BAD_QUERIES
    asked += [
        "zubiri",
        "zubiri 34 tolosa",
        "lalan zubiri 34",
        code,
        code.lower().replace("-", " "),
        "7K3M-9QXB",
    ]
    assert len(asked) >= 1000
    find()
    index = SearchIndex(registry)
    answers = in_browser(page, asked)
    assert [
        query
        for query, answer in zip(asked, answers, strict=True)
        if answer != in_python(index, query)
    ] == []
    assert sum(bool(people) for _, _, people in answers) > 900
    _, truncated_from, people = answers[asked.index("zubiri")]
    assert (truncated_from, len(people)) == (MAX_POSTINGS, KEPT_POSTINGS)


def test_a_row_has_all_that_tells_namesakes_apart(registry, find):
    ana = person(
        1,
        "Ana <b>Pérez\nAnita",
        age="34",
        home_city="Valencia",
        home_state="Carabobo",
        source_name="Cruz",
    )
    take(
        registry,
        ana,
        note(status="believed_alive", author_name="Rosa (unverified)", source_date=day(5)),
    )
    search, _ = find()
    shown = {
        "code": stored(registry).code,
        "name": "Ana <b>Pérez",
        "age": "34",
        "town": "Valencia",
        "source": "Cruz",
    }
    shown |= {"status": "believed_alive", "date": "2024-03-05", "unverified": True, "strong": True}
    assert search("ana perez")["rows"][0].items() >= shown.items()


def test_only_the_letter_tables_of_the_query_are_loaded(registry, page, find):
    take(registry, person(1, "محمد الحسين"), person(2, "王伟"))
    search, _ = find()
    requested = []
    page.on("request", lambda request: requested.append(request.url.rpartition("/")[2]))
    assert search("Mohámmed al-Hussein")["strong"] == search("wang wei")["strong"] == 1
    assert not [name for name in requested if name.startswith("letters")]
    assert search("Мухаммед Хусейн")["rows"]
    assert [name for name in requested if name.startswith("letters")] == ["letters2.json"]


@pytest.mark.parametrize(
    "fault", [{"status": 404}, {"status": 200, "body": "<html>Hotel wifi"}, {"body": "{}"}, None]
)
def test_a_file_that_does_not_load_is_a_failure_and_never_nobody(registry, page, find, fault):
    take(registry, person(1, "Ana Pérez"))
    search, _ = find()
    for files in (r"/rules\.json", r"/letters2\.json", r"/[0-3]\.json", r"/([4-9]|\d\d)\.json"):
        page.route(
            re.compile(files), lambda route: route.fulfill(**fault) if fault else route.abort()
        )
        assert search("Ана Перес") == "failed"
        page.unroute_all()
    assert search("Ана Перес")["rows"][0]["name"] == "Ana Pérez"


def test_any_mix_of_old_and_new_files_finds_those_who_are_in_both(registry, find):
    take(registry, person(1, "Ana Pérez"), person(2, "Luis Mora"), person(3, "Ana Mora"))
    search, cursor = find()
    old = {path: path.read_bytes() for path in registry.public_folder.glob("search/*/[0-9]*.json")}
    take(
        registry,
        note(status="believed_alive"),
        *(person(n, f"Ana Pérez Soto{'l' * n}") for n in range(4, 9)),
    )
    with registry.store.write() as tx:
        delete_persons(tx, [stored(registry, "partner.example/p3")])
    publish_search(registry, cursor)
    new = {path: path.read_bytes() for path in old}
    changed = [path for path in old if old[path] != new[path]]
    random = Random(1)
    for turn in range(1, 13):
        for path in changed:
            path.write_bytes(random.choice((old, new))[path])
            os.utime(
                path, (path.stat().st_mtime + 9 * turn,) * 2
            )  # The host compares whole seconds.
        assert [row["name"] for row in search("ana perez")["rows"]].count("Ana Pérez") == 1
        assert search("luis mora")["rows"][0]["name"] == "Luis Mora"


def test_an_open_page_follows_the_files_when_the_registry_outgrows_them(registry, find):
    take(registry, person(1, "Ana Pérez"))
    search, cursor = find()
    assert search("ana perez")["strong"] == 1
    take(registry, *(person(number, "Ana Pérez") for number in range(2, 301)))
    output, _ = publish_search(registry, cursor)
    assert output.removed
    assert search("ana perez")["strong"] == 300
