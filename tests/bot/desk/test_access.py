import pytest
from starlette.testclient import TestClient

from bot.desk import accounts
from bot.desk.web import routes
from bot.desk.web.guard import COOKIE, MAX_FAILURES
from bot.gateway.app import create_app
from bot.gateway.services import Services
from publisher.errors import ReuniteError
from tests.bot.desk.volunteer import Browser, file, link_for, seen


def private_routes():
    public = ("/metrics", "/desk", "/desk/sign-in", "/desk/desk.css", "/desk/door.js")
    return [(min(route.methods), route.path) for route in routes(None) if route.path not in public]


def test_with_no_accounts_the_desk_is_closed(registry, visitor):
    assert "The desk is closed" in visitor().open("/desk").text
    link = link_for(registry)
    accounts.revoke(registry.store, "rosa")
    assert visitor().open(link).status == 403


def test_every_page_and_form_needs_a_session(registry, visitor):
    link_for(registry)
    luis, client = file(registry), visitor().client
    assert len(private_routes()) > 8
    for method, path in private_routes():
        answer = client.request(
            method, path, params={"code": luis}, data={"action": "hide", "person": luis}
        )
        assert (answer.status_code, answer.headers["cache-control"]) == (401, "no-store"), path
    assert seen(registry, luis)


def test_a_link_survives_previews_and_works_once(registry, visitor):
    link = link_for(registry)
    for method in ("GET", "HEAD", "GET"):
        assert "set-cookie" not in visitor().client.request(method, link).headers
    assert "You are Rosa" in visitor().open(link).press("Sign in").text
    assert "This link does not work" in visitor().open(link).press("Sign in").text


def test_a_link_lasts_a_day_and_a_session_a_week(registry, visitor, desk, clock):
    link = link_for(registry, "Omar")
    clock.advance(days=1)
    assert visitor().open(link).press("Sign in").status == 403
    assert desk.open("").status == 200
    clock.advance(days=6)
    assert desk.open("").status == 401


def test_a_new_link_cancels_the_old_one_and_a_link_is_no_session(registry, visitor):
    old, new = link_for(registry), link_for(registry)
    assert visitor().open(old).press("Sign in").status == 403
    assert (
        visitor()
        .client.get("/desk/", headers={"Cookie": f"{COOKIE}={new.partition('=')[2]}"})
        .status_code
        == 401
    )


def test_revoking_ends_that_volunteers_session_at_once_and_no_other(registry, visitor, desk):
    omar = visitor().sign_in(registry, "Omar")
    accounts.revoke(registry.store, "Rosa")
    link_for(registry, "Rosa")
    assert (desk.open("").status, omar.open("").status) == (401, 200)


def test_signing_out_ends_the_session_itself(desk, visitor):
    cookie = {"Cookie": f"{COOKIE}={desk.client.cookies[COOKIE]}"}
    assert visitor().client.get("/desk/", headers=cookie).status_code == 200
    desk.press("Sign out")
    assert visitor().client.get("/desk/", headers=cookie).status_code == 401


@pytest.mark.parametrize("database", ["sqlite"])
def test_no_token_is_stored_or_logged(registry, visitor, caplog):
    caplog.set_level("DEBUG", "bot")
    link = link_for(registry)
    session = visitor().open(link).press("Sign in").client.cookies[COOKIE]
    kept = (
        b"".join(path.read_bytes() for path in registry.folder.rglob("*") if path.is_file())
        + caplog.text.encode()
    )
    assert b"Rosa" in kept
    assert link.partition("=")[2].encode() not in kept
    assert session.encode() not in kept


def test_the_cookie_is_secure_behind_a_proxy_that_ends_tls(make_registry):
    registry = make_registry(gateway_url="https://gateway.example.org")
    services = Services(registry, None, None)
    browser = Browser(TestClient(create_app(services, routes(services))))
    cookie = (
        browser.open(link_for(registry))
        .press("Sign in")
        .response.history[0]
        .headers["set-cookie"]
        .lower()
    )
    assert all(flag in cookie for flag in ("httponly", "secure", "samesite=lax"))


def test_a_form_needs_its_own_sessions_token_and_must_come_from_the_desk(registry, visitor, desk):
    luis = file(registry)
    _, address, form = desk.open(f"person?code={luis}").form("Do not publish")
    others = visitor().sign_in(registry, "Omar").form("Sign out")[2]["token"]
    for token in ("", "é.", others):
        assert desk.client.post(address, data=form | {"token": token}).status_code == 403
    assert (
        desk.client.post(address, data=form, headers={"Sec-Fetch-Site": "cross-site"}).status_code
        == 403
    )
    assert seen(registry, luis)
    desk.client.post(address, data=form, headers={"Sec-Fetch-Site": "same-origin"})
    assert not seen(registry, luis)


def test_failed_sign_ins_are_limited_by_client_and_do_not_spend_a_good_link(
    registry, visitor, desk, clock
):
    link = link_for(registry, "Omar")
    for attempt in range(MAX_FAILURES):
        assert (
            visitor(f"2001:db8::{attempt}").open("sign-in?token=wrong").press("Sign in").status
            == 403
        )
    limited = visitor("2001:db8::ff").open(link).press("Sign in")
    assert (limited.status, limited.response.headers["retry-after"]) == (429, "901")
    assert visitor("192.0.2.9").sign_in(registry, "Inés").status == desk.open("").status == 200
    clock.advance(minutes=15)
    assert visitor("2001:db8::ff").open(link).press("Sign in").status == 200


@pytest.mark.parametrize("name", ["", " ", "x" * 61, "a\x1b[2J"])
def test_an_account_needs_a_sensible_name(registry, name):
    with pytest.raises(ReuniteError, match="printable"):
        accounts.invite(registry, name)
