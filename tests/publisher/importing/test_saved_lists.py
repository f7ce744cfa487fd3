"""A list as people save it gives the same records as a clean one."""

import datetime
import gzip
import io
import zipfile

import pytest

from publisher.formats.items import FormatError
from publisher.importing import tables as reader
from tests.lists import (
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    everybody,
    records,
    said,
    shown,
    take_list,
    tally,
)

HEADER = ["Nombre", "Edad", "Estado", "Hospital"]
ROWS = [
    ["Ana Muñoz", 34, "Localizada", "Vargas"],
    ["José Pérez", 61, "No localizado", "Vargas"],
    ["Luis Mora", 45, "herido", "El Llanito"],
]
CLEAN = as_csv([HEADER, *ROWS])
SHOWN = [
    ("Ana Muñoz", "34", "believed_alive", "Vargas"),
    ("José Pérez", "61", "believed_missing", "Vargas"),
    ("Luis Mora", "45", "believed_alive", "El Llanito"),
]
TITLES = [
    ["Ministerio de Salud"],
    [],
    ["Actualizado:", "25/06/2024"],
    *[[f"Aviso {n}"] for n in range(22)],
]

SAVED = {
    "clean": lambda: CLEAN,
    **{
        name: lambda name=name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850")
    },
    "gzip": lambda: gzip.compress(CLEAN.encode()),
    "semicolons": lambda: as_csv([HEADER, *ROWS], ";", "\n"),
    "tabs and old line ends": lambda: as_csv([HEADER, *ROWS], "\t", "\r"),
    "sep line": lambda: "sep=;\n" + as_csv([HEADER, *ROWS], ";"),
    "spaces": lambda: CLEAN.replace(",", " , ").replace("Ana ", "Ana\u00a0"),
    "decomposed accents": lambda: CLEAN.replace("ñ", "n\u0303"),
    "titles": lambda: as_csv([*TITLES, HEADER, *ROWS], ";"),
    "page breaks": lambda: as_csv(
        [HEADER, ROWS[0], [""] * 4, ["Página 2"], HEADER, *ROWS[1:], ["TOTAL", 3]]
    ),
    "ruled lines": lambda: as_csv([HEADER, ["---"] * 4, *ROWS, ["", "-"]]),
    "from a chat": lambda: f"```csv\n{CLEAN}```\n",
    "empty sep line": lambda: "sep=\r\n" + CLEAN,
    "footer": lambda: as_csv([HEADER, *ROWS, [], ["Elaborado por: Rosa Lima"], ["", "Total:", 3]]),
    "other header below": lambda: as_csv(
        [HEADER, ROWS[0], HEADER[::-1], *(row[::-1] for row in ROWS[1:])]
    ),
    "xlsx": lambda: as_xlsx({"Hoja1": [*TITLES, *(["", *row] for row in (HEADER, *ROWS))]}),
    "xls": lambda: as_xls({"Hoja1": [HEADER, *ROWS]}),
    "ods": lambda: as_ods({"Hoja1": [HEADER, *ROWS]}),
    "two sheets": lambda: as_xlsx(
        {"A": [HEADER, ROWS[0]], "Notas": [["Léame"]], "B": [HEADER, *ROWS[1:]]}
    ),
    "master sheet": lambda: as_xlsx(
        {"Datos": [HEADER, *ROWS], "A": [HEADER, *ROWS[:2]], "B": [HEADER, ROWS[2]]}
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_people(registry, way):
    run = take_list(registry, SAVED[way](), name="list.dat")
    assert shown(registry) == SHOWN
    assert tally(run) == (3, 0, 0, 0)


@pytest.mark.parametrize(
    "header",
    [
        "FULL NAME,Age (years),Status,Shelter",
        "Nombre del paciente,EDAD APROX.,Condición,Ubicación",
        "Nom et prénom;Âge;État;Hôpital",
        "NOME COMPLETO,Idade,Situação,Abrigo",
        "ADI SOYADI,YAŞ,Durum,Hastane",
        "氏　名,年齢,避難状況,避難所",
        "Nombre / Name,Edad / Age,Estado / Status,Refugio / Shelter",
    ],
)
def test_headers_in_six_languages(registry, header):
    name = "Mora Luis" if header.startswith("Nom et") else "Luis Mora"
    take_list(registry, as_csv([header.replace(";", ",").split(","), [name, "45", "safe", "Gym"]]))
    assert shown(registry) == [("Luis Mora", "45", "believed_alive", "Gym")]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Apellido,Nombre\nPérez Gómez,Ana María", "Ana María Pérez Gómez"),
        ("Nombre,Apellido\nAna Pérez,Pérez", "Ana Pérez"),
        ("First name,Middle name,Last name\nAna,María,Pérez", "Ana María Pérez"),
        ("Nom,Prénom\nDupont,Jean", "Jean Dupont"),
        ("Ad,Soyad\nAyşe,Yılmaz", "Ayşe Yılmaz"),
        ("姓,名\n山田,太郎", "山田 太郎"),
        ("氏名\n山田　太郎", "山田 太郎"),
        ("Name\nPérez, Ana", "Ana Pérez"),
        ('Name\n"Luis Mora, Jr."', "Luis Mora, Jr."),
        ("Apellidos y nombres\nde la Cruz Gómez Ana María", "Ana María de la Cruz Gómez"),
        ("Nom et prénom\nDUPONT Jean Marie", "Jean Marie DUPONT"),
        ("Name\nAna Pérez / Anita Peres", "Ana Pérez\nAnita Peres"),
        ("Name\nAna Pérez (8 años)", "Ana Pérez"),
        ("Nombre\nRefugio López", "Refugio López"),
        ("Name\nSuma Devi", "Suma Devi"),
        ("Name\nPage Miller", "Page Miller"),
        ("Name\n*Ana Pérez*", "Ana Pérez"),
        ("Name\n\x1b[32m<b>Ana Pérez</b>&nbsp;\x1b[0m", "Ana Pérez"),
        ("First name,Last name\nLi,Na", "Li Na"),
        ("Nombre,Nombre del familiar,Nombre (madre),Nombre\nAna Pérez,Rosa,Eva,Inés", "Ana Pérez"),
    ],
)
def test_names_in_their_many_shapes(registry, text, name):
    take_list(registry, text + "\n")
    assert [person.full_name for person in records(registry)] == [name]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["João Gonçalves", "Ana Muñoz", "Zoë O’Neill", "Jürgen Weiß"]),
        ("cp1252", ["Ana Mora", "Luis Peña"]),
        ("mac-roman", ["José García", "Ana Muñoz", "Andrés Núñez"]),
        ("cp1254", ["Ayşe Yılmaz", "İbrahim Doğan", "Çağla Işık"]),
        ("cp1250", ["Łukasz Wójcik", "Jiří Dvořák"]),
        ("cp1251", ["Иван Петров", "Ольга Смирнова"]),
        ("koi8-r", ["Иван Петров", "Ольга Смирнова"]),
        ("cp1253", ["Γιώργος Νικολάου", "Ελένη Παππά"]),
        ("cp1256", ["محمد عبد الله", "فاطمة الزهراء"]),
        ("cp932", ["山田 太郎", "髙橋 花子", "佐藤 さくら"]),
        ("iso2022_jp", ["山田 太郎"]),
        ("cp949", ["김민준", "이서연"]),
        ("gbk", ["王秀英", "张伟", "李娜", "刘洋"]),
    ],
)
def test_a_code_page_is_told_from_a_few_names(registry, encoding, names):
    run = take_list(
        registry, as_csv([["name", "age"], *([name, 30] for name in names)]).encode(encoding)
    )
    assert [person.full_name for person in records(registry)] == sorted(names)
    assert "--encoding" in said(run) or encoding == "iso2022_jp"


