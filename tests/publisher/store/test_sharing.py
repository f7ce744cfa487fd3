"""Several processes on one store. Each `Registry` has its own connections, as a process would."""

import threading

import pytest

from publisher.errors import ReuniteError
from publisher.records import Person
from publisher.registry import Registry
from publisher.store import database as store_module
from publisher.store.database import StoreError
from publisher.store.leader import LeaderLock
from publisher.store.originals import add_person
from tests.records import SMS, head, report


@pytest.fixture
def other(registry, clock):
    other = Registry(registry.folder, clock)
    yield other
    other.close()


def test_no_cursor_passes_a_change_that_commits_late(registry, other):
    with registry.store.write() as tx:
        add_person(tx, Person(full_name="Slow"), SMS)
        quick = threading.Thread(target=report, args=(other, "Quick"))
        quick.start()
        quick.join(0.3)
        with other.view.snapshot() as view:
            assert view.changes_after(0).cursor == 0
    quick.join()
    with other.view.snapshot() as view:
        assert [view.changes_after(seq, limit=1).persons[0].name for seq in (0, 1)] == [
            "Slow",
            "Quick",
        ]


def test_a_snapshot_holds_still_while_others_write(registry, other):
    with registry.view.snapshot() as view:
        before = view.head()
        report(other)
        assert (view.head(), view.changes_after(0).persons) == (before, [])


def test_a_writer_that_waits_too_long_is_told_and_stores_nothing(registry, other, monkeypatch):
    monkeypatch.setattr(store_module, "LOCK_WAIT_SECONDS", 0.2)
    with registry.store.write(), pytest.raises(StoreError, match="lock"):
        report(other)
    assert head(registry) == 0


def test_one_process_leads_and_another_takes_over(registry, other):
    first, second, unrelated = (
        LeaderLock(registry.store, "poll"),
        LeaderLock(other.store, "poll"),
        LeaderLock(other.store, "deploy"),
    )
    assert [lead.try_acquire() for lead in (first, second, unrelated, first)] == [
        True,
        False,
        True,
        True,
    ]
    first.release()
    assert any(second.try_acquire() or threading.Event().wait(0.05) for _ in range(100))
    assert not first.try_acquire()
    for lead in (first, second, unrelated):
        lead.release()


@pytest.mark.parametrize("database", ["postgresql"])
def test_after_a_restart_of_the_database_work_goes_on(registry, postgres):
    lead = LeaderLock(registry.store, "poll")
    assert lead.try_acquire()
    report(registry)
    postgres.stop()
    try:
        for attempt in (lambda: report(registry), lead.try_acquire):
            with pytest.raises(StoreError, match=r"^The store \(registry\d+\) failed: [^\n]+$"):
                attempt()
    finally:
        postgres.start()
    report(registry)
    assert (head(registry), lead.try_acquire()) == (2, True)
    lead.release()


@pytest.mark.parametrize("database", ["sqlite"])
@pytest.mark.parametrize("url", ["mysql://ana:hunter2@127.0.0.1/x", "hunter2"])
def test_a_wrong_database_url_is_named_without_its_password(registry, monkeypatch, url):
    monkeypatch.setenv("REUNITE_DATABASE_URL", url)
    with pytest.raises(ReuniteError, match="REUNITE_DATABASE_URL") as refusal:
        Registry(registry.folder)
    assert "hunter2" not in str(refusal.value)
