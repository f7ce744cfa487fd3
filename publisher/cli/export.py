import sys
from enum import StrEnum
from typing import Annotated

import typer

from publisher.cli.app import app, open_registry

Format = StrEnum(
    "Format",
    [("pfif", "pfif"), ("tec", "edxl-tec"), ("atom", "atom"), ("rss", "rss"), ("csv", "csv")],
)
PfifVersion = StrEnum("PfifVersion", [(f"v{minor}", f"1.{minor}") for minor in "1234"])  # type: ignore[misc]


@app.command()
def export(
    context: typer.Context,
    kind: Annotated[Format, typer.Option("--format", help="The kind of document.")] = Format.pfif,
    pfif_version: Annotated[
        PfifVersion, typer.Option(help="For pfif, atom and rss.")
    ] = PfifVersion["v4"],
    since: Annotated[
        str, typer.Option(metavar="DATE", help="Only what was stored at or after this UTC time.")
    ] = "",
    full: Annotated[
        bool, typer.Option("--full", help="Private fields too. Never publish this.")
    ] = False,
) -> None:
    """Write the public records to stdout.

    Example: reunite export --format edxl-tec --since 2026-06-24 > records.xml
    """
    from publisher.federation.exporting import exported
    from publisher.formats.csv_writer import write_csv
    from publisher.formats.feeds import Feed, write_feed
    from publisher.formats.versions import EDXL_TEC, VERSIONS
    from publisher.formats.xml_writer import write_document
    from publisher.records.times import parse_time
    from publisher.store.removal import expire

    start = parse_time(since) if since else ""
    if start is None:
        raise typer.BadParameter(
            "must be a date such as 2026-06-24 or 2026-06-24T12:00:00Z", param_hint="--since"
        )
    registry = open_registry(context)
    expire(registry.store)
    bundles = exported(registry, since=start, full=full)
    version = EDXL_TEC if kind == Format.tec else VERSIONS[pfif_version]
    if kind == Format.csv:
        sys.stdout.buffer.writelines(write_csv(bundles))
    elif kind in (Format.atom, Format.rss):
        url, title = registry.settings.site_url, registry.settings.title
        subtitle = "Persons with their notes, exported by Reunite."
        feed = Feed(
            "atom" if kind == Format.atom else "rss",
            version,
            url,
            title,
            subtitle,
            url,
            registry.store.now(),
        )
        sys.stdout.buffer.writelines(write_feed(feed._replace(links=(("self", url),)), bundles))
    else:
        sys.stdout.buffer.writelines(write_document(bundles, version))
    sys.stdout.buffer.flush()
