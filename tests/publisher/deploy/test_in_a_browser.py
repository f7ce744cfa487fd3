import httpx
import pytest
from playwright.sync_api import expect

from publisher.deploy import deploy
from publisher.deploy.folder import Folder
from publisher.errors import ReuniteError
from tests.records import note, person, stored, take


def fill(registry):
    take(
        registry, person(1, "Ana Pérez"), person(2, "Мария Иванова"), note(text="At the school gym")
    )


def grow(registry):
    """Enough people that the search moves to a new set of files."""
    take(registry, *(person(number, f"Rosa Lima{number}") for number in range(3, 220)))


def find_ana(page, url, registry):
    page.goto("about:blank")
    page.goto(url + "index.html#q=ana peres")
    read_about_ana(page, registry)


def read_about_ana(page, registry):
    result = page.locator(f'[data-code="{stored(registry).code}"]')
    expect(result).to_contain_text("Ana Pérez")
    result.locator("xpath=descendant-or-self::a").first.click()
    expect(page.get_by_text("At the school gym").first).to_be_visible()


def test_a_site_in_a_bucket_is_searched(make_registry, s3, page):
    registry = make_registry(toml=s3.toml)
    fill(registry)
    deploy(registry)
    find_ana(page, s3.url, registry)


def test_a_site_behind_nginx_under_a_sub_path_is_searched(make_registry, nginx, tmp_path, page):
    registry = make_registry(toml='[deploy]\ntarget = "../www"')
    fill(registry)
    deploy(registry)
    url, answers = nginx(tmp_path / "www"), []
    page.on("response", lambda answer: answers.append((answer.url, answer.status)))
    find_ana(page, url, registry)
    assert [answer for answer in answers if not answer[0].startswith(url) or answer[1] >= 400] == []
    feed = httpx.get(url + "feeds/persons.xml", trust_env=False)
    assert (feed.headers["content-encoding"], feed.headers["cache-control"]) == ("gzip", "no-cache")
    assert (
        httpx.get(url + "p/none.html", trust_env=False).text
        == (tmp_path / "www/404.html").read_text()
    )


@pytest.fixture
def tab(browser):
    """With no service worker, which could answer from what it saw before the deploy."""
    context = browser.new_context(service_workers="block")
    yield context.new_page()
    context.close()


def test_wherever_a_deploy_is_cut_off_a_reader_finds_and_reads(
    make_registry, nginx, tmp_path, tab, monkeypatch
):
    registry = make_registry(toml='[deploy]\ntarget = "../www"')
    fill(registry)
    deploy(registry)
    url, put = nginx(tmp_path / "www"), Folder.put
    grow(registry)
    for fatal in ("7.json", "rules.json", "counts.json"):

        def put_until_cut(self, path, content, fatal=fatal):
            if path.endswith(fatal):
                raise OSError("The link went down")
            put(self, path, content)

        monkeypatch.setattr(Folder, "put", put_until_cut)
        with pytest.raises(ReuniteError, match="link went down"):
            deploy(registry)
        find_ana(tab, url, registry)


def test_a_search_that_a_whole_deploy_overtakes_is_still_answered(
    make_registry, nginx, tmp_path, tab
):
    registry = make_registry(toml='[deploy]\ntarget = "../www"')
    fill(registry)
    deploy(registry)
    removed = []

    def deploy_first(route):
        if not removed:
            grow(registry)
            removed.extend(deploy(registry).removed)
            assert any(route.request.url.endswith(path) for path in removed)
        route.continue_()

    tab.route("**/search/*/*.json", deploy_first)
    find_ana(tab, nginx(tmp_path / "www"), registry)
    assert removed
