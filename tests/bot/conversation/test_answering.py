"""Once and only once, across restarts, and within limits."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select, update

from bot.conversation import memory, notify
from bot.conversation.answering import MAX_PUZZLED
from bot.messages import Incoming
from publisher.intake.senders import block
from publisher.registry import Registry
from publisher.store.schema import log_head, metadata
from tests.records import head, person, take


def everything(registry):
    with registry.store.read() as connection:
        return repr([connection.execute(select(table)).all() for table in metadata.tables.values()])


def test_two_hundred_racing_copies_store_one_note_and_get_one_reply(make_phones):
    def dispatch(_, reply):
        dispatched.append(reply)
        return True

    phones, dispatched = make_phones("telegram"), []
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    for text, notes in ((f"NOTE {code} At the gym", 2), ("SAFE Ana Ruiz, Gym", 2)):
        incoming = Incoming(phones.address("luis"), text, text)
        dispatched.clear()
        with ThreadPoolExecutor(8) as pool:
            replies = set(pool.map(phones.conversation.answer, [incoming] * 200, [dispatch] * 200))
        assert list(replies) == dispatched
        assert len(phones.notes(code)) == notes
    assert len(phones.everybody()) == 2


def test_a_failure_stores_nothing_and_the_next_copy_is_answered(phones, monkeypatch):
    incoming = Incoming(phones.address("ana"), "1", "SAFE Ana Ruiz, Gym")
    before = everything(phones.registry)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(memory, "save_reply", lambda *_: 1 / 0)
        phones.conversation.answer(incoming)
    assert everything(phones.registry) == before
    assert "listed as safe" in phones.conversation.answer(incoming).text


def test_a_search_holds_no_write_lock_and_its_failure_loses_no_report(phones, monkeypatch):
    def search(*_):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(take, phones.registry, person(1, "Leo Paz")).result(timeout=20)
        raise OSError

    monkeypatch.setattr(phones.index, "answer", search)
    phones.report("ana", "SAFE Ana Ruiz, Gym")
    assert {one.name for one in phones.everybody()} == {"Ana Ruiz", "Leo Paz"}
    assert "cannot tell yet" in phones.send("luis", "FIND Ana Ruiz").text


def test_the_same_report_sent_again_is_the_same_person(phones):
    assert phones.report("ana", "SAFE Ana Ruiz, Gym") == phones.report("ana", "SAFE Ana Ruiz, Gym")
    assert len(phones.everybody()) == 1


def test_a_question_survives_a_restart_and_then_times_out(make_phones, clock):
    first = make_phones()
    for who in ("ana", "leo"):
        first.send(who, "SAFE")
    registry = Registry(first.registry.folder, clock)
    second = make_phones(registry=registry)

    def send(who, text):
        return second.conversation.answer(Incoming(first.address(who), "later", text)).text

    assert "Ana Ruiz is listed as safe" in send("ana", "Ana Ruiz")
    clock.advance(minutes=31)
    assert "No reports" in send("leo", "Leo Paz")
    registry.close()


def test_a_name_that_reads_as_words_is_taken_the_second_time(phones):
    phones.send("he", "SAFE")
    assert "full name?" in phones.send("he", "he so").text
    assert "he so is listed as safe" in phones.send("he", "he so").text


def test_an_old_button_never_answers_a_later_question(make_phones):
    phones = make_phones("telegram")
    take(phones.registry, person(1, "Ana Ruiz"), person(2, "Leo Paz"))
    old_yes = phones.send("ana", "SAFE Ana Ruiz, Gym").choices[0]
    phones.send("ana", "SAFE Leo Paz, Gym")
    assert "no longer open" in phones.press("ana", old_yes).text
    assert len(phones.everybody()) == 4


@pytest.mark.parametrize("channel", ["sms", "telegram"])
def test_more_reaches_every_match_once(make_phones, channel):
    phones = make_phones(channel)
    take(phones.registry, *(person(n, "Ana Ruiz", age=str(20 + n)) for n in range(12)))
    pages = [phones.send("luis", "FIND Ana Ruiz").text]
    while "no more" not in pages[-1]:
        pages.append(phones.send("luis", "MORE").text)
    assert "With this name: 12. Add an age or town" in pages[0]
    assert ["".join(pages).count(one.code) for one in phones.everybody()] == [1] * 12
    phones.send("luis", "FIND Ana Ruiz")
    assert "https://" in phones.send("luis", "2").text


def test_a_sender_past_the_limit_is_told_once_and_can_still_stop(make_phones, clock):
    phones = make_phones("telegram", toml="[bots]\nmessages_per_hour = 2")
    replies = [
        phones.send("bot", f"SAFE Ana {name}, Gym").text for name in ("Ruiz", "Paz", "Lima", "Mora")
    ]
    assert ["Saved" in reply for reply in replies] == [True, True, False, False]
    assert ("NOT saved" in replies[2], replies[3], len(phones.everybody())) == (True, "", 2)
    assert phones.send("other", "HELP").text
    phones.send("bot", "STOP")
    clock.advance(minutes=61)
    assert "Saved" in phones.send("bot", "SAFE Ana Lima, Gym").text


@pytest.mark.parametrize("minutes", [0, 45])
def test_two_bots_fall_silent_however_slowly_they_talk(make_phones, clock, minutes):
    phones = make_phones(toml="[bots]\nmessages_per_hour = 4")
    text = "HELP"
    for _ in range(25):
        text = phones.send("bot", text).text
        clock.advance(minutes=minutes)
        if not text:
            break
    assert not text


def test_an_autoresponder_is_dropped_but_a_command_is_still_heard(phones):
    replies = [
        phones.send("car", "Sorry, cannot talk right now").text for _ in range(MAX_PUZZLED + 1)
    ]
    assert all(replies[:-1])
    assert not replies[-1]
    assert phones.report("car", "SAFE Ana Ruiz, Gym")


def test_a_blocked_sender_stores_nothing_and_hears_nothing(phones):
    with phones.registry.store.write() as tx:
        block(tx, phones.address("spam"))
    assert (phones.send("spam", "SAFE Ana Ruiz, Gym").text, head(phones.registry)) == ("", 0)


def test_edits_stickers_and_overlong_texts_store_nothing(phones):
    assert "new message" in phones.send("ana", "SAFE Ana Ruiz, Gym", edited=True).text
    assert "only text, photos and locations" in phones.send("ana", "", unreadable=True).text
    assert "too long" in phones.send("ana", "SAFE Ana Ruiz, " + "x" * 5000).text
    assert head(phones.registry) == 0


def test_a_closed_registry_says_so_and_keeps_nothing(phones):
    with phones.registry.store.write() as tx:
        tx.connection.execute(update(log_head).values(closed=tx.now))
    before = everything(phones.registry)
    assert "Este registro cerro" in phones.send("ana", "A SALVO Ana Ruiz").text
    assert everything(phones.registry) == before


@pytest.mark.parametrize("channel", ["sms", "telegram"])
def test_removal_leaves_no_trace_in_any_table(make_phones, channel):
    phones = make_phones(channel)
    take(phones.registry, person(1, "Ana Ruiz"))
    phones.send("rosa", "FOLLOW Ana Zubizarreta")
    code = phones.report("ana", "SAFE Ana Zubizarreta Ruiz, Quimbaya Gym")
    notify(phones.registry)
    for text in (
        f"FOLLOW {code}",
        f"CONTACT {code} Quimbaya?",
        f"CORRECT {code} Zubizarreta",
        "FIND Ana Ruiz",
    ):
        phones.send("luis", text)
    assert "Zubizarreta" in everything(phones.registry)
    phones.send("ana", f"REMOVE {code}")
    left = everything(phones.registry)
    assert not any(trace in left for trace in ("Zubizarreta", "Quimbaya", "2025550"))


def test_replies_and_dialogues_are_soon_forgotten_but_a_late_copy_stores_nothing(phones, clock):
    take(phones.registry, person(1, "Ana Ruiz"))
    incoming = Incoming(phones.address("luis"), "1", "MISSING my son, 8, Quimbaya")
    assert phones.conversation.answer(incoming).text
    clock.advance(hours=25)
    notify(phones.registry)
    assert phones.conversation.answer(incoming).text == ""
    assert not any(
        trace in everything(phones.registry) for trace in ("Quimbaya", "full name", "2025550")
    )


def test_a_link_to_remove_asks_first(make_phones):
    phones = make_phones("telegram")
    code = phones.report("ana", "SAFE Ana Ruiz, Gym")
    for payload, words in {
        code: "Gym",
        f"view_{code}": "Gym",
        f"news_{code}": "your news",
        "junk": "FIND",
    }.items():
        assert words in phones.send("ana", f"/start {payload}").text
    question = phones.send("ana", f"/start remove_{code}")
    assert phones.public(code)
    phones.press("ana", question.choices[0])
    assert phones.public(code) is None
