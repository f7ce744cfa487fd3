"""Search and read in Chromium, on a phone 320 pixels wide. Nothing here changes the registry."""

import io
import re

import pytest
import zxingcpp
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from publisher.addresses import page_of
from publisher.records import Note, Person
from publisher.records.codes import codes_for
from publisher.store.originals import add_note, add_person, add_photo, correct_person
from tests.records import SMS, day, note, person, take, tell
from tests.site.rig import jpeg, running_site, until

HOSTILE = "Zebedeo <script>alert(1)</script> {{7*7}} \"'><img src=x onerror=alert(1)> {code}"
ENDLESS = "Wolfeschlegel" * 38
EMERGENCY = {
    "notice": "The bridge is closed.",
    "colour": "#ffe000",
    "emergency": [{"name": "Fire", "number": "171"}],
}


def id_on_the_page_of(code):
    ids = (f"partner.example/neighbour{number}" for number in range(10**6))
    return next(one for one in ids if page_of(next(codes_for(one))) == page_of(code))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with running_site(tmp_path_factory.mktemp("site"), site=EMERGENCY) as site:
        registry = site.registry
        take(
            registry,
            person(1, "Ana Pérez", age="34", home_city="Valencia", source_name="Central Hospital"),
            note(1, status="believed_missing", text="Not seen since Monday"),
            note(
                2, status="believed_alive", source_date=day(3), last_known_location="Central School"
            ),
            person(2, HOSTILE, home_city=HOSTILE, description=HOSTILE),
            note(
                3,
                2,
                status="believed_missing",
                text=HOSTILE,
                author_name=HOSTILE,
                last_known_location=HOSTILE,
            ),
            person(3, ENDLESS, home_city=ENDLESS[:150]),
            person(4, "محمد الحسين", age="40", home_city="حلب"),
            person(5, "Pedro Salas"),
            note(4, 5, status="believed_dead"),
            person(6, "Anna Peres"),
            note(5, 6, text="", linked_person_record_id="partner.example/p1"),
            *(
                person(100 + n, "María García", age=str(20 + n % 60), home_city=f"Town {n % 7}")
                for n in range(300)
            ),
        )
        take(
            registry,
            Person(id_on_the_page_of(site.code()), full_name="Next Door", source_date=day(1)),
        )
        tell(registry, "partner.example/p4", status="believed_alive", text="رأيته في المدرسة")
        with registry.store.write() as tx:
            luis = add_person(
                tx, Person(full_name="Luis Mora", age="50", description="Grey beard"), SMS
            ).record
            correct_person(
                tx, luis._replace(photo_url=add_photo(tx, luis.person_record_id, jpeg()))
            )
            add_note(
                tx, Note(person_record_id=luis.person_record_id, status="believed_missing"), SMS
            )
        site.luis = luis.person_record_id
        site.publish()
        yield site


def search(tab, site, query, folder=""):
    tab.goto(f"{site.url}{folder}index.html#q={query}")
    return tab.locator("[data-code]")


def test_a_result_tells_namesakes_apart_and_leads_to_the_person(site, phone):
    tab = phone(timezone_id="Asia/Tokyo")
    first = search(tab, site, "ana perez").first
    expect(first).to_have_attribute("data-code", site.code())
    expect(first).to_contain_text(
        re.compile("Ana Pérez.*34.*Valencia.*Believed alive.*3 Mar 2024.*Central Hospital")
    )
    first.click()
    expect(tab).to_have_title("Ana Pérez – Flood Registry")
    status = tab.locator(".status:visible")
    expect(status).to_contain_text(
        re.compile(r"Believed alive.*Rosa Lima.*3 Mar 2024, 21:00 GMT\+9", re.DOTALL)
    )
    expect(tab.locator(".timeline:visible li")).to_contain_text(
        ["Central School", "Not seen since Monday"]
    )
    expect(tab.get_by_text("May be the same person").locator("visible=true")).to_have_count(1)
    expect(tab.get_by_text("Next Door")).to_be_hidden()


