from pathlib import Path
from typing import Annotated

import typer

from publisher.cli.app import app, print_error, show


@app.command()
def restore(context: typer.Context, path: Annotated[Path, typer.Argument(metavar="FILE")]) -> None:
    """Put a backup back, into a new folder or over its registry. Stop `serve` first.

    Example: reunite -C flood restore flood/private/backups/2026-06-24T120000Z.zip
    """
    from publisher import lifecycle

    done = lifecycle.restore(context.obj, path)
    for warning in done.warnings:
        print_error(warning)
    show(f"Restored {done.persons:,} people as of {done.made}.")
    if done.still_erased:
        show(f"{done.still_erased:,} who were erased since then stay erased.")
    if done.before:
        show(
            f"The registry as it was, with {done.newer:,} people who came after that backup, is "
            f"in {done.before}."
        )
