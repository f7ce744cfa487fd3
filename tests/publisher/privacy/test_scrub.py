import pytest
from hypothesis import given
from hypothesis import strategies as st

from publisher.privacy.scrub import safe_url, scrub, secrets_of
from publisher.records import Person

PRIVATE = [
    "(555) 904-9095",
    "+58 412 555 0123",
    "0412-555.01.23",
    "06.12.34.56.78",
    "06 12 34 56 78",
    "01.02.03.04.05",
    "+44 (0)20 7946 0958",
    "555-0123",
    "04125550123",
    "0 4 1 2 5 5 5 0 1 2 3",
    "+509 2012-2020",
    "(11) 2012-2020",
    "+58 41 12.05.2020",
    "090–1234–5678",
    "０９０ー１２３４ー５６７８",
    "٠٥٠١٢٣٤٥٦٧",
    "۰۹۱۲ ۳۴۵ ۶۷۸۹",
    "९८७६५ ४३२१०",
    "+58\u00a0412\u200b555\u20110123",
    "0412/555/0123",
    "V-12345678",
    "12.345.678",
    "12,345,678",
    "123.456.789-09",
    "AB123456",
    "GOMC800101HDFRRR09",
    "ana.perez+x@example.org",
    "ана@пример.рф",
    "ana @ example.org",
    "ana(at)example(dot)org",
    "ana＠example.org",
    "ana@gmail",
    "@ana_perez",
    "https://wa.me/584125550123",
    "t.me/ana_perez",
    "chat.whatsapp.com/AnaPerezFamily",
]


@pytest.mark.parametrize("private", PRIVATE)
def test_contact_details_and_identity_numbers_go(private):
    assert scrub(f"Call {private}, please") == "Call ***, please"


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("tel. 123456", "tel. ***"),
        ("Cédula nro 98765", "Cédula nro ***"),
        ("電話は090-1234-5678です", "電話は***です"),
        ("tel04125550123", "tel***"),
        ("Seen 2026-06-24 04125550123", "Seen 2026-06-24 ***"),
        ("04125550123 24/06/2026", "*** 24/06/2026"),
        ("Call 0412\n555\n0123", "Call ***"),
        ("bed 12, 0412 5550123", "bed 12, ***"),
    ],
)
def test_a_number_goes_whatever_stands_beside_it(text, left):
    assert scrub(text) == left


@pytest.mark.parametrize(
    "text",
    [
        "Seen on 2026-06-24 at 14:30, bed 12, ward 3",
        "2026-06-24T14:30:00Z",
        "Admitted 24/06/2026 14:30, aged 34",
        "24.06.2026 - 25.06.2026",
        "6/24/26 10:15",
        "24 June 2026, 10-12 h",
        "2026年6月24日 14時30分",
        "Worked there 1998-2004",
        "Aged 30-35, 1.75 m, 80 kg",
        "Room 1204, bed 3",
        "10.4806, -66.9036",
        "19.16592425362802 -71.9384765625",
        "٢٤/٠٦/٢٠٢٦",
        "Same as 7K3M-9QXA",
        "Same as 2345-67AB",
        "meet @ the school @ 5",
        "Calle 45 #12-30",
    ],
)
def test_dates_ages_beds_and_places_stay(text):
    assert scrub(text) == text


def test_the_records_own_street_and_birthday_go():
    secrets = secrets_of(Person(home_street="COTTON LANE", date_of_birth="1990-05-07"))
    assert (
        scrub("Lives at 12 Cotton Lane, born 7/5/1990 (1990-05-07)", secrets)
        == "Lives at ***, born *** (***)"
    )
    assert scrub("Seen 17/5/1990", secrets) == "Seen 17/5/1990"


@pytest.mark.parametrize(
    "url",
    [
        "javascript:alert(1)",
        "//example.org/a.jpg",
        "https://wa.me/584125550123",
        "https://api.telegram.org/file/bot1:A/photo.jpg",
        "https://api.twilio.com/2010-04-01/Accounts/AC1/Media/ME1",
        "https://example.org/?mail=ana%40example.org",
        "https://example.org/?phone=4125550123",
        "https://example.org/by/5552586902",
        "https://user:secret@example.org/",
        "http://[",
    ],
)
def test_a_link_that_is_unsafe_or_leads_to_somebody_goes(url):
    assert safe_url(url, ["(555) 258-6902"]) == ""


def test_an_ordinary_link_stays():
    assert safe_url("http://photos.example/12345678.jpg") == "http://photos.example/12345678.jpg"


@given(
    st.text(alphabet="ab ,.;!\nñ名", max_size=12),
    st.sampled_from(PRIVATE),
    st.text(alphabet="ab ,;!\n", max_size=12),
)
def test_nothing_private_survives_in_any_surroundings(before, private, after):
    left = scrub(f"{before} {private} {after}")
    assert not any(symbol.isdigit() or symbol in "@＠" for symbol in left)
