import io

import pytest
from PIL import Image
from prometheus_client.parser import text_string_to_metric_families

from bot.desk.demo import seed_demo
from publisher.review import audit, queues
from tests.bot.desk.volunteer import MONEY, MOTHER, ask, case_of, codes_in, do, file, seen, write
from tests.lists import as_csv, take_list
from tests.records import note, person, take

MARKUP = '<i id="x">{{ 7*7 }}</i>'


def logged(registry, code):
    with registry.store.read() as connection:
        return [
            (entry.who, entry.action, entry.detail)
            for entry in audit.history(connection, code, views=True)
        ][::-1]


def test_approving_a_death_takes_a_second_page_and_one_tap_undoes_it(registry, desk):
    luis = file(registry)
    write(registry, luis, status="believed_dead", text="He died")
    desk.open("queue?name=deaths").press("Approve")
    assert "There is news. Please contact" in desk.text
    assert seen(registry, luis).status == "believed_missing"
    assert "Nothing is waiting here" in desk.press("Accept the report of a death").text
    assert seen(registry, luis).status == "contact_us"
    assert "He died" in desk.press("Undo").press("Undo").text
    assert seen(registry, luis).status == "believed_missing"


@pytest.mark.parametrize("name", queues.QUEUES)
def test_every_button_of_a_queue_works_and_can_be_undone(registry, desk, name):
    seed_demo(registry)
    before = codes_in(registry, name)
    labels = {
        button.text for button in desk.open(f"queue?name={name}").page.xpath("//article//button")
    }
    assert len(labels) > 1
    for label in sorted(labels - {"Erase…"}):
        desk.open(f"queue?name={name}").press(label)
        assert ("Check first" in desk.text) == label.endswith("…"), label
        if label.endswith("…"):
            desk.press(desk.page.find_class("danger")[0].text)
        assert desk.status == 200, label
        desk.press("Undo")
        if "Check first" in desk.text:
            desk.press("Undo")
        assert "Undid" in desk.text, label
        assert codes_in(registry, name) == before, label


def test_a_form_sent_twice_acts_once(registry, desk):
    luis = file(registry)
    _, address, form = desk.open(f"person?code={luis}").form("Add the news")
    answers = [desk.client.post(address, data=form | {"text": "At the port"}) for _ in range(2)]
    assert answers[0].url == answers[1].url
    assert [written.text for written in seen(registry, luis).timeline].count("At the port") == 1


def test_a_correction_changes_only_what_was_edited_and_a_refused_one_is_not_lost(registry, desk):
    luis = file(registry, description="Grey beard\nBlue cap")
    desk.open(f"correct?code={luis}").press("Save", age="forty", home_city="La Guaira")
    assert (desk.status, "La Guaira" in desk.text) == (400, True)
    desk.open(f"correct?code={luis}").press("Save", age="40", description="Grey beard\r\nBlue cap")
    assert ("Rosa", "correct", "age") in logged(registry, luis)


def test_each_view_of_private_data_is_logged(registry, desk):
    jpeg = io.BytesIO()
    Image.new("RGB", (8, 8)).save(jpeg, "JPEG")
    eva = file(registry, "Eva Soto", age="7", news={"photo": jpeg.getvalue()})
    desk.open("queue?name=minors")
    assert desk.client.get("/desk/" + desk.page.xpath("//img/@src")[0]).content == jpeg.getvalue()
    desk.open("search?q=eva+soto")
    assert MOTHER.id in desk.open(f"person?code={eva}").text
    assert logged(registry, eva) == [
        ("Rosa", "view", where) for where in ("queue", "photo", "search", "record")
    ]


