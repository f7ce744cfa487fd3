from typing import Annotated

import typer

from publisher.cli.app import AsJson, app, open_registry, print_error, show, show_json
from publisher.errors import ReuniteError


@app.command()
def pull(
    context: typer.Context,
    url: Annotated[
        str, typer.Argument(metavar="[URL]", help="Default: every source in reunite.toml.")
    ] = "",
    from_start: Annotated[
        bool, typer.Option("--from-start", help="Forget our place, and read it all again.")
    ] = False,
    max_megabytes: Annotated[
        int, typer.Option(min=1, metavar="N", help="Stop after this much, unpacked.")
    ] = 2000,
    max_pages: Annotated[
        int, typer.Option(min=1, metavar="N", help="Stop after this many requests.")
    ] = 2000,
    max_seconds: Annotated[
        int, typer.Option(min=1, max=10**6, metavar="N", help="Stop fetching after this.")
    ] = 900,
    as_json: AsJson = False,
) -> None:
    """Mirror a PFIF document or feed, another Reunite site, or a Person Finder. The next pull takes
    only what is new.

    Example: reunite pull https://find.example.org/
    """
    from rich.console import Console

    from publisher.federation import pulling
    from publisher.federation.fetching import Limits, address_of
    from publisher.federation.schedule import key_of
    from publisher.importing.report import ImportReport

    registry = open_registry(context)
    listed = {address_of(source.url): source for source in registry.settings.sources}
    urls = [url] if url else [source.url for source in registry.settings.sources]
    if not urls:
        raise typer.BadParameter(
            "give a URL, or list [[sources]] in reunite.toml", param_hint="URL"
        )
    report, failures, warnings = ImportReport(), [], []
    limits = Limits(max_megabytes, max_pages, max_seconds)
    for given_url in urls:
        try:
            source = listed.get(address_of(given_url))
            with Console(stderr=True).status("Pulling") as status:
                result = pulling.pull(
                    registry.store,
                    # The settings may hold a key that the address, as `doctor` prints it, does not.
                    source.url if source and given_url == address_of(given_url) else given_url,
                    limits,
                    report,
                    key=key_of(source) if source else "",
                    from_start=from_start,
                    progress=lambda pages: status.update(f"Pulling: {pages:,} pages"),
                )
        except ReuniteError as error:
            failures.append(str(error))
        else:
            failures += [result.failure] if result.failure else []
            warnings += result.warnings
    if as_json:
        show_json(report.as_json() | {"warnings": report.warnings + warnings + failures})
    else:
        for warning in report.warnings + warnings:
            print_error(warning)
        if report.changes or not failures:
            show(report.totals)
    for failure in failures:
        print_error(failure)
    if failures or report.rejected:
        raise typer.Exit(1)
