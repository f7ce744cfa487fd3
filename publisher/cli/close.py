import typer

from publisher.cli.app import Yes, app, open_registry, print_error, show
from publisher.cli.purge import report_leftovers
from publisher.errors import ReuniteError


@app.command()
def close(context: typer.Context, yes: Yes = False) -> None:
    """End the registry: erase everybody for good, and leave a closing page and placeholders for
    mirrors.

    Example: reunite -C flood close
    """
    from publisher import lifecycle

    registry = open_registry(context)
    domain = registry.settings.domain
    if not yes:
        print_error(
            f"This erases everybody in {registry.settings.title}, here, at its mirrors and in the "
            "backups in its folder. It cannot be undone. "
            "To hand open cases over, first run `reunite export --full`."
        )
        question = f"To close it, type {domain}"
        answer = typer.prompt(question, default="", show_default=False, err=True)
        if answer.strip() != domain:
            raise ReuniteError("The registry stays open.")
    done = lifecycle.close(registry)
    report_leftovers(done, "close")
    show(f"Closed: {done.erased:,} people erased and {done.backups_removed:,} backups removed.")
    show(
        "Keep the site online for 60 days, so that mirrors learn of it. "
        "Delete any backup or export kept elsewhere."
    )
