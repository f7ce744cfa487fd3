import gzip
import itertools
import json
import logging
import time

import pytest

from publisher.federation import schedule
from publisher.federation.fetching import Limits
from publisher.federation.pulling import pull
from publisher.importing.report import ImportReport
from publisher.sitegen import build
from publisher.store.log import RegistryClosed
from publisher.store.schema import log_head
from tests.documents import atom, document, everybody, imported, note_xml, person_xml, statuses
from tests.partner import serving
from tests.records import day, head, note, person, public, report, stored, take

KEY = "not-a-real-key"


@pytest.fixture
def partner():
    with serving() as server:
        yield server


def pulled(registry, url, **limits):
    return pull(registry.store, url, Limits(**limits), ImportReport())


def numbers(registry):
    return sorted(int(one.person_record_id.rpartition("p")[2]) for one in everybody(registry))


def test_a_document_is_asked_for_as_xml_and_then_only_if_it_changed(registry, partner):
    people = [person_xml(1)]
    partner.answers["/export"] = lambda asked: (
        document(*people) if "/xml" in asked.headers["Accept"] else "[]"
    )
    assert pulled(registry, partner.url + "/export") == ("", [])
    pulled(registry, partner.url + "/export")
    people.append(person_xml(2))
    pulled(registry, partner.url + "/export")
    assert (partner.statuses, numbers(registry)) == ([200, 304, 200], [1, 2])


@pytest.mark.parametrize(
    ("modified", "is_sent_back"), [("Fri, 01 Mar 2024", True), ("Sun, 01 Mar 2099", False)]
)
def test_last_modified_is_trusted_only_once_its_second_is_over(
    registry, partner, modified, is_sent_back
):
    partner.answers["/a.xml"] = (
        200,
        {"Last-Modified": f"{modified} 12:00:00 GMT"},
        document(person_xml()).encode(),
    )
    for _ in range(2):
        pulled(registry, partner.url + "/a.xml")
    assert ("If-Modified-Since" in partner.asked[1].headers) == is_sent_back


def test_people_who_vanish_stay_listed_and_the_operator_is_told(registry, partner):
    url = partner.url + "/a.xml"
    partner.answers["/a.xml"] = document(
        person_xml(1), person_xml(2, "Luis", note_xml(status="missing"))
    )
    pulled(registry, url)
    partner.answers["/a.xml"] = document(person_xml(1))
    for _ in range(2):  # also while the document stays as it is
        [warning] = pulled(registry, url).warnings
        assert (
            f"1 person has vanished from {url}: {stored(registry, 'partner.example/p2').code}."
            in warning
        )
    assert statuses(registry)["Luis"] == "believed_missing"
    partner.answers["/a.xml"] = document(
        person_xml(1), person_xml(2, "", expiry_date=day(3), source_date=day(3))
    )
    assert (pulled(registry, url).warnings, numbers(registry)) == ([], [1])


def test_a_pull_cannot_add_change_or_delete_a_record_of_ours(registry, partner):
    ours, domain = report(registry), registry.settings.domain
    logged, future = head(registry), "2099-01-01T00:00:00Z"
    partner.answers["/a.xml"] = document(
        person_xml(person_record_id=ours, source_date=future, expiry_date=day(1)),
        person_xml(person_record_id=f"{domain.upper()}/new"),
        note_xml(
            note_record_id=f"{domain}/note.new", person_record_id=ours, status="believed_dead"
        ),
    )
    assert pulled(registry, partner.url + "/a.xml").failure == ""
    assert head(registry) == logged


