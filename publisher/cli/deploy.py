from typing import Annotated

import typer

from publisher.cli.app import AsJson, app, open_registry, print_error, show, show_json


@app.command()
def deploy(
    context: typer.Context,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace others' files that are in the way.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Build the site and publish it where [deploy] in reunite.toml says.

    Example: reunite -C flood deploy
    """
    from publisher.deploy import deploy

    done = deploy(open_registry(context), overwrite=overwrite)
    if done.printed:
        print_error(done.printed)
    if as_json:
        counts = {"uploaded": len(done.uploaded), "removed": len(done.removed)}
        show_json(counts if done.target else dict.fromkeys(counts))
    elif done.target:
        show(
            f"{done.target} is up to date: "
            f"{len(done.uploaded):,} files uploaded and {len(done.removed):,} removed."
        )
    else:
        show("deploy.command has published the site.")
