"""What a reviewer hides reaches mirrors, and so does the undo."""

import pytest

from publisher.federation.exporting import exported
from publisher.store import Review
from publisher.store.review import review_note, review_person
from tests.records import note, person, public, report, stored, take, tell


@pytest.fixture
def mirror(make_registry):
    return make_registry("mirror.example")


def copy(registry, mirror, source, full=False):
    """Each copy comes by another route, so that only a later source_date can replace a record."""
    for record, notes in exported(registry, full=full):
        take(mirror, *filter(None, [record]), *notes, source=source)


def decide(registry, note_id, review):
    with registry.store.write() as tx:
        review_note(tx, note_id, review)


@pytest.mark.parametrize("full", [False, True])
def test_a_rejected_note_is_blanked_at_a_mirror_and_comes_back_on_undo(registry, mirror, full):
    luis = report(registry)
    false_news = tell(registry, luis, status="believed_alive", text="At the school")
    copy(registry, mirror, "first", full)
    decide(registry, false_news, Review.REJECTED)
    copy(registry, mirror, "second", full)
    assert (public(mirror, luis).status, public(mirror, luis).timeline) == ("", ())
    decide(registry, false_news, Review.NONE)
    copy(registry, mirror, "third", full)
    assert public(mirror, luis).status_note.text == "At the school"


def test_a_restored_note_does_not_outrank_the_news_that_came_after_it(registry):
    luis = report(registry)
    missing = tell(registry, luis, status="believed_missing")
    tell(registry, luis, status="believed_alive")
    decide(registry, missing, Review.REJECTED)
    decide(registry, missing, Review.NONE)
    assert public(registry, luis).status == "believed_alive"


def test_a_note_that_was_never_public_or_is_not_ours_leaves_no_blank(registry):
    take(registry, person(), note())
    decide(registry, tell(registry, status="believed_dead"), Review.REJECTED)
    decide(registry, "partner.example/n1", Review.REJECTED)
    assert public(registry).notes == ()


def test_a_recalled_person_leaves_a_mirror_and_comes_back_on_undo(registry, mirror):
    luis = report(registry)
    tell(registry, luis, status="believed_missing")
    copy(registry, mirror, "first")
    for _ in range(2):
        with registry.store.write() as tx:
            review_person(tx, luis, do_not_publish=True, recall=True)
        copy(registry, mirror, "second")
        assert stored(mirror, luis).record.full_name == ""
        assert stored(registry, luis).record.full_name == "Luis Mora"
        with registry.store.write() as tx:
            review_person(tx, luis, do_not_publish=False)
        copy(registry, mirror, "third")
        assert public(mirror, luis).status == "believed_missing"


def test_do_not_publish_leaves_nothing_at_all_without_a_recall_or_for_a_clone(registry):
    take(registry, person())
    luis = report(registry)
    with registry.store.write() as tx:
        review_person(tx, luis, do_not_publish=True)
        review_person(tx, "partner.example/p1", do_not_publish=True, recall=True)
    assert list(exported(registry)) == []
