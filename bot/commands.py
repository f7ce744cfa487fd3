"""The commands that `bot` adds to the command line."""

import typer


def register(app: typer.Typer) -> None:
    pass
