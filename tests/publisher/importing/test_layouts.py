"""Lists as people lay them out, in every format and language."""

import json

import pytest

from publisher.languages import languages
from tests.list_files import as_docx, as_html, as_pdf
from tests.lists import (
    ALIVE,
    MISSING,
    NEWS,
    as_xlsx,
    everybody,
    records,
    shown,
    statuses,
    take_list,
)

BOTH = [("Ana Mora", "34", ALIVE, "Hospital Sur"), ("Ola Berg", "50", ALIVE, "Hospital Sur")]


@pytest.mark.parametrize(
    "text",
    [
        "Name,Age,Hospital,,Name,Age,Hospital\nAna Mora,34,Hospital Sur,,Ola Berg,50,Hospital Sur",
        (
            "Patient,,,Where\nFirst name,Surname,Age,Hospital\n"
            "Ana,Mora,34,Hospital Sur\nOla,Berg,50,Hospital Sur"
        ),
        "Name,,Age,Hospital\nFirst,Last,,\nAna,Mora,34,Hospital Sur\nOla,Berg,50,Hospital Sur",
        (
            "Name,Age,Site\n#beneficiary+name,#age,#loc+name\n"
            "Ana Mora,34,Hospital Sur\nOla Berg,50,Hospital Sur"
        ),
        'Nombre,Edad,Hospital\nAna Mora,34,Hospital Sur\nOla Berg,50,""""',
        "Nombre,Edad,Hospital\nAna Mora,34,Hospital Sur\nOla Berg,50,ídem",
        "Nombre,Edad,Hospital / Área\nAna Mora,34,Hospital Sur\nOla Berg,50,Hospital Sur",
        "Name,Age,Hospital\nAna Mora,34,Hospital Sur\nAge,Name,Notes\nOla Berg,50,Hospital Sur",
        (
            "Name,Age,Hospital\nAna Mora,34,Hospital Sur\n\n"
            "Hospital,Age,Name\nHospital Sur,50,Ola Berg"
        ),
        "Lista de heridos en el Hospital Sur\nNombre,Edad\nAna Mora,34\nOla Berg,50",
        "NOMBRE,EDAD\nHospital Sur,\nAna Mora,34\nOla Berg,50",
    ],
    ids=[
        *(
            "side by side",
            "groups above",
            "parts below",
            "HXL",
            "ditto mark",
            "ditto word",
            "compound header",
        ),
        *("stray header", "second table", "place in the title", "place in a subheading"),
    ],
)
def test_a_table_is_read_however_it_is_laid_out(registry, text):
    take_list(registry, text + "\n", status=ALIVE)
    assert shown(registry) == BOTH


@pytest.mark.parametrize(
    "header",
    [
        "Timestamp,Your name,Your age,Name of missing person,Age",
        "Timestamp,Name,Age,Missing person's name,Missing person's age",
        (
            "Marca temporal,Nombre de quien reporta,Edad,"
            "Nombre de la persona desaparecida,Edad de la persona desaparecida"
        ),
    ],
)
def test_whoever_filled_in_a_form_is_not_the_missing_person(registry, header):
    take_list(registry, f"{header}\n2026-06-25 10:00,Ola Berg,50,Ana Mora,34\n", status=MISSING)
    assert shown(registry) == [("Ana Mora", "34", MISSING, "")]
    assert "Berg" not in repr(records(registry))


WORDS = {  # the headers of a name, an age, a place and a status; then alive, missing and dead
    "ar": "الاسم,العمر,المستشفى,الحالة,مصاب,مفقود,متوفى",
    "en": "Patient name,Age,Shelter,Condition,safe,unaccounted for,deceased",
    "es": "Nombres y apellidos,Edad,Refugio,Condición,estable,desaparecida,fallecido",
    "fr": "Nom complet,Âge,Hôpital,Statut,blessée,disparu,décédé",
    "hi": "नाम,उम्र,अस्पताल,स्थिति,घायल,लापता,मृत",
    "ht": "Non konplè,Laj,Lopital,Sitiyasyon,blese,disparèt,mouri",
    "id": "Nama lengkap,Umur,Rumah sakit,Kondisi,selamat,hilang,meninggal",
    "ja": "氏名,年齢,避難所,安否,無事,行方不明,死亡",
    "pt": "Nome completo,Idade,Abrigo,Situação,internada,desaparecido,óbito",
    "tr": "Adı Soyadı,Yaşı,Hastane,Durumu,yaralı,kayıp,vefat",
    "uk": "ПІБ,Вік,Лікарня,Стан,поранений,зниклий безвісти,загиблий",
    "zh": "姓名,年龄,安置点,状态,平安,失联,遇难",
}


