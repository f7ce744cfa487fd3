"""The commands that `bot` adds to the command line. Each imports the heavy parts only when run."""

import sys
from contextlib import closing
from functools import partial
from typing import Annotated

import typer

from bot.desk import commands as desk
from publisher.cli.app import open_registry, print_error, show
from publisher.errors import ReuniteError

Port = Annotated[
    int, typer.Option(min=0, max=65535, help="The port to listen on; 0 takes any free one.")
]


def register(app: typer.Typer) -> None:
    for command in (serve, chat, demo, doctor, webhooks):
        app.command()(command)
    desk.register(app)


def serve(
    context: typer.Context,
    port: Port = 8000,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
) -> None:
    """Run the bots and the site, and republish after every change.

    Example: TELEGRAM_BOT_TOKEN=... reunite serve
    """
    from bot.channels.providers import PROVIDERS
    from bot.gateway import serving
    from bot.gateway.logs import start_logging
    from bot.gateway.wiring import connect_all

    start_logging()
    registry = open_registry(context)
    with serving.listen(host, port) as listener:
        announce = partial(show, f"Serving at {serving.address_of(listener)}")
        serving.serve(registry, listener, partial(connect_all, PROVIDERS), announce)


def chat(
    context: typer.Context,
    who: Annotated[
        str, typer.Option("--from", metavar="WHO", help="Any name. It stands for a phone's number.")
    ],
) -> None:
    """Talk to the bot, one message a line. What you report is really stored.

    Example: echo "FIND Ana Perez" | reunite chat --from me
    """
    from bot.channels import terminal
    from publisher.index import SearchIndex
    from publisher.records.values import storable

    if not (name := storable(who).strip()):
        raise typer.BadParameter("it cannot be empty.", param_hint="--from")
    registry = open_registry(context)
    if sys.stdin.isatty():
        print_error("Type a message, such as: FIND Ana Perez. Ctrl-D ends.")
    with closing(SearchIndex(registry)) as index:
        terminal.chat(registry, index, name, sys.stdin, show)


def demo(port: Port = 8000) -> None:
    """Try it out with invented people and a simulated phone. Nothing is sent or kept.

    Example: reunite demo
    """
    from bot.demo import run_demo

    run_demo(port, show)


def doctor(context: typer.Context) -> None:
    """Check the store, the addresses, the credentials and the webhooks, and say how to fix each.

    Example: reunite doctor
    """
    from bot.doctor import examine
    from bot.gateway.logs import redact, start_logging

    start_logging()
    problems = 0
    for finding in examine(open_registry(context)):
        show(redact(f"{finding.level:<8} {finding.subject}: {finding.detail}"))
        if finding.fix:
            show(f"{'':<8} Fix: {finding.fix}")
        problems += finding.level == "problem"
    if problems:
        raise ReuniteError(f"Found {problems} problem{'s' * (problems > 1)}.")


def webhooks(context: typer.Context) -> None:
    """Tell Twilio and Telegram to send messages to gateway_url.

    Example: reunite webhooks
    """
    from bot.channels.providers import PROVIDERS
    from bot.gateway.logs import redact, start_logging

    start_logging()
    settings = open_registry(context).settings
    configured = [provider for provider in PROVIDERS if provider.is_configured]
    if not configured:
        variables = " nor ".join(provider.required_variable for provider in PROVIDERS)
        raise ReuniteError(f"There is nothing to register: neither {variables} is set.")
    failed = False
    for provider in configured:
        try:
            show(provider.register(settings))
        except ReuniteError as error:
            print_error(redact(str(error)))
            failed = True
    if failed:
        raise typer.Exit(1)
