import pytest

from publisher.errors import ReuniteError
from publisher.federation.exporting import exported
from publisher.formats.versions import PFIF_1_4
from publisher.formats.xml_writer import write_document
from publisher.importing.undoing import undo_import
from publisher.records import Bundle
from publisher.store.removal import delete_persons
from publisher.store.schema.imports import replaced
from tests.lists import everybody, shown, take_list, tally
from tests.records import day, note, person, stored, tell

RIGHT = "Vargas\nNombre,Edad,Estado\nAna Mora,34,desaparecida\nEva Lima,20,\n"
WRONG = (
    "Vargas\nNombre,Edad,Estado\n"
    "Ana Mora,35,localizada\nEva Lima,20,localizada\nLuis Mora,45,localizado\n"
)
BEFORE = [("Ana Mora", "34", "believed_missing", ""), ("Eva Lima", "20", "", "")]


def document(bundles):
    return b"".join(write_document(bundles, PFIF_1_4))


def mirror_of(registry, mirror):
    take_list(mirror, document(exported(registry)), "feed.xml")
    return shown(mirror)


def test_undo_withdraws_the_added_restores_the_updated_and_reaches_a_mirror(
    registry, make_registry
):
    mirror = make_registry("mirror.example")
    take_list(registry, RIGHT)
    take_list(registry, WRONG)
    assert len(mirror_of(registry, mirror)) == 3
    undone = undo_import(registry.store, 2)
    assert shown(registry) == mirror_of(registry, mirror) == BEFORE
    assert vars(undone) | {"kept": 0} == {
        **{
            "persons_withdrawn": 1,
            "persons_restored": 1,
            "notes_withdrawn": 2,
            "notes_restored": 1,
        },
        **{"clones": 0, "overtaken": 0, "kept": 0},
    }
    assert take_list(registry, RIGHT).report.changes == ""
    undo_import(registry.store, 1)
    assert shown(registry) == mirror_of(registry, mirror) == []


def test_an_undone_list_can_be_imported_again_under_the_same_codes(registry, make_registry):
    mirror, text = make_registry("mirror.example"), "Vargas\nNombre\nAna Mora\n"
    take_list(registry, text, status="believed_alive")
    code = everybody(registry)[0].code
    mirror_of(registry, mirror)
    undo_import(registry.store, 1)
    assert tally(take_list(registry, text)) == (1, 0, 0, 0)
    assert everybody(registry)[0].code == code
    # The mirror never saw the withdrawal, and still loses the wrong status.
    assert shown(registry) == mirror_of(registry, mirror) == [("Ana Mora", "", "", "")]


def test_somebody_whom_the_public_has_written_about_stays_without_the_imports_news(registry):
    take_list(registry, WRONG)
    ana = everybody(registry)[0]
    tell(registry, ana.person_record_id, text="Her sister is looking for her")
    assert undo_import(registry.store, 1).kept == [(ana.code, "Ana Mora")]
    (left,) = everybody(registry)
    assert (left.status, [note.text for note in left.timeline]) == (
        "",
        ["Her sister is looking for her"],
    )


def test_undoing_in_any_order_never_brings_an_undone_version_back(registry):
    take_list(registry, RIGHT)
    take_list(registry, WRONG)
    take_list(
        registry, "Vargas\nNombre,Edad,Estado\nAna Mora,36,fallecida\nLuis Mora,46,fallecido\n"
    )
    assert undo_import(registry.store, 2).overtaken == 4
    assert [row[:2] for row in shown(registry)] == [
        ("Ana Mora", "36"),
        ("Eva Lima", "20"),
        ("Luis Mora", "46"),
    ]
    undo_import(registry.store, 3)
    assert shown(registry) == BEFORE


def test_clones_go_back_to_their_earlier_version(registry):
    take_list(registry, document([Bundle(person(1), (note(1),))]))
    newer = [
        Bundle(person(1, "Ana Peres", source_date=day(5)), (note(2),)),
        Bundle(person(2, "Eva Lima")),
    ]
    take_list(registry, document(newer))
    assert undo_import(registry.store, 2).clones == 3
    assert [(p.name, p.source_date, len(p.notes)) for p in everybody(registry)] == [
        ("Ana Pérez", day(1), 1)
    ]
    assert tally(take_list(registry, document(newer))) == (1, 1, 0, 0)


def test_a_deletion_takes_the_earlier_versions_with_it_and_outlasts_undo(registry):
    take_list(registry, RIGHT)
    take_list(registry, WRONG)
    ana = stored(registry, everybody(registry)[0].code)
    with registry.store.write() as tx:
        delete_persons(tx, [ana])
        assert not tx.connection.execute(replaced.select()).all()
    undo_import(registry.store, 2)
    assert shown(registry) == BEFORE[1:]


def test_a_note_dated_at_the_end_of_the_calendar_can_be_restored(registry):
    for status, date in (("missing", day(1)), ("found", "9999-12-31T23:59:59Z")):
        take_list(
            registry,
            f"person_record_id,full_name,note_record_id,status,source_date\n1,Ana,1,{status},{date}\n",
        )
    assert undo_import(registry.store, 2).notes_restored == 1
    assert shown(registry) == [("Ana", "", "believed_missing", "")]


def test_only_an_import_that_stands_can_be_undone(registry):
    take_list(registry, RIGHT)
    undo_import(registry.store, 1)
    for number, cause in ((1, "undone already"), (2, "does not exist")):
        with pytest.raises(ReuniteError, match=cause):
            undo_import(registry.store, number)
