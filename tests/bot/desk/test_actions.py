import pytest
from sqlalchemy import select

from publisher.errors import ReuniteError
from publisher.federation.exporting import exported
from publisher.intake import reports
from publisher.intake.senders import is_blocked
from publisher.records.times import DAY, later
from publisher.review import audit
from publisher.review.actions import ACTIONS, Unconfirmed, act
from publisher.store.schema import metadata
from tests.bot.desk.volunteer import (
    MONEY,
    MOTHER,
    SCAMMER,
    ask,
    case_of,
    codes_in,
    do,
    file,
    seen,
    waiting,
    write,
)
from tests.records import note, person, stored, take, take_screened


def doubt_about(registry, name, /, **arguments):
    with pytest.raises(Unconfirmed) as raised:
        act(registry, 0, name, arguments)
    return raised.value


def test_a_death_is_approved_only_after_its_effects_were_shown(make_registry):
    registry = make_registry(operator="Red Valley Aid, +1 202 555 0100")
    luis = file(registry, description="Grey beard")
    death = write(registry, luis, status="believed_dead", text="He died on Monday")
    doubt = doubt_about(registry, "approve", note=death)
    assert doubt.effects[0].before.startswith("Believed missing")
    assert doubt.effects[0].after == "There is news. Please contact Red Valley Aid, +1 202 555 0100"
    assert (doubt.effects[0].appearing, doubt.effects[0].leaving) == ([], ["Grey beard"])
    assert seen(registry, luis).status == "believed_missing"
    act(registry, 0, "approve", {"note": death}, seen=doubt.seen)
    assert seen(registry, luis).status == "contact_us"


def test_where_deaths_are_published_the_reviewer_is_shown_the_words_that_will_appear(make_registry):
    registry = make_registry(deaths="publish")
    death = write(
        registry, file(registry), status="believed_dead", text="He died. Call 0414 555 0199"
    )
    effect = doubt_about(registry, "approve", note=death).effects[0]
    assert (effect.after, effect.appearing) == ("Believed dead", ["He died. Call ***"])


def test_the_reviewer_is_asked_again_if_news_came_while_they_were_reading(registry):
    luis = file(registry)
    death = write(registry, luis, status="believed_dead")
    first = doubt_about(registry, "approve", note=death)
    write(registry, luis, status="is_note_author")
    with pytest.raises(Unconfirmed):
        act(registry, 0, "approve", {"note": death}, seen=first.seen)


def test_any_action_that_would_bring_a_death_to_light_asks_first(registry):
    take(registry, person(), note(status="believed_dead"))
    alive = write(registry, stored(registry).code, status="believed_alive")
    assert doubt_about(registry, "reject", note=alive).effects[0].status == "contact_us"


def test_bringing_a_link_back_asks_first_if_the_other_record_would_show_a_death(registry):
    take(registry, person(1), note(status="believed_dead"), person(2))
    pair = {"person": "partner.example/p1", "other": "partner.example/p2"}
    do(registry, "link", **pair)
    effects = doubt_about(registry, "undo", entry=do(registry, "separate", **pair)).effects
    assert [effect.code for effect in effects if effect.warnings] == [
        stored(registry, pair["other"]).code
    ]


def test_a_reviewers_own_words_of_a_death_are_not_published_unasked(registry):
    assert doubt_about(registry, "note", person=file(registry), text="He died").effects[
        0
    ].appearing == ["He died"]


def test_a_death_that_another_volunteer_rejected_cannot_be_approved_from_a_stale_page(registry):
    death = write(registry, file(registry), status="believed_dead")
    do(registry, "reject", note=death)
    for name, arguments in (("approve", {"note": death}), ("verify", {"target": death})):
        with pytest.raises(ReuniteError, match="That note is not"):
            do(registry, name, **arguments)


def test_a_note_misread_as_a_death_is_published_with_its_true_status_and_stays_unverified(registry):
    luis = file(registry)
    misread = write(
        registry, luis, status="believed_dead", text="His father died, he is at the school"
    )
    do(registry, "approve", note=misread, status="believed_alive")
    assert (seen(registry, luis).status, seen(registry, luis).status_note.unverified) == (
        "believed_alive",
        True,
    )


def state(registry, codes):
    """All that the public, the queues and the bots make of these people."""
    public = [seen(registry, code) for code in codes]
    with registry.store.read() as connection:
        blocked = [is_blocked(connection, sender) for sender in (MOTHER, SCAMMER)]
    return (
        [
            p and (p.name, p.status, p.unverified, p.protected, p.expiry_date, p.links)
            for p in public
        ],
        [p and [(n.text, n.status, n.unverified) for n in p.timeline] for p in public],
        {
            queue: codes_in(registry, queue)
            for queue in ("deaths", "requests", "minors", "spam", "duplicates")
        },
        blocked,
    )


