import re

import pytest

from publisher.errors import ReuniteError
from publisher.settings import Settings
from publisher.settings.file import first_file, read_settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b'domain = "a.example"\ntitel = "x"', "titel is not a setting"),
        (b'title = "x"', "domain is missing"),
        (b'domain = "a.example"\ndeaths = "hide"', "deaths should be 'contact_us' or 'publish'"),
        (b'domain = "a.example"\nbase_url = "javascript:x"', "base_url must be a web address"),
        (
            b'domain = "a.example"\n[[sources]]\nurl = "http://b.example:80800/"',
            "sources.0.url must be a web address",
        ),
        (b'domain = "a.example"\ntitle = Flood', "line 2"),
        (b'domain = "a.example"\ntitle = "R\xedo"', "line 2 is not UTF-8"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, text, message):
    (tmp_path / "reunite.toml").write_bytes(text)
    with pytest.raises(ReuniteError, match=rf"reunite\.toml: .*{re.escape(message)}"):
        read_settings(tmp_path / "reunite.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_first_file_reads_back_however_an_editor_saves_it(tmp_path, encoding):
    settings = Settings(domain="a.example", title='Río "Tuy" \\ 洪水', languages=("es", "en"))
    (tmp_path / "reunite.toml").write_text(first_file(settings), encoding=encoding, newline="\r\n")
    assert read_settings(tmp_path / "reunite.toml") == settings
