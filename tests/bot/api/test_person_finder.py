import json

import pytest
from lxml import etree

from bot.api import writing
from publisher.store import Review
from publisher.store.removal import delete_persons
from publisher.store.review import review_note, review_person
from tests.api import api_of, key_of
from tests.documents import document, note_xml, person_xml, statuses
from tests.feeds import assert_valid
from tests.records import day, head, note, person, public, records_in, report, stored, take, tell

ROUTES = [
    "/feeds/person",
    "/feeds/note",
    "/api/read?id=partner.example/p1",
    "/api/search?q=Ana+Peres",
]


@pytest.fixture
def api(registry):
    with api_of(registry) as client:
        yield client


def texts(response, name):
    assert response.status_code == 200, response.text
    return [element.text for element in etree.fromstring(response.content).iter(f"{{*}}{name}")]


def with_key(route, key):
    return f"{route}{'&' if '?' in route else '?'}key={key}"


def download(api, kind, **parameters):
    """Every id, paged as Person Finder's own client does it."""
    ids, date, skip = [], "2000-01-01T00:00:00Z", 0
    while True:
        query = {
            "min_entry_date": date,
            "skip": skip,
            "max_results": 2,
            "omit_notes": "yes",
            **parameters,
        }
        page = api.get(f"/feeds/{kind}", params=query)
        if not (dates := texts(page, "entry_date")):
            return [record_id.rpartition("/")[2] for record_id in ids]
        ids += texts(page, f"{kind}_record_id")
        date, skip = max(dates), dates.count(max(dates)) + (skip if max(dates) == date else 0)


@pytest.mark.parametrize("full", [False, True])
def test_paging_gives_each_record_once_across_ties_and_hidden_records(registry, api, clock, full):
    for numbers in (range(8), range(8, 10)):
        take(
            registry,
            *map(person, numbers),
            *(note(n, on=n, status="believed_dead" * (n == 5)) for n in numbers),
        )
        with registry.store.write() as tx:
            review_person(tx, f"partner.example/p{numbers[0]}", do_not_publish=True)
            review_note(tx, f"partner.example/n{numbers[1]}", Review.HELD)
        take(
            registry,
            person(numbers[0] + 100),
            note(numbers[0] + 100, on=numbers[0] + 100),
            note(999, on=999),
        )
        clock.advance(seconds=1)
    key = key_of(registry, full=full)
    assert sorted(download(api, "person", key=key)) == sorted(
        f"p{n}" for n in [*range(1, 8), 9, 100, 108]
    )
    assert sorted(download(api, "note", key=key)) == sorted(
        f"n{n}" for n in [2, 3, 4, 6, 7, 100, 108] + [5] * full
    )


def test_without_a_date_the_newest_come_first_ten_at_a_time(registry, api):
    take(registry, *map(person, range(250)), note(1, on=249), note(2, on=3))
    first = api.get("/personfinder/quake/feeds/person")
    assert texts(first, "id")[1:] == [f"pfif:partner.example/p{n}" for n in range(249, 239, -1)]
    assert texts(first, "note_record_id") == ["partner.example/n1"]
    assert len(texts(api.get("/feeds/person?max_results=999"), "person")) == 200
    assert texts(api.get("/feeds/note?person_record_id=partner.example/p3"), "note_record_id") == [
        "partner.example/n2"
    ]


def test_a_deleted_person_is_a_placeholder_in_the_versions_that_have_them(registry, api):
    gone = report(registry)
    with registry.store.write() as tx:
        delete_persons(tx, [stored(registry, gone)])
    take(registry, *map(person, range(3)))
    [placeholder] = records_in(registry, api.get("/api/read", params={"id": gone}).content)
    assert placeholder.is_placeholder
    assert texts(api.get("/api/search", params={"id": gone}), "person") == []
    assert download(api, "person") == [gone.rpartition("/")[2], "p0", "p1", "p2"]
    assert download(api, "person", version="1.2") == ["p0", "p1", "p2"]


