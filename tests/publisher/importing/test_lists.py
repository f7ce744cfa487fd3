"""Tomorrow's copy of a list."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from publisher.importing import storing
from publisher.importing.rejects import write_rejects
from publisher.store.removal import delete_persons
from tests.lists import as_csv, as_xlsx, everybody, said, shown, take_list, tally
from tests.records import head, stored, tell

HEADER = ["N", "Nombre", "Edad", "Cédula", "Estado", "Obs"]
MONDAY = [
    ["Ana Mora", 34, "", "herida"],
    ["Juan Pérez", 71, "", "herido"],
    ["Juan Pérez", 25, "", "desaparecido"],
]


def listing(rows, title="Hospital Vargas"):
    return as_csv(
        [*([[title]] if title else []), HEADER, *([n, *row] for n, row in enumerate(rows, 1))]
    )


def codes(registry):
    return {(person.name, person.age): person.code for person in everybody(registry)}


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("Hospital Vargas, 24/06/2024 10:00", "HOSPITAL VARGAS - actualizado 25/06/2024", {}),
        ("Lista 1", "Lista 2", {"source": "Vargas"}),
        ("", "", {}),
    ],
)
def test_a_longer_resorted_renamed_copy_updates_and_adds(registry, clock, first, second, options):
    take_list(registry, listing(MONDAY, first), "monday.csv", **options)
    before = codes(registry)
    clock.advance(days=1)
    rows = [
        ["Juan Pérez", 50, "", "herido"],
        ["Juan Pérez", 25, "", "localizado"],
        MONDAY[1],
        MONDAY[0],
    ]
    run = take_list(registry, listing(rows, second), "tuesday (2).csv", **options)
    assert tally(run)[0] == 1 and before.items() < codes(registry).items()
    assert {row[2] for row in shown(registry)} == {"believed_alive"}


def test_the_same_list_again_changes_nothing(registry, clock):
    take_list(registry, listing(MONDAY))
    before = head(registry)
    clock.advance(days=1)
    run = take_list(registry, listing(MONDAY[::-1]))
    assert (tally(run), tally(run, "notes"), head(registry)) == ((0, 0, 3, 0), (0, 0, 3, 0), before)


@settings(max_examples=6)
@given(st.permutations(range(8)), st.integers(1, 8), st.permutations(range(8)))
def test_namesakes_keep_their_own_news_in_any_order(make_registry, monday, known, tuesday):
    registry = make_registry()

    def row(n, day):
        return [["Juan Pérez", "Ana Mora"][n % 2], 30 + n, "", "herido", f"cama {n} {day}"]

    take_list(registry, listing([row(n, "lunes") for n in monday[:known]]), mapping={"Obs": "text"})
    before = codes(registry)
    run = take_list(registry, listing([row(n, "martes") for n in tuesday]), mapping={"Obs": "text"})
    assert tally(run) == (8 - known, 0, known, 0) and before.items() <= codes(registry).items()
    assert all(
        person.notes[0].text == f"cama {int(person.age) - 30} martes"
        for person in everybody(registry)
    )


def test_namesakes_on_two_lists_stay_two_people(registry):
    take_list(registry, listing(MONDAY, "Refugio 1"))
    run = take_list(registry, listing(MONDAY, "Refugio 2"))
    assert tally(run) == (3, 0, 0, 0) and "also on the list 'Refugio 1'" in said(run)
    take_list(registry, listing(MONDAY, ""), "a.csv")
    others = [MONDAY[0], ["Eva Lima", 20], ["Rosa Lima", 21]]
    assert tally(take_list(registry, listing(others, ""), "a.csv")) == (3, 0, 0, 0)
    sheets = {name: [["Nombre", "Edad"], ["Luis Mora", 45]] for name in ("Vargas", "Llanito")}
    assert [tally(take_list(registry, as_xlsx(sheets)))[0] for _ in range(2)] == [2, 0]


def test_equal_rows_are_two_people_unless_they_share_an_identity_number(registry):
    rows = [
        ["Ana Mora", 34],
        ["Ana Mora", 34],
        ["Eva Lima", 20, "V-12.345.678"],
        ["Eva Lima", 20, "12345678"],
    ]
    run = take_list(registry, listing([*rows, ["Luis Lima", 2, "12345678"]]))
    assert [row[0] for row in shown(registry)] == ["Ana Mora", "Ana Mora", "Eva Lima", "Luis Lima"]
    assert "kept as two people" in said(run)


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        (["Ana Mora", ""], ["MORA ANA", 34, "12345678"], True),
        (["Ana Mora", 34], ["Ana Mora", 35], True),
        (["Ana Mora", 34, "12345678"], ["Ana Mora", 43, "12345678"], True),
        (["Ana Mora", 34, "12345678"], ["Ana María Mora", 34, "V-12.345.678"], True),
        (["Ana Mora", 34], ["Ana Mora", 71], False),
        (["Ana Mora", 34, "12345678"], ["Ana Mora", 34, "87654321"], False),
        (["Ana Mora", 34, "12345678"], ["Luisito Mora", 2, "12345678"], False),
    ],
)
def test_a_corrected_row_is_the_same_person_and_a_contradicting_one_is_not(
    registry, old, new, same
):
    take_list(registry, listing([old]))
    assert tally(take_list(registry, listing([new]))) == ((0, 1, 0, 0) if same else (1, 0, 0, 0))


def test_a_copy_that_says_less_keeps_the_status_and_a_childs_protection(registry):
    take_list(registry, "Nombre,Edad\nAna Mora,8\n", source="Vargas", status="believed_alive")
    take_list(registry, "Nombre\nAna Mora\n", source="Vargas")
    assert [(person.protected, person.status) for person in everybody(registry)] == [
        (True, "believed_alive")
    ]


def test_an_edited_remark_does_not_outrank_later_news(registry, clock):
    take_list(registry, listing([["Ana Mora", 34, "", "desaparecida", "alta y delgada"]]))
    clock.advance(hours=1)
    tell(registry, everybody(registry)[0].person_record_id, status="believed_alive")
    clock.advance(hours=1)
    take_list(registry, listing([["Ana Mora", 34, "", "desaparecida", "alta, con gafas"]]))
    assert shown(registry)[0][2] == "believed_alive"


def test_a_deleted_person_does_not_come_back_and_their_namesake_stays(registry):
    take_list(registry, listing(MONDAY))
    young = stored(registry, codes(registry)["Juan Pérez", "25"])
    with registry.store.write() as tx:
        delete_persons(tx, [young])
    run = take_list(registry, listing(MONDAY[::-1]), "other.csv")
    assert [row[:2] for row in shown(registry)] == [("Ana Mora", "34"), ("Juan Pérez", "71")]
    assert "row 3: this person was deleted" in said(run)


@pytest.mark.parametrize("title", ["Hospital Vargas", ""])
def test_rejected_rows_once_put_right_join_their_list(registry, title):
    whole = listing(
        [*MONDAY, ["", 26, "", "fallecido"], ["Lima, Eva", 20, "", "herida", "bien"]], title
    )
    rejects = b"".join(write_rejects(take_list(registry, whole.replace('"', "")).rejected)).decode()
    assert tally(take_list(registry, rejects, "rejects.csv")) == (0, 0, 0, 2)
    mended = rejects.replace(",,26", ",Juan Pérez,26").replace("Lima,Eva", "Eva Lima")
    assert tally(take_list(registry, mended, "rejects.csv")) == (2, 0, 0, 0)
    assert ("Juan Pérez", "25", "believed_missing", "") in shown(registry)
    assert tally(take_list(registry, whole.replace(",,26", ",Juan Pérez,26"), "next.csv"))[0] == 0


def test_an_import_that_broke_off_is_simply_run_again(registry, monkeypatch):
    text, merge, calls = (
        listing([[f"Ana Mora {n}", 30, "", "herida"] for n in range(20)], ""),
        storing.merge,
        [],
    )

    def failing(*arguments):
        calls.append(merge(*arguments))
        if len(calls) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(storing, "BATCH", 10)
    monkeypatch.setattr(storing, "merge", failing)
    with pytest.raises(KeyboardInterrupt):
        take_list(registry, text)
    run = take_list(registry, text)
    assert (tally(run), run.batch) == ((10, 0, 10, 0), "1")


def test_a_dry_run_counts_and_stores_nothing(registry):
    assert tally(take_list(registry, listing(MONDAY), dry_run=True)) == (3, 0, 0, 0)
    assert head(registry) == 0