def test_everything_works_by_keyboard_and_results_are_announced(site, phone):
    tab = phone()
    tab.goto(site.url)
    for _ in range(4):
        tab.keyboard.press("Tab")
    tab.keyboard.type("luis mora\n")
    expect(tab.locator("#summary[role=status]")).to_have_text("People with this name: 1")
    tab.keyboard.press("Tab")
    tab.keyboard.press("Tab")
    tab.keyboard.press("Enter")
    expect(tab.get_by_role("heading", level=1)).to_have_text("Luis Mora")
    expect(tab.locator(".status:visible")).to_contain_text("Unverified")
    tab.go_back()
    expect(tab.locator("[data-code]")).to_have_count(1)


def test_many_namesakes_are_counted_and_narrowed(site, phone):
    tab = phone()
    results = search(tab, site, "maria garcia")
    expect(tab.locator("#summary")).to_contain_text(re.compile("300.*Add an age or a town"))
    expect(results).to_have_count(20)
    tab.get_by_role("button", name="Show more").click()
    expect(results.nth(20).get_by_role("link")).to_be_focused()
    tab.fill("input[name=q]", "maria garcia 34")
    expect(results.first).to_contain_text("Age 34")


def test_similar_names_stand_apart(site, phone):
    tab = phone()
    search(tab, site, "luis morales")
    expect(tab.locator("#summary")).to_contain_text("No close match yet")
    expect(tab.locator("h2:text('Similar names') ~ ul")).to_contain_text("Luis Mora")


def test_nobody_found_is_not_bad_news_and_says_what_to_do(site, phone):
    tab = phone()
    search(tab, site, "quixote zzyzx")
    expect(tab.locator("#summary")).to_contain_text("This does not mean bad news")
    expect(tab.locator("#next").get_by_role("link", name="Report someone missing")).to_be_visible()
    expect(tab.locator("#follow")).to_have_attribute(
        "href", "sms:+12025550100?body=FOLLOW%20quixote%20zzyzx"
    )
    for query in ("a", "🙂"):
        search(tab, site, query)
        expect(tab.locator("#summary")).to_have_text("Type more of the name.")
        expect(tab.locator("#next")).to_be_hidden()


@pytest.mark.parametrize("broken", [".json", "/results.js"])
def test_a_file_that_fails_to_load_is_never_nobody_found(site, phone, monkeypatch, broken):
    tab = phone()
    monkeypatch.setattr(site, "broken", broken)
    results = search(tab, site, "ana perez")
    expect(tab.locator("#summary")).to_contain_text("Could not search")
    expect(tab.locator("#next")).to_be_hidden()
    site.broken = ""
    tab.get_by_role("button", name="Try again").click()
    expect(results.first).to_contain_text("Ana Pérez")


def test_a_death_is_news_to_be_asked_for(site, phone):
    tab = phone()
    told = "There is news. Please contact the relief desk"
    expect(search(tab, site, "pedro salas")).to_contain_text(told)
    tab.goto(site.page_of("partner.example/p5"))
    expect(tab.locator(".status:visible")).to_contain_text(told)
    assert not re.search("dead|died", tab.content())


def test_each_action_carries_the_code(site, phone):
    tab = phone(permissions=["clipboard-read", "clipboard-write"])
    code = site.code()
    tab.goto(site.page_of().replace(code, code.lower().replace("-", "")))
    tab.get_by_role("button", name="Share").click()
    expect(tab.get_by_text("Link copied.")).to_be_visible()
    assert tab.evaluate("navigator.clipboard.readText()") == site.page_of()
    addresses = tab.locator(".actions:visible a").evaluate_all(
        "links => links.map(link => link.href)"
    )
    assert [address.removeprefix(site.url) for address in addresses] == [
        f"note.html#{code}",
        f"sms:+12025550100?body=NOTE%20{code}%20",
        f"https://t.me/find_people_bot?start=note_{code}",
        f"sms:+12025550100?body=FOLLOW%20{code}%20",
        f"https://t.me/find_people_bot?start=follow_{code}",
        f"poster.html#{code}",
        f"correct.html#{code}",
        f"sms:+12025550100?body=REMOVE%20{code}%20",
        f"https://t.me/find_people_bot?start=remove_{code}",
        f"mailto:help@example.org?subject={code}",
    ]