def test_one_source_cannot_reach_the_ids_derived_for_another(registry, partner):
    def ana(status):
        return document(person_xml(person_record_id=None, source_name="Hospital", status=status))

    imported(registry, ana("missing"))
    for path, status in [("/a.xml", "missing"), ("/b.xml", "found")]:
        partner.answers[path] = ana(status)
        pulled(registry, partner.url + path)
    assert sorted(one.status for one in everybody(registry)) == [
        "believed_alive",
        *["believed_missing"] * 2,
    ]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (503, "answered 503 Service Unavailable."),
        (403, "it needs a key, or does not accept ours."),
        ('{"persons": []}', "it is JSON."),
        (document(person_xml(1), person_xml(2))[:-20], "it is cut short."),
        ((200, {"Content-Length": 9999}, document(person_xml()).encode()), "broke off its answer"),
        (gzip.compress(document(person_xml()).encode(), mtime=0)[:-9], "damaged gzip"),
        (gzip.compress(b" " * 3 * 10**6, mtime=0), "the limit of 1 MB"),
        (
            lambda _: itertools.chain([b"HTTP/1.0 200 OK\r\n\r\n"], itertools.repeat(b" " * 2**16)),
            "the limit of 1 MB",
        ),
        ((302, {"Location": f"/a.xml?key={KEY}"}, b""), "redirects more than 5 times"),
        (lambda _: iter([f"key={KEY}\r\n\r\n".encode()]), "did not answer in HTTP"),
    ],
    ids=lambda value: value if isinstance(value, str) and "<" not in value else "",
)
@pytest.mark.parametrize("database", ["sqlite"])
def test_a_failure_is_named_without_the_key_and_stores_nothing(
    registry, partner, caplog, answer, cause
):
    partner.answers["/a.xml"] = answer
    with caplog.at_level(logging.INFO):
        result = pulled(registry, f"{partner.url}/a.xml?key={KEY}", megabytes=1)
    assert cause in result.failure
    assert (head(registry), partner.asked[0].query) == (0, {"key": KEY})
    assert KEY not in result.failure + caplog.text
    assert not any(
        KEY.encode() in file.read_bytes() for file in registry.private_folder.glob("store*")
    )


def test_a_server_that_drips_is_left_at_the_limit_of_time(registry, partner):
    def drip(_):
        yield b"HTTP/1.0 200 OK\r\nX-Slow: "
        while True:
            time.sleep(0.1)
            yield b"x"

    partner.answers["/a.xml"] = drip
    assert "the limit of 1 seconds" in pulled(registry, partner.url + "/a.xml", seconds=1).failure


def test_links_and_redirects_are_followed_only_within_the_origin(registry, partner):
    with serving() as other:
        partner.answers = {
            "/old.xml": (301, {"Location": "/new/a.xml"}, b""),
            "/new/a.xml": atom(
                person_xml(2), prev_archive="1.xml", related=f"{other.url}/notes.xml"
            ),
            "/new/1.xml": gzip.compress(
                atom(person_xml(1), prev_archive=f"{other.url}/0.xml").encode()
            ),
            "/away.xml": (302, {"Location": f"{other.url}/a.xml"}, b""),
        }
        result = pulled(registry, partner.url + "/old.xml")
        assert (
            numbers(registry),
            ["outside its origin" in warning for warning in result.warnings],
        ) == (
            [1, 2],
            [True] * 2,
        )
        assert "outside its origin" in pulled(registry, partner.url + "/away.xml").failure
        assert other.asked == []


def archive(partner, count):
    """Archives /1.xml to /COUNT.xml, each with the person of its number, behind /feed.xml."""
    for number in range(1, count + 2):
        links = {"prev_archive": f"{number - 1}.xml"} if number > 1 else {}
        partner.answers[f"/{number if number <= count else 'feed'}.xml"] = atom(
            person_xml(number), **links
        )
    return partner.url + "/feed.xml"


def test_an_archive_is_walked_back_only_as_far_as_is_new(registry, partner):
    assert pulled(registry, archive(partner, 2)) == ("", [])
    assert partner.paths() == ["/feed.xml", "/2.xml", "/1.xml"]
    pulled(registry, archive(partner, 4))
    assert (partner.paths(), numbers(registry)) == (
        ["/feed.xml", "/4.xml", "/3.xml"],
        [1, 2, 3, 4, 5],
    )


def test_older_pages_are_stored_first(registry, partner):
    partner.answers["/feed.xml"] = atom(note_xml(on=1, status="found"), prev_archive="1.xml")
    partner.answers["/1.xml"] = atom(person_xml(1, "Ana"), note_xml(on=1, status="missing"))
    pulled(registry, partner.url + "/feed.xml")
    assert statuses(registry) == {"Ana": "believed_alive"}