def test_headers_settle_a_code_page_that_the_names_leave_open(registry):
    rows = "Aydın Kaya,30\n"
    with pytest.raises(FormatError, match=r"ambiguous.*'Aydın' with --encoding windows-1254"):
        take_list(registry, f"name,age\n{rows}".encode("cp1254"))
    take_list(registry, f"Adı Soyadı,Yaş\n{rows}".encode("cp1254"))
    take_list(registry, f"name,age\n{rows}".encode("cp1254"), encoding="cp1254", source="Other")
    assert [person.full_name for person in records(registry)] == ["Aydın Kaya"] * 2


def test_an_accent_far_down_a_long_file_is_still_seen(registry):
    take_list(
        registry,
        ("name,bed\n" + f"Ana Mora,{'x' * 1000}\n" * 200 + "Luis Peña,1\n").encode("cp1252"),
    )
    assert records(registry)[-1].full_name == "Luis Peña"


def test_cells_of_a_spreadsheet_keep_their_meaning(registry):
    def change(book):
        book["Hoja1"].merge_cells("D2:D3")
        book["Borrador"].sheet_state = "hidden"

    header = ["Nombre", "Edad", "Fecha de nacimiento", "Hospital"]
    rows = [
        header,
        ["Ana Mora", 34.0, datetime.date(1990, 3, 4), "Vargas"],
        ["Luis Mora", None, 29284],
    ]
    run = take_list(registry, as_xlsx({"Hoja1": rows, "Borrador": [header, ["Eva Lima"]]}, change))
    assert [(p.age, p.date_of_birth) for p in records(registry)] == [
        ("34", "1990-03-04"),
        ("", "1980-03-04"),
    ]
    assert [row[3] for row in shown(registry)] == ["Vargas", "Vargas"]
    assert "'Borrador': left out: it is hidden" in said(run)


