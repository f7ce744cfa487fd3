import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from lxml import html
from PIL import Image
from starlette.applications import Starlette
from starlette.testclient import TestClient

from bot.channels import web
from bot.channels.web import submissions
from bot.gateway.admission import Admission
from bot.gateway.services import Services
from publisher.index import SearchIndex
from publisher.intake import reports
from publisher.intake.senders import block
from publisher.store import reading
from publisher.store.database import StoreError
from tests.records import head, note, person, public, stored, take
from tests.site.rig import jpeg

JSON = {"Accept": "application/json"}


@pytest.fixture
def registry(make_registry):
    registry = make_registry(
        gateway_url="https://gateway.example.org", toml="[bots]\nreports_per_hour = 5"
    )
    take(registry, person(age="34"), note(status="believed_missing"))
    return registry


@pytest.fixture
def visitor(registry):
    with closing(SearchIndex(registry)) as index:
        app = Starlette(routes=web.routes(Services(registry, index, None)))
        yield lambda address="192.0.2.1": TestClient(app, client=(address, 1))


@pytest.fixture
def post(visitor):
    def send(kind, photo=b"", headers=None, address="192.0.2.1", **fields):
        files = {"photo": ("photo.jpg" if photo else "", photo)}
        return visitor(address).post(
            f"/forms/{kind}", data=fields, files=files if photo else None, headers=headers
        )

    return send


def named(registry, name):
    with registry.view.snapshot() as view:
        return [one for batch in view.everybody() for one in batch if one.name == name]


def test_a_report_becomes_an_unverified_person_and_the_answer_gives_the_code(registry, post):
    typed = {
        "name": " Luis  Mora",
        "age": "５０",
        "town": "Valencia",
        "place": "The bridge",
        "text": "Grey beard",
    }
    answer = post("missing", jpeg((2000, 1000)), **typed, author="Eva", contact="+58 412 555 0199")
    (luis,) = named(registry, "Luis Mora")
    assert (luis.status, luis.age, luis.home_city, luis.description) == (
        "believed_missing",
        "50",
        "Valencia",
        "Grey beard",
    )
    assert (luis.unverified, luis.channel, luis.location_note.location) == (
        True,
        "web",
        "The bridge",
    )
    assert stored(registry, luis.person_record_id).record.author_phone == "+58 412 555 0199"
    assert "192.0.2.1" not in stored(registry, luis.person_record_id).origin.sender
    with registry.view.snapshot() as view:
        assert Image.open(io.BytesIO(view.photo(luis.photo_path, luis.person_record_id))).size == (
            800,
            400,
        )
    assert luis.code in answer.text and "0199" not in answer.text
    assert answer.history[0].status_code == 303  # so that reloading the answer sends nothing


@pytest.mark.parametrize("token", ["", "1700000000-1"])
def test_a_double_submission_is_stored_once(registry, post, clock, token):
    with ThreadPoolExecutor(4) as pool:
        answers = list(
            pool.map(
                lambda _: post("safe", name="Luis Mora", token=token, headers=JSON).json(), range(8)
            )
        )
    clock.advance(minutes=59)
    assert answers == [post("safe", name="Luis Mora", token=token, headers=JSON).json()] * 8
    assert len(named(registry, "Luis Mora")) == 1


def test_a_stranger_of_the_same_name_and_a_second_report_from_one_form_are_not_lost(registry, post):
    post("safe", name="Luis Mora")
    post("safe", name="Luis Mora", address="192.0.2.2")
    for age in ("20", "60"):
        post("safe", name="Luis Mora", age=age, token="after the back button")
    assert len(named(registry, "Luis Mora")) == 4


def test_a_report_sent_again_days_later_is_still_stored_once(registry, post, clock):
    post("safe", name="Luis Mora", token="1")
    clock.advance(days=3)
    assert (
        "Your report is saved"
        in post("safe", name="Luis Mora", token="1", address="192.0.2.9").text
    )
    assert len(named(registry, "Luis Mora")) == 1


@pytest.mark.parametrize(
    ("kind", "wrong", "told"),
    [
        ("missing", {"name": ""}, "Write the person’s name"),
        ("missing", {"name": "12345"}, "Write the person’s name"),
        ("missing", {"name": "x" * 101}, "characters allowed: 100"),
        ("missing", {"age": "400"}, "Write the age as a number"),
        ("missing", {"contact": "call me"}, "Write a phone number"),
        ("missing", {"place": "http://a.example " * 4}, "Take out some of the web links"),
        ("missing", {"photo": b"not a picture"}, "This photo could not be used"),
        ("missing", {"website": "http://a.example"}, "press Send again"),
        ("note", {"code": "7K3M-9QXB"}, "Nobody here has this code"),
        ("note", {"status": "resurrected"}, "Choose one"),
        ("correct", {"request": ""}, "Choose one"),
    ],
)
def test_a_mistake_is_named_and_what_was_typed_comes_back(registry, post, kind, wrong, told):
    text, before = '</textarea><script>{{7*7}}"\nsecond line', head(registry)
    typed = {
        "name": "Luis Mora",
        "code": stored(registry).code,
        "request": "removal",
        "text": text,
    } | wrong
    answer = post(kind, **typed)
    page = html.fromstring(answer.text)
    assert answer.status_code == 400 and told in page.get_element_by_id("problems").text_content()
    assert page.forms[0].fields["text"] == text and not page.xpath("//script")
    assert not page.forms[0].fields["website"]
    assert head(registry) == before


