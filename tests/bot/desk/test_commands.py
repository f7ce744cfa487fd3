import json

import pytest
import typer
from typer.testing import CliRunner

from bot.desk.actions import ACTIONS
from bot.desk.commands import register, review
from bot.desk.demo import seed_demo
from bot.desk.queues import QUEUES
from publisher.cli.app import options
from publisher.errors import ReuniteError
from tests.bot.desk.volunteer import MOTHER, codes_in, file, seen, write


@pytest.fixture
def run(registry):
    app = typer.Typer()
    app.callback()(options)
    register(app)

    def invoke(*arguments, input=""):
        command = ["-C", str(registry.folder), "review", *arguments]
        return CliRunner().invoke(app, command, input=input, catch_exceptions=False)

    return invoke


def test_every_action_of_the_web_desk_is_a_command():
    names = {command.name or command.callback.__name__ for command in review.registered_commands}
    assert ACTIONS.keys() - names == {"enter"}
    assert "door" in names


def test_a_death_is_listed_shown_asked_about_approved_and_undone(registry, run):
    luis = file(registry)
    write(registry, luis, status="believed_dead")
    death = json.loads(run("queue", "deaths", "--json").stdout)["note_record_id"]
    declined = run("approve", death, input="n\n")
    assert (declined.exit_code, "There is news" in declined.stderr) == (1, True)
    assert seen(registry, luis).status == "believed_missing"
    undo = run("approve", death, "--yes").stdout.split()[-2:]
    assert seen(registry, luis).status == "contact_us"
    run(*undo, "--yes")
    assert codes_in(registry, "deaths") == [luis]
    assert [json.loads(line)["action"] for line in run("log", luis, "--json").stdout.splitlines()] == [
        "undo",
        "approve",
    ]


def test_each_command_passes_its_arguments_to_its_action(registry, run):
    seed_demo(registry)
    luis, eva = file(registry), file(registry, "Eva Soto", age="7", description="Red coat")
    said = write(registry, luis, text="Seen")
    request = json.loads(run("queue", "requests", "--json", "--limit", "1").stdout)["request"]
    commands = f"""verify {said}; reject {said}; restore {said}; dismiss minors {eva}; release {eva}; protect {eva};
        hide {luis} --recall; unhide {luis}; close {request}; correct {luis} age=40; extend {luis} --days 999;
        note {luis} Hello --status believed_alive --location Port; link {luis} {eva}; separate {luis} {eva};
        block {said}; unblock {said}; erase {eva}"""
    for command in commands.split(";"):
        assert run(*command.split(), input="y\n").exit_code == 0, command
    assert len(run("log").stdout.splitlines()) == 17
    assert (seen(registry, luis).age, seen(registry, luis).location_note.location) == ("40", "Port")


def test_the_overview_queues_search_and_record_are_printed(registry, run):
    seed_demo(registry)
    luis = file(registry, description="Tall\x1b[2J\n  Note forged")
    assert all(json.loads(run("--json").stdout)["queues"].values())
    for name in QUEUES:
        assert name in run().stdout
        assert codes_in(registry, name)[0] in run("queue", name).stdout
    assert run("search", "luis mora").stdout.startswith(luis)
    record = run("show", luis).stdout
    assert MOTHER.id in record
    assert "\x1b" not in record
    assert "\n  Note forged" not in record
    assert run("expiring").stdout == ""
    assert "Viewed" in run("log", luis, "--views").stdout


def test_the_door_goes_on_after_a_bad_line_and_then_fails(registry, run):
    file(registry, "Ana Pérez")
    assert "SOMEBODY IS LOOKING" in run("door", "School", input="\ufeffAna Perez, 34\r\n\n").stdout
    with pytest.raises(ReuniteError, match="not saved: 3"):
        run("door", "School", input="34\nAna P\ufffdrez\nA\0n\0a\0\nOmar Díaz\n")
    assert "Omar Díaz" in run("search", "omar diaz").stdout


def test_the_installed_command_makes_lists_and_revokes_accounts(registry, reunite):
    link = reunite("-C", registry.folder, "review", "invite", "Rosa").stdout
    assert link.startswith("http://127.0.0.1:8000/desk/sign-in?token=")
    reunite("-C", registry.folder, "review", "revoke", "Rosa")
    assert "revoked" in reunite("-C", registry.folder, "review", "accounts").stdout
