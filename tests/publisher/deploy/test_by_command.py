import json
import threading
import time

import pytest

from publisher.deploy import deploy, deploy_if_due
from publisher.errors import ReuniteError
from publisher.sitegen import build
from tests.publisher.deploy.sites import files_in
from tests.records import person, take


@pytest.fixture
def with_command(make_registry):
    return lambda command: make_registry(toml=f"[deploy]\ncommand = {json.dumps(command)}")


def test_the_command_is_given_the_whole_site_and_none_of_the_gateways_secrets(
    with_command, monkeypatch
):
    monkeypatch.setenv("TWILIO_AUTH_TOKEN", "invented")
    monkeypatch.setenv("HOST_TOKEN", "for-the-host")
    registry = with_command(
        'cp -R "$REUNITE_SITE" copy && echo "[$HOST_TOKEN] [$TWILIO_AUTH_TOKEN]"'
    )
    take(registry, person())
    assert deploy(registry).printed == "[for-the-host] []"
    assert files_in(registry.folder / "copy") == files_in(registry.public_folder)
    assert deploy_if_due(registry) is None


def test_a_command_that_fails_says_why_and_is_tried_again(with_command, clock):
    registry = with_command("test -e allowed || { echo 'Quota used up' >&2; exit 3; }")
    with pytest.raises(ReuniteError, match="exit code 3: Quota used up"):
        deploy(registry)
    (registry.folder / "allowed").touch()
    clock.advance(seconds=2)
    assert deploy_if_due(registry) is not None


def test_a_command_that_hangs_is_ended_with_all_that_it_started(with_command):
    registry = with_command("(while :; do echo >> beats; sleep 0.02; done) & wait")
    build(registry)
    beats, stop = registry.folder / "beats", threading.Event()

    def stop_once_started():
        while not beats.exists():
            time.sleep(0.01)
        stop.set()

    threading.Thread(target=stop_once_started, daemon=True).start()
    with pytest.raises(ReuniteError, match="was stopped"):
        deploy_if_due(registry, stop)
    size = beats.stat().st_size
    time.sleep(0.2)
    assert beats.stat().st_size == size
