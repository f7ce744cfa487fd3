"""What intake could not decide waits at the desk, with the words that raised the doubt."""

import pytest

from publisher.errors import ReuniteError
from tests.bot.desk.volunteer import codes_in, do, seen
from tests.lists import ALIVE, MISSING, NEWS, everybody, take_list
from tests.records import note, person, public, stored, take_screened


@pytest.mark.parametrize(
    ("button", "status"), [("Is alive", ALIVE), ("Is missing", MISSING), ("Has died", NEWS)]
)
def test_a_reviewer_settles_a_doubtful_death_and_the_next_copy_does_not_reopen_it(
    registry, desk, button, status
):
    text = "Name,Status,Remarks\nAna Mora,admitted,her husband died\n"
    take_list(registry, text, source="North")
    (ana,) = everybody(registry)
    assert "her husband died" in desk.open("queue?name=deaths").text
    desk.press(button)
    if button == "Has died":
        desk.press("Accept the report")
    take_list(registry, text + "Ola Berg,admitted,\n", source="North")
    assert (seen(registry, ana.code).status, codes_in(registry, "deaths")) == (status, [])


def test_words_that_were_withheld_are_published_only_by_a_reviewer(registry, desk):
    take_screened(registry, person(), note(text="Works at the cancer ward"))
    assert "cancer" not in repr(public(registry))
    assert codes_in(registry, "doubts") == [stored(registry).code]
    desk.open("queue?name=doubts").press("Harmless").press("Publish what was withheld")
    assert ("cancer" in repr(public(registry)), codes_in(registry, "doubts")) == (True, [])


def test_a_doubt_that_is_left_as_it_is_stays_withheld(registry, desk):
    take_screened(registry, person(), note(text="Needs insulin"))
    desk.open("queue?name=doubts").press("Leave it as it is")
    assert ("insulin" in repr(public(registry)), codes_in(registry, "doubts")) == (False, [])


def test_clearing_a_doubt_that_hides_no_status_says_how_to_give_one(registry):
    take_list(registry, "Name,Status,Remarks\nAna Mora,admitted,possibly dead\n")
    (ana,) = everybody(registry)
    with pytest.raises(ReuniteError, match="--status alive"):
        do(registry, "clear", person=ana.code, doubt="death")
    do(registry, "note", person=ana.code, status="alive")
    assert (seen(registry, ana.code).status, codes_in(registry, "deaths")) == (ALIVE, [])