def test_peoples_text_stays_text_on_every_page(registry, desk):
    fields = {"age": "7", "town": MARKUP, "description": MARKUP}
    eva, twin = (
        file(registry, f"Eva Soto {MARKUP}", status, **fields) for status in ("believed_alive", "")
    )
    for news in (
        {"status": "believed_dead"},
        {"status": "believed_missing"},
        {"text": MONEY + MARKUP},
    ):
        write(registry, eva, **{"text": MARKUP, "location": MARKUP, "author_name": MARKUP, **news})
    ask(registry, eva, "correction", MARKUP)
    odd = {"source_date": MARKUP, "photo_url": "javascript:alert(1)", "age": MARKUP}
    take(
        registry,
        person(**odd),
        note(linked_person_record_id=case_of(registry, twin).person.record[0]),
    )
    take_list(registry, as_csv([["Name", "Status", "Remarks"], ["Ola Berg", MARKUP, MARKUP]]))
    pages = [f"queue?name={name}" for name in queues.QUEUES]
    pages += [
        f"person?code={eva}",
        "person?code=partner.example/p1",
        f"correct?code={eva}",
        f"search?q=Eva {MARKUP}",
    ]
    for page in (*pages, f"door?place={MARKUP}"):
        assert desk.open(page).status == 200
        assert "7*7" in desk.response.text, page
        assert not desk.page.xpath("//i | //*[starts-with(@href, 'javascript')]"), page


@pytest.mark.parametrize(
    "page",
    [
        "queue",
        "queue?name=deaths&skip=-1",
        "person?code=%00",
        "photo?of=x",
        "log?before=²",
        "search?q=" + "a" * 500,
    ],
)
def test_a_bad_address_gets_a_page_that_says_why(desk, page):
    assert (desk.open(page).status, "Not done" in desk.text, "Sign out" in desk.text) == (
        400,
        True,
        True,
    )


def test_a_bad_form_is_refused_and_never_leads_off_the_desk(registry, desk):
    _, address, form = desk.open(f"person?code={file(registry)}").form("Do not publish")
    for wrong in ({"action": "nothing"}, {"extra": "1"}, {"action": "correct", "work": "1"}):
        assert desk.client.post(address, data=form | wrong).status_code == 400
    answer = desk.client.post(
        address, data=form | {"back": "//example.org/"}, follow_redirects=False
    )
    assert answer.headers["location"].startswith("./?done=")


def test_erasing_asks_first_and_offers_no_undo(registry, desk):
    luis = file(registry)
    do(registry, "hide", person=luis)
    assert "Luis Mora" in desk.open(f"person?code={luis}").press("Erase").text
    assert case_of(registry, luis)
    assert "Undo" not in desk.press("Erase for good").text
    assert "erased" in desk.open(f"person?code={luis}").text


def test_our_records_that_expire_soon_are_listed_and_kept_with_one_tap(
    registry, desk, visitor, clock
):
    luis = file(registry)
    take(registry, person(expiry_date=seen(registry, luis).expiry_date))
    assert "There are none" in desk.open("expiring").text
    clock.advance(days=170)
    later = visitor().sign_in(registry).open("expiring")
    assert later.page.xpath("//@data-code") == [luis]
    assert "There are none" in later.press("Keep for 180 days").text


def test_a_long_queue_is_paged_without_losing_anybody(registry, desk):
    take(registry, *(person(n, age="9", description="Red coat") for n in range(25)))
    pages = [
        desk.open(f"queue?name=minors&skip={skip}").page.xpath("//@data-code")
        for skip in (0, 10, 20)
    ]
    assert len({code for page in pages for code in page}) == 25


def test_metrics_are_open_and_hold_only_figures(registry, visitor):
    seed_demo(registry)
    do(registry, "note", person=codes_in(registry, "deaths")[0], status="believed_dead")
    text = visitor().client.get("/metrics").text
    samples = [
        sample for family in text_string_to_metric_families(text) for sample in family.samples
    ]
    values = {(sample.name, *sample.labels.values()): sample.value for sample in samples}
    assert values["reunite_queue_items", "requests"] == 2
    assert values["reunite_people", "contact_us"] == 1
    assert not any(
        word in text for word in ("believed_dead", "Quintanar", "+1303", "Demo volunteer")
    )
