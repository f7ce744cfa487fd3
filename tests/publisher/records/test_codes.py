from itertools import combinations

import pytest

from publisher.addresses import codes_on, page_of
from publisher.records.codes import ALPHABET, codes_for, looks_like_code, parse_code

CODES = [next(codes_for(f"example.org/{number}")) for number in range(300)]


def test_a_code_follows_from_the_id_for_ever():
    assert CODES[:2] == ["6TCN-AHFC", "CAM9-81SP"]


def test_case_hyphen_and_look_alikes_do_not_matter():
    for code in CODES:
        sloppy = code.lower().replace("0", "o").replace("1", "l")
        for spelling in (code, sloppy, code.replace("-", ""), code.replace("-", " "), f"#{code}."):
            assert parse_code(spelling) == code


def test_a_code_typed_on_another_keyboard_is_read():
    keyboards = [
        {ord(symbol): ord(symbol) + 0xFEE0 for symbol in ALPHABET + "-"},
        str.maketrans("ABCEHKMPTX", "АВСЕНКМРТХ"),
        str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩"),
    ]
    assert all(
        parse_code(code.translate(keyboard)) == code for code in CODES for keyboard in keyboards
    )


def test_one_slip_never_reaches_another_person():
    for code in CODES[:40]:
        symbols = code.replace("-", "")
        slips = {symbols[:at] + other + symbols[at + 1 :] for at in range(8) for other in ALPHABET}
        slips |= {symbols[:at] + symbols[at + 1 :] for at in range(8)}
        for a, b in combinations(range(8), 2):
            slips.add(symbols[:a] + symbols[b] + symbols[a + 1 : b] + symbols[a] + symbols[b + 1 :])
        assert [slip for slip in slips if parse_code(slip)] == [symbols]


@pytest.mark.parametrize(
    "text", ["MARGARET", "Ana Perez", "Lilo Olio", "55512345", "", "Ali 34 Roma"]
)
def test_names_and_numbers_are_not_codes(text):
    assert not looks_like_code(text)


def test_each_code_is_within_the_range_of_its_page():
    for code in CODES:
        low, high = codes_on(page_of(code))
        assert low <= code <= high
        assert page_of(low) == page_of(high)