def test_every_action_but_erasure_can_be_undone(registry):
    luis, twin = (
        file(registry, age="40", town="Coro"),
        file(registry, status="believed_alive", age="40", town="Coro"),
    )
    child = file(registry, "Eva Soto", age="7", description="Red coat")
    death, plain = (
        write(registry, luis, status="believed_dead"),
        write(registry, luis, text="Seen at the port"),
    )
    spam = write(registry, luis, SCAMMER, text=MONEY)
    ask(registry, luis, "removal")
    take_screened(registry, person(), note(text="Needs insulin"))
    patient = stored(registry).code
    codes = [luis, twin, child, patient]
    steps = [
        ("approve", {"note": death}),
        ("approve", {"note": spam}),
        ("verify", {"target": luis}),
        ("verify", {"target": plain}),
        ("reject", {"note": plain}),
        ("restore", {"note": plain}),
        ("dismiss", {"queue": "minors", "person": child}),
        ("release", {"person": child}),
        ("protect", {"person": child}),
        ("close", {"request": str(waiting(registry, "requests")[0].request.id)}),
        ("correct", {"person": child, "full_name": "Eva Sotomayor"}),
        ("extend", {"person": luis, "days": "400"}),
        ("note", {"person": child, "status": "believed_alive"}),
        ("link", {"person": luis, "other": twin}),
        ("separate", {"person": twin, "other": luis}),
        ("clear", {"person": patient, "doubt": "illness"}),
        ("hide", {"person": luis}),
        ("unhide", {"person": luis}),
        ("block", {"target": luis}),
        ("unblock", {"target": luis}),
    ]
    assert {name for name, _ in steps} == ACTIONS.keys() - {"erase", "undo", "enter"}
    done = []
    for name, arguments in steps:
        before = state(registry, codes)
        done.append((do(registry, name, **arguments), before))
        assert state(registry, codes) != before, name
    for entry, before in reversed(done):
        do(registry, "undo", entry=entry)
        assert state(registry, codes) == before


def test_an_undo_does_not_overwrite_a_later_decision(registry):
    luis = file(registry)
    first = do(registry, "correct", person=luis, age="30")
    do(registry, "correct", person=luis, age="31")
    with pytest.raises(ReuniteError, match="changed again since"):
        do(registry, "undo", entry=first)
    assert seen(registry, luis).age == "31"


def test_an_undo_does_not_lift_what_a_later_decision_set_again(registry):
    luis = file(registry)
    first = do(registry, "hide", person=luis)
    do(registry, "unhide", person=luis)
    do(registry, "hide", person=luis)
    with pytest.raises(ReuniteError, match="changed again since"):
        do(registry, "undo", entry=first)
    assert [bundle.person.is_placeholder for bundle in exported(registry)] == [True]


def test_an_entry_is_undone_once(registry):
    entry = do(registry, "verify", target=file(registry))
    do(registry, "undo", entry=entry)
    with pytest.raises(ReuniteError, match="undone already"):
        do(registry, "undo", entry=entry)


def test_undoing_an_extension_never_erases_the_record(registry, clock):
    luis = file(registry)
    entry = do(registry, "extend", person=luis, days="400")
    assert seen(registry, luis).expiry_date == later(registry.store.now(), 400 * DAY)
    clock.advance(days=200)
    with pytest.raises(ReuniteError, match="would erase"):
        do(registry, "undo", entry=entry)
    assert seen(registry, luis)


def test_blocking_withdraws_all_that_a_sender_sent_here_and_at_mirrors_and_nobody_elses(registry):
    luis, invented = file(registry), file(registry, "Nobody Real", sender=SCAMMER)
    lie = write(registry, luis, SCAMMER, status="believed_alive", text="He is with me")
    ask(registry, luis, "removal", sender=SCAMMER)
    entry = do(registry, "block", target=lie)
    assert (seen(registry, luis).status, seen(registry, invented)) == ("believed_missing", None)
    assert waiting(registry, "requests") == []
    leaving = list(exported(registry))
    assert sorted(bundle.person.is_placeholder for bundle in leaving) == [False, True]
    assert [n.text + n.status for b in leaving for n in b.notes if n.note_record_id == lie] == [""]
    with pytest.raises(reports.Refused):
        write(registry, luis, SCAMMER, text="Hello again")
    do(registry, "undo", entry=entry)
    assert seen(registry, luis).status_note.text == "He is with me"
    assert seen(registry, invented)
    assert len(waiting(registry, "requests")) == 1