@pytest.mark.parametrize("trouble", [500, 404, "<html>The home page</html>"])
def test_a_page_that_could_not_be_had_is_fetched_by_the_next_pull(registry, partner, trouble):
    url = archive(partner, 4)
    partner.answers["/2.xml"] = trouble
    result = pulled(registry, url)
    assert "/2.xml" in (result.failure if trouble == 500 else result.warnings[0])
    assert (numbers(registry), len(partner.paths())) == ([3, 4, 5], 4)
    assert pulled(registry, archive(partner, 4)) == ("", [])
    assert (numbers(registry), partner.paths()) == (
        [1, 2, 3, 4, 5],
        ["/feed.xml", "/2.xml", "/1.xml"],
    )


def test_a_long_archive_is_finished_over_several_pulls(registry, partner):
    failures = [pulled(registry, archive(partner, 5), pages=3).failure for _ in range(3)]
    assert failures == [*["Stopped at the limit of 3 pages. Pull again to go on."] * 2, ""]
    assert numbers(registry) == [1, 2, 3, 4, 5, 6]


def test_links_in_a_circle_end(registry, partner):
    url = archive(partner, 2)
    partner.answers["/1.xml"] = atom(person_xml(1), prev_archive="2.xml")
    assert [pulled(registry, url).failure for _ in range(2)] == ["", ""]
    assert len(partner.paths()) == 4


def test_next_links_are_followed_and_nobody_on_them_counts_as_vanished(registry, partner):
    partner.answers["/2.xml"] = atom(person_xml(1))
    for newest in ([person_xml(2)], [person_xml(3), person_xml(2)]):
        partner.answers["/feed.xml"] = atom(*newest, next="2.xml")
        assert pulled(registry, partner.url + "/feed.xml") == ("", [])
    assert numbers(registry) == [1, 2, 3]


class Finder:
    """Person Finder's feeds: `records` are (entry_date, number), in the order of storing."""

    def __init__(self, partner, records, page=3, ignores=()):
        self.records, self.page, self.ignores, self.notes = records, page, ignores, []
        self.url = partner.url + "/quake/feeds/person"
        partner.answers["/quake/feeds/person"] = lambda asked: self.answer(
            asked, self.records, person_xml
        )
        partner.answers["/quake/feeds/note"] = lambda asked: self.answer(
            asked, self.notes, self.found
        )

    def found(self, number, **fields):
        return note_xml(number, on=number, status="believed_alive", **fields)

    def answer(self, asked, records, write):
        query = {name: value for name, value in asked.query.items() if name not in self.ignores}
        since = [
            (date, number)
            for date, number in records
            if day(date) >= query.get("min_entry_date", "")
        ]
        page = since[int(query.get("skip", 0)) :][: self.page]
        return atom(*(write(number, entry_date=day(date)) for date, number in page))


@pytest.mark.parametrize("page", [1, 2, 3, 200])
def test_person_finder_is_paged_through_ties_and_later_notes_arrive(registry, partner, page):
    finder = Finder(
        partner, list(zip([1, 2, 2, 2, 2, 2, 2, 2, 3, 3], range(10), strict=True)), page
    )
    assert pulled(registry, finder.url) == ("", [])
    partner.paths()
    finder.records.append((3, 10))
    finder.notes.append((4, 1))
    assert pulled(registry, finder.url) == ("", [])
    assert (numbers(registry), public(registry).status) == (list(range(11)), "believed_alive")
    assert partner.asked[0].query == {"min_entry_date": day(3), "skip": "1", "max_results": "200"}


def test_a_record_that_moves_between_pages_makes_us_miss_no_other(registry, partner):
    finder = Finder(partner, [(1, number) for number in range(8)])
    assert "limit of 1 pages" in pulled(registry, finder.url, pages=1).failure
    finder.records = [*finder.records[2:], (2, 0), (2, 1)]
    pulled(registry, finder.url)
    assert numbers(registry) == list(range(8))


