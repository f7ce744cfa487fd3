"""The public Python API. A test here that has to change means that somebody's program breaks."""

import dataclasses
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import publisher
from publisher import Registry, ReuniteError
from tests import command_line
from tests.lists import everybody

reunite = command_line.reunite
PAGE = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")


@pytest.fixture
def opened(registry):
    with Registry.open(str(registry.folder)) as opened:
        yield opened


def test_the_examples_in_the_docs_run_as_a_script_and_load_nothing_of_bot(tmp_path, reunite):
    reunite("init", tmp_path / "flood", "--domain", "find.example.org")
    (patients,), examples = (
        re.findall(rf"```{kind}\n(.*?)```", PAGE, re.DOTALL) for kind in ("csv", "python")
    )
    (tmp_path / "patients.csv").write_text(patients, encoding="utf-8")
    script = "\n".join([*examples, "import sys", "print('bot' in sys.modules)"])
    (tmp_path / "example.py").write_text(script, encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "example.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert (done.stdout, done.stderr) == ("Nobody is listed under that code.\nFalse\n", "")
    site = "".join(page.read_text() for page in (tmp_path / "flood/public/feeds").rglob("*.xml"))
    assert ("Central School" in site, "Pérez" in site) == (True, False)


def test_the_exported_names_are_those_of_the_docs():
    assert all(f"`{name}`" in PAGE and getattr(publisher, name) for name in publisher.__all__)
    methods = [name for name in vars(Registry) if not name.startswith("_")]
    assert methods == [
        "open",
        "close",
        "import_file",
        "search",
        "report",
        "add_note",
        "delete",
        "build",
    ]


def test_a_result_has_the_fields_of_the_commands_json(registry, opened, reunite):
    ana = opened.report("Ana Pérez", "believed_missing", age=34)
    printed = json.loads(reunite("-C", registry.folder, "search", "ana perez", "--json").stdout)
    assert printed["results"] == [dataclasses.asdict(ana)]
    assert opened.search("ana perez") == [ana]


def test_a_search_sees_what_came_since_the_last_and_keeps_to_its_limit(opened):
    assert opened.search("ana perez") == []
    for age in (30, "40", "50-55"):
        opened.report("Ana Pérez", "missing", age=age)
    assert (len(opened.search("ana perez")), len(opened.search("ana perez", limit=2))) == (3, 2)


def test_a_program_cannot_publish_a_death_or_a_childs_place(registry, opened):
    assert opened.report("Luis Mora", "dead").status is None
    eva = opened.report("Eva Lima", "alive", age=0, place="Central School")
    opened.add_note(eva.code, "She died last night")
    assert opened.search(eva.code)[0].status == "believed_alive"
    assert not any(word in repr(everybody(registry)) for word in ("School", "died"))


def test_an_import_can_be_undone_and_a_deletion_is_logged(registry, opened, reunite, tmp_path):
    (tmp_path / "list.csv").write_text("Name,Age\nAna Mora,34\nOla Berg,50\n,7\n")
    done = opened.import_file(tmp_path / "list.csv", "alive")
    assert (done.added, done.rejected, len(done.warnings)) == (2, 1, 1)
    opened.delete(code := opened.search("ana mora")[0].code)
    entry = json.loads(reunite("-C", registry.folder, "review", "log", "--json").stdout)
    assert (entry["action"], entry["code"]) == ("erase", code)
    reunite("-C", registry.folder, "undo", "1")
    assert everybody(registry) == []


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda opened: Registry.open("no-such-folder"), "has no reunite.toml"),
        (lambda opened: opened.import_file("no-such.csv"), "no-such.csv: No such file"),
        (lambda opened: opened.import_file(sys.executable), "is binary data"),
        (lambda opened: opened.report("Ana Pérez", "perhaps"), "is not a status"),
        (lambda opened: opened.report("123", "missing"), "needs the person's name"),
        (lambda opened: opened.report("Ana Pérez", "missing", age=340), "An age is a number"),
        (lambda opened: opened.report("Ana Pérez", "missing", age=-4), "An age is a number"),
        (lambda opened: opened.add_note("\0", "Seen"), "Nobody is listed"),
        (lambda opened: opened.delete("7K3M-9QXA"), "Nobody in this registry"),
        (lambda opened: opened.search("Ana", limit=0), "at least 1"),
        (lambda opened: (opened.close(), opened.build()), "is closed"),
    ],
)
def test_bad_input_is_refused_with_its_cause(registry, opened, call, cause):
    with pytest.raises(ReuniteError, match=cause):
        call(opened)
    assert everybody(registry) == []