def test_private_fields_need_a_key_that_may_read_them(registry, api):
    private = {"author_phone": "+1 202 555 0143", "text": "Call 202 555 0143"}
    take(
        registry,
        person(author_phone=private["author_phone"]),
        note(**private),
        note(2, status="believed_dead"),
    )
    writer, reader = key_of(registry, write=True), key_of(registry, full=True)
    for route in ROUTES:
        for url in (route, with_key(route, writer)):
            answer = api.get(url)
            assert "partner.example/n1" in texts(answer, "note_record_id")
            assert "0143" not in answer.text and "believed_dead" not in answer.text
        answer = api.get(with_key(route, reader))
        assert "+1 202 555 0143" in answer.text and "believed_dead" in answer.text
        assert reader not in answer.text and answer.headers["Cache-Control"] == "no-store"


def test_no_key_reads_the_unpublished_or_the_held(registry, api):
    secret = report(registry, "Ana Peres Oculta")
    take(registry, person(), note(linked_person_record_id=secret))
    tell(registry, status="believed_dead", text="A rumour")
    tell(registry, secret, text="Oculta is here")
    with registry.store.write() as tx:
        review_person(tx, secret, do_not_publish=True)
    key = key_of(registry, full=True)
    for route in (*ROUTES, f"/api/search?id={secret}"):
        answer = api.get(with_key(route, key))
        assert answer.status_code == 200
        assert not any(
            word in answer.text for word in ("Oculta", "rumour", "believed_dead", secret)
        )
    unknown, hidden = (
        api.get("/api/read", params={"id": one, "key": key}) for one in ("a.org/1", secret)
    )
    assert (unknown.status_code, unknown.text) == (hidden.status_code, hidden.text)


def test_every_answer_is_valid(registry, api, reference):
    take(registry, person(1, "Ana <Pérez> & co", age="old"), note(author_phone="none"))
    key = key_of(registry, full=True)
    for route in ROUTES:
        assert_valid(api.get(with_key(route, key)).content, reference)


@pytest.mark.parametrize(
    "route",
    [
        "/feeds/person?min_entry_date=2024-03-01",
        "/feeds/person?skip=-1",
        "/feeds/person?skip=99999999999999999999",
        "/feeds/note?max_results=ten",
        "/feeds/note?version=1.1",
        "/api/read?id=a.org/%00&version=edxl-tec",
        "/api/read?id=a.org/%00",
        "/api/read",
        "/api/search",
    ],
)
def test_a_bad_parameter_is_a_400(api, route):
    assert api.get(route).status_code == 400


def written(api, key, *records):
    """For persons and then notes: how many were parsed, how many written, and the errors by id."""
    answer = api.post("/api/write", params={"key": key}, content=document(*records))
    assert answer.status_code == 200, answer.text
    root = etree.fromstring(answer.content)
    assert root.tag == "{http://zesty.ca/pfif/1.4/status}status"
    assert [part[0].text for part in root] == ["pfif:person", "pfif:note"]
    return [
        (int(parsed.text), int(count.text), {one.text: one.getnext().text for one in skipped[::2]})
        for _, parsed, count, skipped in root
    ]


def test_a_write_is_stored_and_can_be_repeated_corrected_and_deleted(registry, api):
    key = key_of(registry, write=True)
    for status in ("believed_missing", "believed_missing", "believed_alive"):
        assert written(api, key, person_xml(1, "Ana", note_xml(status=status))) == [
            (1, 1, {}),
            (1, 1, {}),
        ]
        assert statuses(registry) == {"Ana": status}
    [(_, count, errors), _] = written(
        api, key, person_xml(1, "Anna", source_date="2020-01-01T00:00:00Z")
    )
    assert (count, "later source_date" in errors["partner.example/p1"]) == (0, True)
    assert written(api, key, person_xml(1, "", source_date=day(5), expiry_date=day(5)))[0] == (
        1,
        1,
        {},
    )
    assert statuses(registry) == {}


