"""What all commands share: the -C option, the registry that it names, and how they print."""

import json
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from publisher.registry import Registry

AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Yes = Annotated[bool, typer.Option("--yes", help="Do not ask first.")]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

# A name in a record must not be able to steer the volunteer's terminal.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


@app.callback()
def options(
    context: typer.Context,
    folder: Annotated[
        Path, typer.Option("-C", metavar="DIR", help="The registry's folder.")
    ] = Path(),
) -> None:
    """A missing-person registry: a static site and PFIF feeds to read, SMS and Telegram to
    write.
    """
    context.obj = folder


def open_registry(context: typer.Context) -> "Registry":
    from publisher.registry import Registry

    registry = Registry(context.obj)
    context.call_on_close(registry.close)
    return registry


def show(text: str) -> None:
    """Print a result on stdout."""
    print(_CONTROLS.sub(" ", text), flush=True)


def show_json(value: object) -> None:
    """Print JSON on one line, even for a reader that splits lines at Unicode's separators."""
    text = json.dumps(value, ensure_ascii=False)
    escaped = re.sub("[\x7f-\x9f\u2028\u2029]", lambda found: json.dumps(found[0])[1:-1], text)
    print(escaped, flush=True)


def print_error(text: str) -> None:
    """Print progress, a warning or an error on stderr."""
    print(_CONTROLS.sub(" ", text), file=sys.stderr, flush=True)