def test_a_hospital_named_only_in_a_sheet_name_or_a_subheading_is_the_location(registry):
    header = ["Nombre", "Edad"]
    first = [header, ["Ana Mora", 30], [], ["Clínica Ávila"], header, ["Eva Lima", 40]]
    take_list(registry, as_xlsx({"Hospital Vargas": first}), status="believed_alive")
    assert [(row[0], row[3]) for row in shown(registry)] == [
        ("Ana Mora", "Hospital Vargas"),
        ("Eva Lima", "Clínica Ávila"),
    ]
    assert [person.source for person in everybody(registry)] == ["Hospital Vargas", "Clínica Ávila"]


def test_a_master_sheet_fills_in_what_the_others_lack(registry):
    master = [["Nombre", "Estado"], ["Ana Mora", "fallecida"], ["Eva Lima", "herida"]]
    take_list(
        registry, as_xlsx({"Todos": master, "Sala 1": [["Nombre", "Edad"], ["Ana Mora", 30]]})
    )
    assert [row[:3] for row in shown(registry)] == [
        ("Ana Mora", "30", "contact_us"),
        ("Eva Lima", "", "believed_alive"),
    ]


def test_a_list_without_a_header_needs_map(registry):
    text = "1,Ana Mora,34\n2,Luis Mora,45\n"
    with pytest.raises(FormatError, match="--map 2=full_name"):
        take_list(registry, text)
    take_list(registry, text, mapping={"2": "full_name", "C": "age"})
    assert [row[:2] for row in shown(registry)] == [("Ana Mora", "34"), ("Luis Mora", "45")]


def test_map_names_a_header_and_a_mistyped_one_is_an_error(registry):
    text = "Afectado,Nombre,Obs\nAna Mora,Rosa Lima,fractura\n"
    with pytest.raises(FormatError, match="no column 'Observ'"):
        take_list(registry, text, mapping={"afectado": "full_name", "Observ": "ignore"})
    take_list(registry, text, mapping={"afectado": "full_name", "Obs": "ignore"})
    assert [(person.name, person.notes) for person in everybody(registry)] == [("Ana Mora", ())]


def test_map_does_not_claim_a_field_that_a_list_cannot_give(registry):
    run = take_list(
        registry, "Nombre,Foto\nAna Mora,https://a.example/1.jpg\n", mapping={"Foto": "photo_url"}
    )
    assert "'Foto' is left out: only a table with a person_record_id column" in said(run)


