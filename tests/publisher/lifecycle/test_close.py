import pytest
from sqlalchemy import func, select

from publisher.errors import ReuniteError
from publisher.federation.fetching import Limits
from publisher.federation.pulling import pull
from publisher.importing.report import ImportReport
from publisher.lifecycle import backup, close, purge_if_due, purging, restore
from publisher.sitegen import build
from publisher.store import Review
from publisher.store.review import review_note
from publisher.store.schema import metadata
from tests.publisher.lifecycle.tables import fill_other_tables
from tests.records import note, person, public, report, stored, take, tell
from tests.traces import traces

WORDS = ["Zyxwab", "Quorlith", "Krandle", "Orphaned", "2025550143"]


def fill(registry):
    """Add an original, a clone confirmed to be the same person, and a note with no person."""
    ours = report(registry, "Zyxwab Mora")
    take(registry, person(1, "Quorlith Mora"), note(text="Krandle"), note(2, on=9, text="Orphaned"))
    link = tell(registry, ours, linked_person_record_id="partner.example/p1")
    with registry.store.write() as tx:
        review_note(tx, link, Review.APPROVED)
    return ours


def test_closing_erases_everybody_here_at_the_target_and_at_mirrors(
    make_registry, static_host, tmp_path, clock
):
    registry, mirror = (
        make_registry(toml='[deploy]\ntarget = "../www"'),
        make_registry("mirror.example"),
    )
    ours = fill(registry)
    purging.purge(registry)
    url = static_host(tmp_path / "www")
    pull(mirror.store, url, Limits(100, 100, 60), ImportReport())
    assert public(mirror, ours)
    fill_other_tables(registry)
    backup(registry)
    clock.advance(seconds=5)
    done = close(registry)
    assert (done.erased, done.backups_removed, done.failures) == (2, 1, [])
    assert traces(registry.folder, WORDS) == traces(tmp_path / "www", WORDS) == {}
    with registry.store.read() as connection:
        rows = {
            name: connection.scalar(select(func.count()).select_from(t))
            for name, t in metadata.tables.items()
        }
    assert {name for name in rows if rows[name]} == {
        "log_head",
        "changes",
        "persons",
        "desk_log",
        "desk_cursor",
        "notifier",
    }
    pull(mirror.store, url, Limits(100, 100, 60), ImportReport())
    assert stored(mirror, ours).record.is_placeholder
    home = (tmp_path / "www/index.html").read_text()
    assert "closed" in home and "<form" not in home
    assert not list((tmp_path / "www").glob("p/*"))


def test_nothing_gets_into_a_closed_registry(registry, tmp_path, clock):
    ours = fill(registry)
    outside = backup(registry, tmp_path / "outside.zip")
    close(registry)
    for attempt in (
        lambda: report(registry),
        lambda: take(registry, person(7)),
        lambda: take(registry, note(7, on=7)),
        lambda: restore(registry.folder, outside, clock),
    ):
        with pytest.raises(ReuniteError, match="is closed"):
            attempt()
    assert public(registry, ours) is None


def test_serve_finishes_a_close_that_was_cut_off(registry, clock, monkeypatch):
    fill(registry)
    build(registry)
    clock.advance(minutes=5)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(purging, "erase_everything", lambda store: 1 / 0)
        close(registry)
    purge_if_due(registry)
    assert traces(registry.folder, WORDS) == {}


def test_the_command_asks_for_the_domain_first(registry, reunite):
    ours = fill(registry)
    assert "stays open" in reunite("-C", registry.folder, "close", input="y\n", code=1).stderr
    assert public(registry, ours)
    assert (
        "2 people erased"
        in reunite("-C", registry.folder, "close", input="find.example.org\n").stdout
    )
    said = reunite(
        "-C", registry.folder, "chat", "--from", "me", input="MISSING Zyxwab Mora, 40, Valencia\n"
    ).stdout
    assert "closed" in said
    assert traces(registry.folder, WORDS) == {}
