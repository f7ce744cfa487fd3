from pathlib import Path
from typing import Annotated

import typer

from publisher.cli.app import AsJson, app, complain, open_registry, show, show_json


@app.command("import")
def import_files(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    source: Annotated[
        str, typer.Option(help="Who the records come from, so that their next file can correct this one.")
    ] = "",
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would happen, and store nothing.")] = False,
    as_json: AsJson = False,
) -> None:
    """Read records from PFIF or EDXL-TEC files, bare or inside Atom or RSS.

    Example: reunite import partner.xml
    """
    from publisher.federation.importing import Report, context_for, import_items
    from publisher.formats.xml_reader import read_xml
    from publisher.formats.xml_stream import FormatError
    from publisher.store import Origin

    store = open_registry(context).store
    report, failures = Report(), []
    for path in files:
        origin = Origin(source=source or path.name)
        try:
            with path.open("rb") as stream:
                items = read_xml(stream, context_for(store, origin.source))
                import_items(store, items, origin, report, path.name, dry_run=dry_run)
        except FormatError as error:
            failures.append(f"{path} {error}.")
        except OSError as error:
            failures.append(f"{path}: {error.strerror}.")
    outcome = report.outcome
    stored = any(vars(outcome.persons).values()) or any(vars(outcome.notes).values()) or outcome.placeholders
    if as_json:
        show_json(report.as_json())
    elif stored or not failures:
        for warning in report.warnings:
            complain(warning)
        for kind, tally in (("Persons", outcome.persons), ("Notes", outcome.notes)):
            show(f"{kind}: " + ", ".join(f"{count:,} {word}" for word, count in vars(tally).items()))
        if outcome.placeholders:
            show(f"Expired or deleted at their source: {outcome.placeholders:,}")
    for failure in failures:
        complain(failure)
    if failures or report.rejected:
        raise typer.Exit(1)