@pytest.mark.parametrize("language", languages())
def test_headers_and_statuses_are_known_in_every_language(registry, language):
    *header, alive, missing, dead = WORDS[language].split(",")
    take_list(
        registry, f"{','.join(header)}\nAna,34,Sur,{alive}\nEva,40,,{missing}\nOla,50,,{dead}\n"
    )
    assert shown(registry) == [
        ("Ana", "34", ALIVE, "Sur"),
        ("Eva", "40", MISSING, ""),
        ("Ola", "50", NEWS, ""),
    ]


def test_a_person_whose_cells_could_be_headers_is_not_passed_over(registry):
    take_list(
        registry,
        "Name,Adult / Child,Centre,Deceased\nOla Berg,Adult,Hall,N\nEva Lima,Child,Nursery,N\n",
    )
    assert [(person.name, person.protected) for person in everybody(registry)] == [
        ("Eva Lima", True),
        ("Ola Berg", False),
    ]


def test_a_wrong_code_page_does_not_win_by_spelling_a_header(registry):
    # In Mac Roman the first name is "çI", and CI heads an identity number.
    text = "1,巧,明,67\n2,宇野,稔,38\n"
    take_list(registry, text.encode("cp932"), mapping={"2": "family_name", "3": "given_name"})
    assert [person.name for person in everybody(registry)] == ["宇野 稔", "巧 明"]


def test_shift_jis_is_not_taken_for_a_western_code_page(registry):
    take_list(
        registry, "森 陽菜,31\n井上 蓮,44\n".encode("cp932"), mapping={"1": "full_name", "2": "age"}
    )
    assert {person.full_name for person in records(registry)} == {"森 陽菜", "井上 蓮"}


TABLE = [
    ["Name", "Age", "Hospital", "Remarks"],
    ["Ana Mora", 34, "Hospital Sur", "broken arm"],
    ["Eva Lima", 61, "Hospital Sur", "Died on Monday"],
    ["Ola Berg", 50, "Hospital Sur", ""],
]
LINES = [
    "- Ana Mora, 34, Hospital Sur, broken arm",
    "- Ola Berg, 50, Hospital Sur",
    "# Deceased",
    "- Eva Lima, 61",
]
FILES = {
    "xlsx": lambda: as_xlsx({"Sheet1": TABLE}),
    "Word table": lambda: as_docx([TABLE]),
    "Word lines": lambda: as_docx(LINES),
    "ruled PDF": lambda: as_pdf([TABLE]),
    "unruled PDF": lambda: as_pdf([TABLE], "none"),
    "PDF lines": lambda: as_pdf(LINES),
    "HTML table": lambda: as_html([TABLE]),
    "HTML lines": lambda: as_html(LINES),
    "JSON": lambda: json.dumps([dict(zip(TABLE[0], row, strict=True)) for row in TABLE[1:]]),
    "Markdown": lambda: "\n".join(LINES),
    "JSON from a chat": lambda: f"```json\n// from the ward\n{FILES['JSON']()}\n```\n",
    "lines under a title": lambda: "\n".join(
        ["Hospital de Los Pinos - admitted on 25/06/2026", *LINES]
    ),
    "chat": lambda: (
        "Good evening, please share this list\n1. Ana Mora 34 years - Hospital Sur - broken arm\n"
        "2. Eva Lima (61) passed away\n3) Ola Berg, 50, at Hospital Sur\nThank you all"
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_the_same_people(registry, kind):
    take_list(registry, FILES[kind](), status=ALIVE)
    assert shown(registry) == [BOTH[0], ("Eva Lima", "61", NEWS, ""), BOTH[1]]
    assert "broken" not in repr(everybody(registry))


@pytest.mark.parametrize("rules", ["grid", "none"])
def test_a_subheading_reaches_over_the_pages_of_a_pdf(registry, rules):
    names = [f"{given} {family}" for given in ("Ana", "Eva", "Ola", "Luis") for family in FAMILIES]
    rows = [
        ["Name", "Age"],
        *([name, 40] for name in names[:20]),
        ["DECEASED"],
        *([name, 40] for name in names[20:]),
    ]
    take_list(
        registry, as_pdf([rows], rules, header="Hospital Sur", footer="Page {page}"), status=ALIVE
    )
    assert statuses(registry) == dict.fromkeys(names[:20], ALIVE) | dict.fromkeys(names[20:], NEWS)


FAMILIES = (
    *(
        "Mora",
        "Berg",
        "Lima",
        "Quintero",
        "Zavala",
        "Ochoa",
        "Urrutia",
        "Pizarro",
        "Holm",
        "Duarte",
        "Ferrer",
    ),
    *("Ibarra", "Jurado", "Keller", "Novak", "Roldán", "Sandoval", "Tovar", "Weiss", "Yepes"),
)
