from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from publisher.cli.app import app, show

_MAX_REPEATS = 20  # one fault is shown this many times, and then only counted
_MAX_KINDS = 200


@app.command()
def validate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help='"-" reads stdin.')],
) -> None:
    """Say what a PFIF or EDXL-TEC file gets wrong against its own version, line by line. Needs no
    registry.

    Example: reunite validate partner.xml
    """
    from publisher.formats.items import FormatError
    from publisher.formats.opening import open_input
    from publisher.formats.validation import Validation

    levels: Counter[str] = Counter()
    times: Counter[str] = Counter()
    validation = None
    try:
        with open_input(file) as (_, stream):
            validation = Validation(stream)
            for line, level, message in validation.faults():
                levels[level] += 1
                kind = message.partition(" (see line")[0]
                kind = kind if kind in times or len(times) < _MAX_KINDS else "other faults"
                times[kind] += 1
                if times[kind] <= _MAX_REPEATS:
                    show(f"{file}, line {line}: {level}: {message}")
    except FormatError as error:
        if validation is None or validation.version is None:
            raise FormatError(f"{file} {error}.") from None
        levels["error"] += 1
        show(f"{file} {error}.")
    for kind, count in times.items():
        if count > _MAX_REPEATS:
            show(f"and {count - _MAX_REPEATS:,} more: {kind}")
    title = validation.version.title if validation.version else "PFIF or EDXL-TEC"
    figures = {**validation.counts, "error": levels["error"], "warning": levels["warning"]}
    counted = ", ".join(
        f"{count:,} {word}{'' if count == 1 else 's'}" for word, count in figures.items()
    )
    show(f"{file} is {'not ' if levels['error'] else ''}valid {title}: {counted}.")
    if levels["error"]:
        raise typer.Exit(1)
