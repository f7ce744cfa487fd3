"""A death, a finding, a child, an illness or a refusal counts in whichever cell it stands."""

import pytest

from tests.lists import (
    ALIVE,
    MISSING,
    NEWS,
    as_xlsx,
    doubts,
    everybody,
    records,
    shown,
    statuses,
    take_list,
)

HEADER = "Name,Age,Status,Remarks,Xq\nOla Berg,50,admitted,,\n"


@pytest.mark.parametrize(
    "remark",
    [
        "Died 03:40",
        "patient passed away on Monday",
        "DOA",
        "FALLECIÓ 26/06",
        "ingresó 9:00; falleció 11:00",
        "Óbito às 14h",
        "décédée hier soir",
        "li mouri",
        "Vefat etti",
        "meninggal dunia",
        "توفي",
        "मृत",
        "死亡確認",
        "已死亡",
        "помер",
    ],
)
@pytest.mark.parametrize("row", ["{},", ",{}"], ids=["remarks", "unknown column"])
def test_a_plain_death_beside_admitted_is_a_death(registry, remark, row):
    take_list(registry, f"{HEADER}Ana Mora,34,admitted,{row.format(remark)}\n")
    assert statuses(registry) == {"Ana Mora": NEWS, "Ola Berg": ALIVE}
    assert remark not in repr(everybody(registry))


@pytest.mark.parametrize(
    "remark",
    [
        "deceased?",
        "possibly dead",
        "husband died",
        "sent to the morgue",
        "†",
        "fallecdo",
        "EXP",
        "acta de defunción",
    ],
)
def test_a_doubtful_death_gives_no_status_and_waits_for_a_reviewer(registry, remark):
    take_list(registry, f"{HEADER}Ana Mora,34,admitted,{remark},\n")
    assert statuses(registry) == {"Ana Mora": "", "Ola Berg": ALIVE}
    assert doubts(registry) == {"Ana Mora": {"death"}}


@pytest.mark.parametrize(
    "remark",
    ["phone is dead", "pain has decreased", "upper body bruises", "bed 4", "passport expired"],
)
def test_words_that_only_look_like_a_death_change_nothing(registry, remark):
    take_list(registry, f"{HEADER}Ana Mora,34,admitted,{remark},\n")
    assert statuses(registry) == {"Ana Mora": ALIVE, "Ola Berg": ALIVE}


@pytest.mark.parametrize(
    "text",
    [
        "Name,Deceased\nAna Mora,yes\nOla Berg,no",
        "Name,¿Fallecido?\nAna Mora,X\nOla Berg,",
        "Name,Date of death\nAna Mora,2026-06-26\nOla Berg,",
        "Name,Age\nAna Mora (deceased),34\nOla Berg,50",
        "Name,Age\nAna Mora - falleció,34\nOla Berg,50",
        "Name,Age\nOla Berg,50\nDECEASED,\nAna Mora,34",
        "Name,Age\nFallecidos:,\nAna Mora,34\nHeridos:,\nOla Berg,50",
        "Name,ID,Remarks\nAna Mora,4821907,died\nOla Berg,3917402,\nAna Mora,4821907,ward 2",
    ],
)
def test_a_death_counts_in_a_question_a_name_a_subheading_and_another_row(registry, text):
    take_list(registry, text + "\n", status=ALIVE)
    assert statuses(registry) == {"Ana Mora": NEWS, "Ola Berg": ALIVE}


