import shutil
from random import Random

from publisher.sample import invent
from publisher.sitegen.state import STATE_FILE
from publisher.store.removal import delete_persons
from tests.records import day, note, person, stored, take
from tests.searching import fill, publish_search


def published(registry):
    files = (path for path in registry.public_folder.rglob("*") if path.is_file())
    return {path.relative_to(registry.public_folder): path.read_bytes() for path in files}


def test_many_small_builds_give_the_same_bytes_as_one(registry):
    random, waiting = Random(1), list(invent(260, 1, registry.store.now()))
    _, cursor = publish_search(registry)
    present = []
    for turn, count in enumerate(
        (60, 145, 0, 40, 15)
    ):  # The files move at 200 people: up, down and up again.
        fill(registry, waiting[:count])
        present += [bundle.person for bundle in waiting[:count]]
        del waiting[:count]
        random.shuffle(present)
        gone = [
            stored(registry, present.pop().person_record_id) for _ in range(2 + 4 * (turn == 2))
        ]
        with registry.store.write() as tx:
            delete_persons(tx, gone)
        newer = f"2999-01-0{turn + 1}T00:00:00Z"
        take(
            registry,
            present[0]._replace(
                full_name=present[1].full_name, home_city="Soria", source_date=newer
            ),
        )
        take(
            registry,
            note(
                turn,
                on=present[2].person_record_id,
                status="believed_alive",
                source_date=registry.store.now(),
            ),
        )
        _, cursor = publish_search(registry, cursor)
    grown = published(registry)
    shutil.rmtree(registry.public_folder)
    (registry.private_folder / STATE_FILE).unlink()
    publish_search(registry)
    assert published(registry) == grown


def test_a_note_rewrites_only_the_lists_of_its_person(registry):
    fill(registry, invent(250, 1, registry.store.now()))
    take(registry, person(1, "Ana María Pérez"))
    _, cursor = publish_search(registry)
    take(registry, note(1, text="No news yet"))
    output, cursor = publish_search(registry, cursor)
    assert output.written == []
    take(registry, note(2, status="believed_alive", source_date=day(3)))
    output, _ = publish_search(registry, cursor)
    assert 1 < len(output.written) <= 7  # Three words, three pairs and the code.


def test_nothing_is_left_of_somebody_who_was_deleted(registry):
    take(registry, person(1, "Xiomara Quispe", home_city="Ayacucho"), person(2))
    _, cursor = publish_search(registry)
    traces = (b"xiomara", b"quispe", b"ayacucho")
    assert all(trace in b"".join(published(registry).values()) for trace in traces)
    with registry.store.write() as tx:
        delete_persons(tx, [stored(registry)])
    publish_search(registry, cursor)
    assert not any(trace in b"".join(published(registry).values()).lower() for trace in traces)
