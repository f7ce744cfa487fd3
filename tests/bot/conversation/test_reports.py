"""What the public sends: deaths, money, children, photos and requests."""

import pytest

from bot.messages import Address
from publisher.intake import reports, screening
from publisher.intake.ages import age_in
from publisher.intake.reports import News, Report
from publisher.store import Review
from publisher.store.review import review_note, review_person
from tests.records import head, note, person, public, take

WEB = Address("web", "a1b2")
DEATHS = """dead|she passed away|R.I.P.|sin vida|falleció ayer|décédée|morreu|li mouri
öldü|vefat etti|meninggal
توفيت|загинула|उसकी मौत हो गई|亡くなりました|已经去世|ＤＥＡＤ""".replace("\n", "|").split("|")


def submit(registry, rule, *arguments):
    with registry.store.write() as tx:
        return rule(tx, registry.settings.bots, WEB, *arguments)


def test_a_death_in_any_language_and_under_any_keyword_shows_nowhere(phones):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    before = phones.public(code).timeline
    for at, text in enumerate(DEATHS):
        keyword = ("FOUND", "NOTE", "SAFE", "MISSING", "CONTACT", "")[at % 6]
        phones.send(at, f"{keyword} {code} {text}")
    held = phones.notes(code)[1:]
    assert [(one.review, reports.why_held(one)) for one in held] == [("held", "death")] * len(
        DEATHS
    )
    assert phones.public(code).timeline == before
    assert phones.pushed("rosa") == []


@pytest.mark.parametrize(
    "text", ["SAFE Leo Paz is dead", "MISSING Leo Paz died", "MISSING Leo Paz, 40, morgue"]
)
def test_a_death_in_a_new_report_leaves_only_the_name(phones, text):
    listed = phones.public(phones.report("rosa", text))
    assert (listed.full_name, listed.status, listed.home_city, listed.timeline) == (
        "Leo Paz",
        "",
        "",
        (),
    )


@pytest.mark.parametrize(
    "text", ["my phone is dead", "tamam oldu", "Deadwood Road", "I have no money", "en La Plata"]
)
def test_words_that_only_resemble_an_alarm_raise_none(text):
    assert screening.reason_to_hold(text) == ""


@pytest.mark.parametrize("name", ["Kogoro Mouri", "Olu Adeyemi", "Mati Bayar", "شهيد خان"])
def test_a_name_that_is_also_an_alarming_word_stays_whole(registry, name):
    filed = submit(
        registry, reports.report_person, Report(name, news=News("is_note_author", author_name=name))
    )
    assert (filed.held, public(registry, filed.person_record_id).full_name) == ("", name)


@pytest.mark.parametrize("deaths", ["contact_us", "publish"])
def test_a_bot_never_announces_a_death(make_phones, deaths):
    phones = make_phones("telegram", deaths=deaths)
    take(phones.registry, person(1, "Ana Ruiz"), person(2, "Leo Paz (fallecido)"))
    ana, leo = (public(phones.registry, f"partner.example/p{n}").code for n in (1, 2))
    for code in (ana, leo):
        phones.send("rosa", f"FOLLOW {code}")
    take(
        phones.registry,
        note(1, status="believed_dead", text="Identified", last_known_location="Ward 9"),
    )
    take(phones.registry, note(2, on=2, text="He died on Monday", last_known_location="Ward 9"))
    (news,) = phones.pushed("rosa")
    assert "there is news" in news
    assert "the Relief Desk" in news
    said = news + "".join(
        phones.send("rosa", text).text for text in (ana, leo, "FIND Ana Ruiz", "FOLLOW")
    )
    assert not any(word in said for word in ("dead", "died", "fallecido", "Identified", "Ward"))


def test_a_reviewer_can_tell_money_from_death_and_release_a_false_alarm(phones):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    phones.send("thief", f"FOUND {code} send 200 dollars and I will bring her")
    phones.send("luis", f"FOUND {code} her dog died, she is at the gym")
    money, death = phones.notes(code)[1:]
    assert [reports.why_held(one) for one in (money, death)] == ["money", "death"]
    assert phones.public(code).status == "believed_missing"
    with phones.registry.store.write() as tx:
        reports.restate(tx, death.record.note_record_id, "believed_alive")
        review_note(tx, death.record.note_record_id, Review.APPROVED)
    assert "reported alive" in phones.pushed("rosa")[0]


@pytest.mark.parametrize(
    "messages",
    [
        ["SAFE Leo Paz, 9, Quimbaya School"],
        ["SAFE Leo Paz, Quimbaya School and I am 9"],
        ["MISSING my son, 9, Quimbaya School", "Leo Paz"],
        ["MISSING", "Leo Paz", "9", "Quimbaya School"],
        ["MISSING Leo Paz", "NOTE {code} he is nine years old, at Quimbaya School"],
        ["MISSING Leo Paz", "FOUND {code} Quimbaya School, 9 años"],
        ["MISSING Leo Paz, 19, Quimbaya School", "CORRECT {code} 9"],
    ],
)
def test_a_childs_age_reaches_the_record_and_hides_where_they_are(phones, messages):
    for text in messages:
        phones.send("rosa", text.format(code=phones.everybody()[0].code) if "{" in text else text)
    (child,) = phones.everybody()
    assert (child.age, child.protected) == ("9", True)
    assert "Quimbaya" not in repr(child) + phones.send("stranger", child.code).text


