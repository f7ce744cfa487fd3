from typing import Annotated

import typer

from publisher.cli.app import AsJson, app, open_registry, print_error, show, show_json


@app.command()
def build(
    context: typer.Context,
    full: Annotated[
        bool, typer.Option("--full", help="Render everything again, not only what changed.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write the site, its search and the feeds to public/.

    Example: reunite -C flood build
    """
    from publisher import sitegen
    from publisher.sitegen.hosts import limit_warnings

    registry = open_registry(context)
    done = sitegen.build(registry, full=full)
    for warning in limit_warnings(registry):
        print_error(warning)
    if as_json:
        show_json(
            {
                "written": len(done.written),
                "removed": len(done.removed),
                "seconds": round(done.seconds, 2),
            }
        )
    else:
        files = f"{len(done.written):,} files written and {len(done.removed):,} removed"
        show(f"{registry.public_folder} is up to date: {files} in {done.seconds:.1f} s.")
