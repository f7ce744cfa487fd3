from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select, text

from publisher.errors import ReuniteError
from publisher.records import Person
from publisher.registry import Registry
from publisher.store import log
from publisher.store.originals import add_person
from publisher.store.schema import changes, metadata
from publisher.store.schema.records import persons
from tests.records import SMS, head, person, report, stored, take


def test_the_migrations_make_the_schema(registry):
    with registry.store.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_newer_store_is_refused(registry):
    with registry.store.write() as tx:
        tx.connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(ReuniteError, match=r"format 9999.*Upgrade Reunite"):
        Registry(registry.folder)


def test_a_store_refuses_another_domain_once_it_has_records(registry):
    report(registry)
    file = registry.folder / "reunite.toml"
    file.write_text(file.read_text().replace("find.example.org", "other.example.org"))
    with pytest.raises(ReuniteError, match=r"find\.example\.org"):
        Registry(registry.folder)


def test_entry_date_does_not_follow_the_clock_back(registry, clock):
    first = stored(registry, report(registry)).record.entry_date
    clock.advance(days=-3)
    assert stored(registry, report(registry)).record.entry_date == first


def test_racing_writers_get_every_number_once_and_dates_in_order(registry, clock):
    def write(step):
        own = Registry(registry.folder, clock)
        for _ in range(15):
            clock.advance(seconds=step)
            report(own)
        own.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, (5, -4, 3, -2)))
    with registry.store.read() as connection:
        assert list(connection.scalars(select(changes.c.seq).order_by(changes.c.seq))) == list(
            range(1, 61)
        )
        dates = list(connection.scalars(select(persons.c.entry_date).order_by(persons.c.seq)))
    assert dates == sorted(dates)


def test_a_failed_transaction_leaves_nothing(registry):
    with (
        pytest.raises(ReuniteError, match="full_name is longer than the limit of 2,000"),
        registry.store.write() as tx,
    ):
        kept = add_person(tx, Person(full_name="Ana"), SMS)
        add_person(tx, Person(full_name="A" * 2001), SMS)
    assert (head(registry), stored(registry, kept.code)) == (0, None)


def test_a_code_that_is_taken_is_passed_over(registry, monkeypatch):
    monkeypatch.setattr(log, "codes_for", lambda _: iter(["AAAA-2222", "BBBB-2222", "CCCC-2222"]))
    take(registry, person(1))
    take(registry, person(2), person(3))
    assert [stored(registry, f"partner.example/p{n}").code[0] for n in (1, 2, 3)] == ["A", "B", "C"]
