"""The real `reunite serve` with every channel on, for tests of what the product promises as a
whole.
"""

from contextlib import ExitStack, closing
from functools import partial

import pytest
from typer.testing import CliRunner

from publisher.cli import app, load_commands
from publisher.store.database import system_clock
from tests.bot.standins import Telegram, Twilio
from tests.bot.wired import free_port, running


def submit(live, kind, fields):
    """Post a form as a browser without JavaScript does.

    Returns the receipt, which shows likely records too.
    """
    answer = live.client.post(f"/forms/{kind}", data=fields, follow_redirects=True)
    assert answer.url.path == "/forms/sent", answer.text
    return answer.text


def command(registry, *arguments, input=""):
    """Run it in this process, which is quicker. Returns all that it printed."""
    load_commands()
    done = CliRunner().invoke(
        app, ["-C", str(registry.folder), *map(str, arguments)], input, catch_exceptions=False
    )
    assert done.exit_code == 0, done.output
    return done.output


@pytest.fixture
def live(make_registry, tmp_path):
    """Its `.registry` deploys to tmp_path/www."""
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    toml = '[deploy]\ntarget = "../www"\n[delivery]\nsms_rate = 1000\n[feeds]\narchive_all = true'
    registry = make_registry(toml=toml, gateway_url=url, base_url=url)
    registry.store.clock = system_clock  # it shares its store with other processes
    with ExitStack() as stack:
        twilio, telegram = (
            stack.enter_context(closing(Twilio())),
            stack.enter_context(closing(Telegram())),
        )
        arguments = "-C", registry.folder, "serve", "--port", port
        environment = twilio.environment | telegram.environment
        server = stack.enter_context(
            running(arguments, tmp_path / "serve.log", environment, twilio, telegram)
        )
        server.registry, server.submit, server.command = (
            registry,
            partial(submit, server),
            partial(command, registry),
        )
        yield server