@pytest.mark.parametrize("dates", [[1] * 5, [1, 1, 1, 1, 2], [1, 2, 3, 4, 5], [5, 4, 3, 2, 1]])
@pytest.mark.parametrize("ignores", [["skip"], ["min_entry_date"], ["skip", "min_entry_date"]])
def test_a_server_that_ignores_paging_is_left_soon_with_a_warning(
    registry, partner, dates, ignores
):
    finder = Finder(partner, list(zip(dates, range(5), strict=True)), ignores=ignores)
    result = pulled(registry, finder.url)
    assert (result.failure, numbers(registry)[:3]) == ("", [0, 1, 2])
    assert len(partner.asked) < 12
    assert numbers(registry) == list(range(5)) or "may hold more than it gave" in result.warnings[0]


def test_the_address_of_a_repository_leads_to_its_feeds(registry, partner):
    Finder(partner, [(1, 1)])
    assert (pulled(registry, partner.url + "/quake"), numbers(registry)) == (("", []), [1])


def test_the_command_mirrors_another_site_from_its_root(reunite, make_registry, static_host):
    source, mirror = make_registry("a.example"), make_registry("b.example")
    take(source, person(), note(status="believed_alive"))
    build(source)
    url = static_host(source.public_folder)
    result = json.loads(reunite("-C", mirror.folder, "pull", url, "--json").stdout)
    assert (result["persons"]["added"], result["notes"]["added"], result["warnings"]) == (1, 1, [])
    again = ImportReport()
    pull(mirror.store, url, Limits(), again, from_start=True)
    assert again.outcome.notes.unchanged == 1
    failed = reunite("-C", mirror.folder, "pull", f"{url}none.xml?key={KEY}", code=1)
    assert (failed.stdout, failed.stderr) == ("", f"{url}none.xml answered 404 Not Found.\n")
    failed = reunite("-C", mirror.folder, "pull", f"{url}none.xml", "--json", code=1)
    assert json.loads(failed.stdout)["warnings"] == failed.stderr.splitlines()


def test_sources_are_pulled_when_due_and_their_health_is_told(
    make_registry, partner, clock, monkeypatch
):
    toml = (
        f'[[sources]]\nurl = "{partner.url}/a.xml"\nevery_minutes = 10\nkey_env = "PARTNER_KEY"\n'
    )
    registry = make_registry(toml=toml)

    def after(minutes):
        clock.advance(minutes=minutes)
        schedule.pull_due(registry)
        [finding] = schedule.checks(registry)
        return len(partner.paths()), finding.level

    assert after(0) == (0, "problem")
    monkeypatch.setenv("PARTNER_KEY", KEY)
    partner.answers["/a.xml"] = lambda asked: (
        document(person_xml()) if asked.query == {"key": KEY} else 403
    )
    assert [after(minutes) for minutes in (0, 9, 1)] == [(1, "ok"), (0, "ok"), (1, "ok")]
    clock.advance(hours=1)
    assert "overdue" in next(schedule.checks(registry)).detail
    partner.answers["/a.xml"] = 500
    assert [after(minutes) for minutes in (0, 1, 1, 1)] == [
        (1, "warning"),
        (1, "warning"),
        (0, "warning"),
        (1, "problem"),
    ]
    assert "It failed 3 times in a row" in next(schedule.checks(registry)).detail
    partner.answers["/a.xml"] = document(person_xml())
    assert after(4) == (1, "ok")


def test_a_broken_source_does_not_keep_the_next_from_its_turn(make_registry, partner):
    registry = make_registry(
        toml="".join(f'[[sources]]\nurl = "{partner.url}/{name}.xml"\n' for name in "ab")
    )
    partner.answers = {"/a.xml": "<pfif><person>", "/b.xml": document(person_xml())}
    schedule.pull_due(registry)
    assert [finding.level for finding in schedule.checks(registry)] == ["problem", "ok"]


def test_a_closed_registry_asks_nobody(make_registry, partner):
    registry = make_registry(toml=f'[[sources]]\nurl = "{partner.url}/a.xml"\n')
    with registry.store.write() as tx:
        tx.connection.execute(log_head.update().values(closed=tx.now))
    schedule.pull_due(registry)
    with pytest.raises(RegistryClosed):
        pulled(registry, partner.url)
    assert partner.asked == []
