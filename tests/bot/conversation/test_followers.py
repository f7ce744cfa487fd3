"""News for followers, and messages between people."""

import pytest

from bot.conversation import news_text, notifier, notify, waiting_for
from bot.conversation.relaying import RELAYS_PER_HOUR
from publisher.records import Note
from publisher.store import Origin, Review
from publisher.store.originals import add_note
from publisher.store.review import review_note
from tests.records import day, note, person, public, take


def test_an_import_in_many_batches_makes_one_message(phones, clock):
    take(phones.registry, *(person(n, f"Ana Ruiz{chr(97 + n)}") for n in range(6)))
    for one in phones.everybody():
        phones.send("rosa", f"FOLLOW {one.code}")
    phones.send("rosa", "FOLLOW Leo Paz")
    for batch in range(3):
        crowd = [
            person(100 + 300 * batch + n, "Leo Paz" if n < 10 else "Eva Lima") for n in range(300)
        ]
        take(
            phones.registry,
            *crowd,
            *(note(n, on=n, status="believed_alive") for n in (2 * batch, 2 * batch + 1)),
        )
        clock.advance(seconds=2)
        assert notify(phones.registry) == 0
    clock.advance(seconds=notifier.SETTLE_SECONDS)
    (news,) = phones.pushed("rosa")
    assert "reported alive" in news
    assert "Others with news: 35" in news
    assert phones.pushed("rosa") == []


def test_an_endless_import_does_not_hold_news_back_for_ever(phones, clock):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    phones.send("luis", f"FOUND {code}")
    clock.advance(seconds=notifier.MAX_WAIT_SECONDS)
    take(phones.registry, *(person(n) for n in range(notifier.BULK_CHANGES)))
    assert len(phones.pushed("rosa")) == 1


def test_texts_that_keep_coming_after_an_import_do_not_hold_news_back(phones, clock):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    take(phones.registry, *(person(n) for n in range(notifier.BULK_CHANGES)))
    clock.advance(seconds=notifier.SETTLE_SECONDS)
    phones.send("luis", f"FOUND {code}")
    assert len(phones.pushed("rosa")) == 1


def test_a_failure_to_queue_leaves_the_news_to_be_told(phones, monkeypatch):
    phones.send("luis", f"FOUND {phones.report('rosa', 'MISSING Ana Ruiz, 34')}")
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(notifier, "enqueue", lambda *_, **__: 1 / 0)
        notify(phones.registry)
    assert len(phones.pushed("rosa")) == 1


def test_ones_own_note_and_a_list_sent_again_are_no_news(phones):
    take(phones.registry, person(), note(status="believed_missing"))
    code = public(phones.registry).code
    phones.send("rosa", f"FOLLOW {code}")
    take(phones.registry, note(status="believed_missing", source_date=day(3)))
    phones.send("rosa", f"FOUND {code} at home")
    assert phones.pushed("rosa") == []


@pytest.mark.parametrize(
    ("followed", "listed", "told"),
    [
        ("Ana Pérez", "PEREZ, Ana María", True),
        ("Mohammed Hassan", "Muhammad Hasan", True),
        ("Olena Koval", "Олена Коваль", True),
        ("张伟", "張偉", True),
        ("Ana Pérez", "Eva Pérez", False),
    ],
)
def test_a_followed_name_is_matched_as_a_search_would(phones, followed, listed, told):
    phones.send("rosa", f"FOLLOW {followed}")
    take(phones.registry, person(1, listed))
    assert len(phones.pushed("rosa")) == told


def test_a_confirmed_link_and_its_undoing_reach_the_followers_of_both(phones):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    take(
        phones.registry,
        person(1, "Anita R."),
        note(status="believed_alive", source_date=phones.registry.store.now()),
    )
    phones.send("luis", f"FOLLOW {public(phones.registry).code}")
    ana = phones.public(code)
    with phones.registry.store.write() as tx:
        assert waiting_for(tx.connection, [ana, public(phones.registry)]) == 2
        link = Note(
            person_record_id=ana.person_record_id, linked_person_record_id="partner.example/p1"
        )
        link_id = add_note(tx, link, Origin(), Review.APPROVED).record.note_record_id
    assert "Ana Ruiz, 34: reported alive" in phones.pushed("rosa")[0]
    assert "Ana Ruiz, 34: reported alive" in news_text(
        phones.registry.settings, phones.public(code)
    )
    assert len(phones.pushed("luis")) == 1
    take(phones.registry, note(2, text="Moved to ward 2", source_date=phones.registry.store.now()))
    assert "Moved to ward 2" in phones.pushed("rosa")[0]
    with phones.registry.store.write() as tx:
        review_note(tx, link_id, Review.REJECTED)
    assert "reported missing" in phones.pushed("rosa")[0]


def test_unfollow_takes_a_name_or_everybody(phones):
    ana, leo = (phones.report("rosa", f"MISSING {name}") for name in ("Ana Ruiz", "Leo Paz"))
    phones.send("rosa", "FOLLOW Eva Lima")
    for text in ("UNFOLLOW ana ruiz", "UNFOLLOW eva lima"):
        assert "no more news" in phones.send("rosa", text).text
    for text in (f"FOUND {ana}", "SAFE Eva Lima, Gym"):
        phones.send("luis", text)
    assert phones.pushed("rosa") == []
    phones.send("rosa", "UNFOLLOW")
    phones.send("luis", f"FOUND {leo}")
    assert phones.pushed("rosa") == []


def test_a_message_goes_to_the_person_and_theirs_to_the_reporter(phones):
    code = phones.report("rosa", "MISSING Ana Ruiz, 34")
    phones.send("rosa", f"UNFOLLOW {code}")
    phones.send("luis", f"CONTACT {code} one")
    phones.send("ana", f"SAFE {code}")
    phones.send("luis", f"CONTACT {code} two")
    phones.send("ana", f"CONTACT {code} three")
    assert [text.split('"')[1] for who in ("rosa", "ana") for text in phones.pushed(who)] == [
        "one",
        "three",
        "two",
    ]
    assert "4-digit number" in phones.send("luis", "REPLY to whom?").text


def test_no_message_reaches_a_child_or_somebody_who_stopped(phones):
    child, adult = (
        phones.report("leo", "SAFE Leo Paz, 9, Gym"),
        phones.report("ana", "SAFE Ana Ruiz, Gym"),
    )
    phones.send("ana", "STOP")
    for code in (child, adult):
        assert "cannot pass on" in phones.send("stranger", f"CONTACT {code} Where are you?").text
    assert phones.pushed("leo") == phones.pushed("ana") == []


def test_relays_are_limited_and_never_cut(phones):
    code = phones.report("ana", "SAFE Ana Ruiz, Gym")
    assert "too long" in phones.send("luis", f"CONTACT {code} {'word ' * 200}").text
    replies = [
        phones.send("luis", f"CONTACT {code} hello").text for _ in range(RELAYS_PER_HOUR + 1)
    ]
    assert "Too many" in replies[-1]
    assert len(phones.pushed("ana")) == RELAYS_PER_HOUR
