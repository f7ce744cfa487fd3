import pytest
from playwright.sync_api import expect

from tests.bot.wired import code_in, running

PATIENT = {"timeout": 60_000}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("demo")
    (temporary := scratch / "tmp").mkdir()
    # A shell that is set up for a real registry: the demo must leave its database alone.
    environment = {
        "TMPDIR": str(temporary),
        "REUNITE_DATABASE_URL": f"sqlite:///{scratch}/real.sqlite3",
    }
    with running(["demo", "--port", 0], scratch / "log", environment) as server:
        yield server
    assert server.process.returncode == 0 and "error" not in server.log.read_text()
    assert sorted(path.name for path in scratch.rglob("*")) == ["log", "tmp"]


def text(page, message):
    """Send a text, and return the reply."""
    page.get_by_label("Text message").fill(message)
    page.get_by_role("button", name="Send").click()
    return (
        page.locator(".sent", has_text=message)
        .locator("xpath=following-sibling::*[1]/p")
        .inner_text(**PATIENT)
    )


def test_on_a_phone_you_text_that_you_are_safe_and_find_yourself_on_the_site(demo, page):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.set_viewport_size({"width": 320, "height": 568})
    page.goto(f"{demo.url}/demo")
    code = code_in(text(page, "SAFE Zuleima Quintanar, <b>Central School"))
    expect(page.locator(".sent")).to_contain_text("<b>Central School")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    page.get_by_role("link", name=f"See {code}").click(**PATIENT)
    expect(page.locator(":target")).to_contain_text("Zuleima Quintanar")
    page.goto(f"{demo.url}/demo/")
    expect(page.locator("#bubbles")).to_contain_text(code)
    assert all(url.startswith(demo.url) for url in requested)


def test_on_a_laptop_news_reaches_the_other_phone_and_the_site_beside_it(demo, page):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{demo.url}/demo/")
    page.get_by_label("A relative’s").check()
    code = code_in(text(page, "MISSING Evaristo Zubeldia, 61, Valencia"))
    page.get_by_label("Your phone").check()
    text(page, f"FOUND {code} at the harbour")
    expect(page.frame_locator("iframe").locator(":target")).to_contain_text(
        "the harbour", **PATIENT
    )
    page.locator(".unread").click(**PATIENT)
    expect(page.locator(".bubble").last).to_contain_text("the harbour")


def test_the_phone_takes_only_its_own_requests(demo):
    assert (
        demo.client.post("/demo/texts", data={"phone": "yours", "text": "hello"}).status_code == 415
    )
    for body in (
        [1],
        {"phone": "other", "text": "hello"},
        {"phone": "yours", "text": 5},
        {"phone": "yours", "text": [1]},
    ):
        assert demo.client.post("/demo/texts", json=body).status_code == 400
