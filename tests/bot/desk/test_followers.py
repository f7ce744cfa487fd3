"""What the desk says that followers will get, against what the notifier then sends."""

import pytest
from sqlalchemy import select

from bot.conversation import notify
from bot.conversation.follows import follow, follow_name
from bot.desk.notices import notice_for
from bot.messages import Address
from publisher.review.actions import Unconfirmed, act
from publisher.store.schema.outbox import outbox
from tests.bot.desk.volunteer import codes_in, do, file, seen, write

ALIVE, MISSING = "believed_alive", "believed_missing"


def followed(registry, code):
    """By a follower whose chat is named for the code."""
    person = seen(registry, code)
    with registry.store.write() as tx:
        follow(tx, Address("telegram", code), person)
    return code


def sent(registry):
    notify(registry)
    with registry.store.read() as connection:
        return dict(connection.execute(select(outbox.c.address, outbox.c.text)).all())


def promised(registry, name, /, **arguments):
    with pytest.raises(Unconfirmed) as raised:
        act(registry, 0, name, arguments)
    do(registry, name, **arguments)
    notices = {
        effect.code: notice_for(registry.settings, effect) for effect in raised.value.effects
    }
    return {code: notice.message for code, notice in notices.items() if notice.message}


@pytest.mark.parametrize("deaths", ["contact_us", "publish"])
def test_followers_get_the_message_that_the_reviewer_saw_and_it_never_says_dead(
    make_registry, deaths
):
    registry = make_registry(deaths=deaths, operator="Red Valley Aid")
    luis = followed(registry, file(registry))
    death = write(registry, luis, status="believed_dead", text="He died")
    assert sent(registry) == {}
    assert promised(registry, "approve", note=death) == sent(registry)
    assert "Red Valley Aid" in sent(registry)[luis]
    assert not any(word in sent(registry)[luis] for word in ("dead", "died"))


def test_an_undo_replaces_news_of_a_death_that_was_not_sent_yet(registry):
    luis = followed(registry, file(registry))
    entry = do(registry, "approve", note=write(registry, luis, status="believed_dead"))
    first = sent(registry)
    assert promised(registry, "undo", entry=entry) == sent(registry) != first


@pytest.mark.parametrize("statuses", [(MISSING, ALIVE), (ALIVE, MISSING), (ALIVE, ALIVE)])
@pytest.mark.parametrize("age", ["40", "7"])
def test_the_followers_of_both_records_hear_of_a_link(registry, statuses, age):
    a, b = (followed(registry, file(registry, status=status, age=age)) for status in statuses)
    assert promised(registry, "link", person=a, other=b) == sent(registry)
    assert sent(registry).keys() == {a, b}


def test_a_reunion_shows_as_alive_though_the_family_reported_them_missing_later(
    registry, desk, clock
):
    sheltered = file(
        registry, status=ALIVE, age="40", town="Coro", news={"location": "Central School"}
    )
    clock.advance(days=1)
    sought = file(registry, age="40", town="Coro")
    entry = do(registry, "link", person=sought, other=sheltered)
    assert (seen(registry, sought).status, seen(registry, sought).location_note.location) == (
        ALIVE,
        "Central School",
    )
    assert "(unverified)" in seen(registry, sought).status_note.text
    separated = do(registry, "separate", person=sought, other=sheltered)
    assert seen(registry, sought).status == MISSING
    do(registry, "undo", entry=separated)
    do(registry, "undo", entry=entry)
    desk.open(f"person?code={sought}").press("Link", other=sheltered).press(
        "They went missing"
    ).press("Link the two")
    assert seen(registry, sheltered).status == MISSING
    assert len(codes_in(registry, "conflicts")) == 1


def test_a_link_does_not_publish_that_a_private_person_is_alive(registry, clock):
    private = file(registry, status=ALIVE)
    do(registry, "hide", person=private)
    sought = followed(registry, file(registry))
    do(registry, "link", person=sought, other=private)
    assert (seen(registry, sought).status, sent(registry)) == (MISSING, {})


def test_the_door_knows_of_somebody_who_follows_only_the_name(registry, desk):
    with registry.store.write() as tx:
        follow_name(tx, Address("telegram", "1"), "Omar Dias", "")
    desk.open("door?place=School")
    assert "Somebody is looking" not in desk.press("Add", line="Omar Quintero").text
    assert "Somebody is looking" in desk.press("Add", line="Omar Díaz").text