def zipped(name, content, claimed_size=0):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
        archive.getinfo(name).file_size += claimed_size
    return file.getvalue()


def far_corner(book):
    book["A"]["XFD1048576"] = 1


REFUSED = {
    "is empty": lambda: b" \n",
    "is a PDF": lambda: b"%PDF-1.7\n",
    "is not PFIF or EDXL-TEC": lambda: b"<!DOCTYPE html><html><body>Sign in",
    "JSON": lambda: b'[{"name": "Ana"}, {"na',
    "is binary data": lambda: bytes(range(256)) * 4,
    "no header that stands for names": lambda: b"Dear Rosa,\nhere is the list.\n",
    "gzip data: it is cut short": lambda: gzip.compress(CLEAN.encode())[:-20],
    "limit of 200 times its size": lambda: gzip.compress(b"name\n" + b"\n" * 2**25),
    "cut short, damaged": lambda: as_xlsx({"A": [HEADER, *ROWS]})[:-200],
    "of another kind": lambda: zipped("word/document.xml", "<document/>"),
    "limit of 256 MiB": lambda: zipped("xl/sharedStrings.xml", b" ", 2**28),
    "256 MiB for a spreadsheet": lambda: as_xls(
        {"A": [["x" * 32_000] * 30] * 290}
    ),  # the text is saved once
    "characters in sheet 'A', row 2": lambda: as_xls({"A": [HEADER, ["x" * 32_000] * 33]}),
    "columns in sheet 'A', row 2": lambda: as_xlsx({"A": [HEADER, [1] * 1001]}),
    "characters in row 2": lambda: "name,notes\n" + f'"{"x" * 2000}\n",' * 600,
    "named 'Ana Mora' than the limit of 1,000": lambda: "name\n" + "Ana Mora\n" * 1001,
    "spans more cells": lambda: as_xlsx({"A": [HEADER, *ROWS]}, far_corner),
    "row 3 that is never closed": lambda: 'name,age\nAna Mora,3\n"Luis Mora,4\nEva Lima,5\n',
    "row 2 that is never closed": lambda: (
        'name,notes\nAna Mora,"well\nLuis Mora,"well"\nEva Lima,\n'
    ),
    "not UTF-8 in line 4": lambda: CLEAN.encode().replace(b"Luis", b"Lu\xeds"),
    "middle of a character": lambda: CLEAN.encode().partition(b"\xa9rez")[0],
    "cut short or not UTF-16": lambda: CLEAN.encode("utf-16")[:-3],
    "limit of 131,072 characters": lambda: "name,notes\nAna Mora," + "x" * 200_000,
    "limit of 1,048,576": lambda: "name\n" + "x" * 2**21,
    "limit of 1,000": lambda: "name" + ",x" * 2000,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_whole_with_its_cause(registry, cause):
    with pytest.raises(FormatError, match=cause):
        take_list(registry, REFUSED[cause]())
    assert not records(registry)


@pytest.mark.parametrize(("what", "most"), [("rows", 3), ("cells", 12)])
def test_a_list_may_reach_its_limits_and_not_pass_them(registry, monkeypatch, what, most):
    monkeypatch.setattr(reader, f"MAX_LIST_{what.upper()}", most)
    assert tally(take_list(registry, CLEAN)) == (3, 0, 0, 0)
    with pytest.raises(FormatError, match=f"more {what} than the limit of {most} for a list"):
        take_list(registry, CLEAN + "Eva Lima\n")


@pytest.mark.parametrize(
    "name", ["Ana &#" + "9" * 5000, "de " * 40_000 + "Mora"], ids=["entity", "particles"]
)
def test_an_overlong_name_costs_only_its_row(registry, name):
    run = take_list(registry, f"Apellidos y nombres\n{name}\nLima Eva\n")
    assert tally(run) == (1, 0, 0, 1)
    assert "row 2: rejected: surname_first is longer than the limit of 2,000" in said(run)
