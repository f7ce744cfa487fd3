import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from publisher.index import SearchIndex, disk, searching
from publisher.records.times import later
from publisher.sample import invent
from publisher.store.removal import delete_persons
from tests.records import day, note, person, report, stored, take
from tests.searching import fill, in_python, queries


@pytest.fixture
def index(registry):
    index = SearchIndex(registry)
    yield index
    index.close()


def names(index, query):
    return [hit.person.name for hit in index.search(query, 10).hits]


def delete(registry, *numbers):
    people = [stored(registry, f"partner.example/p{number}") for number in numbers]
    with registry.store.write() as tx:
        delete_persons(tx, people)


def files(registry):
    return sorted(path for path in (registry.private_folder / "index").rglob("*") if path.is_file())


def test_somebody_stored_a_moment_ago_is_found_with_their_latest_status(registry, index):
    assert names(index, "ana perez") == []
    take(registry, person())
    assert names(index, "ana perez") == ["Ana Pérez"]
    report(registry, "Luis Mora")
    take(registry, note(status="believed_alive"))
    assert names(index, "luis mora") == ["Luis Mora"]
    assert index.search("ana perez", 1).hits[0].person.status == "believed_alive"


@pytest.mark.parametrize("on_disk", [False, True])
def test_a_new_name_replaces_the_old_and_the_deleted_are_gone(registry, index, on_disk):
    take(registry, person(1), person(2, "Luis Mora"))
    index.catch_up()
    code = stored(registry, "partner.example/p2").code
    assert names(index, code.lower()) == ["Luis Mora"]
    take(registry, person(1, "Irene Soto", source_date=day(9)))
    delete(registry, 2)
    if on_disk:
        index.catch_up()
    found = [index.search(query, 5) for query in ("ana perez", "luis mora", code, "irene soto")]
    assert [results.strong + results.similar for results in found] == [0, 0, 0, 1]


def test_somebody_who_expires_is_neither_shown_nor_counted(registry, index, clock):
    take(registry, person(expiry_date=later(registry.store.now(), 60)))
    assert names(index, "ana perez")
    clock.advance(minutes=2)
    results = index.search("ana perez", 5)
    assert (results.hits, results.strong) == ((), 0)


def test_namesakes_are_counted_paged_and_narrowed(registry, index):
    take(
        registry,
        *(
            person(n, "María García", age=str(n % 60), home_city=f"{'Lugo' if n else 'Soria'}")
            for n in range(300)
        ),
    )
    pages = [index.search("maria garcia", 100, offset) for offset in (0, 100, 200, 300)]
    assert {page.strong for page in pages} == {300}
    assert len({hit.person.code for page in pages for hit in page.hits}) == 300
    assert index.search("maria garcia 34", 1).strong == 25
    assert index.search("maria garcia soria", 1).strong == 1


