"""The desk in a real browser the size of a small phone."""

import socket
import threading

import pytest
import uvicorn
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from starlette.applications import Starlette
from starlette.routing import Mount

from bot.desk.demo import seed_demo
from publisher.review import queues
from publisher.review.search import find
from tests.bot.desk.volunteer import codes_in, file, link_for


@pytest.fixture
def root(app, registry, page):
    """The desk's address, under a prefix as behind a proxy, with the page signed in."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = uvicorn.Server(
            uvicorn.Config(Starlette(routes=[Mount("/find", app)]), log_config=None)
        )
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        gateway = f"http://127.0.0.1:{listener.getsockname()[1]}/find"
        page.goto(gateway + link_for(registry))
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url(f"{gateway}/desk/")
        yield f"{gateway}/desk/"
        server.should_exit = True
        thread.join()


def test_every_page_fits_a_small_phone_and_passes_an_accessibility_check(registry, page, root):
    seed_demo(registry)
    code = file(registry, "Wolfeschlegelsteinhausenbergerdorff" * 2, description="x" * 300)
    pages = [
        "",
        *(f"queue?name={name}" for name in queues.QUEUES),
        "search?q=anselmo",
        "door",
        "expiring",
        "log?views=yes",
    ]
    page.set_viewport_size({"width": 320, "height": 568})
    for address in (
        *pages,
        f"person?code={code}",
        f"correct?code={codes_in(registry, 'deaths')[0]}",
    ):
        page.goto(root + address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 320, address
        result = Axe().run(page)
        assert result.violations_count == 0, result.generate_report()
    assert [cookie["path"] for cookie in page.context.cookies()] == ["/find/desk"]


def test_the_door_is_worked_by_keyboard_alone(registry, page, root):
    file(registry, "Ana Pérez")
    page.goto(root + "door")
    expect(page.locator("[name=place]")).to_be_focused()
    page.keyboard.type("Central School\n")
    page.wait_for_url("**/door?place=*")
    expect(page.locator("[name=line]")).to_be_focused()
    page.keyboard.type("Omar Díaz, 51\nAna Perez, 34\nEva, 340\n")
    arrivals = page.locator("#arrivals > li")
    expect(arrivals).to_contain_text(
        ["An age is one number", "Somebody is looking for this person", "Saved: Omar Díaz"]
    )
    expect(page.locator("[name=line]")).to_have_value("Eva, 340")
    expect(page.locator("[name=line]")).to_be_focused()


def test_a_line_whose_answer_was_lost_is_sent_again_and_stored_once(registry, index, page, root):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.goto(root + "door?place=School")
    page.route("**/desk/door", lose_the_answer, times=1)
    page.locator("[name=line]").fill("Omar Díaz")
    page.keyboard.press("Enter")
    expect(page.locator("#arrivals")).to_contain_text("Not saved yet: Omar Díaz")
    expect(page.locator("#arrivals")).to_contain_text("Saved: Omar Díaz")
    assert find(registry, index, "Omar Díaz", 5).total == 1
