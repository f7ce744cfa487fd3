"""Importing a file again puts right what the first release made of it, here and on a mirror.

`first_release/store.sqlite3.gz` is what release e0e9e80 stored from the three invented lists beside
it, given the flags of LISTS. It cannot be made again with today's code.
"""

import gzip
from contextlib import closing
from pathlib import Path

import pytest

from publisher.federation.fetching import Limits
from publisher.federation.pulling import pull
from publisher.importing.report import ImportReport
from publisher.records.times import to_datetime
from publisher.registry import Registry
from publisher.sitegen import build
from tests.lists import ALIVE, MISSING, NEWS, everybody, shown, take_list, tally

KEPT = Path(__file__).with_name("first_release")
LISTS = {
    "hospital.csv": {},
    "shelter.csv": {"status": ALIVE, "location": "Ferry Hall"},
    "form.csv": {"status": MISSING, "source": "Web form"},
}
RIGHT = [
    ("Celso Urbina", "47", NEWS, ""),
    ("Corwin Ashby", "35", MISSING, ""),
    ("Elio Barrios", "29", ALIVE, "Hospital del Cerro"),
    ("Harlan Moss", "58", NEWS, ""),
    ("Nilda Marcano", "33", ALIVE, "Hospital del Cerro"),
    ("Ola Berg", "50", ALIVE, "Ferry Hall"),
    ("Perpetua Lind", "72", MISSING, ""),
    ("Rosa Lugo", "45-46", ALIVE, "Hospital del Cerro"),
    ("Yeni Tovar", "0-17", ALIVE, ""),
]
WRONGLY_PUBLIC = ("diabética", "Fractura", "menor", "1980", "FALLECIDAS", "Marguerite", "Desmond")


@pytest.fixture
def old(tmp_path, clock):
    clock.now = to_datetime("2026-12-24T12:00:00Z")
    (tmp_path / "old/private").mkdir(parents=True)
    (tmp_path / "old/reunite.toml").write_text('domain = "kept.example"\n')
    (tmp_path / "old/private/store.sqlite3").write_bytes(
        gzip.decompress((KEPT / "store.sqlite3.gz").read_bytes())
    )
    with closing(Registry(tmp_path / "old", clock)) as registry:
        yield registry


def import_again(registry):
    return [
        take_list(registry, (KEPT / name).read_bytes(), name, **options)
        for name, options in LISTS.items()
    ]


def test_the_same_files_correct_their_people_under_the_same_codes(old):
    before = {person.code: person.name for person in everybody(old)}
    assert all(
        word in repr(everybody(old)) for word in WRONGLY_PUBLIC if word not in ("menor", "1980")
    )
    import_again(old)
    assert shown(old) == RIGHT
    assert [word for word in WRONGLY_PUBLIC if word in repr(everybody(old))] == []
    assert [person.name for person in everybody(old) if person.code not in before] == [
        "Corwin Ashby",
        "Perpetua Lind",
    ]
    assert {tally(run)[:2] for run in import_again(old)} == {(0, 0)}


def test_a_mirror_is_told(old, make_registry, static_host, clock):
    mirror, url = make_registry("mirror.example"), static_host(old.public_folder)

    def mirrored():
        build(old)
        assert pull(mirror.store, url, Limits(100, 100, 60), ImportReport()).failure == ""
        return shown(mirror)

    assert ("Celso Urbina", "47", ALIVE, "Hospital del Cerro") in mirrored()
    clock.advance(minutes=5)
    import_again(old)
    # Feeds do not announce a death: they take back "alive".
    assert mirrored() == [
        (name, age, "" if status == NEWS else status, place) for name, age, status, place in RIGHT
    ]
    assert [word for word in WRONGLY_PUBLIC if word in repr(everybody(mirror))] == []