def test_the_sender_is_told_that_a_photo_must_be_chosen_again(post):
    assert "Choose the photo again" in post("safe", jpeg(), name="").text


def test_a_store_that_fails_keeps_the_form(post, monkeypatch):
    def fail(*_):
        raise StoreError("The disk is full.")

    monkeypatch.setattr(submissions, "store", fail)
    answer = post("safe", name="Luis Mora")
    assert answer.status_code == 503 and 'value="Luis Mora"' in answer.text


@pytest.mark.parametrize(
    "news", [{"status": "believed_dead"}, {"status": "other", "text": "She died yesterday"}]
)
def test_a_death_waits_for_a_reviewer_as_it_does_by_text(registry, post, news):
    answer = post("note", code=stored(registry).code.lower(), **news)
    assert "A reviewer will read" in answer.text
    assert (public(registry).status, len(public(registry).timeline)) == ("believed_missing", 1)


def test_a_request_for_removal_goes_to_a_reviewer_and_removes_nobody(registry, post):
    post(
        "correct",
        code=stored(registry).code,
        request="removal",
        text="This is me",
        contact="ana@example.org",
    )
    with registry.store.read() as connection:
        (request,) = reports.open_requests(connection)
    assert (request.kind, request.text, request.contact) == (
        "removal",
        "This is me",
        "ana@example.org",
    )
    assert public(registry)


def test_a_likely_record_is_offered_and_gets_the_news_once(registry, post, visitor):
    answer = post("safe", name="Ana Perez", place="Central School")
    code = stored(registry).code
    assert html.fromstring(answer.text).xpath("//@data-code") == [code]
    assert public(registry).status == "believed_missing"
    for _ in range(2):
        visitor().post(str(answer.url), data={"same": code})
    ana = public(registry)
    assert (ana.status, ana.location_note.location, len(ana.notes)) == (
        "is_note_author",
        "Central School",
        2,
    )
    assert [(link.name, link.confirmed) for link in ana.links] == [("Ana Perez", False)]


def test_a_late_missing_report_does_not_undo_good_news(registry, post, visitor):
    take(registry, note(2, status="believed_alive"))
    visitor().post(str(post("missing", name="Ana Perez").url), data={"same": stored(registry).code})
    assert (public(registry).status, len(public(registry).notes)) == ("believed_alive", 3)


def test_a_receipt_links_only_to_what_it_offered(registry, post, visitor):
    answer, before = post("safe", name="Luis Mora"), head(registry)
    visitor().post(str(answer.url), data={"same": stored(registry).code})
    assert head(registry) == before
    assert visitor().get("/forms/sent?receipt=" + "0" * 24).status_code == 404


def test_one_network_has_a_limit_and_can_be_blocked(registry, post):
    answers = [
        post("safe", name="Luis Mora", age=str(20 + n), address=f"2001:db8::{n}") for n in range(6)
    ]
    assert [answer.status_code for answer in answers] == [200] * 5 + [429]
    assert 'value="Luis Mora"' in answers[-1].text
    assert post("safe", name="Eva Sol").status_code == 200
    with registry.store.write() as tx:
        origin = reading.find_person(tx.connection, named(registry, "Eva Sol")[0].code).origin
        block(tx, reports.Address("web", origin.sender))
    assert post("safe", name="Eva Luna").status_code == 403


def test_a_link_fills_in_the_code_alone_in_the_readers_language(registry, visitor):
    address = f"/forms/note?code={stored(registry).code}&text=Send+money"
    page = html.fromstring(
        visitor().get(address, headers={"Accept-Language": "de, ar-SY;q=0.8"}).text
    )
    assert (page.get("dir"), page.forms[0].fields["code"]) == ("rtl", stored(registry).code)
    assert "Ana Pérez" in page.text_content() and "Send money" not in page.text_content()


def test_a_body_that_is_too_large_or_malformed_gets_the_form(visitor, monkeypatch):
    monkeypatch.setattr(web.forms, "MAX_BODY", 1000)
    for body, kind in (
        (b"x" * 2000, "text/plain"),
        (b"--", "multipart/form-data"),
        (b"name=%ff%00", ""),
    ):
        answer = visitor().post("/forms/safe", content=body, headers={"Content-Type": kind, **JSON})
        assert answer.status_code == 400 and answer.json()["problems"]
        assert answer.headers["Access-Control-Allow-Origin"] == "*"


def test_without_a_gateway_url_there_are_no_forms(make_registry):
    client = TestClient(Starlette(routes=web.routes(Services(make_registry(), None, None))))
    assert client.post("/forms/safe", data={"name": "Luis Mora"}).status_code == 404


def test_an_overrun_gateway_gives_the_form_back_filled_in(registry):
    services = Services(registry, None, None, admission=Admission(places=0))
    response = TestClient(Starlette(routes=web.routes(services))).post(
        "/forms/safe", data={"name": "Luis Mora"}
    )
    assert response.status_code == 503
    assert html.fromstring(response.text).xpath("//input[@name='name']/@value") == ["Luis Mora"]
    assert not named(registry, "Luis Mora")
