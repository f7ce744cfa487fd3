"""The service worker and the forms' script, on a signal that comes and goes."""

import io
import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from publisher.lifecycle import close
from publisher.store.removal import delete_persons
from tests.records import note, person, stored, take, tell
from tests.site.rig import jpeg, until

SAVED = """async () => {
  const cache = await caches.open((await caches.keys())[0]);
  const read = async (key) => key.url + (await (await cache.match(key))?.text());
  return (await Promise.all((await cache.keys()).map(read))).join("");
}"""


@pytest.fixture
def tab(site, phone):
    """A reader who has searched for Ana and opened her page, on their first visit."""
    take(site.registry, person(), note(status="believed_missing"), person(2, "Luis Mora"))
    site.publish()
    tab = phone(service_workers="allow")
    tab.goto(site.url + "index.html#q=ana perez")
    expect(tab.locator("[data-code]")).to_be_visible()
    until(tab, "navigator.serviceWorker.controller !== null")
    searched = tab.evaluate("performance.getEntriesByType('resource').map(load => load.name)")
    until(
        tab,
        lambda: all(url in tab.evaluate(SAVED) for url in (*searched, site.url + "correct.html")),
    )
    tab.locator("[data-code]").click()
    until(tab, lambda: site.url + "assets/person.js" in tab.evaluate(SAVED))
    return tab


def everybody(site):
    with site.registry.view.snapshot() as view:
        return {person.name: person for batch in view.everybody() for person in batch}


def test_what_was_seen_works_offline_and_says_how_old_it_is(site, tab):
    expect(tab.locator("#saved")).to_be_hidden()
    site.down = True
    tab.reload()
    expect(tab.locator(".status:visible")).to_contain_text("Believed missing")
    expect(tab.locator("#saved")).to_contain_text(re.compile(r"copy saved on \d+ \w+ 20\d\d"))
    tab.goto(site.url + "#q=ana perez")
    expect(tab.locator("[data-code]")).to_contain_text("Ana Pérez")
    expect(tab.locator("#saved")).to_be_visible()
    tab.goto(site.page_of("partner.example/p2"))
    expect(tab.get_by_role("heading", level=1)).to_have_text("No connection")
    site.down = False
    tab.get_by_role("button", name="Try again").click()
    expect(tab.get_by_role("heading", level=1)).to_have_text("Luis Mora")
    site.broken = "/search/"  # a fresh page with a saved answer is marked too
    tab.goto(site.url + "index.html#q=ana perez")
    expect(tab.locator("[data-code]")).to_contain_text("Ana Pérez")
    expect(tab.locator("#saved")).to_be_visible()


def test_a_slow_network_still_wins_over_a_saved_status(site, tab):
    tell(site.registry, status="believed_alive")
    site.publish()
    site.delay = 0.3
    tab.goto(site.url + "index.html#q=ana perez")
    expect(tab.locator("[data-code]")).to_contain_text("Believed alive")
    tab.locator("[data-code]").click()
    expect(tab.locator(".status:visible")).to_contain_text("Believed alive")
    expect(tab.locator("#saved")).to_be_hidden()


def test_somebody_who_was_removed_goes_from_the_phone_without_being_opened_again(site, tab):
    assert "Ana Pérez" in tab.evaluate(SAVED)
    ana = stored(site.registry)
    with site.registry.store.write() as tx:
        delete_persons(tx, [ana])
    site.publish()
    tab.goto(site.url + "help.html")
    until(tab, lambda: "Pérez" not in tab.evaluate(SAVED))


def test_a_closed_registry_takes_no_form_and_leaves_nobody_on_the_phone(site, tab):
    close(site.registry)
    tab.goto(site.url)
    expect(tab.get_by_role("heading", level=1)).to_have_text("This registry has closed")
    until(tab, "caches.keys().then((names) => !names.length)")
    assert tab.goto(site.registry.settings.gateway_url + "/forms/safe").status == 410


def test_a_host_that_redirects_html_files_works_offline_too(site, tab):
    site.drops_html = True
    tab.goto(site.page_of("partner.example/p2"))
    until(tab, lambda: ">Luis Mora</bdi></h1>" in tab.evaluate(SAVED))
    tab.goto("about:blank")
    site.down = True
    tab.goto(site.page_of("partner.example/p2"))
    expect(tab.get_by_role("heading", level=1)).to_have_text("Luis Mora")


