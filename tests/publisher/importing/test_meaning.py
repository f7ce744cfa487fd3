"""What a list is taken to say, and what of it the public gets to see."""

from zoneinfo import ZoneInfo

import pytest

from publisher.formats.items import FormatError
from tests.lists import NEWS, as_xlsx, everybody, records, said, shown, take_list, tally

ALIVE = "believed_alive"


def test_private_and_unknown_columns_never_become_public_and_the_operator_is_told(registry):
    run = take_list(
        registry,
        "N°,Nombre,ID,Teléfono,Dx,Dirección,Religión,Observaciones,\n"
        "1,Ana Mora,V-4821,0414-555.01.43,Fractura de cadera,Calle Sucre 12,Adventista,"
        "Con fractura de cadera,Zeta\n",
    )
    public = repr(everybody(registry)).lower()
    assert not [
        word
        for word in ("v-4821", "555.01", "555 01", "cadera", "sucre", "advent", "zeta")
        if word in public
    ]
    assert (records(registry)[0].author_phone, records(registry)[0].home_street) == (
        "0414-555 01 43",
        "Calle Sucre 12",
    )
    for line in (
        "'Nombre' -> full_name",
        "'N°' is left out: it numbers the rows",
        "'ID' is left out: it is private",
        "'Dx' is left out: it is private",
        "'Teléfono' -> phone (private)",
        "'Religión' is left out: it is not known. To use it, give --map \"Religión=FIELD\"",
        "column 9 is left out",
    ):
        assert line in said(run)


def test_a_row_that_has_slipped_is_rejected_before_a_diagnosis_lands_in_its_remarks(registry):
    run = take_list(
        registry, "Nombre,Dx,Obs\nMora, Ana,VIH,bien\nLuis Mora,,bien\nEva Lima,,\nRosa Li"
    )
    assert tally(run) == (2, 0, 0, 2)
    assert "row 2: rejected: it has more cells than the header's 3" in said(run)
    assert "row 5: rejected: the file ends in the middle" in said(run)


def test_a_list_without_statuses_marks_nobody_until_the_operator_does(registry):
    text = "Encontrados - Hospital Vargas\nNombre,Edad\nAna Mora,34\n"
    assert "--status" in said(take_list(registry, text))
    assert shown(registry) == [("Ana Mora", "34", "", "")]
    take_list(registry, text, status=ALIVE)
    assert shown(registry) == [("Ana Mora", "34", ALIVE, "Hospital Vargas")]
    take_list(registry, text, status=ALIVE, location="Sala 2")
    assert shown(registry) == [("Ana Mora", "34", ALIVE, "Sala 2")]


def test_a_status_word_that_is_not_known_sets_none_whatever_the_default(registry):
    text = "Nombre,Estado\nAna Mora,Derivada a T4\nEva Lima,\nLuis Mora,no localizado\n"
    assert '--status "Derivada a T4=STATUS"' in said(take_list(registry, text, status=ALIVE))
    assert [row[2] for row in shown(registry)] == ["", ALIVE, "believed_missing"]
    take_list(registry, text, status_words={"derivada a t4": ALIVE})
    assert [row[2] for row in shown(registry)] == [ALIVE, ALIVE, "believed_missing"]


@pytest.mark.parametrize(
    ("other", "status"), [("desaparecida", ""), ("fallecida", NEWS), ("murió anoche", NEWS)]
)
def test_two_columns_that_disagree_find_nobody_alive(registry, other, status):
    take_list(registry, f"Nombre,Estado,Condición\nAna Mora,localizada,{other}\n")
    assert shown(registry)[0][2] == status


@pytest.mark.parametrize(
    ("cells", "states"),
    [
        (("Miranda", "Mérida", "Vargas"), True),
        (("Trasladado", "Operada", "En UCI"), False),
        (("herido", "x", "y"), False),
    ],
)
def test_estado_is_a_province_or_a_status_by_its_values(registry, cells, states):
    take_list(
        registry,
        "Nombre,Estado\n"
        + "".join(f"Ana {n},{cell}\n" for n, cell in zip("ABC", cells, strict=True)),
    )
    assert [person.home_state for person in records(registry)] == (
        list(cells) if states else [""] * 3
    )