def test_blocking_warns_of_other_peoples_news_that_it_would_hide(registry):
    invented = file(registry, sender=SCAMMER)
    write(registry, invented, status="believed_alive")
    assert any(
        invented in warning for warning in doubt_about(registry, "block", target=invented).warnings
    )


def test_undoing_a_block_leaves_what_was_decided_or_erased_since(registry):
    first, second, third = (
        file(registry, name, sender=SCAMMER) for name in ("Ana Uno", "Ana Dos", "Ana Tres")
    )
    entry = do(registry, "block", target=first)
    do(registry, "unhide", person=second)
    do(registry, "hide", person=second)
    do(registry, "erase", person=third)
    do(registry, "undo", entry=entry)
    assert [bool(seen(registry, code)) for code in (first, second, third)] == [True, False, False]


def test_do_not_publish_covers_confirmed_duplicates_and_answers_the_request(registry):
    first, second = file(registry), file(registry)
    do(registry, "link", person=first, other=second)
    ask(registry, second, "removal")
    do(registry, "hide", person=first)
    assert (seen(registry, first), seen(registry, second), waiting(registry, "requests")) == (
        None,
        None,
        [],
    )


def test_two_records_joined_through_a_third_are_not_half_separated(registry):
    a, b, c = (file(registry) for _ in range(3))
    do(registry, "link", person=a, other=b)
    do(registry, "link", person=b, other=c)
    with pytest.raises(ReuniteError, match="third record"):
        do(registry, "separate", person=a, other=c)


def test_a_correction_that_ends_a_childs_protection_asks_first(registry):
    eva = file(registry, "Eva Soto", age="7", news={"location": "Central School"})
    assert "Central School" in " ".join(
        doubt_about(registry, "correct", person=eva, age="27").effects[0].appearing
    )


@pytest.mark.parametrize(
    ("name", "arguments", "problem"),
    [
        ("correct", {"age": "about 30"}, "a number or a range"),
        ("correct", {"full_name": " "}, "needs a name"),
        ("correct", {"expiry_date": "2000-01-01T00:00:00Z"}, "cannot be corrected"),
        ("correct", {"photo_url": "https://example.org/a.jpg"}, "only be taken off"),
        ("correct", {"age": "9", "version": "2001-01-01T00:00:00Z"}, "while you were editing"),
        ("correct", {"full_name": "Luis Mora"}, "nothing was changed"),
        ("extend", {"days": "5"}, "already"),
        ("extend", {"days": "-5"}, "whole number"),
        ("extend", {"days": "9" * 12}, "at most"),
        ("note", {"status": "fine"}, "not a status"),
        ("note", {"text": " "}, "needs a status"),
        ("dismiss", {"queue": "deaths"}, "nothing to dismiss"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_leaves_no_entry(
    registry, name, arguments, problem
):
    luis = file(registry)
    write(registry, luis, status="believed_dead")
    with pytest.raises(ReuniteError, match=problem):
        do(registry, name, person=luis, **arguments)
    with registry.store.read() as connection:
        assert audit.history(connection, "", views=True) == []


@pytest.mark.parametrize(
    ("name", "arguments"), [("correct", {"age": "9"}), ("extend", {"days": "900"})]
)
def test_a_clone_is_not_ours_to_change(registry, name, arguments):
    take(registry, person())
    with pytest.raises(ReuniteError, match="another registry"):
        do(registry, name, person="partner.example/p1", **arguments)


def test_the_audit_log_holds_no_personal_data_and_erasure_takes_what_an_undo_needs(registry):
    def dump(*names):
        with registry.store.read() as connection:
            return str([connection.execute(select(metadata.tables[name])).all() for name in names])

    take(registry, person()._replace(person_record_id="partner.example/zuleika-12345678"))
    do(registry, "hide", person="partner.example/zuleika-12345678")
    luis = file(registry, "Zuleika Marker")
    do(registry, "correct", person=luis, full_name="Zuleika Other")
    do(registry, "note", person=luis, text="Zuleika is here")
    do(registry, "block", target=luis)
    assert "zuleika" not in dump("desk_log").lower()
    assert MOTHER.id not in dump("desk_log")
    assert "Zuleika" in dump("desk_edits")
    person_id = case_of(registry, luis).person.record.person_record_id
    do(registry, "erase", person=luis)
    left = dump(*(name for name in metadata.tables if name.startswith("desk_")))
    assert not any(trace in left for trace in ("Zuleika", MOTHER.id, person_id))