def test_other_pages_of_the_same_host_are_never_saved(site, tab):
    (site.registry.public_folder / "desk").mkdir()
    (site.registry.public_folder / "desk" / "index.html").write_text("A private queue")
    tab.goto(site.url + "desk/")
    assert "A private queue" not in tab.evaluate(SAVED)


def test_a_report_written_offline_is_sent_once_when_the_signal_returns(site, tab):
    site.down = True
    tab.goto(site.url + "safe.html")
    tab.get_by_label("Your full name").fill("Carmen Díaz")
    tab.get_by_label("Photo").set_input_files(
        {"name": "me.jpg", "mimeType": "image/jpeg", "buffer": jpeg((3200, 1600))}
    )
    tab.get_by_role("button", name="Send").click()
    expect(tab.locator("#outbox")).to_contain_text("has not been sent yet")
    tab.goto(site.url)
    expect(tab.locator("#outbox")).to_contain_text("has not been sent yet")
    assert "Carmen Díaz" not in everybody(site)
    site.down = False
    tab.evaluate("dispatchEvent(new Event('online'))")
    expect(tab.locator("#outbox")).to_contain_text("Your report has been sent")
    carmen = everybody(site)["Carmen Díaz"]
    expect(tab.locator("#outbox")).to_contain_text(carmen.code)
    assert (carmen.status, len(carmen.notes)) == ("is_note_author", 1)
    with site.registry.view.snapshot() as view:
        assert Image.open(
            io.BytesIO(view.photo(carmen.photo_path, carmen.person_record_id))
        ).size == (800, 400)


def test_a_waiting_report_that_is_refused_can_be_corrected(site, tab):
    site.down = True
    tab.goto(site.url + "missing.html")
    tab.get_by_label("Their full name").fill("Carmen Díaz")
    tab.fill("#age", "old")
    tab.get_by_role("button", name="Send").click()
    expect(tab.locator("#outbox")).to_contain_text("has not been sent yet")
    site.down = False
    tab.goto(site.url)
    tab.get_by_role("link", name="Open it to correct it").click()
    expect(tab.locator("#age-problem")).to_contain_text("Write the age as a number")
    expect(tab.get_by_label("Their full name")).to_have_value("Carmen Díaz")
    tab.fill("#age", "80")
    tab.get_by_role("button", name="Send").click()
    expect(tab.get_by_role("heading", level=1)).to_contain_text("Your report is saved")
    assert everybody(site)["Carmen Díaz"].age == "80"


def test_the_form_shows_who_is_listed_and_takes_news_to_them(site, tab):
    tab.goto(site.url + "found.html")
    tab.get_by_label("Their full name").fill("ana perez")
    tab.keyboard.press("Tab")
    tab.locator("#likely").get_by_role("link", name="Ana Pérez").click()
    tab.get_by_role("link", name="Web form").first.click()
    expect(tab.locator("#about")).to_contain_text("Ana Pérez")
    tab.get_by_label("They are alive").check()
    tab.get_by_role("button", name="Send").dblclick()
    expect(tab.get_by_role("heading", level=1)).to_contain_text("Your report is saved")
    assert [note.status for note in everybody(site)["Ana Pérez"].notes] == [
        "believed_missing",
        "believed_alive",
    ]


def test_a_form_works_without_javascript(site, phone):
    take(site.registry, person(), note(status="believed_missing"))
    site.publish()
    tab = phone(java_script_enabled=False)
    tab.goto(site.url + "es/index.html")
    tab.get_by_role("link", name="Estoy a salvo").click()
    tab.fill("#name", "Ana Pérez")
    tab.fill("#age", "vieja")
    tab.get_by_role("button", name="Enviar").click()
    expect(tab.locator("#name")).to_have_value("Ana Pérez")
    tab.fill("#age", "34")
    tab.get_by_role("button", name="Enviar").click()
    tab.get_by_role("button", name="Es la misma persona").click()
    expect(tab.get_by_text("Puede ser la misma persona")).to_be_visible()
    site.publish()
    tab.locator("form").get_by_role("link", name="Ana Pérez").click()
    expect(tab.locator(".status:visible")).to_contain_text("Says they are safe")
