import pytest
from hypothesis import given
from hypothesis import strategies as st

from publisher.formats.items import FormatError
from publisher.importing import titles
from publisher.intake.ages import read_age
from publisher.intake.dates import Dates
from publisher.intake.statuses import read_status
from publisher.intake.values import meaning_of_m

AGES = {
    "34": [
        "34",
        "34 años",
        "34.0",
        "34,0",
        "34 AÑOS",
        "34a",
        "34 y/o",
        "３４歳",
        "~34",
        "34 ans",
        "٣٤",
        "3.4E+01",
    ],
    "0": [
        "6 meses",
        "6m",
        "20 días",
        "3 weeks",
        "6ヶ月",
        "<1",
        "0.5",
        "6 aylık",
        "2 meses y 3 días",
    ],
    "1": ["18 meses", "1 año y 6 meses", "1,5 años"],
    "15": ["quince", "fifteen years"],
    "30-35": ["30-35", "30 a 35 años", "30〜35"],
    "30-39": ["30s", "30代"],
    "0-2": ["RN", "baby"],
    "0-17": ["niña", "menor de edad", "<18"],
    "": ["adulto"],
    None: ["viejo", "1O", "-4", "1985", "2024-05-10", "#VALUE!", "35-30"],
}


@pytest.mark.parametrize(
    ("text", "age"), [(text, age) for age, texts in AGES.items() for text in texts]
)
def test_ages(text, age):
    assert read_age(text) == age


def test_an_age_takes_its_unit_from_the_header():
    assert [read_age("20", header) for header in ("Edad (meses)", "Edad (años)")] == ["1", "20"]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "1980-03-24",
            "1980/3/24",
            "24/03/1980",
            "3/24/80",
            "24.03.80",
            "24-Mar-80",
            "19800324",
            "29304",
        ),
        *(
            "March 24th, 1980",
            "Mon, 24 Mar 1980",
            "24 de marzo de 1980",
            "24 mars 1980",
            "24 de março de 1980",
        ),
        *(
            "24 Mart 1980",
            "1980年3月24日",
            "昭和55年3月24日",
            "S55.3.24",
            "１９８０／３／２４",
            "1980-03-24 00:00:00",
        ),
    ],
)
def test_spellings_of_one_date(text):
    assert (
        Dates(2026, None).settled([("row 2", text)]).read(text).moment.isoformat()
        == "1980-03-24T00:00:00"
    )


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("24/06/2026 3:05 p. m.", "2026-06-24T15:05:00"),
        ("6/24/26 12:05 AM", "2026-06-24T00:05:00"),
        ("2026-06-24T15:05:09.5-04:00", "2026-06-24T15:05:09-04:00"),
        ("24 juin 2026 à 15h05", "2026-06-24T15:05:00"),
        ("2026年6月24日(水) 15時05分", "2026-06-24T15:05:00"),
    ],
)
def test_times(text, moment):
    assert Dates(2026, None).read(text).moment.isoformat() == moment


def test_one_date_settles_the_order_for_the_others_unless_they_disagree():
    def month(*texts):
        return (
            Dates(2026, None)
            .settled(("row 2", text) for text in texts)
            .read("03/04/2026")
            .moment.month
        )

    assert (month("03/04/2026", "25/04/2026"), month("03/04/2026", "04/25/2026")) == (4, 3)
    for texts in (["03/04/2026"], ["03/04/2026", "25/04/2026", "04/25/2026"]):
        with pytest.raises(
            FormatError, match=r"'03/04/2026' in row 2\. Give --day-first or --month-first"
        ):
            month(*texts)


@given(st.text("0123456789٣²/-.:+ TZapm年月日元smarz<", max_size=24) | st.text(max_size=12))
def test_any_text_is_a_date_or_an_age_or_neither(text):
    written, age = Dates(2026, True).read(text), read_age(text)
    assert written is None or written.moment.year > 1880
    assert not age or age.replace("-", "").isascii()


def test_m_is_read_by_the_company_it_keeps():
    columns = [("Sexo", "MH"), ("Sexo", "MF"), ("Sexo", "M"), ("Sexo", "MFH"), ("Sex", "M")]
    assert [meaning_of_m(*column) for column in columns] == ["female", "male", "", "", "male"]


STATUSES = {
    "believed_missing": [
        "No localizada",
        "NO LOCALIZADO/A",
        "por localizar",
        "seeking_info",
        "安否不明",
        "HABER ALINAMAYAN",
    ],
    "believed_alive": [
        "Localizada",
        "dado de alta",
        "found_alive",
        "避難済",
        "Kurtarıldı",
        "blessé(e)",
        "Safe.",
    ],
    "believed_dead": [
        "localizado sin vida",
        "Fallecido(a)",
        "死亡",
        "vefat etti",
        "décédée",
        "óbito",
    ],
    None: ["fallecido?", "no fallecido", "posiblemente localizada", "not safe", ""],
}


@pytest.mark.parametrize(
    ("word", "status"), [(word, status) for status, words in STATUSES.items() for word in words]
)
def test_only_a_whole_label_is_a_status(word, status):
    assert read_status(word) == status


@pytest.mark.parametrize(
    "lines",
    [
        ["Refugio 2 - actualizado 25/06/2026 10:30 a.m."],
        ["Refugio 2 al 25 de junio de 2026", "Total: 45", "Elaborado por: Rosa Lima"],
        ["Refugio 2 (45 personas)", "Miércoles, 25 de junio", "Página 1 de 3"],
        ["Refugio 2 (June 25th, 2026)", "2026年6月25日現在"],
    ],
)
def test_a_title_lasts_without_its_dates_and_counts(lines):
    assert titles.stable_lines(lines) == ("Refugio 2",)