@pytest.mark.parametrize("options", [{}, {"status": ALIVE}, {"status": "believed_dead"}])
def test_a_morgue_list_announces_no_death_and_finds_nobody_alive(registry, options):
    take_list(
        registry,
        "Morgue de Bello Monte\nNombre,Lugar,Obs\nAna Mora,Morgue 2,Falleció el lunes\n",
        **options,
    )
    (person,) = everybody(registry)
    assert person.status == NEWS
    assert records(registry)[0].source_name == ""
    assert "morgue" not in repr(person).lower() and "lunes" not in repr(person)


def test_status_does_not_reach_the_rows_under_a_heading_that_contradicts_it(registry):
    sheets = {"Lista": [["Nombre", "Edad"], ["Ana Mora", 30], ["FALLECIDOS"], ["Eva Lima", 40]]}
    assert '--status "FALLECIDOS=STATUS"' in said(
        take_list(registry, as_xlsx(sheets), status=ALIVE)
    )
    assert [row[2] for row in shown(registry)] == [ALIVE, NEWS]
    take_list(
        registry, as_xlsx(sheets), status=ALIVE, status_words={"fallecidos": "believed_missing"}
    )
    assert [row[2] for row in shown(registry)] == [ALIVE, "believed_missing"]


@pytest.mark.parametrize(
    ("text", "protected"),
    [
        ("Nombre,Edad\nAna Mora,quince", True),
        ("Nombre,Edad\nAna Mora,20 meses", True),
        ("Nombre,Edad\nAna Mora,niña", True),
        ("Nombre,Fecha de nacimiento\nAna Mora,31/31/19", True),
        ("Nombre,Fecha de nacimiento\nAna Mora,2190-01-01", True),
        ("Nombre\nAna Mora (8 años)", True),
        ("Hospital de Niños\nNombre\nAna Mora", True),
        ("person_record_id,full_name,age\na.example/1,Ana Mora,quince", True),
        ("Nombre,Edad,Fecha de nacimiento\nAna Mora,cuarenta,1980", False),
        ("Nombre,Edad\nAna Mora,s/d", False),
    ],
)
def test_an_age_that_cannot_be_read_does_not_cost_a_child_its_protection(registry, text, protected):
    take_list(registry, text + "\n", status=ALIVE, location="Escuela Bolívar")
    (person,) = everybody(registry)
    assert (person.protected, "Escuela" not in repr(person)) == (protected, protected)
    assert person.age != "0 or more"


def test_day_and_month_are_never_guessed(registry):
    text = "Nombre,Fecha de nacimiento,Fecha\nAna Mora,03/04/1990,05/06/24 14:30\n"
    with pytest.raises(FormatError, match="--day-first"):
        take_list(registry, text)
    assert not records(registry)
    take_list(registry, text, day_first=True, status=ALIVE, zone=ZoneInfo("America/Caracas"))
    assert records(registry)[0].date_of_birth == "1990-04-03"
    assert everybody(registry)[0].status_date == "2024-06-05T18:30:00Z"


def test_the_age_decides_the_century_of_a_short_year(registry):
    take_list(registry, "Nombre,Edad,DOB\nAna Mora,101,24/03/22\nEva Lima,,24/03/22\n")
    assert [person.date_of_birth for person in records(registry)] == ["1922-03-24", "2022-03-24"]


def test_a_bad_row_costs_only_itself(registry):
    run = take_list(
        registry,
        "Nombre,Edad,Obs\n,30,\nDesconocido,40,\n123,5,\n"
        f"Eva Lima,7,{'x' * 20_001}\nAna Mora,34,\n",
    )
    assert tally(run) == (1, 0, 0, 4)
    assert "row 3: rejected: the person has no name" in said(run)
    assert "row 5: rejected: remarks is longer than the limit of 20,000 characters" in said(run)