@pytest.mark.parametrize(
    "text",
    [
        "Name,Alive?\nAna Mora,no\nOla Berg,yes",
        "Name,Place\nAna Mora,City morgue\nOla Berg,Ward 2",
        "Name,Age\nAlmh. Ana Mora,34\nOla Berg,50",
        "Name,Age\nLate Ana Mora,34\nOla Berg,50",
        "Name,Age\nHeridos,\nOla Berg,50\nEntregados a sus deudos:,\nAna Mora,34",
        "Nombre,¿Vive?\nAna Mora,NO\nOla Berg,SI",
        "Nombre,Fall.\nAna Mora,X\nOla Berg,",
        "Nombre,Obs\nAna Mora,fall. 25/6\nOla Berg,had a fall. Bruised",
        "Name,Triage\nAna Mora,Black\nOla Berg,Green",
        "Nombre,Edad,Obs\nAna Mora,62,ingresa 2pm\n,,murió 6pm\nOla Berg,31,",
        "Name,ID,Remarks\nAna Mora,V-04.821.907,\nOla Berg,3917402,\n,4821907,died",
        "N,Name\n7,Ola Berg\n8,Ana Mora\nNote: patients 8 and 11 died at 7:30,",
        "1. Ana Mora 70 years\n2. Ola Berg 25 years\nOur neighbour Ana Mora has just passed away",
        "1. Ana Mora 70 years\n2. Ola Berg 25 years\n\nsadly we hear that Mora is dead",
        "Nombre,Sexo,Cond\nAna Mora,F,F\nOla Berg,F,H\nH = hospitalizado; F = fallecido,,",
        "Name,Bed\nAna Mora,6\nOla Berg,2\nNote: the lady in bed 6 died at 5:00 am,",
        "1. Ana Mora*, 72\n2. Ola Berg, 39\n* Arrived without vital signs",
        "Sunday\nAccounted for\n- Ola Berg, 81\nCalled to their reward\n- Ana Mora, 90",
        "1. Ana Mora 70 years\n2. Ola Berg 25 years\nI hear that Mora has just passed away",
        "1. Ola Berg, 54\nWe regret that nothing more could be done for:\n1. Ana Mora, 81",
        "1. Ana Mora, 78\n2. Ola Berg, 34\nSo sorry everyone, we lost Mrs Mora an hour ago",
        "Name,Age\nAna Mora*,34\nOla Berg,50\n\n* died after admission,",
        "Name,ID,Remarks\nA. Mora Gil,4821907,died\nOla Berg,3917402,\nAna Mora,4821907,ward 2",
    ],
)
def test_other_signs_of_a_death_cancel_alive(registry, text):
    take_list(registry, text + "\n", status=ALIVE)
    assert (statuses(registry)["Ana Mora"], statuses(registry)["Ola Berg"]) == ("", ALIVE)
    assert "morgue" not in repr(everybody(registry))


def test_a_subheading_that_could_head_a_column_is_still_a_subheading(registry):
    take_list(registry, "Nombre,Edad\nOla Berg,50\nDesaparecidos,\nAna Mora,34\n", status=ALIVE)
    assert statuses(registry) == {"Ana Mora": MISSING, "Ola Berg": ALIVE}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Later": [["ID", "Time", "News"], [4821907, "04:10", "died"]]},
        {"Deaths": [["ID", "Time"], [4821907, "04:10"]]},
    ],
)
def test_a_sheet_without_names_tells_of_a_death_by_an_identity_number(registry, sheets):
    people = [["Name", "ID"], ["Ana Mora", 4821907], ["Ola Berg", 3917402]]
    take_list(registry, as_xlsx({"Wards": people} | sheets), status=ALIVE)
    assert (statuses(registry), doubts(registry)) == (
        {"Ana Mora": "", "Ola Berg": ALIVE},
        {"Ana Mora": {"death"}},
    )


@pytest.mark.parametrize("order", [1, -1])
def test_a_doubtful_death_reaches_another_list_in_either_order(registry, order):
    for source, remark in [("North", "no vital signs"), ("South", "")][::order]:
        take_list(
            registry, f"Name,ID,Remarks\nAna Mora,4821907,{remark}\n", source=source, status=ALIVE
        )
    assert [person.status for person in everybody(registry)] == ["", ""]


def test_a_later_message_finds_the_person_whom_it_names(registry):
    take_list(
        registry, "1. Ana Mora, 30\n2. Ola Berg, 7\nAna Mora was rescued today\n", status=MISSING
    )
    assert (statuses(registry), doubts(registry)) == (
        {"Ana Mora": "", "Ola Berg": MISSING},
        {"Ana Mora": {"found"}},
    )


def test_the_operators_code_for_a_death_is_not_read_in_the_column_of_sexes(registry):
    text = "Name,Sex,Status\nAna Mora,M,F\nOla Berg,F,H\n"
    take_list(registry, text, status_words={"f": "believed_dead", "h": ALIVE})
    assert statuses(registry) == {"Ana Mora": NEWS, "Ola Berg": ALIVE}