def test_answers_do_not_depend_on_how_the_index_came_about(registry, index, monkeypatch):
    monkeypatch.setattr(disk, "_SMALL_SEGMENT", 0)
    bundles = list(invent(400, 3, registry.store.now()))
    for start, end in ((0, 300), (300, 360), (360, 380), (380, 400)):
        index.catch_up()
        fill(registry, bundles[start:end])
        gone = [
            stored(registry, bundle.person.person_record_id) for bundle in bundles[start // 2 :][:5]
        ]
        with registry.store.write() as tx:
            delete_persons(tx, gone)
    asked = [query for _, query, _ in queries([bundle.person for bundle in bundles], 150)]
    grown = [in_python(index, query) for query in asked]
    manifest = json.loads((registry.private_folder / "index/manifest.json").read_text())
    assert len(manifest["segments"]) > 1
    assert any(segment["deleted"] for segment in manifest["segments"])
    shutil.rmtree(registry.private_folder / "index")
    assert [in_python(index, query) for query in asked] == grown


def _flip(path):
    path.write_bytes(path.read_bytes().replace(b"perez", b"pxrez").replace(b"cursor", b"cursxr"))


@pytest.mark.parametrize("damage", [os.remove, lambda path: os.truncate(path, 9), _flip])
def test_a_damaged_index_rebuilds_itself(registry, damage):
    take(registry, person())
    for number in (0, 1, 2, -1):  # the segment's files, then the manifest
        index = SearchIndex(registry)
        assert names(index, "ana perez") == ["Ana Pérez"]
        index.close()
        damage(files(registry)[number])
    assert names(index, "ana perez") == ["Ana Pérez"]


def test_files_cut_short_under_a_running_search_are_rebuilt(registry, index):
    fill(registry, invent(200, 1, registry.store.now()))
    take(registry, person())
    assert index.search("zzz", 1).usable
    for path in files(registry):
        if path.suffix == ".seg":
            os.truncate(path, 9)
    assert names(index, "ana perez")[0] == "Ana Pérez"


def test_an_index_of_another_store_is_not_believed(registry, make_registry):
    other = make_registry()
    take(other, person(1, "Luis Mora"), person(2, "Irene Soto"))
    SearchIndex(other).catch_up()
    take(registry, person(1), person(2), person(3))
    shutil.copytree(other.private_folder / "index", registry.private_folder / "index")
    assert SearchIndex(registry).search("ana perez", 5).strong == 3


def test_an_index_in_another_layout_is_rebuilt_and_its_files_removed(registry, index):
    take(registry, person())
    folder = registry.private_folder / "index"
    (folder / "0123").mkdir(parents=True)
    strays = [folder / "catalogue.json", folder / "0123/MAIN.seg"]
    for path in strays:
        path.write_text("{}")
    assert names(index, "ana perez") == ["Ana Pérez"]
    assert not any(path.exists() for path in strays)


def test_compacting_leaves_no_byte_of_somebody_who_was_removed(registry, index):
    take(registry, person(0, "Xiomara Quispe"), *(person(number) for number in range(1, 600)))
    index.catch_up()
    delete(registry, 0)
    index.catch_up()
    assert any(b"quispe" in path.read_bytes() for path in files(registry))
    index.compact()
    assert not any(b"quispe" in path.read_bytes() for path in files(registry))
    assert index.search("ana perez", 1).strong == 599


def test_threads_and_another_process_share_the_index(registry, index, reunite):
    def work(number):
        report(registry, f"Ana Pérez {number}")
        if number % 3 == 0:
            index.catch_up()
        return names(index, f"ana perez {number}")[0]

    with ThreadPoolExecutor(5) as pool:
        command = pool.submit(
            reunite, "-C", registry.folder, "search", "-", input="ana perez\n" * 20
        )
        assert list(pool.map(work, range(30))) == [f"Ana Pérez {number}" for number in range(30)]
        assert len(command.result().stdout.splitlines()) == 20
    assert index.search("ana perez", 1).strong == 30


def test_a_search_with_max_wait_answers_during_a_long_catch_up_and_says_so(registry, monkeypatch):
    monkeypatch.setattr(searching, "MAX_BACKLOG", 5)
    take(registry, *(person(number) for number in range(20)))
    report(registry, "Luis Mora")
    index = SearchIndex(registry, max_wait=0.01)
    results = index.search("luis mora", 5)
    assert (results.strong, results.behind) == (1, True)
    SearchIndex(registry).catch_up()
    results = index.search("ana perez", 5)
    assert (results.strong, results.behind) == (20, False)


def test_damage_that_a_search_with_max_wait_meets_is_repaired_by_the_writer(registry, monkeypatch):
    monkeypatch.setattr(searching, "MAX_BACKLOG", 5)
    take(registry, *(person(number) for number in range(20)))
    writer, searcher = SearchIndex(registry), SearchIndex(registry, max_wait=0.01)
    writer.catch_up()
    for file in (registry.private_folder / "index").glob("*/*.seg"):
        file.write_bytes(b"damaged")
    assert searcher.search("ana perez", 5).behind
    writer.catch_up()
    results = searcher.search("ana perez", 5)
    assert (results.strong, results.behind) == (20, False)


def test_compiling_and_using_whoosh_prints_no_warning(tmp_path):
    # With nothing compiled before, the compiler warns of Whoosh's escapes and its `is` with a
    # literal.
    script = f"""
import pathlib, sys, warnings
import publisher.registry, publisher.names.search, filelock
sys.pycache_prefix = {str(tmp_path)!r}
warnings.simplefilter("always")
from publisher.index.segment import Candidate, Segment, write_segment
folder = pathlib.Path(sys.pycache_prefix, "segment")
write_segment(folder, [Candidate("CODE", (("ana",),), "", ())])
segment = Segment(folder, 1)
print(segment.postings("ana"))
segment.close()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert (done.stdout, done.stderr) == ("[0]\n", "")
