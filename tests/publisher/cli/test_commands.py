import json

import pytest
from lxml import etree

from publisher.formats.versions import VERSIONS
from tests import command_line
from tests.records import day, note, person, public, records_in, stored, take

reunite = command_line.reunite


def test_init_makes_a_registry_that_builds_and_will_not_overwrite_it(reunite, tmp_path):
    folder = tmp_path / "río flood"
    options = [
        "--domain",
        "Find.Example.org",
        "--title",
        'The "river" flood',
        "--timezone",
        "America/Caracas",
    ]
    reunite("init", folder, *options, "--country", "ve", "--language", "es,en")
    assert json.loads(reunite("-C", folder, "build", "--json").stdout)["written"] > 0
    assert json.loads(reunite("-C", folder, "build", "--json").stdout)["written"] == 0
    assert sorted(path.name for path in folder.iterdir()) == ["private", "public", "reunite.toml"]
    assert (folder / "private").stat().st_mode & 0o077 == 0
    assert "a registry already" in reunite("init", folder, *options, code=1).stderr


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--domain", "https://example.org/", "bare domain"),
        ("--timezone", "Mars", "time zone"),
        ("--language", "xx", "xx"),
    ],
)
def test_init_names_a_wrong_option_and_makes_nothing(reunite, tmp_path, option, value, cause):
    assert (
        cause
        in reunite("init", tmp_path / "new", "--domain", "a.example", option, value, code=2).stderr
    )
    assert not (tmp_path / "new").exists()


def test_a_folder_that_is_no_registry_gets_one_line(reunite, tmp_path):
    (line,) = reunite("-C", tmp_path, "build", code=1).stderr.splitlines()
    assert "reunite init" in line


def test_export_is_public_unless_full(registry, reunite):
    take(registry, person(author_phone="555-258-6902"), note(2, on=5))
    assert "555" not in reunite("-C", registry.folder, "export").stdout.replace(
        registry.store.now(), ""
    )
    full = reunite("-C", registry.folder, "export", "--full", "--format", "edxl-tec").stdout
    assert [record.author_phone for record in records_in(registry, full)] == ["555 258 6902", ""]


def test_export_since_gives_new_notes_on_old_people_in_the_version_asked_for(
    registry, reunite, clock
):
    take(registry, person(), note())
    clock.advance(hours=2)
    take(registry, note(2, source_date=day(4)))
    arguments = ["--since", registry.store.now(), "--format", "rss", "--pfif-version", "1.2"]
    feed = reunite("-C", registry.folder, "export", *arguments).stdout
    assert [record[0] for record in records_in(registry, feed)] == ["partner.example/n2"]
    assert etree.fromstring(feed.encode()).nsmap["pfif"] == VERSIONS["1.2"].namespace
    assert (
        "--since" in reunite("-C", registry.folder, "export", "--since", "yesterday", code=2).stderr
    )


def test_delete_asks_first_and_takes_a_code_however_it_is_typed(registry, reunite):
    take(registry, person())
    code = stored(registry).code.lower().replace("-", "")
    reunite("-C", registry.folder, "delete", code, input="n\n", code=1)
    assert public(registry)
    reunite("-C", registry.folder, "delete", code, "--yes")
    assert public(registry) is None
    assert (
        "Nobody" in reunite("-C", registry.folder, "delete", "a.example/9", "--yes", code=1).stderr
    )