def test_a_key_writes_only_its_own_domain_but_may_add_notes_to_anybody(registry, api):
    ours, key = report(registry), key_of(registry, write=True)
    foreign = [
        ours,
        f"{registry.settings.domain}/new",
        "partner.example.evil/1",
        "partner.example",
        "17",
    ]
    inside = note_xml(status="believed_alive")
    persons, notes = written(
        api,
        key,
        *(
            person_xml(1, "Eve", *[inside] * (one == ours), person_record_id=one, status="dead")
            for one in foreign
        ),
        note_xml(note_record_id=f"{registry.settings.domain}/note.1", person_record_id=ours),
    )
    assert (persons[:2], list(persons[2]), notes[:2]) == ((5, 0), foreign, (2, 1))
    assert all(
        error.startswith("Not in authorized domain") for error in (persons[2] | notes[2]).values()
    )
    assert statuses(registry) == {"Luis Mora": "believed_alive"}


def test_a_status_on_a_written_person_becomes_a_note_of_the_keys_domain(registry, api):
    written(api, key_of(registry, write=True), person_xml(status="found"))
    assert public(registry).status_note.source == "partner.example"


def test_what_a_key_writes_is_screened(registry, api):
    news = note_xml(status="believed_alive", last_known_location="City morgue")
    written(api, key_of(registry, write=True), person_xml(1, "Ana", news))
    assert (statuses(registry), "morgue" in repr(public(registry))) == ({"Ana": ""}, False)


def test_each_record_that_is_skipped_is_told_why(registry, api):
    persons, notes = written(
        api,
        key_of(registry, write=True),
        person_xml(1),
        person_xml(2, source_date="yesterday"),
        person_xml(3, ""),
        person_xml(4, "Luis Mora"),
        person_xml(4, "Marta Gil"),
        note_xml(1, on=1, source_date=None),
        note_xml(2, on=2),
        note_xml(3, on=1, status="napping"),
    )
    assert (persons[:2], notes[:2]) == ((5, 1), (3, 1))
    assert {record_id[-2:]: error[:20] for record_id, error in (persons[2] | notes[2]).items()} == {
        "p2": "Bad datetime: source",
        "p3": "the person has no na",
        "p4": "Several records in t",
        "n1": "The note has no sour",
        "n2": "There is no person r",
    }


def test_a_refused_write_stores_nothing(registry, api, monkeypatch):
    monkeypatch.setattr(writing, "MAX_RECORDS", 2)
    key, good = key_of(registry, write=True), document(person_xml())
    cases = [
        ("", good, 403),
        ("wrong", good, 403),
        (key_of(registry, full=True), good, 403),
        (key, good[:-3], 400),
    ]
    cases += [
        (key, "", 400),
        (key, document(*map(person_xml, range(3))), 413),
        (key, " " * 9 * 2**20, 413),
    ]
    for text, body, status in cases:
        assert api.post("/api/write", params={"key": text}, content=body).status_code == status
    assert head(registry) == 0


@pytest.mark.parametrize("database", ["sqlite"])
def test_keys_are_made_and_revoked_by_command_and_stored_hashed(registry, api, reunite):
    key = reunite("-C", registry.folder, "keys", "add", "Partner.example", "--write").stdout.strip()
    assert written(api, key, person_xml())[0] == (1, 1, {})
    assert not any(
        key[9:].encode() in file.read_bytes() for file in registry.private_folder.glob("store*")
    )
    [listed] = json.loads(reunite("-C", registry.folder, "keys", "list", "--json").stdout)
    assert (listed["domain"], listed["may_write"], listed["may_read_full"]) == (
        "partner.example",
        True,
        False,
    )
    assert "REVOKED" in reunite("-C", registry.folder, "keys", "revoke", listed["id"]).stdout
    assert api.get(with_key("/feeds/person", key)).status_code == 403
    assert (
        "own domain"
        in reunite("-C", registry.folder, "keys", "add", registry.settings.domain, code=1).stderr
    )
