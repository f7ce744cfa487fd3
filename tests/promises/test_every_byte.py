"""Somebody passes through every part of the product, and is then looked for in every byte that it
keeps.
"""

import pytest

from publisher import matching
from publisher.deploy import deploy
from publisher.federation.fetching import Limits
from publisher.federation.pulling import pull
from publisher.importing.report import ImportReport
from publisher.lifecycle import backup, purge
from publisher.store import reading
from publisher.store.database import system_clock
from tests.bot.desk.volunteer import do
from tests.bot.wired import camera_photo, code_in, eventually, stored
from tests.traces import traces

NAME = "Zyxwab Quorlith"
MOTHER, FRIEND, SEEKER, TYPIST, CHAT = (
    "+12025550171",
    "+12025550172",
    "+12025550173",
    "+12025550174",
    7_340_551_982,
)
BYSTANDER = "+12025550176"
# The names; their town, whereabouts and what was said of them; and those who wrote of nobody else.
TRACES = [
    *NAME.split(),
    "Jorvath",
    "Plimsworth",
    "Krandle",
    "Vexnor",
    "Drumlik",
    "Snorvel",
    "Thrandle",
    "Blorvik",
]
TRACES += [MOTHER[2:], FRIEND[2:], str(CHAT), "2025550175", "Grumvel"]


def live_a_little(live, tmp_path):
    """Returns the codes of their two records, and their photo as it is stored."""
    registry = live.registry
    live.twilio.files["photo"] = camera_photo()
    live.sms("+12025550170", "MISSING Ana Pérez, 34, Valencia")
    live.sms(SEEKER, f"FOLLOW {NAME}")
    photo = {
        "NumMedia": "1",
        "MediaUrl0": f"{live.twilio.url}/photo",
        "MediaContentType0": "image/jpeg",
    }
    code = code_in(live.sms(MOTHER, f"MISSING {NAME}, 41, Jorvath", **photo))
    live.post_update(live.telegram.update(CHAT, f"FOLLOW {code}"))
    eventually(lambda: live.telegram.texts_to(CHAT))
    live.twilio.fail(
        "Messages.json", *[live.twilio.error(429, 20429)] * 200
    )  # so that news waits in the outbox
    live.telegram.fail("sendMessage", *[live.telegram.error(429, retry_after=600)] * 200)
    live.sms(FRIEND, f"FOUND {code} at the Plimsworth school")
    live.sms(FRIEND, f"CONTACT {code} Krandle")
    live.sms(FRIEND, f"NOTE {code} he died at Vexnor")
    live.submit("note", {"code": code, "text": "Drumlik", "contact": "+12025550175"})
    live.submit(
        "correct",
        {"code": code, "request": "correction", "text": "Snorvel", "contact": "+12025550175"},
    )
    for place in ("Thrandle", "Ward 2"):
        rows = (
            "Name,Age,National"
            f" ID,Town,Status,Location,Notes\n{NAME},41,31415926,Jorvath,alive,{place},Grumvel"
        )
        (tmp_path / "list.csv").write_text(rows)
        live.command("import", tmp_path / "list.csv", "--source", "City hospital")
    (tmp_path / "list.csv").unlink()
    (twin,) = [p.code for p in stored(registry)[0] if p.record.full_name == NAME and p.code != code]
    assert matching.suggestions(registry)
    do(registry, "correct", person=code, description="Blorvik")
    do(registry, "link", person=code, other=twin)
    live.post_update(live.telegram.update(555, f"FIND {NAME}"))
    assert code in live.sms(SEEKER, f"FIND {NAME}")
    live.sms(TYPIST, "FIND Quorlith Wrongname")  # a conversation that is tied to nobody
    live.sms(BYSTANDER, "MISSING")
    people, notes = stored(registry)
    (owner,) = [record for record, *_ in people + notes if record.photo_url]
    with registry.store.read() as connection:
        return code, twin, reading.photo(connection, owner.photo_url, owner.person_record_id)[-300:]


def mirror_of(live, mirror):
    assert pull(mirror.store, live.url + "/", Limits(100, 100, 60), ImportReport()).failure == ""
    return [person.record.full_name for person in stored(mirror)[0] if person.record.full_name]


@pytest.mark.parametrize("database", ["sqlite"])
def test_after_delete_build_and_purge_no_byte_of_them_is_left(live, make_registry, tmp_path):
    registry, mirror = live.registry, make_registry("mirror.example")
    mirror.store.clock = system_clock
    *codes, photo = live_a_little(live, tmp_path)
    deploy(registry)
    backup(registry)
    assert NAME in mirror_of(live, mirror)
    wanted = [*TRACES, photo]
    assert {
        secret for found in traces(registry.folder, wanted).values() for secret in found
    } == set(wanted)
    assert traces(tmp_path / "www", [photo])

    for command in (*(("delete", code, "--yes") for code in codes), ("build",), ("purge",)):
        live.command(*command)

    assert traces(registry.folder, wanted) == {}
    assert traces(tmp_path / "www", wanted) == {}
    assert "Ana Pérez" in mirror_of(live, mirror)
    assert NAME not in mirror_of(live, mirror)
    purge(mirror)
    assert traces(tmp_path, wanted) == {}  # with the mirror, and the gateway's log
    assert code_in(live.sms(BYSTANDER, "Omar Haddad"))  # a report under way is not lost
