import io
import re

import pytest
from faker import Faker

from publisher.formats.items import FormatError
from publisher.formats.tables.code_pages import encoding_of


def told(text, encoding):
    """The code page that is chosen, or the two that the operator is asked about."""
    try:
        return [encoding_of(io.BytesIO(text.encode(encoding)), lambda _: False)[0]]
    except FormatError as error:
        return re.findall(r"--encoding ([\w-]+)", str(error))


def short_lists(locale):
    faker = Faker(locale)
    faker.seed_instance(1)
    for count in [1, 2, 3, 5] * 12:
        yield "".join(f"{n},{faker.last_name()},{faker.first_name()},40\n" for n in range(count))


@pytest.mark.parametrize(
    "names",
    [
        "1,森 康弘,40",
        "1,笠松,恵,51\n2,宇野,稔,8",
        "纐纈,颯\n鵯越,凛",
        "髙﨑龠",
        "ｻﾄｳ ｼｮｳﾀ,3\nｽｽﾞｷ ﾊﾅｺ,4\nｺﾊﾞﾔｼ ｹﾝｼﾞ,5",
    ],
)
def test_japanese_names_however_few_or_rare(names):
    assert told(names + "\n", "cp932") == ["cp932"]


@pytest.mark.parametrize(
    ("locale", "encoding"),
    [
        ("ja_JP", "cp932"),
        ("zh_CN", "gbk"),
        ("zh_TW", "cp950"),
        ("ko_KR", "cp949"),
        ("ar_AA", "cp1256"),
    ],
)
def test_other_scripts_never_pass_as_western(locale, encoding):
    latin = {
        "mac-roman",
        "cp850",
        "cp852",
        "cp857",
        "iso-8859-2",
        *(f"windows-125{n}" for n in "0247"),
    }
    for text in short_lists(locale):
        found = told(text, encoding)
        assert len(found) == 2 or found[0] not in latin, text


@pytest.mark.parametrize("locale", ["es_MX", "fr_FR", "pt_BR", "de_DE"])
def test_western_names_are_still_western(locale):
    for text in short_lists(locale):
        assert text.isascii() or told(text, "cp1252") == ["windows-1252"], text
