import json
import re
import threading

import pytest

from publisher.deploy import deploy, deploy_if_due, last_deploy
from publisher.deploy.folder import Folder
from publisher.deploy.target import LEDGER
from publisher.errors import ReuniteError
from publisher.settings.file import check_settings
from publisher.sitegen import build
from tests import command_line
from tests.publisher.deploy.sites import files_in, page_of_person, remove
from tests.records import note, person, take

reunite = command_line.reunite


@pytest.fixture
def www(tmp_path):
    return tmp_path / "www"


@pytest.fixture
def registry(make_registry):
    registry = make_registry(toml='[deploy]\ntarget = "../www"')
    take(registry, person(1, "Ana Pérez"), person(2, "Luis Mora"))
    return registry


def watch(monkeypatch, before_put):
    put = Folder.put

    def watched(self, path, content):
        if path != LEDGER:
            before_put(path)
        put(self, path, content)

    monkeypatch.setattr(Folder, "put", watched)


def test_the_target_gets_the_site_and_then_only_what_changed(registry, www):
    first = deploy(registry)
    assert files_in(www) == files_in(registry.public_folder)
    assert sorted(first.uploaded) == sorted(files_in(www))
    assert deploy(registry).uploaded == []
    take(registry, note(status="believed_alive"))
    changed = build(registry).written
    assert sorted(deploy(registry).uploaded) == sorted(changed)
    assert page_of_person(registry, 1) in changed
    assert files_in(www) == files_in(registry.public_folder)


def test_content_goes_before_what_points_to_it_and_removals_last(registry, www, monkeypatch):
    deploy(registry)
    old_page, order = page_of_person(registry, 2), []
    remove(registry, 2)
    take(registry, *(person(number, f"Rosa Lima{number}") for number in range(3, 220)))
    watch(
        monkeypatch,
        lambda path: order.append(path) if (www / old_page).exists() else pytest.fail(path),
    )
    assert old_page in deploy(registry).removed

    def places(pattern):
        found = [index for index, path in enumerate(order) if re.fullmatch(pattern, path)]
        return min(found), max(found)

    assert places("p/.*")[1] < places("search/.+/.*")[0]
    assert places("search/.+/.*")[1] < places("search/rules.json")[0]
    assert places("p/.*")[1] < places("names/.*")[0]
    assert places("feeds/download/.*")[1] < places("feeds/persons.xml")[0]
    assert not (www / old_page).exists()


def test_what_others_put_there_is_left_alone(registry, www):
    (www / "p").mkdir(parents=True)
    theirs = {"donate.html": b"Give", "p/theirs.html": b"Ours"}
    for name, content in theirs.items():
        (www / name).write_bytes(content)
    deploy(registry)
    remove(registry, 2)
    deploy(registry)
    assert files_in(www) == files_in(registry.public_folder) | theirs


def test_a_file_in_the_way_is_replaced_only_when_the_operator_says_so(registry, www, reunite):
    www.mkdir()
    (www / "index.html").write_text("Our charity")
    assert "such as index.html" in reunite("-C", registry.folder, "deploy", code=1).stderr
    assert files_in(www) == {"index.html": b"Our charity"}
    done = reunite("-C", registry.folder, "deploy", "--overwrite", "--json")
    assert json.loads(done.stdout) == {"uploaded": len(files_in(www)), "removed": 0}


def test_another_registrys_site_is_never_replaced(registry, make_registry):
    deploy(registry)
    with pytest.raises(ReuniteError, match=r"another registry, find\.example\.org"):
        deploy(make_registry("other.example", toml='[deploy]\ntarget = "../www"'), overwrite=True)


@pytest.mark.parametrize(
    "ledger", [b"", b"[]", b'{"domain": "find.example.org", "files": {"../kept.txt": "0"}}']
)
def test_a_damaged_ledger_removes_nothing(registry, www, ledger):
    deploy(registry)
    (www.parent / "kept.txt").touch()
    (www / LEDGER).write_bytes(ledger)
    with pytest.raises(ReuniteError, match="is damaged"):
        deploy(registry)
    assert (www.parent / "kept.txt").exists()


