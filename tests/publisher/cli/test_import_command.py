import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from publisher.formats.versions import PFIF_1_4
from publisher.formats.xml_writer import write_document
from publisher.records import Bundle
from tests import command_line
from tests.lists import records, shown
from tests.records import person

reunite = command_line.reunite

LIST = (
    "Afectado;Edad;Cama;Estado\nAna Mora;34;4;UCI\n;50;5;\nLuis Mora;45;6;herido\nEva Lima;20;7;\n"
)
FLAGS = (
    "--map",
    "Afectado=full_name",
    "--status",
    "missing",
    "--status",
    "uci=alive",
    "--location",
    "Sala 2",
)


def test_from_stdin_to_json_to_a_file_of_rejects_to_csv_to_undo(reunite, registry, tmp_path):
    rejects = tmp_path / "rejects.csv"
    done = reunite(
        "-C",
        registry.folder,
        "import",
        "-",
        *FLAGS,
        "--json",
        "--rejects",
        rejects,
        input=LIST,
        code=1,
    )
    result = json.loads(done.stdout)
    assert list(result) == ["persons", "notes", "warnings"]
    assert result["persons"] == {"added": 3, "updated": 0, "unchanged": 0, "rejected": 1}
    assert "stdin, row 3: rejected: the person has no name" in result["warnings"]
    assert "'Afectado' -> full_name" in done.stderr and "reunite undo 1" in done.stderr
    assert [row[2:] for row in shown(registry)] == [
        (f"believed_{s}", "Sala 2") for s in ("alive", "missing", "alive")
    ]
    assert ",,50,5" in rejects.read_text() and rejects.stat().st_mode & 0o077 == 0
    assert ",Ana Mora,34," in reunite("-C", registry.folder, "export", "--format", "csv").stdout
    assert "stdin  3 persons added, 3 notes added" in reunite("-C", registry.folder, "undo").stdout
    assert "Persons: 3 withdrawn" in reunite("-C", registry.folder, "undo", 1).stdout
    assert not records(registry)


def test_a_dry_run_shows_the_first_people(reunite, registry):
    done = reunite("-C", registry.folder, "import", "-", *FLAGS, "--dry-run", input=LIST, code=1)
    assert "Ana Mora | 34 | believed_alive | Sala 2" in done.stdout
    assert not records(registry)


def test_a_truncated_file_gets_one_line_and_the_whole_one_finishes_the_import(
    reunite, registry, tmp_path
):
    bundles = (Bundle(person(n, description="x" * 300)) for n in range(5000))
    whole = b"".join(write_document(bundles, PFIF_1_4)).replace(b"12:00:00Z", b"12:00:00.5Z", 3)
    path = tmp_path / "partner.xml"
    path.write_bytes(whole[:-500])
    done = reunite("-C", registry.folder, "import", path, code=1)
    assert done.stdout == "" and len(done.stderr.splitlines()) == 1
    assert "cut short" in done.stderr and "import the whole file again" in done.stderr
    path.write_bytes(whole)
    assert "reunite undo 1" in reunite("-C", registry.folder, "import", path).stderr
    assert len(records(registry)) == 5000


def test_a_foreign_file_gets_one_line_and_does_not_stop_the_others(reunite, registry, tmp_path):
    (tmp_path / "scan.csv").write_bytes(b"%PDF-1.7")
    done = reunite("-C", registry.folder, "import", tmp_path / "scan.csv", "--json", code=1)
    assert (
        done.stderr.splitlines() == json.loads(done.stdout)["warnings"]
        and "is a PDF" in done.stderr
    )
    reunite(
        "-C",
        registry.folder,
        "import",
        tmp_path / "scan.csv",
        tmp_path / "none",
        "-",
        input="name\nAna Mora",
        code=1,
    )
    assert len(records(registry)) == 1


@pytest.mark.parametrize(
    "flag", [("--status", "fine"), ("--map", "Cama=bed"), ("--encoding", "hex")]
)
def test_a_wrong_flag_is_wrong_usage(reunite, registry, flag):
    assert flag[0] in reunite("-C", registry.folder, "import", "-", *flag, code=2).stderr


def test_a_terminal_gets_a_progress_bar(registry, tmp_path):
    (tmp_path / "list.csv").write_text("name\nAna Mora\n")
    ours, theirs = os.openpty()
    command = [
        Path(sys.executable).with_name("reunite"),
        "-C",
        registry.folder,
        "import",
        tmp_path / "list.csv",
    ]
    subprocess.run(
        command,
        stderr=theirs,
        stdout=subprocess.DEVNULL,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    assert b"14/14 bytes" in os.read(ours, 2**16)
    os.close(ours)
    os.close(theirs)
