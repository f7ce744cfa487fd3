from typing import TYPE_CHECKING

import typer

from publisher.cli.app import app, open_registry, print_error, show
from publisher.errors import ReuniteError

if TYPE_CHECKING:
    from publisher.lifecycle.purging import Purged


@app.command()
def purge(context: typer.Context) -> None:
    """Remove every trace of the deleted and the expired: from the store, its backups and the
    published site.

    Example: reunite -C flood purge
    """
    from publisher import lifecycle

    done = lifecycle.purge(open_registry(context))
    report_leftovers(done, "purge")
    backups = f"{done.backups_cleaned:,} backups cleaned and {done.backups_removed:,} removed"
    show(f"Purged: {done.erased:,} expired people erased, {backups}.")


def report_leftovers(done: "Purged", command: str) -> None:
    for line in (*done.warnings, *done.failures):
        print_error(line)
    if done.failures:
        raise ReuniteError(
            f"Not everything is erased yet. Put that right, and run `reunite {command}` again."
        )