@pytest.mark.parametrize(
    "cell", ["hipertensa", "A salvo en Escuela Guaicamacuto", "Sigue en observación"]
)
def test_a_status_cell_with_an_illness_or_a_place_raises_no_doubt(registry, cell):
    take_list(registry, f"Nombre,Condición\nAna Mora,{cell}\n", status=ALIVE)
    assert (statuses(registry), doubts(registry)) == ({"Ana Mora": ALIVE}, {})


@pytest.mark.parametrize("surname", ["Noyes", "Kalvaitis", "Ransom", "Tod", "Hospital"])
def test_a_surname_that_resembles_an_alarming_word_is_kept(registry, surname):
    take_list(registry, f"Last name,First name\n{surname},Carla\n", status=ALIVE)
    assert statuses(registry) == {f"Carla {surname}": ALIVE}


def test_a_count_of_the_dead_points_to_no_row(registry):
    take_list(registry, "N,Name\n1,Ana Mora\n2,Ola Berg\nPatients: 2. Deaths: 1,\n", status=ALIVE)
    assert statuses(registry) == {"Ana Mora": ALIVE, "Ola Berg": ALIVE}


@pytest.mark.parametrize(
    ("cell", "place"),
    [
        ("Eastside Gym (on her tablets)", "Eastside Gym"),
        ("Hospital Sur - Oncología", "Hospital Sur"),
        ("Hospital Sur, piso 2", "Hospital Sur, piso 2"),
        ("Hospital Oncológico Luis Gil", "Hospital Oncológico Luis Gil"),
        ("X", ""),
    ],
)
def test_only_a_place_is_taken_from_its_cell(registry, cell, place):
    take_list(registry, f'Name,Hospital\nAna Mora,"{cell}"\n', status=ALIVE)
    assert shown(registry) == [("Ana Mora", "", ALIVE, place)]


@pytest.mark.parametrize(
    ("title", "source"),
    [
        ("Pacientes trasplantados evacuados al Hospital Sur", "Hospital Sur"),
        ("Lista de heridos del Hospital Sur", "Lista de heridos del Hospital Sur"),
        ("Me pasa esto una enfermera del Hospital Sur", "Hospital Sur"),
        ("Pacientes en diálisis", ""),
    ],
)
def test_a_title_is_the_source_as_far_as_it_is_understood(registry, title, source):
    take_list(registry, f"{title}\nNombre,Edad\nAna Mora,34\n", status=ALIVE)
    assert records(registry)[0].source_name == source


def test_a_death_on_another_sheet_or_another_list_cancels_alive(registry):
    header = ["Name", "ID", "Status"]
    admitted = [header, ["Ana Mora", 4821907, "admitted"], ["Ola Berg", 3917402, "admitted"]]
    take_list(
        registry,
        as_xlsx({"Wards": admitted, "Later": [header, ["Ana Mora", 4821907, "died"]]}),
        source="North",
    )
    assert statuses(registry) == {"Ana Mora": NEWS, "Ola Berg": ALIVE}
    take_list(registry, "Name,ID,Status\nOla K. Berg,3917402,deceased\n", source="Coroner")
    assert statuses(registry) == {"Ana Mora": NEWS, "Ola Berg": "", "Ola K. Berg": NEWS}
    take_list(registry, as_xlsx({"Wards": [header, admitted[2]]}), source="North")
    assert statuses(registry)["Ola Berg"] == ""


@pytest.mark.parametrize(
    ("column", "cell", "other", "status"),
    [
        ("Found?", "yes", "no", ALIVE),
        ("Remarks", "Found safe on Tuesday", "not found yet", ALIVE),
        ("Remarks", "maybe found in Lima?", "her car was found", ""),
        ("Obs", "YA APARECIÓ", "aún no aparece", ALIVE),
        ("Actualización", "ya la encontraron", "", ALIVE),
        ("Hospital", "reunited", "", ""),
        ("Remarks", "found dead", "if found call her son", NEWS),
    ],
)
def test_found_cancels_missing(registry, column, cell, other, status):
    take_list(registry, f"Name,{column}\nAna Mora,{cell}\nOla Berg,{other}\n", status=MISSING)
    assert statuses(registry) == {"Ana Mora": status, "Ola Berg": MISSING}


