import sys
from typing import Annotated

import typer

from publisher.cli.app import app


@app.command()
def sample(
    persons: Annotated[int, typer.Option(min=0, help="How many people to invent.")],
    seed: Annotated[int, typer.Option(help="The same seed gives the same people.")] = 1,
) -> None:
    """Write invented people and notes to stdout as PFIF, for trials and benchmarks.

    Example: reunite sample --persons 1000 > sample.xml
    """
    from datetime import UTC, datetime

    from publisher.formats.versions import PFIF_1_4
    from publisher.formats.xml_writer import write_document
    from publisher.records.times import format_time
    from publisher.sample import invent

    bundles = invent(persons, seed, format_time(datetime.now(UTC)))
    sys.stdout.buffer.writelines(write_document(bundles, PFIF_1_4))
    sys.stdout.buffer.flush()