def test_a_code_that_is_not_on_its_page_shows_nobody_else(site, phone):
    tab = phone()
    tab.goto(site.page_of()[:-4] + "0000")
    expect(tab.get_by_role("heading", level=1)).to_have_text("This record is not here")
    expect(tab.locator("main")).to_contain_text("does not mean bad news")


def test_without_javascript_a_person_is_reached_through_the_list(site, phone):
    tab = phone(java_script_enabled=False)
    tab.goto(site.url)
    for label in ("Find a name in the A–Z list", "P", "Pérez, Ana"):
        tab.get_by_role("link", name=label, exact=True).click()
    expect(tab.get_by_role("heading", level=1)).to_have_text("Ana Pérez")
    expect(tab.locator(".status:visible")).to_contain_text("3 Mar 2024, 08:00 UTC-04")
    tab.get_by_role("link", name="Web form").click()
    expect(tab.get_by_label("The person’s code")).to_have_value(site.code())


def test_the_chosen_language_follows_the_reader_onto_shared_pages(site, phone):
    tab = phone()
    expect(search(tab, site, "mohammed al hussein")).to_have_count(1)
    tab.get_by_text("Language").click()
    tab.get_by_role("link", name="العربية").click()
    expect(tab.locator("[data-count=listed]")).to_have_text(re.compile("308|٣٠٨"))
    tab.locator("[data-code]").click()
    expect(tab.locator("html")).to_have_attribute("dir", "rtl")
    expect(tab.locator(".status:visible")).to_contain_text("يُعتقد أنه على قيد الحياة")
    assert not re.search("[a-z]{3}", tab.locator(".status:visible").inner_text())
    expect(tab.get_by_role("link", name="طباعة ملصق")).to_have_attribute(
        "href", re.compile("/ar/poster.html#")
    )
    tab.goto(site.url)
    expect(tab).to_have_url(site.url + "ar/index.html")
    tab.get_by_role("link", name="English").first.click()
    expect(tab.get_by_role("heading", level=1)).to_have_text("I am looking for someone")


def test_the_poster_has_photo_code_and_a_qr_code_that_opens_the_page(site, phone):
    tab = phone(device_scale_factor=2)
    tab.goto(f"{site.url}poster.html#{site.code(site.luis)}")
    expect(tab.locator(".poster")).to_contain_text(
        re.compile("Have you seen.*Luis Mora.*50.*Grey beard", re.DOTALL)
    )
    until(tab, "document.querySelector('.poster img').naturalWidth === 60")
    assert zxingcpp.read_barcode(
        Image.open(io.BytesIO(tab.locator("#qr").screenshot()))
    ).text == site.page_of(site.luis)
    assert len(re.findall(rb"/Type /Page\b", tab.pdf(format="A4"))) == 1
    tab.goto(f"{site.url}poster.html#{site.code()}")
    expect(tab.locator("#headline")).to_have_text("Believed alive")


def test_one_place_prints_alone(site, phone):
    tab = phone()
    tab.goto(site.url + "places/index.html")
    tab.get_by_role("link", name="Central School").click()
    tab.emulate_media(media="print")
    printed = tab.locator("main").inner_text()
    assert all(
        part in printed
        for part in ("Ana Pérez", site.code(), "Believed alive", "find.example.org", "money")
    )
    assert "García" not in printed


def test_the_404_page_finds_the_site_under_any_path(site, phone):
    tab = phone()
    assert tab.goto(site.url + "p/deeper/zzz.html").status == 404
    link = tab.get_by_role("link", name="Search by name")
    expect(link).to_have_attribute("href", site.url + "index.html")