@pytest.mark.parametrize(
    ("cell", "age", "private"),
    [
        ("Ana Mora (diabética)", "", "diab"),
        ("Ana Mora - HIV+", "", "HIV"),
        ("ANA MORA FRACTURA DE FEMUR", "", "FEMUR"),
        ("Ana Mora 34 años", "34", "años"),
        ("Ana Mora (34) Walks With A Stick", "34", "Stick"),
        ("my sister Ana Mora", "", "sister"),
        ("La niña Ana Mora, 6 años", "6", "niña"),
        ("Ana Mora 34/F", "34", "/F"),
        ("Ana Mora esposa de Luis Gil", "", "Gil"),
        ("Ana Mora (mother of Luis Gil)", "", "Gil"),
        ("Ana Mora C.I. 12.345.678", "", "678"),
    ],
)
def test_only_the_name_is_taken_from_its_cell(registry, cell, age, private):
    take_list(registry, f"Name\n{cell}\n", status=ALIVE)
    (person,) = everybody(registry)
    assert (person.name.title(), person.age) == ("Ana Mora", age)
    assert private not in repr(person)


def test_a_birth_date_in_a_name_is_kept_in_private(registry):
    take_list(registry, "Nome\nAna Mora nasc. 23/04/1980\n", status=ALIVE)
    assert [(person.full_name, person.date_of_birth) for person in records(registry)] == [
        ("Ana Mora", "1980-04-23")
    ]
    assert "1980" not in repr(everybody(registry))


def test_remarks_are_private_until_their_column_is_published(registry):
    text = "Name,Remarks\nAna Mora,asks for her brother\nOla Berg,has epilepsy\n"
    take_list(registry, text, status=ALIVE)
    assert "brother" not in repr(everybody(registry))
    take_list(registry, text, status=ALIVE, mapping={"Remarks": "text"})
    assert "asks for her brother" in repr(everybody(registry))
    assert "epilepsy" not in repr(everybody(registry))


@pytest.mark.parametrize(
    ("header", "cells", "protected"),
    [
        ("Name,Obs", "Ana Mora,menor", True),
        ("Name,Obs", "Ana Mora,bebê", True),
        ("Name,Obs", "Ana Mora,she is 6 years old", True),
        ("Name,Obs", "Ana Mora,9/F", True),
        ("Name,Age/Sex", "Ana Mora,9/F", True),
        ("Name,Age,Obs", "Ana Mora,36,6 years old", True),
        ("Name,Xq", "Ana Mora,7", True),
        ("Name,Minor?", "Ana Mora,yes", True),
        ("Name,Ward", "Ana Mora,Paediatrics", True),
        ("Name,Obs", "Niña Ana Mora,", True),
        ("Name,Obs", "La niña Ana Mora,", True),
        ("Name,Obs", "Master Chandu Nair,", True),
        ("姓名,年龄", "王小雨,3个月", True),
        ("Name,Obs", "Ana Mora,7 months pregnant", False),
        ("Name,Age,Obs", "Ana Mora,29,embarazada de 7 meses", False),
        ("Name,Obs", "Ana Mora,minor injuries", False),
        ("Name,Obs", "Ana Mora,3 days without water", False),
        ("Name,Age,Obs", "Ana Mora,36,with her 6 year old son", False),
    ],
)
def test_any_sign_of_a_child_protects_and_a_duration_is_none(registry, header, cells, protected):
    take_list(registry, f"{header}\n{cells}\n", status=ALIVE, location="Escuela Bolívar")
    assert [(person.protected, person.status) for person in everybody(registry)] == [
        (protected, ALIVE)
    ]
    assert ("Escuela" in repr(everybody(registry))) != protected


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Consent to publish", "Y", "N"),
        ("May we list your name?", "yes", "refused"),
        ("Consent to publish", "Y", ""),
        ("Consent to publish", "Y", "ask tomorrow"),
        ("Autoriza publicar", "Sí", '"Sí, pero solo a mi familia"'),
        ("Do not publish", "", "x"),
        ("Autoriza publicar", "Sí", "No"),
        ("Remarks", "", "does not want to be listed"),
    ],
)
def test_somebody_who_has_not_consented_is_kept_and_not_published(registry, header, yes, no):
    take_list(registry, f"Name,Age,{header}\nAna Mora,34,{no}\nOla Berg,50,{yes}\n", status=ALIVE)
    assert shown(registry) == [("Ola Berg", "50", ALIVE, "")]
    assert len(records(registry)) == 2
