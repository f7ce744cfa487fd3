import json

import pytest
from typer.testing import CliRunner

from bot.desk.demo import seed_demo
from publisher.cli import app, load_commands
from publisher.errors import ReuniteError
from publisher.records import Status
from publisher.review.actions import ACTIONS
from publisher.review.queues import QUEUES
from tests.bot.desk.volunteer import MONEY, MOTHER, codes_in, file, seen, write
from tests.records import note, person, stored, take_screened


@pytest.fixture
def run(registry):
    load_commands()

    def invoke(*arguments, input="", group=("review",)):
        command = ["-C", str(registry.folder), *group, *arguments]
        return CliRunner().invoke(app, command, input=input, catch_exceptions=False)

    return invoke


def json_lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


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
    undone, approved = json_lines(run("log", luis, "--json"))
    assert (undone["action"], undone["undone_by"]) == ("undo", None)
    assert approved == {
        "entry": int(undo[1]),
        "time": approved["time"],
        "who": "command line",
        "action": "approve",
        "code": luis,
        "detail": "",
        "undone_by": undone["entry"],
    }


def test_every_action_of_the_web_desk_has_a_command(registry, run):
    seed_demo(registry)
    luis, eva = file(registry), file(registry, "Eva Soto", age="7", description="Red coat")
    said, held = write(registry, luis, text="Seen"), write(registry, luis, text=MONEY)
    request = json.loads(run("queue", "requests", "--json", "--limit", "1").stdout)["request"]
    take_screened(registry, person(), note(text="Needs insulin"))
    commands = f"""clear {stored(registry).code} illness;
        approve {held}; verify {said}; reject {said}; reject {said} --reverse; dismiss minors {eva};
        release {eva}; release {eva} --reverse; hide {luis}; hide {luis} --reverse;
        dismiss requests {request}; correct {luis} age=40; extend {luis} --days 999;
        note {luis} Hello --status believed_alive --location Port;
        link {luis} {eva}; separate {luis} {eva}; block {said}; block {said} --reverse"""
    for command in commands.split(";"):
        done = run(*command.split(), "--yes")
        assert done.exit_code == 0, command
    run(*done.stdout.split()[-2:])
    run("door", "School", input="Omar Díaz\n")
    run("delete", eva, "--yes", group=())
    assert sorted(entry["action"] for entry in json_lines(run("log", "--json"))) == sorted(ACTIONS)
    assert len(run("log").stdout.splitlines()) == len(ACTIONS)
    assert (seen(registry, luis).age, seen(registry, luis).location_note.location) == ("40", "Port")


def test_delete_names_the_same_persons_other_record(registry, run):
    first, second = file(registry), file(registry)
    run("link", first, second, "--yes")
    assert f"{second} is the same person" in run("delete", first, input="n\n", group=()).stderr


def test_the_overview_has_every_key_when_there_is_nothing_to_count(run):
    people = dict.fromkeys([*Status, "none", "not_published"], 0)
    assert json_lines(run("--json")) == [{"queues": dict.fromkeys(QUEUES, 0), "people": people}]
    assert run("--json", "queue", "deaths").exit_code == 2


def test_records_that_expire_soon_are_listed(registry, run, clock):
    clock.advance(days=-170)
    luis = file(registry)
    clock.advance(days=170)
    file(registry, "Eva Soto")
    assert [item["codes"] for item in json_lines(run("queue", "expiring", "--json"))] == [[luis]]
    assert run("queue", "expiring").stdout.startswith(
        f"{seen(registry, luis).expiry_date[:10]} {luis}"
    )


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
    assert "Viewed" in run("log", luis, "--views").stdout


def test_the_door_goes_on_after_a_bad_line_and_then_fails(registry, run):
    file(registry, "Ana Pérez")
    assert "SOMEBODY IS LOOKING" in run("door", "School", input="\ufeffAna Perez, 34\r\n\n").stdout
    with pytest.raises(ReuniteError, match="not saved: 3"):
        run("door", "School", input="34\nAna P\ufffdrez\nA\0n\0a\0\nOmar Díaz\n")
    assert "Omar Díaz" in run("search", "omar diaz").stdout


def test_accounts_are_made_listed_and_revoked(registry, reunite):
    link = reunite("-C", registry.folder, "review", "invite", "Rosa").stdout
    assert link.startswith("http://127.0.0.1:8000/desk/sign-in?token=")
    reunite("-C", registry.folder, "review", "revoke", "Rosa")
    assert "revoked" in reunite("-C", registry.folder, "review", "accounts").stdout