def test_a_child_who_joins_a_record_that_cannot_take_an_age_is_still_hidden(phones):
    take(phones.registry, person(1, "Leo Paz"))
    phones.send("leo", "SAFE Leo Paz, 9, Quimbaya School")
    phones.send("leo", "1")
    phones.send("leo", "", location="10.162, -68.007")
    (child,) = phones.everybody()
    assert (child.status, child.location_note) == ("is_note_author", None)
    assert [reports.why_held(one) for one in phones.notes(child.code) if one.review == "held"] == [
        "child"
    ] * 2


@pytest.mark.parametrize(
    "text", ["seen 2 years ago", "on bus 12", "she is 12 km away", "hace 3 años", "at 10:15"]
)
def test_other_numbers_are_not_ages(text):
    assert age_in(text) is None


def test_a_companions_age_is_not_the_persons(phones):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    phones.send("luis", f"FOUND {code} at the gym with her 5 year old son")
    assert (phones.public(code).age, phones.public(code).timeline[-1].text) == (
        "34",
        "at the gym with her 5 year old son",
    )


def test_a_photo_or_a_pin_goes_with_the_report_just_made(phones):
    assert "not saved" in phones.send("rosa", "", photo=b"lost").text
    assert "not saved" in phones.send("rosa", "MISSING", photo=b"lost").text
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    phones.send("rosa", "", photo=b"portrait")
    phones.send("luis", f"NOTE {code}", location="10.162, -68.007")
    phones.send("luis", "this is the door", photo=b"door")
    ana = phones.public(code)
    assert ana.location_note.location == "10.162, -68.007"
    with phones.registry.view.snapshot() as view:
        paths = ana.photo_path, ana.timeline[-1].photo_path
        assert [view.photo(path, ana.person_record_id) for path in paths] == [b"portrait", b"door"]


def test_a_photo_sent_after_a_death_is_held_with_it(phones):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    phones.send("rosa", f"NOTE {code} she died")
    phones.send("rosa", "", photo=b"jpeg")
    assert "photos/" not in repr(phones.public(code))


def test_a_record_that_others_know_is_linked_and_not_folded_away(phones):
    old = phones.report("rosa", "MISSING Ana Ruiz, 34")
    new = phones.report("ana", "SAFE Ana Ruiz, Gym")
    phones.send("luis", f"FOLLOW {new}")
    phones.send("ana", "1")
    assert phones.public(old).status == "is_note_author"
    assert [(link.code, link.confirmed) for link in phones.public(new).links] == [(old, False)]


def test_a_strangers_request_waits_for_a_reviewer_once(phones):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    for _ in range(2):
        phones.send("ana", f"REMOVE {code} I am not missing")
    with phones.registry.store.write() as tx:
        (request,) = reports.open_requests(tx.connection)
        assert (request.kind, request.text, request.sender) == (
            "removal",
            "I am not missing",
            phones.address("ana").id,
        )
        reports.close_request(tx, request.id)
        assert reports.open_requests(tx.connection) == []
    assert phones.public(code)


def test_an_unpublished_person_is_nobody_to_all_but_their_reporter(phones):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    with phones.registry.store.write() as tx:
        review_person(tx, code, do_not_publish=True)
    for command in ("", "NOTE", "FOLLOW", "CONTACT", "REMOVE"):
        assert "No record is listed" in phones.send("luis", f"{command} {code} hello").text
    assert "is removed" in phones.send("rosa", f"REMOVE {code}").text


@pytest.mark.parametrize(
    ("report", "reason"),
    [
        (Report("+58 412 555 0100"), "no_name"),
        (Report("A" * 101), "too_long"),
        (Report("Ana Ruiz", age="200"), "bad_age"),
        (Report("Ana Ruiz", news=News(text="x" * 5000)), "too_long"),
    ],
)
def test_a_refusal_names_its_reason_and_writes_nothing(registry, report, reason):
    with registry.store.write() as tx, pytest.raises(reports.Refused) as refusal:
        reports.report_person(tx, registry.settings.bots, WEB, report)
    assert (refusal.value.reason, head(registry)) == (reason, 0)


def test_reports_are_limited_by_the_hour(make_registry, clock):
    registry = make_registry(toml="[bots]\nreports_per_hour = 1")
    code = submit(registry, reports.report_person, Report("Ana Ruiz")).code
    with pytest.raises(reports.Refused, match="limit"):
        submit(registry, reports.add_news, code, News(text="Seen"))
    clock.advance(hours=1)
    assert submit(registry, reports.add_news, code, News(text="Seen")).code == code
