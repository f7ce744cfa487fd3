from pathlib import Path
from typing import Annotated

import typer

from publisher.cli.app import app, open_registry, print_error, show


@app.command()
def backup(
    context: typer.Context,
    destination: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Default: in private/backups/.")
    ] = None,
) -> None:
    """Save the store and the settings in one checked file, and print its path.

    Example: reunite -C flood backup /mnt/safe
    """
    from publisher import lifecycle
    from publisher.lifecycle.backups import KEEP_DAYS, kept_backups

    registry = open_registry(context)
    path = lifecycle.backup(registry, destination)
    if path not in dict(kept_backups(registry)):
        print_error(
            "No purge reaches this backup. It holds private data: "
            f"guard it, and delete it within {KEEP_DAYS} days."
        )
    show(str(path))