def test_a_search_on_a_slow_link_takes_few_round_trips(site, phone, monkeypatch):
    tab = phone()
    conditions = {
        "offline": False,
        "latency": 400,
        "downloadThroughput": 50_000,
        "uploadThroughput": 50_000,
    }
    tab.context.new_cdp_session(tab).send("Network.emulateNetworkConditions", conditions)
    expect(search(tab, site, "ana perez").first).to_be_visible()
    loads = tab.evaluate(
        "performance.getEntriesByType('resource')"
        ".map(load => [load.name, load.startTime, load.responseEnd])"
    )
    scripts = [load for load in loads if load[0].endswith((".js", "rules.json"))]
    assert max(start for _, start, _ in scripts) < min(
        end for _, _, end in scripts
    )  # none waited for another


def every_kind_of_page(site):
    gateway = site.registry.settings.gateway_url
    yield site.url + "index.html#q=zebedeo", "[data-code]"
    yield site.url + "index.html#q=" + ENDLESS[:40], "[data-code], #next:visible"
    yield site.url + "index.html#q=<b>{{7*7}}quixote" + "z" * 300, "#next:visible"
    for person_id in ("partner.example/p1", "partner.example/p2", "partner.example/p3", site.luis):
        yield site.page_of(person_id), "[data-share]"
    yield f"{site.url}poster.html#{site.code('partner.example/p2')}", ".poster:visible"
    for path in (
        "names/index",
        "places/index",
        "help",
        "data",
        "download",
        "offline",
        "lost/lost",
        "missing",
    ):
        yield f"{site.url}{path}.html", "h1"
    for folder in ("names", "places"):
        holding = (
            path
            for path in (site.registry.public_folder / folder).iterdir()
            if b"<td" in (html := path.read_bytes()) or b"../p/" in html
        )
        name = next(path.name for path in holding if b"Wolfeschlegel" in path.read_bytes())
        yield f"{site.url}{folder}/{name}", "h1"
    yield f"{gateway}/forms/note?code={site.code('partner.example/p2')}", "h1"


def faults(tab):
    """What axe finds by WCAG 2.2 AA and its own best practices, and any scrolling sideways."""
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
    found = Axe().run(
        tab, options={"runOnly": tags, "resultTypes": ["violations"], "preload": False}
    )
    named = [(fault["id"], fault["nodes"][0]["html"]) for fault in found.response["violations"]]
    return named + ["scrolls sideways"] * tab.evaluate(
        "+(document.documentElement.scrollWidth > innerWidth)"
    )


def test_every_kind_of_page_is_accessible_harmless_and_loads_nothing_from_elsewhere(site, phone):
    tab, hosts = phone(), set()
    tab.on("request", lambda request: hosts.add(request.url.split("/")[2]))
    tab.on("dialog", lambda _: pytest.fail("a name ran as a script"))
    for url, ready in every_kind_of_page(site):
        tab.goto(url)
        tab.locator(ready).first.wait_for()
        assert faults(tab) == [], url
    assert hosts == {site.url.split("/")[2], site.registry.settings.gateway_url.split("/")[2]}
    tab.goto(site.page_of("partner.example/p2"))
    expect(tab.get_by_role("heading", level=1)).to_have_text(HOSTILE)


def test_dark_and_right_to_left_pages_are_accessible(site, phone):
    tab = phone(color_scheme="dark")
    expect(search(tab, site, "ana perez", "ar/").first).to_be_visible()
    tab.locator("summary").click()
    assert faults(tab) == []
    tab.goto(site.page_of())
    expect(tab.locator("html")).to_have_attribute("lang", "ar")
    assert faults(tab) == []
    tab.goto(site.url + "ar/note.html")
    tab.fill("#code", "0000")
    tab.locator("form button").click()
    expect(tab.locator("#problems")).to_be_focused()
    assert faults(tab) == []