def test_a_deploy_that_is_cut_off_goes_on_from_there(registry, www, monkeypatch):
    def fill_disk(path):
        if path.startswith("search/"):
            raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        watch(patch, fill_disk)
        with pytest.raises(ReuniteError, match="No space left"):
            deploy(registry)
    sent, gone = set(files_in(www)), page_of_person(registry, 2)
    assert gone in sent and "index.html" not in sent
    remove(registry, 2)
    unchanged = sent - set(build(registry).written)
    assert unchanged and not unchanged & set(deploy(registry).uploaded)
    assert files_in(www) == files_in(registry.public_folder)


def test_after_a_power_cut_no_uploaded_page_is_forgotten(registry, www, monkeypatch):
    ledgers = []
    watch(monkeypatch, lambda path: ledgers.append((www / LEDGER).read_bytes()))
    deploy(registry)
    (www / LEDGER).write_bytes(ledgers[0])  # as if nothing after the first upload had been noted
    (www / (page_of_person(registry, 2) + ".reunite-partial")).write_text("Luis Mo")
    remove(registry, 2)
    deploy(registry)
    assert files_in(www) == files_in(registry.public_folder)


def test_a_file_lost_from_the_target_is_put_back(registry, www):
    deploy(registry)
    (www / "index.html").unlink()
    assert deploy(registry).uploaded == ["index.html"]


def test_builds_go_on_during_an_upload_which_still_sends_one_whole_site(registry, www, monkeypatch):
    build(registry)
    before, once = files_in(registry.public_folder), threading.Lock()

    def change_and_build(_):
        if once.acquire(blocking=False):
            remove(registry, 2)
            build(registry)

    watch(monkeypatch, change_and_build)
    deploy(registry)
    assert files_in(www) == before != files_in(registry.public_folder)
    assert deploy_if_due(registry).removed == [page_of_person(registry, 2)]


def test_the_operators_own_files_go_too_but_not_git_or_links(registry, www):
    build(registry)
    (registry.public_folder / "CNAME").write_text("find.example.org")
    (registry.public_folder / ".git").mkdir()
    (registry.public_folder / ".git/config").touch()
    (registry.public_folder / "oops").symlink_to(registry.private_folder)
    deploy(registry)
    assert (www / "CNAME").exists() and not (www / ".git").exists() and not (www / "oops").exists()


def test_serve_deploys_after_each_build_and_backs_off_while_it_fails(registry, www, clock):
    assert deploy_if_due(registry) is None
    build(registry)
    assert deploy_if_due(registry).uploaded
    assert deploy_if_due(registry) is None
    take(registry, note())
    build(registry)
    www.rename(www.with_name("away"))
    www.touch()
    with pytest.raises(ReuniteError):
        deploy_if_due(registry)
    www.unlink()
    www.with_name("away").rename(www)
    assert deploy_if_due(registry) is None
    assert "Not a directory" in last_deploy(registry).error
    clock.advance(seconds=2)
    assert page_of_person(registry, 1) in deploy_if_due(registry).uploaded
    assert last_deploy(registry).error == ""


def test_serve_keeps_the_pause_between_deploys(make_registry, clock):
    registry = make_registry(toml='[deploy]\ntarget = "../www"\npause_seconds = 600')
    deploy(registry)
    take(registry, person())
    build(registry)
    clock.advance(seconds=599)
    assert deploy_if_due(registry) is None
    clock.advance(seconds=1)
    assert deploy_if_due(registry).uploaded


@pytest.mark.parametrize("target", [".", "..", "public", "public/copy", "private/www"])
def test_a_target_that_overlaps_the_registry_is_refused(make_registry, target):
    with pytest.raises(ReuniteError, match=r"deploy\.target"):
        deploy(make_registry(toml=f'[deploy]\ntarget = "{target}"'))


def test_with_no_target_the_command_says_what_to_set_and_serve_does_nothing(make_registry):
    registry = make_registry()
    assert deploy_if_due(registry) is None
    with pytest.raises(ReuniteError, match=r"under \[deploy\]"):
        deploy(registry)


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"target": "me@web.example:/srv/www"}, "must be a folder or s3"),
        ({"target": "https://web.example"}, "must be a folder or s3"),
        ({"target": "s3://"}, "must be a folder or s3"),
        ({"target": "www", "command": "true"}, "not both"),
        ({"target": "www", "endpoint": "https://r2.example"}, "must be s3://"),
    ],
)
def test_settings_that_would_publish_to_the_wrong_place_are_refused(values, complaint):
    with pytest.raises(ReuniteError, match=complaint):
        check_settings({"domain": "find.example.org", "deploy": values})
